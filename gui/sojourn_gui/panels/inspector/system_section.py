"""A described system's units, crews and shocks: a list, and the questions about the one that is chosen."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QListWidget

from sojourn.editing import system_edits
from sojourn.editing.system_edits import Listing, system_of
from sojourn.model.model import Model
from sojourn_gui.panels.inspector.part_forms import CrewForm, PartForm, ShockForm, UnitForm
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.stage import Stage
from sojourn_gui.widgets.controls import button, row

_MOST_ROWS = 5


class SystemSection(Section):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage.source)
        self.heading.setText("Units and crews")
        self.unit, self.crew, self.shock = UnitForm(stage), CrewForm(stage.source), ShockForm(stage.source)
        self._forms: dict[Listing, PartForm] = {"units": self.unit, "crews": self.crew, "shocks": self.shock}
        self._rows: list[tuple[Listing, int]] = []
        self.parts = QListWidget()
        self.parts.setAccessibleName("Units, crews and shocks")
        self.parts.currentRowChanged.connect(self._show_part)
        self.unit.moved.connect(self.go_to)
        self.add = {
            listing: button(text, partial(self._add, listing, add), icon="add", tip=tip)
            for listing, text, add, tip in _ADDITIONS
        }
        self.remove = button("", self._remove, icon="delete", tip="Delete the chosen one")
        self.column.addWidget(self.parts)
        self.column.addLayout(row(*self.add.values(), None, self.remove))
        for form in self._forms.values():
            self.column.addWidget(form)

    def applies(self) -> bool:
        return self.model.system is not None

    def fill(self) -> None:
        system, current = system_of(self.model), self.parts.currentRow()
        self._rows = [(listing, at) for listing in self._forms for at in range(len(getattr(system, listing)))]
        captions = [
            *(f"{kind.name}  × {kind.count}" for kind in system.units),
            *(f"Crew {crew.name}  × {crew.size}" for crew in system.crews),
            *(f"Shock {shock.name}" for shock in system.shocks),
        ]
        self.parts.blockSignals(True)
        self.parts.clear()
        self.parts.addItems(captions)
        self.parts.setCurrentRow(min(max(current, 0), len(captions) - 1))
        self.parts.blockSignals(False)
        self.parts.setFixedHeight(self.parts.sizeHintForRow(0) * min(len(captions), _MOST_ROWS) + 4)
        self.parts.setVisible(bool(captions))
        self._show_part()

    def go_to(self, name: str) -> None:
        system = system_of(self.model)
        for place, (listing, at) in enumerate(self._rows):
            if getattr(system, listing)[at].name == name:
                self.parts.setCurrentRow(place)

    def _show_part(self) -> None:
        listing, at = self._rows[self.parts.currentRow()] if self._rows else (None, 0)
        self.remove.setEnabled(listing is not None)
        for name, form in self._forms.items():
            if name == listing:
                form.at = at
                form.message.say("")
                form.fill()
            form.setVisible(name == listing)

    def _add(self, listing: Listing, add: Callable[[Model], Model]) -> None:
        self.change(f"Add {listing[:-1]}", lambda: add(self.model))
        self.go_to(getattr(system_of(self.model), listing)[-1].name)
        self._forms[listing].name.setFocus()
        self._forms[listing].name.selectAll()

    def _remove(self) -> None:
        listing, at = self._rows[self.parts.currentRow()]
        self.change(f"Delete {listing[:-1]}", lambda: system_edits.remove_part(self.model, listing, at))


_ADDITIONS: tuple[tuple[Listing, str, Callable[[Model], Model], str], ...] = (
    ("units", "Unit", system_edits.add_unit, "Add a kind of unit"),
    ("crews", "Crew", system_edits.add_crew, "Add a crew"),
    ("shocks", "Shock", system_edits.add_shock, "Add a common cause that fails several units at once"),
)
