"""The numbers of a structurally sound model, at one set of parameter values or at many at once."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.arrays import Bools as Bools
from sojourn.model.arrays import Floats as Floats
from sojourn.model.arrays import Ints as Ints
from sojourn.model.distributions.domains import ANY, NOT_NEGATIVE, PROBABILITY, SUM_TOLERANCE, Domain
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import Diagnostic, ModelError, Part
from sojourn.model.formula.expression import Value, evaluate, names_in, parse
from sojourn.model.model import Model, field_values, transition_name
from sojourn.model.validation.structure import evaluation_order, quoted, structural_errors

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
    """`table` has a row for each distinct value of the model and a column for each point."""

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
            self._rows_of([value for _, value in field_values(activity)])
        self.timed: Ints = np.flatnonzero(self.activity >= 0)
        # The transitions that leave one state by one activity are the branches of one choice.
        keys = self.source[self.timed] * len(clocks) + self.activity[self.timed]
        _, first, self.choice = np.unique(keys, return_index=True, return_inverse=True)
        self._first_branch = self.timed[first]

    def _rows_of(self, values: list[Value | None]) -> Ints:
        """An absent value counts as 1."""
        own = {v: self.rows.setdefault(1 if v is None else v, len(self.rows)) for v in dict.fromkeys(values)}
        return np.fromiter(map(own.__getitem__, values), np.intp, len(values))

    def numbers(self, points: Mapping[str, Floats] | None = None) -> Numbers:
        """Evaluate and check every value; `points` holds equally long arrays of parameter values."""
        parameters = parameter_values(self.model, points)
        size = max(map(len, (points or {}).values()), default=1)
        table = np.empty((len(self.rows), size), np.result_type(float, *(points or {}).values()))
        with np.errstate(all="ignore"):
            for value, row in self.rows.items():
                table[row] = evaluate(parse(value), parameters)
            faults = list(islice(_Checks(self, parameters, table.real).faults(), limits.REPORTED_MISTAKES))
        return Numbers(parameters, table, faults)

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

    def first_branch(self, choice: int) -> int:
        return int(self._first_branch[choice])


@dataclass
class _Checks:
    compiled: CompiledModel
    parameters: Mapping[str, Any]
    table: Floats

    def faults(self) -> Iterator[Fault]:
        compiled, model = self.compiled, self.compiled.model
        for name, number in self.parameters.items():
            if not np.isfinite(number).all():
                numbers = np.broadcast_to(np.real(number), self.table.shape[1])
                yield self._outside(
                    ANY, numbers, f"Parameter {name}:", model.parameters[name], "parameter", name
                )
        for name in model.activities:
            yield from self._activity_faults(name)
        for field, rows, domain in (
            ("rate", compiled.rate, NOT_NEGATIVE),
            ("probability", compiled.probability, PROBABILITY),
        ):
            for index in np.flatnonzero(~domain.holds(self.table).all(axis=1)[rows]).tolist():
                place = f"{transition_name(model, index)}: {field}"
                value = getattr(model.transitions[index], field)
                yield self._outside(domain, self.table[rows[index]], place, value, "transition", index)
        totals = compiled.branch_totals(self.table)
        wrong = abs(totals - 1) > SUM_TOLERANCE
        for choice in np.flatnonzero(wrong.any(axis=1)).tolist():
            first = model.transitions[compiled.first_branch(choice)]
            place = f"State {first.source}: the probabilities of the transitions by '{first.activity}'"
            yield wrong[choice], partial(_not_one, place, totals[choice], "state", first.source)

    def _activity_faults(self, name: str) -> Iterator[Fault]:
        activity = self.compiled.model.activities[name]
        family = FAMILIES[activity.distribution]
        for field, value in field_values(activity):
            domain, numbers = family.fields[field], self.table[self.compiled.rows[value]]
            if not domain.holds(numbers).all():
                yield self._outside(domain, numbers, f"Activity {name}: {field}", value, "activity", name)
        if conflict := family.conflict(self.compiled.fields(name, self.table)):
            wrong, wording = conflict
            if wrong.any():
                yield wrong, lambda at: Diagnostic(f"Activity {name}: {wording(at)}", "activity", name)

    def _outside(
        self, domain: Domain, numbers: Floats, place: str, value: Value, part: Part, key: str | int
    ) -> Fault:
        def describe(point: int) -> Diagnostic:
            number = "undefined" if np.isnan(numbers[point]) else f"{numbers[point]:.12g}"
            subject = f"{place} {quoted(value)}" if isinstance(value, str) else place
            inputs = [
                f"{name} = {np.broadcast_to(np.real(self.parameters[name]), numbers.shape)[point]:.12g}"
                for name in names_in(value)[:5]
                if name != value
            ]
            given = f" (with {', '.join(inputs)})" if inputs else ""
            return Diagnostic(f"{subject} is {number}{given}, but must be {domain.wording}.", part, key)

        return ~domain.holds(numbers), describe


def _not_one(place: str, totals: Floats, part: Part, key: str, point: int) -> Diagnostic:
    return Diagnostic(f"{place} add up to {totals[point]:.12g}, not 1.", part, key)
