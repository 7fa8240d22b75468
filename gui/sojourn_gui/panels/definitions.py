"""What the tables of parameters, measures and activities share: a name, a value and a remark in each row."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt, QTimer
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import (
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from sojourn.editing.uses import where_used
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.names import shown
from sojourn_gui import dialogs, theme
from sojourn_gui.analysis import Analysis
from sojourn_gui.widgets import FormulaField
from sojourn_gui.widgets.controls import Note, OnKeys, button, row
from sojourn_gui.widgets.table_view import Index, make_plain

NAME, VALUE, REMARK = range(3)


class DefinitionRow(NamedTuple):
    name: str
    value: str
    remark: str = ""
    tip: str = ""


class _Typing(QStyledItemDelegate):
    """Names are shown as λ and typed as `lambda`. What is typed goes to the document, not to the cell."""

    def __init__(self, panel: "DefinitionsPanel") -> None:
        super().__init__(panel)
        self._panel = panel
        self._open: tuple[QWidget, int, str] | None = None

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field = FormulaField(parent=parent)
        field.set_names(self._panel.known_names() if index.column() == VALUE else ())
        self._open = field, index.row(), self._panel.shown_rows[index.row()].name
        if index.column() == VALUE:
            field.explain = partial(self._panel.reading, self._panel.shown_rows[index.row()].name)
        return field

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if self._is_open(editor):
            self._open = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and self._is_open(editor) and not editor.isModified():
            editor.setText(self._panel.shown_rows[index.row()][index.column()])
            editor.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and self._is_open(editor):
            self._open = None
            self._panel.enter(index.row(), index.column(), editor.text().strip())

    def abandon(self, rows: Sequence[DefinitionRow] = ()) -> None:
        """Close the open cell and drop its text, unless `rows` still has its name in its place.

        Qt would otherwise commit it to a row that is gone, or that has become another.
        """
        if self._open:
            editor, at, name = self._open
            if at >= len(rows) or rows[at].name != name:
                self._open = None
                self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def _is_open(self, editor: QWidget) -> bool:
        return self._open is not None and self._open[0] is editor


class DefinitionsPanel(QWidget):
    part = ""
    """Which part of the model the rows are, as diagnostics call it."""

    def __init__(self, analysis: Analysis, titles: list[str], hint: str, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.analysis, self.document, self._hint = analysis, analysis.document, hint
        self.shown_rows: list[DefinitionRow] = []
        self._adding: Model | None = None
        """The model with the row just added. It is the token that joins naming and valuing to that step."""
        self._typing = _Typing(self)
        self.table, self.message = QTableWidget(0, len(titles)), Note()
        make_plain(self.table)
        self.table.setAccessibleName(f"{self.part} table")
        self.table.setHorizontalHeaderLabels(titles)
        self.table.setFrameShape(QTableWidget.Shape.NoFrame)
        self.table.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.table.setItemDelegate(self._typing)
        self.table.setEditTriggers(self.table.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        self.table.currentCellChanged.connect(self.follow_current)
        self.remove_button = button("", self._remove_current, icon="delete", tip=f"Delete the {self.part}")
        self.buttons = row(None, self.remove_button, margin=2)
        # The key that a Mac calls delete is Backspace.
        OnKeys(self.table, (Qt.Key.Key_Delete, Qt.Key.Key_Backspace), self._remove_current)
        self.message.setContentsMargins(6, 4, 6, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.table, 1)
        column.addWidget(self.message)
        column.addLayout(self.buttons)
        self.document.changed.connect(self.refresh)
        self.document.replaced.connect(self._typing.abandon)
        analysis.diagnosed.connect(self._mark)

    def offer(self, text: str, run: Callable[[], object] | QMenu, tip: str) -> QToolButton:
        """One more button under the table. The one without a text adds a row."""
        made = button(text, run, icon="" if text else "add", tip=tip, flat=True)
        self.buttons.insertWidget(self.buttons.count() - 2, made)
        return made

    def rows(self) -> list[DefinitionRow]:
        raise NotImplementedError

    def renamed(self, old: str, new: str) -> Model:
        raise NotImplementedError

    def revalued(self, name: str, text: str) -> Model:
        raise NotImplementedError

    def removed(self, name: str) -> Model:
        raise NotImplementedError

    def reading(self, name: str, text: str) -> str:
        """What to say of a value while it is typed."""
        return ""

    def known_names(self) -> Iterable[str]:
        return self.document.model.parameters

    @property
    def current(self) -> str | None:
        at = self.table.currentRow()
        return self.shown_rows[at].name if 0 <= at < len(self.shown_rows) else None

    def go_to(self, name: str, column: int = VALUE, *, typing: bool = False) -> None:
        self.refresh()
        names = [entry.name for entry in self.shown_rows]
        if name in names:
            self.table.setCurrentCell(names.index(name), column)
            self.table.setFocus()
            if typing:
                self.table.edit(self.table.currentIndex())

    def add(self, name: str, model: Model) -> None:
        """Adding, naming and giving the value are one undo step."""
        self.document.edit(model, f"Add {self.part}", merge=model)
        self.continue_adding(name, NAME)

    def continue_adding(self, name: str, column: int = VALUE) -> None:
        self.go_to(name, column, typing=True)
        self._adding = self.document.model

    def enter(self, at: int, column: int, text: str) -> None:
        name, token = self.shown_rows[at].name, self._adding
        if column == VALUE:
            self._adding = None
            if text != self.shown_rows[at].value:
                self.change(f"Change {name}", lambda: self.revalued(name, text), token)
        elif self.change(f"Rename {self.part}", lambda: self.renamed(name, text), token) and token:
            QTimer.singleShot(0, self, lambda: self._type_value(at))

    def _type_value(self, at: int) -> None:
        if self.table.currentRow() == at and self.table.hasFocus():
            self.table.setCurrentCell(at, VALUE)
            self.table.edit(self.table.currentIndex())

    def change(self, text: str, make: Callable[[], Model], merge: object | None = None) -> bool:
        try:
            self.document.edit(make(), text, merge=merge)
        except ModelError as error:
            self.message.say(str(error), "error")
            return False
        return True

    def refresh(self) -> None:
        old, self.shown_rows = self.shown_rows, self.rows()
        self._typing.abandon(self.shown_rows)
        self.table.setRowCount(len(self.shown_rows))
        for at, entry in enumerate(self.shown_rows):
            if at >= len(old) or entry != old[at]:
                self._fill(at, entry)
        if [entry.name for entry in old] != [entry.name for entry in self.shown_rows]:
            self.table.resizeColumnToContents(NAME)
            self.table.setColumnWidth(NAME, min(130, max(56, self.table.columnWidth(NAME) + 6)))
        self.message.say("" if self.shown_rows else self._hint, "muted")
        self._mark()
        self.show_buttons()

    def follow_current(self, at: int, _: int, previous: int, __: int) -> None:
        if at != previous:
            self._adding = None
        self.show_buttons()

    def show_buttons(self) -> None:
        self.remove_button.setEnabled(self.current is not None)

    def _fill(self, at: int, entry: DefinitionRow) -> None:
        for column, text in enumerate(
            (shown(entry.name), entry.value, entry.remark)[: self.table.columnCount()]
        ):
            if not (item := self.table.item(at, column)):
                self.table.setItem(at, column, item := QTableWidgetItem())
                if column == REMARK:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            item.setText(text)

    def _mark(self) -> None:
        faults = {
            fault.key: fault for fault in reversed(self.analysis.diagnostics) if fault.part == self.part
        }
        colours = theme.colours()
        for at, entry in enumerate(self.shown_rows):
            fault = faults.get(entry.name)
            tip = dialogs.plain_tip(fault.message if fault else entry.tip)
            ink = getattr(colours, fault.severity) if fault else colours.ink
            name = self.table.item(at, NAME)
            if name and name.toolTip() == tip and name.data(Qt.ItemDataRole.ForegroundRole) == QBrush(ink):
                continue  # Setting it again would repaint the row.
            for column in range(self.table.columnCount()):
                if item := self.table.item(at, column):
                    item.setForeground(QColor(colours.muted if column == REMARK else ink))
                    item.setToolTip(tip)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._mark()

    def _remove_current(self) -> None:
        if (name := self.current) is None:
            return
        places = where_used(self.document.model, name)
        try:
            model = self.removed(name)
        except ModelError as error:
            self.message.say(f"{error} It is used in {places}.", "error")
            return
        question = f"{name} is used in {places}. Delete it all the same?"
        if not places or dialogs.choose(self, question, ["Delete", dialogs.CANCEL]) == "Delete":
            self.document.edit(model, f"Delete {self.part}")
