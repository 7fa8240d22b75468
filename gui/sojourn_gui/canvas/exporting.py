"""The diagram as a picture, in a file or on the clipboard."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLabel, QSpinBox

from sojourn.files.disk import write_atomically
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.export import LEAST_DPI, MOST_DPI, PICTURE_FORMATS, diagram_bytes, diagram_inches
from sojourn_gui import dialogs
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.widgets.controls import Choice

_DPI = 300
_MOST_COPIED_PIXELS = 6000


@contextmanager
def _reporting(surface: Surface) -> Iterator[None]:
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        try:
            yield
        finally:
            QGuiApplication.restoreOverrideCursor()
    except ModelError as error:
        dialogs.show_error(surface, str(error))


def _pictured(surface: Surface) -> Model:
    """A system's picture has the key to its labels."""
    return surface.document.source.model if surface.document.derived else surface.sheet.diagram.model


def copy_picture(surface: Surface) -> None:
    model, shares = _pictured(surface), surface.sheet.probabilities
    legend = surface.shows_legend
    with _reporting(surface):
        inches = diagram_inches(model, legend=legend, probabilities=shares)
        dpi = max(LEAST_DPI, min(_DPI, _MOST_COPIED_PIXELS / max(inches.real, inches.imag)))
        content = QMimeData()
        png = diagram_bytes(model, ".png", dpi=dpi, legend=legend, probabilities=shares)
        content.setImageData(QImage.fromData(png))
        content.setData("image/svg+xml", diagram_bytes(model, ".svg", legend=legend, probabilities=shares))
        QGuiApplication.clipboard().setMimeData(content)
        surface.hint.emit("The diagram is on the clipboard.")


def export_picture(surface: Surface) -> None:
    """The dialog stays with the canvas, and so remembers its choices."""
    dialog = surface.findChild(ExportDialog) or ExportDialog(surface)
    dialog.measure()
    dialog.open()


class ExportDialog(QDialog):
    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self.setWindowTitle("Export Diagram")
        self._surface, self._inches = surface, 0j
        self.format = Choice(PICTURE_FORMATS)
        self.dpi = QSpinBox(minimum=LEAST_DPI, maximum=MOST_DPI, singleStep=50, value=_DPI, suffix=" dpi")
        self.legend = QCheckBox("Include the &legend")
        self.legend.setChecked(surface.shows_legend)
        self.extent = QLabel()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        form = QFormLayout(self)
        form.addRow("&Format", self.format)
        form.addRow("&Resolution", self.dpi)
        form.addRow("", self.legend)
        form.addRow("Size", self.extent)
        form.addRow(buttons)
        buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.format.currentIndexChanged.connect(self._describe)
        self.dpi.valueChanged.connect(self._describe)
        self.legend.toggled.connect(self.measure)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._save)

    def measure(self) -> None:
        sheet = self._surface.sheet
        legend = self.legend.isChecked()
        self._inches = diagram_inches(
            _pictured(self._surface), legend=legend, probabilities=sheet.probabilities
        )
        self._describe()

    def _describe(self) -> None:
        self.dpi.setEnabled(self.format.currentData() == ".png")
        size, pixels = self._inches * 2.54, self._inches * self.dpi.value()
        detail = f", {int(pixels.real):,} × {int(pixels.imag):,} pixels" if self.dpi.isEnabled() else ""
        self.extent.setText(f"{size.real:.1f} × {size.imag:.1f} cm{detail}")

    def _save(self) -> None:
        surface, extension = self._surface, self.format.currentData()
        model, shares = _pictured(surface), surface.sheet.probabilities
        name = "-".join(re.findall(r"\w+", model.title.partition(":")[0].lower())[:6]) or "diagram"
        filters = {self.format.currentText(): extension}
        if path := dialogs.ask_save_path(surface, self.windowTitle(), name + extension, filters):
            with _reporting(surface):
                dpi, legend = self.dpi.value(), self.legend.isChecked()
                write_atomically(
                    path, diagram_bytes(model, extension, dpi=dpi, legend=legend, probabilities=shares)
                )
                dialogs.exported(surface, path)
