"""Export everything: the diagram, the results and every saved study, into one folder."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.titles import file_stem
from sojourn_gui import dialogs
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner

if TYPE_CHECKING:
    from sojourn.present.export_everything import Exported

_MOST_PROBLEMS = 4


def export_everything(parent: QWidget, document: Document) -> EverythingDialog:
    dialog = EverythingDialog(parent, document.model)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()
    return dialog


def _unused_folder(model: Model) -> Path:
    stem = file_stem(model.title or "Sojourn export")
    names = (Path.home() / (stem if number == 1 else f"{stem} {number}") for number in range(1, 1000))
    return next((name for name in names if not name.exists()), Path.home() / stem)


class EverythingDialog(QDialog):
    def __init__(self, parent: QWidget, model: Model) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export everything")
        self.setMinimumWidth(480)
        self._model, self._runner = model, Runner(self)
        self.folder = QLineEdit(str(_unused_folder(model)))
        self.decimal_comma = QCheckBox("Write tables with semicolons and decimal commas")
        self.decimal_comma.setChecked(dialogs.uses_decimal_comma())
        self.status, self._bar = dialogs.plain_label(), QProgressBar()
        browse, buttons = QPushButton("Choose…"), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.start = buttons.addButton("Export", QDialogButtonBox.ButtonRole.AcceptRole)
        self._open = buttons.addButton("Open folder", QDialogButtonBox.ButtonRole.ActionRole)
        self._close = buttons.button(QDialogButtonBox.StandardButton.Close)
        self.start.setDefault(True)
        about = dialogs.plain_label(
            "The diagram, the results, and the figure and table of each saved study go into this folder. "
            "Files of the same names there are replaced."
        )
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.folder)
        row.addWidget(browse)
        column.addWidget(about)
        column.addLayout(row)
        for widget in (self.decimal_comma, self._bar, self.status, buttons):
            column.addWidget(widget)
        self._bar.hide()
        self._open.hide()
        browse.clicked.connect(self._browse)
        buttons.accepted.connect(self._export)
        buttons.rejected.connect(self.reject)
        self._open.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._chosen())))
        self.finished.connect(self._runner.cancel)
        self._runner.busy_changed.connect(self._show_busy)
        self._runner.progressed.connect(lambda done: self._bar.setValue(int(100 * done)))
        self._runner.finished.connect(self._report)
        self._runner.failed.connect(lambda error: self.status.setText(str(error)))

    def _chosen(self) -> Path:
        return Path.home() / Path(self.folder.text().strip()).expanduser()

    def _browse(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, "Export into", str(self._chosen().parent)):
            self.folder.setText(str(Path(folder)))

    def _export(self) -> None:
        model, named, folder = self._model, self.folder.text().strip(), self._chosen()
        decimal_comma = self.decimal_comma.isChecked()

        def work(progress: Progress) -> Exported:
            from sojourn.present import export_everything as exported

            if not named:
                raise ModelError("Choose a folder first.")
            return exported.export_everything(model, folder, decimal_comma=decimal_comma, progress=progress)

        self.status.clear()
        self._bar.setValue(0)
        self._runner.start(work)

    def _show_busy(self, busy: bool) -> None:
        self._bar.setVisible(busy)
        self._close.setText("Cancel" if busy else "Close")
        for widget in (self.start, self.folder, self.decimal_comma):
            widget.setEnabled(not busy)

    def _report(self, exported: Exported) -> None:
        lines = [f"{len(exported.files)} files are written."]
        if exported.problems:
            lines.append("Some parts were left out, as findings.txt lists:")
            lines += [problem.partition("\n")[0] for problem in exported.problems[:_MOST_PROBLEMS]]
        self.status.setText("\n".join(lines))
        self._open.show()
        self.adjustSize()
