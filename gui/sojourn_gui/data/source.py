"""Where the cells come from, with a preview and the choices that settle how they are read."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QTableView, QVBoxLayout, QWidget

from sojourn.files.sheets.delimited import sheet_from_text
from sojourn.files.sheets.opening import open_sheets
from sojourn.files.sheets.sheet import Sheet, column_letters
from sojourn.model.errors import ModelError
from sojourn_gui import dialogs
from sojourn_gui.data.parts import CONTROLS, SHEET_FILES
from sojourn_gui.jobs import Runner
from sojourn_gui.widgets.controls import Choice

_Index = QModelIndex | QPersistentModelIndex
_SCRIPTS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "mac_roman": "Western, old Mac",
    "cp850": "Western, DOS",
}


class _Cells(QAbstractTableModel):
    """Rows and columns are numbered as in the messages."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._sheet, self._width = Sheet([]), 0

    def show(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self._sheet, self._width = sheet, max(map(len, sheet.rows), default=0)
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self._sheet.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return self._width

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return (
            self._sheet.text(index.row(), index.column())[:60]
            if role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return column_letters(section) if orientation == Qt.Orientation.Horizontal else str(section + 1)


class Source(QWidget):
    replaced = Signal()
    """`sheets` are others. It is empty while there is no data."""
    changed = Signal()
    """The same cells are to be read in another way."""
    failed = Signal(object)

    def __init__(self, parent: QWidget, *, all_sheets: bool = False) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self._opened: list[Sheet] = []
        self._all_sheets = all_sheets
        self.open_button, self.paste_button = QPushButton("&Open file…"), QPushButton("&Paste cells")
        self.name = dialogs.plain_label("A CSV or xlsx file, or cells copied from a spreadsheet.")
        self.preview, self._cells = QTableView(), _Cells(self)
        self.preview.setModel(self._cells)
        self.preview.setTabKeyNavigation(False)
        self.preview.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.preview.horizontalHeader().setResizeContentsPrecision(40)
        self.preview.horizontalHeader().setMaximumSectionSize(170)
        self.sheet_box, self.script_box = Choice(), Choice(_SCRIPTS)
        self.decimal_box = Choice({None: "Automatic", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"})
        self.form = QFormLayout()
        """Its owner adds rows of its own."""
        for option, box in (
            ("sheet", self.sheet_box),
            ("encoding", self.script_box),
            ("decimal", self.decimal_box),
        ):
            self.form.addRow(CONTROLS[option], box)
            self.form.setRowVisible(box, False)
        self._lay_out()
        self.runner = Runner(self)
        self.runner.finished.connect(self._take)
        self.runner.failed.connect(self._refuse)
        self.open_button.clicked.connect(self._ask_file)
        self.paste_button.clicked.connect(self.paste)
        QShortcut(QKeySequence.StandardKey.Paste, parent, self.paste)
        self.sheet_box.activated.connect(self._show_sheet)
        self.script_box.activated.connect(self._reopen)
        self.decimal_box.activated.connect(self.changed)
        self.setAcceptDrops(True)

    def _lay_out(self) -> None:
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        for button in (self.open_button, self.paste_button):
            button.setAutoDefault(False)
            buttons.addWidget(button)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self.name)
        column.addWidget(self.preview, 1)
        column.addLayout(self.form)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    @property
    def sheets(self) -> list[Sheet]:
        chosen = self.sheet_box.currentData()
        return self._opened if chosen is None else [self._opened[chosen]]

    def open(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.name.setText(path.name)
        self.form.setRowVisible(self.script_box, encoding is not None)
        self.runner.start(lambda _: open_sheets(path, encoding=encoding))

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        if not text.strip():
            self.failed.emit(
                ModelError("The clipboard holds no cells. Select them in a spreadsheet, and copy.")
            )
            return
        self.path = None
        self.name.setText("Pasted cells")
        self.form.setRowVisible(self.script_box, False)
        self.runner.start(lambda _: [sheet_from_text(text)])

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()[:1]))

    def dropEvent(self, event: QDropEvent) -> None:
        self.open(Path(event.mimeData().urls()[0].toLocalFile()))

    def _ask_file(self) -> None:
        if path := dialogs.ask_open_path(self, "Open a table", SHEET_FILES):
            self.open(path)

    def _reopen(self) -> None:
        if self.path:
            self.open(self.path, self.script_box.currentData())

    def _refuse(self, error: ModelError) -> None:
        self._take([])
        self.failed.emit(error)

    def _take(self, sheets: list[Sheet]) -> None:
        self._opened = sheets
        every = {None: "All sheets"} if self._all_sheets else {}
        longest = max(range(len(sheets)), key=lambda at: len(sheets[at].rows), default=None)
        self.sheet_box.offer(
            every | dict(enumerate(sheet.name for sheet in sheets)), None if every else longest
        )
        self.decimal_box.setCurrentIndex(0)
        self.form.setRowVisible(self.sheet_box, len(sheets) > 1)
        self.form.setRowVisible(self.decimal_box, bool(sheets))
        if sheets and sheets[0].code_page:
            self.script_box.setCurrentIndex(self.script_box.findData(sheets[0].code_page))
            self.form.setRowVisible(self.script_box, True)
        self._show_sheet()

    def _show_sheet(self) -> None:
        self._cells.show(self.sheets[0] if self.sheets else Sheet([]))
        self.preview.resizeColumnsToContents()
        self.replaced.emit()
