"""Derivatives and elasticities of a measure with respect to every parameter."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from sojourn.model.compiled import CompiledModel, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.system.structure import stepwise_parameters
from sojourn.solver.quantities import QuantityKey
from sojourn.study import decimals
from sojourn.study.axis import is_price, is_whole
from sojourn.study.cost import PointCost, cost_at
from sojourn.study.input_slopes import CannotVary, InputSlopes, Slopes
from sojourn.study.measure_function import MeasureFunction, MeasureValues

_PROMISED_ERROR = 1e-6
_AIM = 2e-8
_DECIMAL_STEP = Decimal("1e-60")
_SIMULATED_STEP = 0.1
_FROM_SIMULATION = (
    "Simulation noise allows only rough slopes, taken over 10% on either side. "
    "A slope smaller than its error has no reliable sign."
)


@dataclass(frozen=True)
class Sensitivity(ShownInNotebook):
    """The mappings are by parameter, largest elasticity first. What does not exist is NaN.

    An elasticity is the percentage by which the measure rises when the parameter rises by 1%.
    `errors` estimates each derivative's absolute error, and `remarks` says what is special about it.
    `notes` are warnings that must be shown with the numbers.
    """

    value: float
    derivatives: Mapping[str, float]
    elasticities: Mapping[str, float]
    errors: Mapping[str, float]
    remarks: Mapping[str, str]
    notes: tuple[str, ...]


class _Derivative(NamedTuple):
    value: float = math.nan
    error: float = math.nan
    remark: str = ""
    warn: bool = True


def sensitivity(model: Model, measure: str, *, progress: Progress = quietly) -> Sensitivity:
    """The derivative and the elasticity of a measure with respect to every parameter.

    Args:
        model: Parameters that are defined from the one being changed follow it.
        measure: The name of a measure.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> round(sojourn.sensitivity(unit, "mtsf").elasticities["lam"], 6)
        -1.0
    """
    if not model.parameters:
        raise ModelError("The model has no parameters for a measure to be sensitive to.")
    function = MeasureFunction(model, measure)
    values = {name: float(value) for name, value in CompiledModel(model).valid_numbers().parameters.items()}
    if cost_at(function.model, {}, function.names) is PointCost.SIMULATED:
        here, slopes = _simulated(function, values, progress)
    else:
        here, slopes = function.read({}, part_of(progress, 0, 0)), {}
    if here.batch.faults:
        raise ModelError(here.batch.faults[0])
    value, notes = float(here.values[0]), [*here.batch.notes, *[_FROM_SIMULATION] * bool(slopes)]
    if not math.isfinite(value):
        slopes = dict.fromkeys(values, _Derivative())
        notes.append(f"{measure} is {'undefined' if math.isnan(value) else 'infinite'}, so it has no slopes.")
    for place, name in enumerate(values if not slopes else ()):
        share = part_of(progress, place / len(values), (place + 1) / len(values))
        slopes[name] = _exact(function, here, name, values[name], share)
    vanishes = abs(value) <= here.noise[0]
    if vanishes:
        notes.append(f"{measure} cannot be told from zero here, so it has no elasticities.")
    elasticities = {
        n: math.nan if vanishes else slope.value * values[n] / value + 0.0 for n, slope in slopes.items()
    }
    ranked = sorted(slopes, key=lambda name: -np.nan_to_num(abs(elasticities[name]), nan=-1))
    notes += [f"{name}: {slope.remark}" for name, slope in slopes.items() if slope.remark and slope.warn]
    return Sensitivity(
        value=value,
        derivatives={name: slopes[name].value for name in ranked},
        elasticities={name: elasticities[name] for name in ranked},
        errors={name: slopes[name].error for name in ranked},
        remarks={name: slopes[name].remark for name in ranked if slopes[name].remark},
        notes=tuple(notes),
    )


def _tied(model: Model, name: str, reason: str) -> _Derivative:
    """That a parameter such as `1 - p` cannot move alone is no news."""
    derived = isinstance(model.parameters[name], str)
    return _Derivative(remark=f"It cannot change on its own. {reason}", warn=not derived)


def _by_one_step(
    function: MeasureFunction, here: MeasureValues, name: str, value: float, progress: Progress
) -> _Derivative:
    more = function.read({name: np.array([value + 1])}, progress)
    if not is_whole(function.model, name) or more.gaps:
        return _Derivative(remark="It settles which states the system has, so there is no slope.")
    remark = "It takes whole values; this is the change with one more."
    return _Derivative(float(more.values[0] - here.values[0]), float(more.noise[0] + here.noise[0]), remark)


def _exact(
    function: MeasureFunction, here: MeasureValues, name: str, value: float, progress: Progress
) -> _Derivative:
    progress(0.0)
    chain = _ChainRule(here, name, value)
    if is_price(function.model, name):
        return chain.through({})
    if name in stepwise_parameters(function.model):
        return _by_one_step(function, here, name, value, progress)
    whole = is_whole(function.model, name)
    if whole:
        activities = {
            key: activity._replace(distribution="gamma") if activity.distribution == "erlang" else activity
            for key, activity in function.model.activities.items()
        }
        function = MeasureFunction(replace(function.model, activities=activities), function.measure)
    beside = {name: value + np.array([-1e-3, 1e-3]) * (abs(value) or 1.0)}
    if cost_at(function.model, beside, function.names) is PointCost.SIMULATED:
        return _Derivative(remark="The model has an exact solution at this value, but not next to it.")

    def enough(slopes: Slopes) -> bool:
        slope = chain.through(slopes)
        return not slope.remark and slope.error <= _AIM * abs(slope.value)

    try:
        slope = chain.through(InputSlopes(function, here, name, value).find(enough, progress))
    except CannotVary as reason:
        return _tied(function.model, name, str(reason))
    if whole and not slope.remark:
        return slope._replace(remark="An Erlang shape is whole; this is the slope along gamma distributions.")
    return slope


@dataclass(frozen=True)
class _ChainRule:
    """The measure's formula is differentiated in decimals, so that nothing is lost to rounding."""

    here: MeasureValues
    name: str
    value: float

    def through(self, slopes: Slopes) -> _Derivative:
        if not all(sides.known for sides in slopes.values()):
            return _Derivative(remark="The model cannot be solved next to this value.")
        if any(np.isnan(slope.value) for sides in slopes.values() for slope in sides.known):
            return _Derivative(remark="The results jump, or rise without bound, as soon as it changes.")
        best = {key: sides.best for key, sides in slopes.items()}
        usable = [side for side in (-1, 1) if all(sides[side > 0] for sides in slopes.values())] or [-1, 1]
        each = [
            self._along(side, {k: ((s.corner and s[side > 0]) or best[k]).value for k, s in slopes.items()})
            for side in usable
        ]
        each = [slope for slope in each if not math.isnan(slope)]
        if not each or not np.isfinite(each).all():
            return _Derivative(remark="The measure's formula has no slope at this value.")
        error = sum(
            abs(self._along(usable[0], {k: s.error}, direct=False)) for k, s in best.items() if s.error
        )
        if abs(each[0] - each[-1]) > 8 * error + 1e-9 * abs(each[0]):
            return _Derivative(
                remark=f"There is a corner: the slope is {each[0]:.6g} below and {each[1]:.6g} above."
            )
        slope = each[-1] if abs(each[-1]) > error else 0.0
        error += abs(each[-1] - slope) + abs(slope) * float(self.here.batch.error[0])
        if slope and error > _PROMISED_ERROR * abs(slope):
            return _Derivative(slope, error, f"The slope may be off by {error / abs(slope):.0e} of its size.")
        if not slope and error:
            return _Derivative(
                0.0, error, f"It has no effect that can be measured (below {error:.0e}).", False
            )
        return _Derivative(slope, error)

    def _along(self, side: int, slopes: Mapping[QuantityKey, float], *, direct: bool = True) -> float:
        """The one-sided slope when the inputs move by `slopes`, and the parameter itself if `direct`."""
        with decimals.digits(200, self.here.least_complement[0]):
            step = side * _DECIMAL_STEP * (abs(Decimal(self.value)) or 1)
            start = self._at(Decimal(0), slopes, direct)
            fine, coarse = ((self._at(size, slopes, direct) - start) / size for size in (step / 10**20, step))
            if abs(fine) > 2 * abs(coarse):
                return math.inf
            return 0.0 if abs(coarse) > 2 * abs(fine) else float(fine)

    def _at(self, step: Decimal, slopes: Mapping[QuantityKey, float], direct: bool) -> Decimal:
        function, inputs = self.here.function, self.here.decimal_inputs(0)
        others = {name: value for name, value in function.model.parameters.items() if name != self.name}
        changed = decimals.as_typed(self.value) + step * direct
        moved = {key: value + step * Decimal(slopes.get(key, 0)) for key, value in inputs.items()}
        return function.exactly(decimals.evaluate_all(others, {self.name: changed}), moved)


