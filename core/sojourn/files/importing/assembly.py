"""From the rows of a table to the parts of a model."""

from collections.abc import Collection, Mapping
from typing import Any

from sojourn.editing.definition_text import family_called, read_distribution
from sojourn.editing.edits import fresh_name
from sojourn.editing.roles import field_role
from sojourn.files.importing.blocks import ACTIVITY_FIELDS, FAMILY_FIELDS, Record, filled
from sojourn.files.importing.checks import doubts
from sojourn.files.importing.heading_units import HeadingUnits
from sojourn.files.importing.rate_matrix import Matrix, check_diagonal
from sojourn.files.importing.values import Values, text_of
from sojourn.files.sheets.sheet import SheetCell, folded
from sojourn.files.transition_table import split_names
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.model import KINDS, Activity, Details, Model, Phase, State, Transition, field_values

_NUMERIC_FIELDS = frozenset(
    {"probability", "formula", "x", "y", "speed", "duration", "initial chance", *ACTIVITY_FIELDS}
)
_UNNAMED = "An activity without a name starts afresh in each state. Name those that keep their age."
_SETTINGS = ("initial", "title", "time_unit", "description")


def _keyword(cell: SheetCell, known: Collection[str]) -> str:
    words = {folded(word): word for word in known}
    if folded(cell.text) not in words:
        cell.refuse(f"is not one of {', '.join(known)}.{did_you_mean(cell.text, known)}")
    return words[folded(cell.text)]


