"""A figure's words, ranges and size, which are saved with its study."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.ranges import read_number
from sojourn.present.figures.wording import with_symbols
from sojourn.study.specification import FigureSettings
from sojourn_gui.studies.fields import typed
from sojourn_gui.widgets.controls import row
from sojourn_gui.widgets.form_dialog import FormDialog

_TEXTS = {"title": "Title", "x_label": "Label across", "y_label": "Label up"}
_PAIRS = {
    "Range across": ("x_from", "to", "x_to"),
    "Range up": ("y_from", "to", "y_to"),
    "Size in cm": ("width", "by", "height"),
}
_TICKS = {
    "legend": "Legend",
    "mark_labels": "Values beside break-evens and optima",
    "black_and_white": "Black and white",
    "current_value": "Mark the current value in exports",
}
_USUALLY_ON = ("legend", "mark_labels")
_EXPLANATION = (
    "What is left empty is chosen for you. The size holds for exports. "
    "In the words, \\lambda gives λ and h^-1 gives h⁻¹."
)


class FigureDialog(FormDialog):
    def __init__(
        self, parent: QWidget, settings: FigureSettings, store: Callable[[FigureSettings], None]
    ) -> None:
        super().__init__(parent, "Figure", _EXPLANATION)
        self._store = store
        self.fields = {key: QLineEdit(getattr(settings, key) or "") for key in _TEXTS}
        for key, label in _TEXTS.items():
            self.form.addRow(label, self.fields[key])
        for label, (first, word, second) in _PAIRS.items():
            for key in (first, second):
                self.fields[key] = QLineEdit(typed(getattr(settings, key)))
                self.fields[key].setAccessibleName(f"{label}, {key.split('_')[-1]}")
            self.form.addRow(label, row(self.fields[first], QLabel(word), self.fields[second]))
        self.ticks = {key: QCheckBox(text) for key, text in _TICKS.items()}
        for key, box in self.ticks.items():
            box.setChecked(key in _USUALLY_ON if getattr(settings, key) is None else getattr(settings, key))
            self.form.addRow("", box)
        self.fields["title"].setFocus()

    def apply(self) -> None:
        given: dict[str, Any] = {
            key: ticked
            for key, box in self.ticks.items()
            if (ticked := box.isChecked()) != (key in _USUALLY_ON)
        }
        for key, field in self.fields.items():
            try:
                if text := field.text().strip():
                    given[key] = with_symbols(text) if key in _TEXTS else read_number(text)
            except ModelError as error:
                raise ModelError(f"{field.accessibleName()}: {error}") from error
        self._store(FigureSettings(**given))
