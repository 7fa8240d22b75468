"""The questions about one kind of unit, one crew or one shock."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from sojourn.editing import system_edits
from sojourn.editing.definition_text import understand_distribution
from sojourn.editing.explanations import where_it_runs
from sojourn.editing.system_edits import Listing, change_part, system_of
from sojourn.model.distributions.families import FAMILIES
from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.stage import Stage
from sojourn_gui.widgets import FormulaField
from sojourn_gui.widgets.controls import Note, button, clear, literal, row

_COUNT = "A number. Type n = 3 to make it a parameter, which studies can vary."
_SPARES = {0: "Cold: no ageing", 0.5: "Warm: slow ageing", 1: "Hot: full ageing"}
_ORDERS = {
    "arrival": "First come, first served",
    "priority": "As the units are listed",
    "resume": "As listed; interrupts, resumes",
    "restart": "As listed; interrupts, restarts",
}


class PartForm(Section):
    """Of the part numbered `at` in its `listing`."""

    listing: Listing

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.heading.hide()
        self.at = 0
        self.numbers: dict[str, FormulaField] = {}
        self.times: dict[str, FormulaField] = {}
        self.name = self.add_field("Name", self._rename)

    @property
    def part(self) -> Any:
        return getattr(system_of(self.model), self.listing)[self.at]

    def fill(self) -> None:
        part = self.part
        self.name.show_text(part.name)
        for key, field in self.numbers.items():
            usual, value = type(part)._field_defaults[key], getattr(part, key)
            self.show_formula(
                field, [None if value == usual else value], "all" if key == "running" else str(usual)
            )
        for key, field in self.times.items():
            activity = self.model.activities.get(name := getattr(part, key))
            field.set_names([*self.model.parameters, *self.model.activities, *FAMILIES])
            field.show_text(system_edits.duration_shown(self.model, activity) if activity else name or "")

    def ask_number(self, key: str, label: str, tip: str, role: Any = None) -> None:
        self.numbers[key] = self.add_field(label, partial(self._set, system_edits.set_number, key), tip, role)

    def ask_time(self, key: str, label: str, example: str) -> None:
        self.times[key] = field = FormulaField()
        field.setAccessibleName(label)
        field.setPlaceholderText(example)
        field.setToolTip("A mean time (8 h), a rate (3/year), or a distribution such as weibull(2, 1000)")
        field.explain = partial(self._reading, key)
        field.committed.connect(partial(self._set, system_edits.set_time, key))
        tip = f"{label}: choose the distribution from a list, or fit it from data"
        line = QWidget()
        line.setLayout(row(field, button("", partial(self._open_activity, key), icon="edit", tip=tip)))
        self.add_row(label, line)

    def set_field(self, key: str, value: object) -> None:
        self.change(f"Change {key}", lambda: change_part(self.model, self.listing, self.at, **{key: value}))

    def _set(self, edit: Any, key: str, text: str) -> None:
        self.change(
            f"Change {key.replace('_', ' ')}", lambda: edit(self.model, self.listing, self.at, key, text)
        )

    def _reading(self, key: str, text: str) -> str:
        name = getattr(self.part, key)
        users = where_it_runs(self.model, name) if name in self.model.activities else ""
        reading = understand_distribution(self.model, system_edits.duration_text(text)).reading
        return f"{reading} {users}".strip() if " and " in users else reading

    def _open_activity(self, key: str) -> None:
        if getattr(self.part, key) not in self.model.activities:
            self._set(system_edits.set_time, key, "exponential(1)")
        self.document.select(Selection(activity=getattr(self.part, key)))

    def _rename(self, name: str) -> None:
        self.change("Rename", lambda: system_edits.with_part_named(self.model, self.part.name, name))


class UnitForm(PartForm):
    listing: Listing = "units"
    moved = Signal(str)

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage.source)
        self._stage = stage
        self.ask_number("count", "How many", _COUNT)
        self.ask_number("running", "How many run", f"{_COUNT} The others are spares.")
        self.spares = self.add_choice("Spares are", partial(self.set_field, "standby"), "How a spare ages")
        self.ask_number(
            "standby", "They age at", "A share of the speed in service, such as 30%", lambda: "number"
        )
        self.ask_time("life", "Life", "Type one, as mean 1000")
        self.ask_time("repair", "Repair", "never")
        self.crew = self.add_choice(
            "Repaired by", lambda crew: self.set_field("crew", crew or None), "A unit waits for its crew"
        )
        self.ask_number(
            "start_failure",
            "Fails to start",
            "The chance that a spare fails when it is called",
            lambda: "number",
        )
        self.ask_number(
            "load", "Load", "Its speed of ageing in service. 3 - pump lets a survivor age twice as fast."
        )
        tip = "For wear, inspection or several kinds of failure"
        self.diagram = button("Draw its states…", self._draw, icon="diagram", tip=tip)
        self.earlier = button(
            "List earlier",
            self._list_earlier,
            tip="For a crew that works in the order of the list",
            flat=True,
        )
        self.column.addLayout(row(self.diagram, None, self.earlier, self.more))

    def fill(self) -> None:
        super().fill()
        kind = self.part
        warmth = kind.standby if kind.standby in (0, 1) else 0.5
        self.spares.offer(_SPARES, warmth)
        crews = {crew.name: crew.name for crew in system_of(self.model).crews}
        self.crew.offer({"": "No crew: it never waits", **crews}, kind.crew or "")
        self.form.setRowVisible(self.spares, kind.running is not None)
        self.form.setRowVisible(self.numbers["standby"], kind.running is not None and warmth == 0.5)
        for field in self.times.values():
            self.form.setRowVisible(field.parentWidget() or field, kind.is_simple)
        self.form.setRowVisible(self.crew, kind.is_simple and bool(kind.repair or kind.crew))
        self.show_seldom(self.numbers["start_failure"], self.numbers["load"])
        self.diagram.setText("Draw its states…" if kind.is_simple else "Open its diagram")
        ranked = any(crew.order != "arrival" for crew in system_of(self.model).crews)
        self.earlier.setVisible(self.at > 0 and (ranked or self.more.isChecked()))

    def _draw(self) -> None:
        self.change("Draw a unit's states", lambda: system_edits.with_unit_diagram(self.model, self.at))
        self._stage.open_unit(self.at)

    def _list_earlier(self) -> None:
        units = list(system_of(self.model).units)
        name = self.part.name
        units.insert(self.at - 1, units.pop(self.at))
        self.change("Reorder units", lambda: system_edits.change_system(self.model, units=tuple(units)))
        self.moved.emit(name)


class CrewForm(PartForm):
    listing: Listing = "crews"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.ask_number("size", "Members", _COUNT)
        tip = "Whom it attends first, and what becomes of work that it leaves for a more urgent unit"
        self.order = self.add_choice("Order", partial(self.set_field, "order"), tip)
        self.ask_time("travel", "Time to come", "none")
        self.ranking = Note()
        self.column.addWidget(self.ranking)

    def fill(self) -> None:
        super().fill()
        self.order.offer(_ORDERS, self.part.order)
        served = [kind.name for kind in system_of(self.model).units if self.part.name in kind.crews]
        ranked = self.part.order != "arrival" and len(served) > 1
        advice = "To change that, choose a unit and press List earlier."
        self.ranking.say(f"First {', then '.join(served)}. {advice}" * ranked)


class ShockForm(PartForm):
    listing: Listing = "shocks"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.ask_number("rate", "How often", "A rate, such as 1/year", lambda: "rate")
        self.ask_number("probability", "Chance", "That it fails each unit that it strikes", lambda: "number")
        self.struck = QVBoxLayout()
        self.column.addLayout(self.struck)

    def fill(self) -> None:
        super().fill()
        clear(self.struck)
        for name in system_of(self.model).kind_names:
            self.struck.addWidget(box := QCheckBox(literal(f"It strikes {name}")))
            box.setChecked(name in self.part.units)
            box.toggled.connect(partial(self._strike, name))

    def _strike(self, name: str, struck: bool) -> None:
        self.set_field("units", (*(other for other in self.part.units if other != name), *[name] * struck))
