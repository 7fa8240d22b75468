"""Numbers that are out of their bounds, at any point of a sweep."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from sojourn.model.compiled import CompiledModel, Fault, Floats
from sojourn.model.distributions.domains import (
    ANY,
    NOT_NEGATIVE,
    POSITIVE,
    PROBABILITY,
    SUM_TOLERANCE,
    Domain,
)
from sojourn.model.distributions.families import FAMILIES, make_law
from sojourn.model.errors import Diagnostic, Part
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.model import field_values, shifts_of, transition_name
from sojourn.model.validation.formulas import quoted

_PAUSED = Domain("0, for no transition out of this state uses it", lambda x: x == 0)


def number_faults(
    compiled: CompiledModel, scopes: Sequence[Mapping[str, Any]], tables: Floats
) -> Iterator[Fault]:
    """`scopes` and `tables` hold the model's own parameters and values, and then each phase's."""
    checks = _Checks(compiled, scopes[0], tables[0])
    faults = [*checks.faults(), *checks.start_faults()]
    yield from faults
    for phase, scope, table in zip(
        () if faults else compiled.model.phases, scopes[1:], tables[1:], strict=False
    ):
        for where, describe in _Checks(compiled, scope, table).faults():
            yield where, partial(_in_phase, phase.name, describe)


def _in_phase(name: str, describe: Callable[[int], Diagnostic], point: int) -> Diagnostic:
    fault = describe(point)
    return replace(fault, message=f"Phase {name}: {fault.message}")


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
        yield from self._speed_faults()
        totals = compiled.branch_totals(self.table)
        wrong = abs(totals - 1) > SUM_TOLERANCE
        for choice in np.flatnonzero(wrong.any(axis=1)).tolist():
            first = model.transitions[compiled.first_branch(choice)]
            place = f"State {first.source}: the probabilities of the transitions by '{first.activity}'"
            yield wrong[choice], partial(_not_one, place, totals[choice], "state", first.source)

    def _speed_faults(self) -> Iterator[Fault]:
        compiled = self.compiled
        if not len(compiled.speed):
            return
        driving = compiled.is_driving(compiled.speed_state, compiled.speed_activity)
        for domain, chosen in (NOT_NEGATIVE, driving), (_PAUSED, ~driving):
            for at in np.flatnonzero(chosen & ~domain.holds(self.table).all(axis=1)[compiled.speed]).tolist():
                state = compiled.model.states[compiled.speed_state[at]]
                name = compiled.activity_names[compiled.speed_activity[at]]
                place, numbers = f"State {state.id}: the speed of '{name}'", self.table[compiled.speed[at]]
                yield self._outside(domain, numbers, place, dict(state.speed)[name], "state", state.id)

    def start_faults(self) -> Iterator[Fault]:
        """Of the initial chances and ages, and of the phases' durations."""
        compiled, model = self.compiled, self.compiled.model
        for phase, numbers in zip(model.phases, self.table[compiled.duration], strict=True):
            if not POSITIVE.holds(numbers).all():
                yield self._outside(
                    POSITIVE, numbers, f"Phase {phase.name}: duration", phase.duration, "model", ""
                )
        if isinstance(model.initial, Mapping):
            chances = self.table[compiled.chance]
            for (state, value), numbers in zip(model.initial.items(), chances, strict=True):
                if not PROBABILITY.holds(numbers).all():
                    yield self._outside(
                        PROBABILITY, numbers, f"The chance of starting in {state}", value, "state", state
                    )
            if (wrong := abs(chances.sum(axis=0) - 1) > SUM_TOLERANCE).any():
                yield wrong, partial(_not_one, "The initial chances", chances.sum(axis=0), "model", "")
        for name, activity in model.activities.items():
            if activity.initial_age is not None and not activity.is_exponential:
                wrong = np.array([self._is_too_old(name, column) for column in self.table.T])
                message = f"Activity {name}: it would surely have ended before its initial age."
                if wrong.any():
                    yield wrong, partial(lambda fault, _: fault, Diagnostic(message, "activity", name))

    def _is_too_old(self, name: str, column: Floats) -> bool:
        activity = self.compiled.model.activities[name]
        if any(_Checks(self.compiled, {}, column[:, None])._activity_faults(name)):
            return False
        shifts = {key: column[self.compiled.rows[value]] for key, value in shifts_of(activity).items()}
        age = shifts["initial_age"] - shifts.get("delay", 0)
        law = make_law(activity.distribution, self.compiled.fields(name, column))
        return bool(age > 0 and not (age in law.atoms or law.log_sf(np.array([age]))[0] > -700))

    def _activity_faults(self, name: str) -> Iterator[Fault]:
        activity = self.compiled.model.activities[name]
        family = FAMILIES[activity.distribution]
        for field, value in (*field_values(activity), *shifts_of(activity).items()):
            domain, numbers = family.fields.get(field, NOT_NEGATIVE), self.table[self.compiled.rows[value]]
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