def _simulated(
    function: MeasureFunction, values: Mapping[str, float], progress: Progress
) -> tuple[MeasureValues, dict[str, _Derivative]]:
    """The first point is the model itself. Each parameter then gets one below and one above."""
    model, columns = function.model, [dict(values)]
    for name, value in values.items():
        step = _SIMULATED_STEP * abs(value)
        step = max(1.0, round(step)) if is_whole(model, name) else step
        columns += [parameter_values(model, {name: value + side * step}) for side in (-1, 1)]
    points = {name: np.array([column[name] for column in columns], float) for name in values}
    reading, slopes = function.read(points, progress), {}
    for place, name in enumerate(values):
        valid = [at for at in (2 * place + 1, 0, 2 * place + 2) if np.isfinite(reading.values[at])] or [0]
        ends = [valid[0], valid[-1]]
        if run := float(np.diff(points[name][ends])[0]):
            rise, noise = np.diff(reading.values[ends])[0], reading.noise[ends]
            slopes[name] = _Derivative(float(rise / run), float(np.hypot(*noise) / run))
        elif values[name]:
            slopes[name] = _tied(model, name, reading.gaps.get(2 * place + 2, ""))
        else:
            slopes[name] = _Derivative(remark="A slope at zero cannot be found by simulation.")
    return reading, slopes
