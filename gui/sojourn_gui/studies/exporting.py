"""The Export menu of a panel."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from sojourn.model.errors import ModelError
from sojourn.present.figures.export import DPI, FIGURE_FORMATS, LEAST_DPI, MOST_DPI, figure_bytes, save_figure
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.titles import file_stem
from sojourn_gui import dialogs
from sojourn_gui.document import Document
from sojourn_gui.studies.everything import export_everything


class ExportMenu(QMenu):
    """`name` gives the suggested name of a file."""

    def __init__(self, panel: QWidget, document: Document, name: Callable[[], str]) -> None:
        super().__init__(panel)
        self._panel, self._name, self._dpi = panel, name, DPI
        self._outcome: Outcome | None = None
        self.commands = {
            "save_figure": self.addAction("Save figure…", self._save_figure),
            "copy_figure": self.addAction("Copy figure", self._copy_figure),
            "save_table": self.addAction("Save table…", self._save_table),
            "copy_table": self.addAction("Copy table", self._copy_table),
        }
        self.addSeparator()
        self._resolution = self.addAction("", self._ask_resolution)
        self.addAction("Export everything…", lambda: export_everything(panel, document))
        self.offer(None)

    def offer(self, outcome: Outcome | None) -> None:
        self._outcome = outcome
        self._resolution.setText(f"Resolution of PNG ({self._dpi} dpi)…")
        for action in self.commands.values():
            action.setEnabled(outcome is not None)

    def _save_figure(self) -> None:
        outcome = self._outcome
        path = dialogs.ask_save_path(self._panel, "Save figure", file_stem(self._name()), FIGURE_FORMATS)
        if outcome and path:
            try:
                save_figure(outcome.draw, path, self._dpi)
            except ModelError as error:
                dialogs.show_error(self._panel, str(error))
            else:
                dialogs.exported(self._panel, path)

    def _copy_figure(self) -> None:
        if self._outcome:
            QGuiApplication.clipboard().setImage(
                QImage.fromData(figure_bytes(self._outcome.draw, "png", self._dpi))
            )

    def _save_table(self) -> None:
        if self._outcome:
            dialogs.save_table(self._panel, self._outcome.table, file_stem(self._name()))

    def _copy_table(self) -> None:
        if self._outcome:
            dialogs.copy_table(self._outcome.table)

    def _ask_resolution(self) -> None:
        dpi, given = QInputDialog.getInt(
            self._panel, "Resolution", "Dots per inch:", self._dpi, LEAST_DPI, MOST_DPI, 50
        )
        if given:
            self._dpi = dpi
            self.offer(self._outcome)
