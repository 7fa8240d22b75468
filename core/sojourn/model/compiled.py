"""The numbers of a structurally sound model, at one set of parameter values or at many at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.arrays import Bools as Bools
from sojourn.model.arrays import Floats as Floats
from sojourn.model.arrays import Ints as Ints
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.formula.expression import Value, evaluate, parse
from sojourn.model.model import Model, activity_values
from sojourn.model.validation.structure import evaluation_order, structural_errors

Fault = tuple[Bools, Callable[[int], Diagnostic]]
"""The points at which something is wrong, and the diagnostic for one of them."""


def parameter_values(model: Model, points: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Every parameter's number. `points` replaces some, and those defined from them follow.

    In a faulty model, a parameter that cannot be computed is NaN.
    """
    known: dict[str, Any] = dict.fromkeys(model.parameters, np.float64("nan")) | dict(points or {})
    definitions = {name: value for name, value in model.parameters.items() if name not in (points or {})}
    try:
        order = evaluation_order(definitions)
    except ValueError:
        order = list(definitions)
    for name in order:
        known[name] = number_of(definitions[name], known)
    return known


def number_of(value: Value, parameters: Mapping[str, Any]) -> Any:
    """A value's number, or NaN if it cannot be read or uses an unknown name."""
    try:
        with np.errstate(all="ignore"):
            return evaluate(parse(value), parameters)
    except (ModelError, KeyError):
        return np.float64("nan")


@dataclass(frozen=True)
class Numbers:
    """`table` has a column for each point, and a row for each distinct value of the model.

    The rows are then repeated for each phase, with its parameters.
    """

    parameters: Mapping[str, Any]
    table: Floats
    faults: list[Fault]

    def errors(self, point: int = 0) -> list[Diagnostic]:
        return [describe(point) for where, describe in self.faults if where[point]]


class CompiledModel:
    """A model as arrays over its transitions. Values are rows of `Numbers.table`.

    Making one raises `ModelError` unless the model is structurally sound.
    """

    def __init__(self, model: Model) -> None:
        if errors := structural_errors(model):
            raise ModelError(errors)
        self.model = model
        self.rows: dict[Value, int] = {}
        self.activity_names = list(model.activities)
        states, transitions = model.state_index, model.transitions
        clocks: dict[str | None, int] = {name: index for index, name in enumerate(self.activity_names)}
        self.source: Ints = np.array([states[t.source] for t in transitions], np.intp)
        self.target: Ints = np.array([states[t.target] for t in transitions], np.intp)
        self.activity: Ints = np.array([clocks.get(t.activity, -1) for t in transitions], np.intp)
        self.rate = self._rows_of([t.rate for t in transitions])
        self.probability = self._rows_of([t.probability for t in transitions])
        for activity in model.activities.values():
            self._rows_of(activity_values(activity))
        speeds = [(at, *entry) for at, state in enumerate(model.states) for entry in state.speed]
        self.speed_state: Ints = np.array([at for at, _, _ in speeds], np.intp)
        self.speed_activity: Ints = np.array([clocks[name] for _, name, _ in speeds], np.intp)
        self.speed = self._rows_of([value for _, _, value in speeds])
        self.chance = self._rows_of(list(model.initial_chances.values()))
        self.duration = self._rows_of([phase.duration for phase in model.phases])
        self.timed: Ints = np.flatnonzero(self.activity >= 0)
        # The transitions that leave one state by one activity are the branches of one choice.
        keys = self.source[self.timed] * len(clocks) + self.activity[self.timed]
        _, first, self.choice = np.unique(keys, return_index=True, return_inverse=True)
        self._first_branch = self.timed[first]

    def _rows_of(self, values: Sequence[Value | None]) -> Ints:
        """An absent value counts as 1."""
        rows = {v: self.rows.setdefault(1 if v is None else v, len(self.rows)) for v in dict.fromkeys(values)}
        return np.fromiter(map(rows.__getitem__, values), np.intp, len(values))

    def numbers(self, points: Mapping[str, Floats] | None = None) -> Numbers:
        """Evaluate and check every value; `points` holds equally long arrays of parameter values."""
        from sojourn.model.validation.numbers import number_faults

        model, points = self.model, points or {}
        scopes = [parameters := parameter_values(model, points)]
        for phase in model.phases:
            changes = {name: number_of(value, parameters) for name, value in phase.parameters.items()}
            scopes.append(parameter_values(model, {**points, **changes}))
        size = max(map(len, points.values()), default=1)
        tables = np.empty((len(scopes), len(self.rows), size), np.result_type(float, *points.values()))
        with np.errstate(all="ignore"):
            for table, scope in zip(tables, scopes, strict=True):
                for value, row in self.rows.items():
                    table[row] = evaluate(parse(value), scope)
            faults = list(islice(number_faults(self, scopes, tables.real), limits.REPORTED_MISTAKES))
        return Numbers(parameters, tables.reshape(-1, size), faults)

    def phase_tables(self, table: Floats) -> list[Floats]:
        """The rows that hold in each phase; a model without phases has one."""
        return np.split(table, 1 + len(self.model.phases))[1:] or [table]

    def valid_numbers(self) -> Numbers:
        """The numbers at the model's own parameter values, or `ModelError`."""
        numbers = self.numbers()
        if errors := numbers.errors():
            raise ModelError(errors)
        return numbers

    def fields(self, activity: str, column: Any) -> dict[str, Any]:
        """An activity's fields, taken from the table or from one column of it."""
        return {
            name: tuple(column[self.rows[value]] for value in content)
            if isinstance(content, tuple)
            else column[self.rows[content]]
            for name, content in self.model.activities[activity].fields.items()
        }

    def branch_totals(self, table: Floats) -> Floats:
        """The sum of the probabilities of each choice."""
        totals = np.zeros((len(self._first_branch), table.shape[1]), table.dtype)
        np.add.at(totals, self.choice, table[self.probability[self.timed]])
        return totals

    def is_driving(self, states: Ints, activities: Ints) -> Bools:
        """Whether each activity times a transition out of its state."""
        count, timed = len(self.activity_names), self.timed
        return np.isin(states * count + activities, self.source[timed] * count + self.activity[timed])

    def first_branch(self, choice: int) -> int:
        return int(self._first_branch[choice])