class Assembly:
    def __init__(
        self,
        records: Mapping[str, list[Record]],
        matrix: Matrix | None,
        delimiter: str,
        decimal: str | None,
        notes: list[str],
    ) -> None:
        self.records, self.matrix, self.notes = records, matrix, notes
        rows = (row for part, block in records.items() if part != "setting" for row in block)
        numeric = [cell for row in rows for field, cell in row.items() if field in _NUMERIC_FIELDS]
        self.settings: dict[str, Any] = {
            _keyword(row["setting"], _SETTINGS): text_of(row["value"])
            for row in records.get("setting", ())
            if row["value"].text
        }
        self.matrix_heading = matrix.unit.text if matrix and matrix.unit else ""
        headings = dict.fromkeys([self.matrix_heading, *(cell.heading for cell in numeric)])
        units = HeadingUnits(headings, self.settings.get("time_unit", ""), notes)
        self.settings["time_unit"] = units.unit
        self.values = Values(
            [*numeric, *(matrix.rates.values() if matrix else ())], delimiter, decimal, units, notes
        )
        self.chances: dict[str, Value] = {}
        self.cells: dict[tuple[str, str | int | None], SheetCell] = {}
        self.states: dict[str, State] = {}
        self.kinds: dict[str, SheetCell] = {}
        self.transitions: list[Transition] = []
        self.activities: dict[str, Activity] = {}
        self.details: dict[str, Details] = {}

    def model(self) -> Model:
        parameters, measures = (
            self._definitions("parameter", "value"),
            self._definitions("measure", "formula"),
        )
        for row in self.records.get("activity", ()):
            self.activities[self._new_name("activity", row)] = self._activity(row)
        for row in self.matrix.states if self.matrix else ():
            self._describe_state(row)
        for row in self.records.get("state", ()):
            self._new_name("state", row)
            self._describe_state(row)
        for row in self.records.get("transition", ()):
            self._add_transition(row)
        if self.matrix:
            self._add_matrix(self.matrix, parameter_values(Model(parameters=parameters)))
        if not self.states:
            raise ModelError("There are no transitions below the header.")
        for row in self.records.get("speed", ()):
            self._add_speed(row)
        if self.chances and "initial" in self.settings:
            raise ModelError("The table has both the setting initial and initial chances. Keep one.")
        settings: dict[str, Any] = self.settings | ({"initial": self.chances} if self.chances else {})
        states, transitions, phases = self._states_in_order(), tuple(self.transitions), self._phases()
        model = Model(
            states,
            transitions,
            parameters,
            self.activities,
            measures,
            details=self.details,
            phases=phases,
            **settings,
        )
        self.notes += doubts(model, {name for name in self.states if ("state", name) in self.cells})
        return model

    def _states_in_order(self) -> tuple[State, ...]:
        """The first is the initial one, so a list of only some states, such as the failed, must not lead."""
        if self.matrix or all(("state", name) in self.cells for name in self.states):
            return tuple(self.states.values())
        ends = (end for transition in self.transitions for end in (transition.source, transition.target))
        return tuple(self.states[name] for name in dict.fromkeys([*ends, *self.states]))

    def _new_name(self, part: str, row: Record) -> str:
        cell = filled(row, part)
        if (earlier := self.cells.setdefault((part, text_of(cell)), cell)) is not cell:
            cell.refuse(f"is listed twice; it is in row {earlier.row + 1} too.")
        return text_of(cell)

    def _definitions(self, part: str, column: str) -> dict[str, Value]:
        definitions = {}
        for row in self.records.get(part, ()):
            name = self._new_name(part, row)
            definitions[name] = self.values.value(filled(row, column))
            if "unit" in row or "description" in row:
                self.details[name] = Details(text_of(row.get("description")), text_of(row.get("unit")))
        return definitions

    def _activity(self, row: Record) -> Activity:
        """The fields stand in columns of their own, or in brackets as in `weibull(2, theta)`."""
        named = filled(row, "distribution")
        given = {field: cell for field, cell in row.items() if field in FAMILY_FIELDS}
        if family_called(named.text):
            try:
                activity = read_distribution(named.text)
            except ModelError as error:
                named.refuse(f"is not a distribution. {error}")
            for name in (name for _, value in field_values(activity) for name in names_in(value)):
                self.values.first_uses.setdefault(name, named)
        else:
            family = _keyword(named, FAMILIES)
            cells = {field: given.pop(field) for field in FAMILIES[family].fields if field in given}
            fields = {
                field: (self.values.values if field in LIST_FIELDS else self.values.value)(
                    cell, field_role(family, field)
                )
                for field, cell in cells.items()
            }
            activity = Activity(family, fields)
        for cell in given.values():
            cell.refuse(f"has no place beside '{named.text}'.")
        priority = self.values.number(row["priority"]) if "priority" in row else 0
        if not isinstance(priority, int):
            row["priority"].refuse("is not a whole number.")
        delay, age = (
            self.values.value(row[f], "time") if f in row else None for f in ("delay", "initial age")
        )
        return activity._replace(
            priority=priority,
            delay=activity.delay if delay is None else delay,
            initial_age=activity.initial_age if age is None else age,
        )

    def _state(self, cell: SheetCell, kind: SheetCell | None) -> str:
        name = text_of(cell)
        if name not in self.states:
            self.states[name] = State(name)
        if kind is not None and kind.text:
            earlier = self.kinds.setdefault(name, kind)
            if _keyword(earlier, KINDS) != _keyword(kind, KINDS):
                kind.refuse(f"contradicts row {earlier.row + 1}, where {name} is {earlier.text}.")
            self.states[name] = self.states[name]._replace(kind=_keyword(kind, KINDS))
        return name

    def _describe_state(self, row: Record) -> None:
        name = self._state(filled(row, "state"), row.get("kind"))
        state = self.states[name]
        if "initial chance" in row:
            self.chances[name] = self.values.value(row["initial chance"], "number")
        self.states[name] = state._replace(
            label=text_of(row.get("label")) or state.label,
            tags=split_names(text_of(row.get("tags"))) or state.tags,
            position=(self.values.number(row["x"]), self.values.number(row["y"]))
            if {"x", "y"} <= row.keys()
            else None,
        )

    def _add_transition(self, row: Record) -> None:
        source, target = (self._state(filled(row, end), row.get(f"{end} kind")) for end in ("from", "to"))
        rate, clock = None, text_of(row.get("activity")) or None
        if "rate" in row and family_called(row["rate"].text) and "distribution" not in row:
            row = {"distribution" if field == "rate" else field: cell for field, cell in row.items()}
        if "distribution" in row:
            activity = self._activity(row)
            if clock is None and activity.is_exponential and "rate" in row:
                rate = self.values.value(row["rate"], "rate")
            else:
                clock = self._with_activity(clock, activity, row)
        else:
            rate = self.values.value(row["rate"], "rate") if "rate" in row else None
            for cell in (row[field] for field in ACTIVITY_FIELDS if field in row and field != "rate"):
                cell.refuse("belongs to a distribution, but the row names none.")
        probability = self.values.value(row["probability"], "number") if "probability" in row else None
        tags, restart = (split_names(text_of(row[f])) if f in row else () for f in ("tags", "restart"))
        self.cells["transition", len(self.transitions)] = row.get("rate", row["from"])
        self.transitions.append(Transition(source, target, rate, clock, probability, tags, restart))

    def _with_activity(self, clock: str | None, activity: Activity, row: Record) -> str:
        """Without a name, each state has a clock of its own, which its branches share."""
        if clock is None:
            siblings = (
                t for t in self.transitions if t.source == text_of(row["from"]) and t.probability is not None
            )
            shared = [t.activity for t in siblings if self.activities.get(t.activity or "") == activity]
            clock = (shared[0] if shared and "probability" in row else None) or fresh_name(
                f"{activity.distribution}1", self.activities
            )
            if _UNNAMED not in self.notes:
                self.notes.append(_UNNAMED)
        earlier = self.cells.setdefault(("activity", clock), row["distribution"])
        if self.activities.setdefault(clock, activity) != activity:
            row["distribution"].refuse(f"contradicts row {earlier.row + 1}, which describes {clock} too.")
        return clock

    def _add_matrix(self, matrix: Matrix, parameters: Mapping[str, Any]) -> None:
        names = [text_of(row["state"]) for row in matrix.states]
        last = {name: at for at, name in enumerate(names)}
        for at in (last[name] for at, name in enumerate(names) if last[name] != at):
            matrix.states[at]["state"].refuse("names two states.")
        for (source, target), cell in matrix.rates.items():
            if source != target and (rate := self.values.value(cell, "rate", self.matrix_heading)) != 0:
                self.cells["transition", len(self.transitions)] = cell
                self.transitions.append(Transition(names[source], names[target], rate))
        check_diagonal(matrix, lambda cell: float(number_of(self.values.value(cell), parameters)), self.notes)

    def _known(self, row: Record, field: str, names: Collection[str]) -> str:
        if (name := text_of(filled(row, field))) not in names:
            row[field].refuse(f"is not a {field} of this table.{did_you_mean(name, names)}")
        return name

    def _add_speed(self, row: Record) -> None:
        state, clock = self.states[self._known(row, "state", self.states)], text_of(filled(row, "activity"))
        if clock in dict(state.speed):
            row["activity"].refuse(f"has a speed in {state.id} already.")
        speed = self.values.value(filled(row, "speed"), "number")
        self.states[state.id] = state._replace(speed=(*state.speed, (clock, speed)))

    def _phases(self) -> tuple[Phase, ...]:
        durations = {
            self._new_name("phase", row): self.values.value(filled(row, "duration"), "time")
            for row in self.records.get("phase", ())
        }
        parameters: dict[str, dict[str, Value]] = {name: {} for name in durations}
        kinds: dict[str, dict[str, str]] = {name: {} for name in durations}
        for row in self.records.get("phase parameter", ()):
            value = self.values.value(filled(row, "value"))
            parameters[self._known(row, "phase", durations)][text_of(filled(row, "parameter"))] = value
        for row in self.records.get("phase kind", ()):
            kind = _keyword(filled(row, "kind"), KINDS)
            kinds[self._known(row, "phase", durations)][self._known(row, "state", self.states)] = kind
        return tuple(Phase(name, time, parameters[name], kinds[name]) for name, time in durations.items())
