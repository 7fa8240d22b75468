"""Saving the report from the editor."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from sojourn.files.disk import write_atomically
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Cancelled, Progress
from sojourn_gui import dialogs
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner

if TYPE_CHECKING:
    from sojourn.derivation.page import Page

_FORMATS = {"Word document": ".docx", "PDF": ".pdf", "Web page": ".html", "LaTeX with figures": ".tex"}
_FORMATS["Excel workbook of the tables"] = ".xlsx"


def save_report(parent: QWidget, document: Document) -> None:
    """Ask for a file and write the report there. It returns at once; a dialog shows the progress."""
    name = re.sub(r"\W+", "-", document.model.title.lower()).strip("-")[:60] or "model"
    if path := dialogs.ask_save_path(parent, "Save report", f"{name}-report", _FORMATS):
        _Writing(parent, document.model, path).show()


def _write(model: Model, path: Path, progress: Progress) -> "Page | None":
    """Returns the page that is still to be set as PDF, which needs Qt."""
    from sojourn.present.report import content, files

    if path.suffix.lower() == ".pdf":
        return content.report_page(model, [".pdf"], progress)
    files.report(model, path, progress=progress)
    return None


class _Writing(QProgressDialog):
    def __init__(self, parent: QWidget, model: Model, path: Path) -> None:
        super().__init__("Writing the report…", "Cancel", 0, 101, parent)
        self.setWindowTitle("Save report")
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self._owner, self._title, self._path = parent, model.title, path
        self._setting_pdf = self._ended = False
        self._runner = Runner(self)
        self._runner.progressed.connect(self._show_progress)
        self._runner.finished.connect(self._finish)
        self._runner.failed.connect(self._fail)
        self.canceled.connect(self._end)
        self.rejected.connect(self._end)
        self._runner.start(partial(_write, model, path))

    def _show_progress(self, done: float) -> None:
        self.setValue(max(self.value(), round(100 * done)))

    def _finish(self, page: "Page | None") -> None:
        from sojourn_gui.derivation.pdf import pdf_bytes

        self._setting_pdf = True
        try:
            if page:
                write_atomically(self._path, pdf_bytes(page.blocks, self._title, self._breathe))
            self.hide()
            dialogs.exported(self._owner, self._path)
        except Cancelled:
            pass
        except ModelError as error:
            self._fail(error)
        finally:
            self._setting_pdf = False
            self._end()

    def _breathe(self) -> None:
        QCoreApplication.processEvents()
        if self._ended:
            raise Cancelled

    def _fail(self, error: ModelError) -> None:
        self.hide()
        dialogs.show_error(self._owner, f"The report was not saved.\n{error}")
        self._end()

    def _end(self) -> None:
        self._ended = True
        self._runner.cancel()
        if not self._setting_pdf:
            self.reset()
            self.deleteLater()
