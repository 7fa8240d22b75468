"""How the solver's results change with one parameter."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats
from sojourn.model.formula.expression import NOT_ANALYTIC
from sojourn.model.model import diagram_values
from sojourn.model.progress import Progress, part_of
from sojourn.model.system.diagram import diagram_of
from sojourn.model.validation.formulas import names_behind
from sojourn.solver.measures import complement_of
from sojourn.solver.numerics.arrays import EPSILON
from sojourn.solver.quantities import QuantityKey
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import parts_of
from sojourn.study.measure_function import MeasureFunction, MeasureValues
from sojourn.study.slopes import Sides, Slope, slopes_from

_COMPLEX_STEPS = 1e-30 * np.array([1, 1.37, 1.91, 0.71, 0.53])
_USUAL_STEPS = 2.0 ** np.arange(-9, -1)
_ALL_STEPS = np.r_[4.0 ** np.arange(-23, -4), _USUAL_STEPS, 4.0 ** np.arange(0, 19)]
_STEPS_FROM_ZERO = np.ldexp(1.0, np.arange(-90, 24, 2))
_TRIAL_STEP = 2.0**-20
_TOO_ROUGH_FOR_SMALL_STEPS = 9e-11

Slopes = Mapping[QuantityKey, Sides]


class CannotVary(Exception):
    """The model is invalid on both sides of the parameter's value. The text says why."""


@dataclass(frozen=True)
class InputSlopes:
    """`here` is the reading at the model's own values, among which the parameter has `value`."""

    function: MeasureFunction
    here: MeasureValues
    parameter: str
    value: float

    def find(self, enough: Callable[[Slopes], bool], progress: Progress) -> Slopes:
        """Tries the cheaper ways first, until the slopes are good `enough`."""
        model = self.function.model
        apart = bool(parts_of(model, self.function.names, Effort()))
        compiled = CompiledModel(model if apart else diagram_of(model))
        self._require_room(compiled)
        if not apart and self._is_analytic(compiled):
            return self._by_complex_step(progress)
        if self.value == 0:
            return self._by_differences(_STEPS_FROM_ZERO, 1.0, progress)
        # Powers of two add to the value without rounding.
        scale = 2.0 ** math.floor(math.log2(abs(self.value)))
        slopes = self._by_differences(scale * _USUAL_STEPS, scale, part_of(progress, 0, 0.3))
        if enough(slopes) or self.here.batch.error[0] > _TOO_ROUGH_FOR_SMALL_STEPS:
            return slopes
        return self._by_differences(scale * _ALL_STEPS, scale / 8, part_of(progress, 0.3, 1))

    def _require_room(self, compiled: CompiledModel) -> None:
        step = _TRIAL_STEP * (abs(self.value) or 1.0)
        numbers = compiled.numbers({self.parameter: self.value + np.array([step, -step])})
        if numbers.errors(0) and numbers.errors(1):
            raise CannotVary(numbers.errors(0)[0].message)

    def _is_analytic(self, compiled: CompiledModel) -> bool:
        model, measures = compiled.model, self.function.measures
        if self.value == 0 or model.has_clocks or measures.questions or "ttf_deviation" in measures.inputs:
            return False
        values = diagram_values(model)
        values |= {model.parameters[name] for name in names_behind(values, model.parameters)}
        if any(NOT_ANALYTIC.search(str(value)) for value in values):
            return False
        # A rate that is zero only at this very value opens a transition as soon as the value moves.
        table = compiled.numbers({self.parameter: self.value * np.array([1, 1 + _TRIAL_STEP])}).table
        return bool(((table[:, 0] == 0) == (table[:, 1] == 0)).all())

    def _by_complex_step(self, progress: Progress) -> Slopes:
        """Steps of unrelated sizes round differently, which shows how many digits are left."""
        steps = abs(self.value) * _COMPLEX_STEPS
        slopes = {}
        for key, values in self._inputs(
            self.function.read({self.parameter: self.value + 1j * steps}, progress)
        ):
            each = np.imag(values) / steps
            slope = Slope(float(each.mean()), float(2 * np.ptp(each) + 16 * EPSILON * abs(each[0])))
            slopes[key] = Sides(slope, slope, slope)
        return slopes

    def _by_differences(self, steps: Floats, usual: float, progress: Progress) -> Slopes:
        points = np.r_[self.value - steps, self.value, self.value + steps]
        reading = self.function.read({self.parameter: points}, progress)
        errors = reading.batch.error
        error = max(float(errors[len(steps)]), 8 * EPSILON)
        usable = errors <= max(1e-8, 10 * error, 1e-6 * (error > _TOO_ROUGH_FOR_SMALL_STEPS))
        slopes = {}
        for key, values in self._inputs(reading):
            below, (here,), above = np.split(np.where(usable, values, np.nan), [len(steps), len(steps) + 1])
            slopes[key] = slopes_from(steps, below, here, above, error, usual)
        return slopes

    def _inputs(self, reading: MeasureValues) -> list[tuple[QuantityKey, Floats]]:
        """A share near 1 is followed through its complement, which keeps all its digits."""
        inputs = []
        for key in self.function.inputs:
            other = complement_of(key)
            if other and self.here.known[key][0] > 0.5:
                inputs.append((key, -reading.known[other]))
            elif np.isfinite(self.here.known[key][0]):
                inputs.append((key, reading.known[key]))
        return inputs
