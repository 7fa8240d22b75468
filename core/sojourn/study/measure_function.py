"""One measure as a function of the parameters, with the digits that rounding hides and its noise."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats, parameter_values
from sojourn.model.formula.expression import Term, is_name, term_text
from sojourn.model.model import Model, require_measure
from sojourn.model.progress import Progress, part_of
from sojourn.model.validation.formulas import names_behind
from sojourn.solver.batch import solve_many
from sojourn.solver.measures import Measures, complement_of
from sojourn.solver.numerics.arrays import EPSILON
from sojourn.solver.quantities import QuantityKey
from sojourn.solver.results import Batch
from sojourn.study import decimals
from sojourn.study.axis import is_whole
from sojourn.study.cost import PointCost, cost_at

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
        self.measure, self.measures = measure, Measures(model, [measure])
        self.formulas = self.measures.formulas
        self.inputs = list(
            dict.fromkeys("availability" if key == "unavailability" else key for key in self.measures.inputs)
        )
        # The solver is asked for each input as a measure of its own, and for its complement too.
        self.texts = {
            key: term_text(key.function, key.subject) if isinstance(key, Term) else key for key in self.inputs
        }
        self.texts |= {
            other: f"1 - {text}" for key, text in self.texts.items() if (other := complement_of(key))
        }
        hidden = {text: text for text in self.texts.values() if not is_name(text)}
        self.model = replace(model, measures={**self.formulas, **hidden})
        self.names = list(dict.fromkeys([measure, *self.texts.values()]))

    def read(self, points: Mapping[str, Any], progress: Progress) -> "MeasureValues":
        return MeasureValues(self, points, solve_many(self.model, points, self.names, progress=progress))

    def probe(self, points: Mapping[str, Floats], progress: Progress) -> "MeasureValues":
        """`read` for a search, which homes in on jumps. Where two fixed times all but tie the solver cannot
        tell which ends first, so such a point is read just beside the tie."""
        reading = self.read(points, progress)
        # The error of clocks of different ages is no sign of a tie.
        rough = (reading.batch.error > _UNRESOLVED) & ("supplementary" not in reading.batch.method)
        if not rough.any() or cost_at(self.model, points, self.names) is PointCost.SIMULATED:
            return reading
        # Each parameter has a step of its own, or two that tie with each other would still do so.
        beside = {
            name: values * (1 + place * _BESIDE_TIE * rough * (not is_whole(self.model, name)))
            for place, (name, values) in enumerate(points.items(), 1)
        }
        second = self.read(beside, part_of(progress, 1, 1))
        return second if (second.batch.error[rough] <= _UNRESOLVED).any() else reading

    def exactly(self, parameters: Mapping[str, Decimal], inputs: Mapping[QuantityKey, Decimal]) -> Decimal:
        """Call it under `decimals.digits`."""
        known: dict[Any, Decimal] = {**parameters, **inputs}
        known |= {
            other: 1 - value
            for key, value in inputs.items()
            if (other := complement_of(key)) and other not in known
        }
        return decimals.evaluate_all(self.formulas, known)[self.measure]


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
    def known(self) -> dict[QuantityKey, Floats]:
        return {key: self.batch.values[text] for key, text in self.function.texts.items()}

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

    def decimal_inputs(self, point: int) -> dict[QuantityKey, Decimal]:
        """Call it under `decimals.digits`."""
        inputs = {key: Decimal(self.known[key][point]) for key in self.function.inputs}
        for key, value in inputs.items():
            if (other := complement_of(key)) and value > 0.5:
                inputs[key] = 1 - Decimal(self.known[other][point])
        return inputs

    @cached_property
    def least_complement(self) -> Floats:
        """How near the measure's shares of time come to 1."""
        others = [self.known[other] for key in self.function.inputs if (other := complement_of(key))]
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
                share, pull = self.known[key], self._pull(key)
                if other := complement_of(key):
                    rest = self.known[other]
                    slope = np.nan_to_num(pull / share) + np.nan_to_num(self._pull(other) / rest)
                    noise += slope * np.minimum(share, rest) * error + pull * rounding
                else:
                    noise += pull * error
            noise += 8 * EPSILON * sum(self._pull(name) for name in self.points)
        return np.where(np.isfinite(noise), noise, 0.0)

    def _pull(self, key: QuantityKey) -> Floats:
        """The change in the measure for each relative change in one input or parameter."""
        inputs, parameters = dict(self.known), self._parameters
        if key in inputs:
            inputs[key] = inputs[key] * (1 - _NUDGE)
        else:
            nudged = {n: np.asarray(v) * (1 - _NUDGE * (n == key)) for n, v in self.points.items()}
            parameters = parameter_values(self.function.model, nudged)
        change = abs(self.function.measures.evaluate(parameters, inputs)[self.function.measure] - self.values)
        return np.where(np.isfinite(change), change / _NUDGE, 0.0)
