"""The table of the model's own measures, and the ways to make one without writing a formula."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from sojourn.editing.definitions import (
    measured_parts,
    remove_definition,
    set_measure,
    typed_value,
    unused_name,
)
from sojourn.editing.rename import part_names, rename_measure, state_tags, transition_tags
from sojourn.model.model import Details, Model, all_measure_names
from sojourn_gui.analysis import Analysis
from sojourn_gui.document import Selection
from sojourn_gui.panels.definitions import DefinitionRow, DefinitionsPanel
from sojourn_gui.panels.forms import DetailsDialog, NewMeasureDialog
from sojourn_gui.panels.profit_dialog import ProfitDialog
from sojourn_gui.panels.question_dialog import QUESTIONS, QuestionDialog
from sojourn_gui.stage import Stage

_HINT = (
    "MTSF and availability are built in. For a busy period, select its states; "
    "for visits, select their transitions. Then press +."
)


class MeasuresPanel(DefinitionsPanel):
    part = "measure"

    def __init__(self, analysis: Analysis, stage: Stage, parent: QWidget | None = None) -> None:
        super().__init__(analysis, ["Name", "Formula"], _HINT, parent)
        self._stage = stage
        self.menu = QMenu("&Measure", self)
        self.commands: dict[str, QAction] = {
            "time": self.menu.addAction("&Time in the Selected States…", lambda: self._from_selection(False)),
            "count": self.menu.addAction(
                "&Count of the Selected Transitions…", lambda: self._from_selection(True)
            ),
            "profit": self.menu.addAction("&Profit…", self._edit_profit),
            "formula": self.menu.addAction("Any &Formula", self._add),
        }
        self.menu.addSeparator()
        for function, wording in QUESTIONS.items():
            self.commands[function] = self.menu.addAction(f"{wording.title}…", partial(self._ask, function))
        self.add_button = self.offer("", self.menu, "Add a measure")
        self.profit_button = self.offer("Profit…", self._edit_profit, "Build profit from revenues and costs")
        self.details_button = self.offer("Details…", self._edit_details, "Description and unit")
        self.table.cellClicked.connect(self._show_parts)
        self.document.selection_changed.connect(self.show_buttons)
        self.refresh()

    def rows(self) -> list[DefinitionRow]:
        model = self.document.model
        return [
            DefinitionRow(
                name,
                str(formula),
                tip=f"{model.details.get(name, Details()).description}\n{name} = {formula}".strip(),
            )
            for name, formula in model.measures.items()
        ]

    def known_names(self) -> Iterable[str]:
        model = self.document.model
        return [
            *all_measure_names(model),
            *model.parameters,
            *state_tags(model),
            *transition_tags(model),
            *part_names(model),
        ]

    def show_buttons(self) -> None:
        super().show_buttons()
        self.details_button.setEnabled(self.current is not None)
        self.commands["time"].setEnabled(bool(self.document.selection.states))
        self.commands["count"].setEnabled(bool(self.document.selection.transitions))

    def renamed(self, old: str, new: str) -> Model:
        return rename_measure(self.document.model, old, new)

    def revalued(self, name: str, text: str) -> Model:
        return set_measure(self.document.model, name, typed_value(text))

    def removed(self, name: str) -> Model:
        return remove_definition(self.document.model, name)

    def _show_parts(self) -> None:
        if self.current is not None and any(parts := measured_parts(self.document.model, self.current)):
            self.document.select(Selection(*parts))

    def _from_selection(self, counts: bool) -> None:
        NewMeasureDialog(self.window(), self.document, counts=counts).open()

    def _add(self) -> None:
        name = unused_name(self.document.model, "M")
        self.add(name, set_measure(self.document.model, name, "availability"))

    def _edit_profit(self) -> None:
        ProfitDialog(self.window(), self._stage).open()

    def _ask(self, function: str) -> None:
        QuestionDialog(self.window(), self.document, function).open()

    def _edit_details(self) -> None:
        if self.current is not None:
            DetailsDialog(self, self.document, self.current).open()
