"""One measure as a function of the parameters, with the digits that rounding hides and its noise."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats, parameter_values
from sojourn.model.formula.expression import Term, leaves, parse
from sojourn.model.model import Model, require_measure
from sojourn.model.progress import Progress, part_of
from sojourn.solver.long_run import solve_many
from sojourn.solver.measures import Key, all_measures
from sojourn.solver.numerics.arrays import EPSILON
from sojourn.solver.results import Batch
from sojourn.study import decimals
from sojourn.study.axis import is_whole, names_behind
from sojourn.study.cost import PointCost, cost_at

_DOWN = "1 - availability"
"""Added as a measure, since a model may define its own "unavailability"."""
_NUDGE = 1e-7
_STIFF = 1e-5
_UNRESOLVED = 1e-6
_BESIDE_TIE = 1e-10
"""A hundred times the relative distance within which the solver takes two fixed times for one."""


class MeasureFunction:
    """`inputs` are the results of the solver that the measure is made of."""

    def __init__(self, model: Model, measure: str) -> None:
        require_measure(model, measure)
        CompiledModel(model)
        self.measure = measure
        used = {measure} | names_behind([model.measures.get(measure, 0)], model.measures)
        self.formulas = {name: value for name, value in model.measures.items() if name in used}
        terms = [leaf for value in self.formulas.values() for leaf in leaves(parse(value))]
        self.inputs: list[Key] = [*dict.fromkeys(leaf for leaf in terms if isinstance(leaf, Term))]
        self.inputs += ["availability"] * bool(used & {"availability", "unavailability"})
        self.inputs += ["mtsf"] * ("mtsf" in used)
        self.model = replace(model, measures={**self.formulas, _DOWN: _DOWN})
        if self.inputs in (["mtsf"], []) and cost_at(model, {}) is PointCost.SIMULATED:
            self.model = _ending_at_failure(self.model)

    def read(self, points: Mapping[str, Any], progress: Progress) -> "MeasureValues":
        return MeasureValues(self, points, solve_many(self.model, points, progress=progress))

    def probe(self, points: Mapping[str, Floats], progress: Progress) -> "MeasureValues":
        """`read` for a search, which homes in on jumps. Where two fixed times all but tie the solver cannot
        tell which ends first, so such a point is read just beside the tie."""
        reading = self.read(points, progress)
        rough = reading.batch.error > _UNRESOLVED
        if not rough.any() or cost_at(self.model, points) is PointCost.SIMULATED:
            return reading
        # Each parameter has a step of its own, or two that tie with each other would still do so.
        beside = {
            name: values * (1 + place * _BESIDE_TIE * rough * (not is_whole(self.model, name)))
            for place, (name, values) in enumerate(points.items(), 1)
        }
        second = self.read(beside, part_of(progress, 1, 1))
        return second if (second.batch.error[rough] <= _UNRESOLVED).any() else reading

    def exactly(self, parameters: Mapping[str, Decimal], inputs: Mapping[Key, Decimal]) -> Decimal:
        """Call it under `decimals.digits`."""
        known: dict[Any, Decimal] = {**parameters, **inputs}
        if "availability" in inputs:
            known["unavailability"] = 1 - inputs["availability"]
        return decimals.evaluate_all(self.formulas, known)[self.measure]


def _ending_at_failure(model: Model) -> Model:
    """Nothing after a failure bears on the MTSF, and it may be all that needs simulation."""
    failed = {state.id for state in model.states if state.kind == "failed"}
    return replace(model, transitions=tuple(t for t in model.transitions if t.source not in failed))


def complement_of(key: Key) -> Key | None:
    if isinstance(key, Term):
        return Term("outside", key.subject) if key.function == "time" else None
    return "unavailability" if key == "availability" else None


@dataclass(frozen=True)
class MeasureValues:
    """The measure at some points."""

    function: MeasureFunction
    points: Mapping[str, Any]
    batch: Batch

    @property
    def values(self) -> Floats:
        return self.batch.values[self.function.measure]

    @cached_property
    def found(self) -> dict[Key, Floats]:
        values = self.batch.values
        built_in = {"availability": values["availability"], "unavailability": values[_DOWN]}
        return {**self.batch.terms, **built_in, "mtsf": values["mtsf"]}  # type: ignore[dict-item]

    @cached_property
    def band(self) -> tuple[Floats, Floats] | None:
        """The 95% intervals, if the measure was simulated."""
        band = self.batch.intervals.get(self.function.measure)
        return band if band and (band[0] < band[1]).any() else None

    @cached_property
    def gaps(self) -> dict[int, str]:
        """Why there is no value, by point."""
        undefined = f"The formula of {self.function.measure} is undefined there."
        return {
            at: self.batch.faults.get(at, undefined) for at in np.flatnonzero(np.isnan(self.values)).tolist()
        }

    def above(self, target: float) -> Floats:
        """How far the measure lies above `target`, to full precision however near."""
        rounding = float(decimals.as_typed(target) - Decimal(target))
        return (self.values - target) + np.where(self._stiff, self.residual - rounding, 0.0)

    def decimal_inputs(self, point: int) -> dict[Key, Decimal]:
        """Call it under `decimals.digits`."""
        inputs = {key: Decimal(self.found[key][point]) for key in self.function.inputs}
        for key, value in inputs.items():
            if (other := complement_of(key)) and value > 0.5:
                inputs[key] = 1 - Decimal(self.found[other][point])
        return inputs

    @cached_property
    def least_complement(self) -> Floats:
        """How near the measure's shares of time come to 1."""
        others = [self.found[other] for key in self.function.inputs if (other := complement_of(key))]
        return np.asarray(
            np.min([np.ones(len(self.values)), *(np.where(o > 0, o, 1) for o in others)], axis=0)
        )

    @cached_property
    def _stiff(self) -> Any:
        return (self.least_complement < _STIFF) & np.isfinite(self.values)

    @cached_property
    def _parameters(self) -> dict[str, Any]:
        return parameter_values(self.function.model, {name: np.asarray(v) for name, v in self.points.items()})

    @cached_property
    def residual(self) -> Floats:
        """What rounding took from `values`, where a share of time is so near 1 that it matters."""
        residual = np.zeros(len(self.values))
        used = names_behind(self.function.formulas.values(), {})
        parameters = {n: np.broadcast_to(v, len(residual)) for n, v in self._parameters.items() if n in used}
        for point in np.flatnonzero(self._stiff).tolist():
            with decimals.digits(30, self.least_complement[point]):
                typed = {name: decimals.as_typed(values[point]) for name, values in parameters.items()}
                exact = self.function.exactly(typed, self.decimal_inputs(point))
                residual[point] = exact - Decimal(self.values[point])
        return np.where(np.isfinite(residual), residual, 0.0)

    @cached_property
    def noise(self) -> Floats:
        """How far `above` may be off: by the solver's error, or by the simulation's interval."""
        with np.errstate(all="ignore"):
            if self.band:
                width = np.fmax(self.band[1] - self.values, self.values - self.band[0])
                return np.where(np.isfinite(self.values), np.nan_to_num(width, posinf=np.inf), 0.0)
            error = 1e-11 if self.batch.intervals else np.maximum(self.batch.error, 8 * EPSILON)
            rounding = np.where(self._stiff, 0.0, 4 * EPSILON)
            noise = rounding * abs(self.values)
            for key in self.function.inputs:
                share, pull = self.found[key], self._pull(key)
                if other := complement_of(key):
                    rest = self.found[other]
                    slope = np.nan_to_num(pull / share) + np.nan_to_num(self._pull(other) / rest)
                    noise += slope * np.minimum(share, rest) * error + pull * rounding
                else:
                    noise += pull * error
            noise += 8 * EPSILON * sum(self._pull(name) for name in self.points)
        return np.where(np.isfinite(noise), noise, 0.0)

    def _pull(self, key: Key) -> Floats:
        """The change in the measure for each relative change in one input or parameter."""
        inputs, parameters = dict(self.found), self._parameters
        if key in inputs:
            inputs[key] = inputs[key] * (1 - _NUDGE)
        else:
            nudged = {n: np.asarray(v) * (1 - _NUDGE * (n == key)) for n, v in self.points.items()}
            parameters = parameter_values(self.function.model, nudged)
        change = abs(
            all_measures(self.function.model, parameters, inputs)[self.function.measure] - self.values
        )
        return np.where(np.isfinite(change), change / _NUDGE, 0.0)
