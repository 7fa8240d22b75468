"""The table of activities. Choosing one lights it up in the diagram and opens it in the inspector."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from sojourn.editing.arrow_text import times_how_many
from sojourn.editing.definition_text import as_typed, closed, define_activity, understand_distribution
from sojourn.editing.definitions import remove_activity, set_activity, unused_name
from sojourn.editing.rename import merge_activities, rename_activity
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.model import Activity, Model
from sojourn_gui.analysis import Analysis
from sojourn_gui.document import Selection
from sojourn_gui.panels.definitions import DefinitionRow, DefinitionsPanel
from sojourn_gui.widgets.controls import literal

_HINT = (
    "An activity is a named clock with any distribution. Type a word such as repair on an arrow to make one."
)


class ActivitiesPanel(DefinitionsPanel):
    part = "activity"

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(analysis, ["Name", "Distribution"], _HINT, parent)
        self.add_button = self.offer("", self._add, "Add an activity")
        self.merge_menu = QMenu(self)
        self.merge_menu.aboutToShow.connect(self._list_merges)
        self.merge_button = self.offer("Merge", self.merge_menu, "Make this activity and another one clock")
        self.table.cellPressed.connect(self._light_up)
        self.refresh()

    def rows(self) -> list[DefinitionRow]:
        typed = {name: as_typed(activity) for name, activity in self.document.model.activities.items()}
        return [DefinitionRow(name, text, tip=text[:300]) for name, text in typed.items()]

    def known_names(self) -> Iterable[str]:
        return [*self.document.model.parameters, *FAMILIES]

    def show_buttons(self) -> None:
        super().show_buttons()
        self.merge_button.setEnabled(self.current is not None and len(self.shown_rows) > 1)

    def follow_current(self, at: int, _: int, previous: int, __: int) -> None:
        super().follow_current(at, _, previous, __)
        if self.table.hasFocus() and previous >= 0:
            self._light_up()

    def enter(self, at: int, column: int, text: str) -> None:
        super().enter(at, column, text)
        self._light_up()

    def renamed(self, old: str, new: str) -> Model:
        return rename_activity(self.document.model, old, new)

    def revalued(self, name: str, text: str) -> Model:
        return define_activity(self.document.model, name, closed(text))

    def reading(self, name: str, text: str) -> str:
        model = self.document.model
        return f"{understand_distribution(model, closed(text)).reading} {times_how_many(model, name)}".strip()

    def removed(self, name: str) -> Model:
        return remove_activity(self.document.model, name)

    def _list_merges(self) -> None:
        self.merge_menu.clear()
        for other in self.shown_rows if (name := self.current) is not None else ():
            if name and other.name != name:
                text = literal(f"{name} is the same clock as {other.name}: {other.value[:60]}")
                self.merge_menu.addAction(text, partial(self._merge, name, other.name))

    def _merge(self, old: str, new: str) -> None:
        if self.change("Merge activities", lambda: merge_activities(self.document.model, old, new)):
            self.go_to(new)
            self._light_up()

    def _light_up(self) -> None:
        if self.current is not None:
            self.document.select(Selection(activity=self.current))

    def _add(self) -> None:
        name = unused_name(self.document.model, "T1")
        self.add(name, set_activity(self.document.model, name, Activity("exponential", {"rate": 1})))
