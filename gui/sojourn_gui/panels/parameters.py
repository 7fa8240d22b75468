"""The table of parameters, with their sliders."""

import math
from functools import partial

from PySide6.QtWidgets import QWidget

from sojourn.editing.definitions import remove_definition, set_parameter, typed_value, unused_name
from sojourn.editing.quantity_text import Understood, understand
from sojourn.editing.rename import rename_parameter
from sojourn.editing.roles import parameter_role
from sojourn.model.compiled import parameter_values
from sojourn.model.formula.expression import names_in
from sojourn.model.model import Details, Model
from sojourn.model.system.structure import whole_parameters
from sojourn.present.table import number_text
from sojourn_gui.analysis import Analysis
from sojourn_gui.panels.definitions import REMARK, VALUE, DefinitionRow, DefinitionsPanel
from sojourn_gui.panels.forms import DetailsDialog
from sojourn_gui.panels.slider import Slider

_HINT = "A parameter is a number with a name. Type a new name on an arrow, or add one here."
_MOST_SLIDERS = 200


class ParametersPanel(DefinitionsPanel):
    part = "parameter"

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(analysis, ["Name", "Value", ""], _HINT, parent)
        self.sliders: dict[int, Slider] = {}
        self.add_button = self.offer("", self._add, "Add a parameter")
        self.details_button = self.offer("Details…", self._edit_details, "Description, unit and slider")
        self.uncertainty_button = self.offer(
            "Uncertainty…", self._edit_uncertainty, "A range or a distribution"
        )
        self.table.setColumnWidth(VALUE, 88)
        self.table.cellDoubleClicked.connect(
            lambda _, column: self._edit_details() if column == REMARK else None
        )
        self.refresh()

    def rows(self) -> list[DefinitionRow]:
        model = self.document.model
        numbers, rows = parameter_values(model), []
        for name, value in model.parameters.items():
            details = model.details.get(name, Details())
            number = number_text(float(numbers[name]), 6)
            spread = self._uncertainty(name)
            remarks = [f"= {number}" if names_in(value) else "", details.unit, spread, details.description]
            tip = [
                details.description,
                f"{name} = {number} {details.unit}".strip(),
                spread and f"Uncertain: {spread}",
            ]
            remark = "" if self._slides(name, numbers[name]) else " · ".join(filter(None, remarks))
            rows.append(DefinitionRow(name, str(value), remark, "\n".join(filter(None, tip))))
        return rows

    def _uncertainty(self, name: str) -> str:
        if name not in self.document.model.uncertainty:
            return ""
        from sojourn.editing.uncertainty_edits import summary

        return summary(self.document.model, name)

    def _slides(self, name: str, number: float) -> bool:
        """A slider would overwrite a formula of other parameters."""
        model = self.document.model
        ends = model.details.get(name, Details()).range
        spans = ends is not None and 0 < ends[1] - ends[0] < math.inf
        return spans and math.isfinite(number) and not names_in(model.parameters[name])

    def refresh(self) -> None:
        super().refresh()
        model = self.document.model
        numbers = parameter_values(model)
        wanted = [at for at, name in enumerate(model.parameters) if self._slides(name, numbers[name])]
        for at in set(self.sliders).difference(wanted):
            self.table.removeCellWidget(at, REMARK)
            del self.sliders[at]
        counts = [
            *(
                clock.fields.get("shape")
                for clock in model.activities.values()
                if clock.distribution == "erlang"
            ),
            *whole_parameters(model),
        ]
        for at in wanted[:_MOST_SLIDERS]:
            name = self.shown_rows[at].name
            if at not in self.sliders:
                self.sliders[at] = slider = Slider()
                slider.moved.connect(partial(self._slide, at))
                self.table.setCellWidget(at, REMARK, slider)
            ends = model.details[name].range
            assert ends
            self.sliders[at].setAccessibleName(name)
            self.sliders[at].show_number(float(numbers[name]), ends, whole=name in counts)

    def show_buttons(self) -> None:
        super().show_buttons()
        name = self.current
        self.details_button.setEnabled(name is not None)
        self.uncertainty_button.setEnabled(name is not None)
        if name is not None and (self.message.tone == "muted" or self.message.isHidden()):
            details = self.document.model.details.get(name, Details())
            words = [details.description, details.unit and f"({details.unit})", self._uncertainty(name)]
            self.message.say(" ".join(filter(None, words))[:200], "muted")

    def renamed(self, old: str, new: str) -> Model:
        return rename_parameter(self.document.model, old, new)

    def revalued(self, name: str, text: str) -> Model:
        model, text, _ = self._understood(name, text)
        return set_parameter(model, name, typed_value(text))

    def reading(self, name: str, text: str) -> str:
        return self._understood(name, text).reading

    def _understood(self, name: str, text: str) -> Understood:
        return understand(self.document.model, text, parameter_role(self.document.model, name))

    def removed(self, name: str) -> Model:
        return remove_definition(self.document.model, name)

    def _slide(self, at: int, number: float) -> None:
        name = self.shown_rows[at].name
        value = int(number) if number.is_integer() and abs(number) < 1e15 else number
        self.change(
            f"Change {name}", lambda: set_parameter(self.document.model, name, value), self.sliders[at].drag
        )

    def _add(self) -> None:
        name = unused_name(self.document.model, "x")
        self.add(name, set_parameter(self.document.model, name, 1))

    def _edit_details(self) -> None:
        if self.current is not None:
            DetailsDialog(self, self.document, self.current).open()

    def _edit_uncertainty(self) -> None:
        from sojourn_gui.data.uncertainty_dialog import edit_uncertainty

        if self.current is not None:
            edit_uncertainty(self.window(), self.document, self.current)
