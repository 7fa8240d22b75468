"""The range over which a parameter is varied, and the points at which a study looks first."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from sojourn.model.compiled import Floats, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value
from sojourn.model.model import Model, diagram_values, field_values, require_parameter
from sojourn.model.system.structure import whole_parameters
from sojourn.model.validation.formulas import names_behind
from sojourn.model.validation.questions import question_parameters

Ranges = Mapping[str, tuple[float, float]]
"""Parameters, each with the two ends of its range."""

_LOG_RATIO = 50
_DECADES_TOWARDS_ZERO = 10
_MOST_GEOMETRIC = 200
_LARGEST = 1e300


class Axis(NamedTuple):
    """`whole` parameters take whole numbers only."""

    parameter: str
    low: float
    high: float
    log: bool = False
    whole: bool = False

    def spaced(self, points: int) -> Floats:
        """Evenly spaced, as the axis is drawn."""
        return self.allowed((np.geomspace if self.log else np.linspace)(self.low, self.high, points))

    def allowed(self, values: Floats) -> Floats:
        """The distinct values that the parameter may take, in order."""
        return np.unique(np.clip(np.round(values) if self.whole else values, self.low, self.high))

    def scan(self, points: int) -> Floats:
        """Evenly spaced, and through every decade too: much can happen in the first thousandth."""
        parts = [np.linspace(self.low, self.high, points)]
        for sign, near, far in ((1, self.low, self.high), (-1, -self.high, -self.low)):
            if far > 4 * max(near, 0):
                start = near if near > 0 else far * 10.0**-_DECADES_TOWARDS_ZERO
                count = (math.log10(far) - math.log10(start)) * points / (10 if near > 0 else 24)
                parts.append(sign * np.geomspace(start, far, min(_MOST_GEOMETRIC, 2 + int(count))))
        values = self.allowed(np.concatenate([*parts, [0.0]]))
        # Two spacings may all but coincide, and such twins would pass for a hilltop.
        distinct = np.diff(values) > 1e-9 * np.minimum(abs(values[1:]), self.high - self.low)
        return np.unique(np.r_[self.low, values[:-1][distinct], self.high])


def make_axis(
    model: Model, parameter: str, low: float | None = None, high: float | None = None, log: bool | None = None
) -> Axis:
    """Whatever is left out is chosen to suit the parameter."""
    require_parameter(model, parameter)
    if low is None or high is None:
        usual = default_range(model, parameter)
        low, high = usual[0] if low is None else low, usual[1] if high is None else high
    if not (abs(low) < _LARGEST and abs(high) < _LARGEST):
        raise ModelError(f"The range of {parameter} must have finite ends, not {low:g} to {high:g}.")
    if low >= high:
        raise ModelError(f"The range of {parameter} must go from low to high, not from {low:g} to {high:g}.")
    if log and low <= 0:
        raise ModelError(f"A logarithmic range of {parameter} must start above 0, not at {low:g}.")
    whole = is_whole(model, parameter)
    if whole and math.ceil(low) > high:
        raise ModelError(f"{parameter} takes whole values, but none lies in {low:g} to {high:g}.")
    if whole:
        low, high = math.ceil(low), math.floor(high)
    log = high >= _LOG_RATIO * low > 0 and not whole if log is None else log
    return Axis(parameter, float(low), float(high), log, whole)


def make_axes(model: Model, vary: Ranges) -> list[Axis]:
    if not vary:
        raise ModelError("Name a parameter to vary, with its range.")
    return [make_axis(model, name, low, high) for name, (low, high) in vary.items()]


def only_axis(model: Model, vary: Ranges) -> Axis:
    if len(vary) > 1:
        raise ModelError(f"This study varies one parameter, not {len(vary)}.")
    return make_axes(model, vary)[0]


def require_distinct(parameters: list[str]) -> None:
    for name in parameters:
        if parameters.count(name) > 1:
            raise ModelError(f"{name} is given twice. Choose another parameter for one of the two.")


def default_range(model: Model, parameter: str) -> tuple[float, float]:
    """The slider's range if it holds the value; else a decade each way, or up to double for a price."""
    value = current_value(model, parameter)
    slider = model.details[parameter].range if parameter in model.details else None
    if slider and slider[0] < slider[1] and (math.isnan(value) or slider[0] <= value <= slider[1]):
        return slider
    shares = [t.probability for t in model.transitions if t.probability is not None]
    shares += model.initial_chances.values()
    for kind in model.system.units if model.system else ():
        shares += [kind.start_failure, kind.standby, *(t.probability or 1 for t in kind.transitions)]
    if parameter in whole_parameters(model) and math.isfinite(value):
        return max(min(1.0, value), value - max(3, value // 10)), value + max(4, value // 10)
    if not math.isfinite(value) or value == 0 or (0 < value <= 1 and _uses(model, shares, parameter)):
        return 0.0, 1.0
    if is_whole(model, parameter):
        return 1.0, max(10.0, 2 * value)
    if value < 0 or is_price(model, parameter):
        return min(0.0, 2 * value), max(0.0, 2 * value)
    shapes = [
        v
        for activity in model.activities.values()
        for f, v in field_values(activity)
        if f in ("shape", "sigma")
    ]
    factor = 3 if _uses(model, shapes, parameter) else 10
    return float(f"{value / factor:.2g}"), float(f"{value * factor:.2g}")


def current_value(model: Model, parameter: str) -> float:
    return float(parameter_values(model)[parameter])


def is_whole(model: Model, parameter: str) -> bool:
    if parameter in whole_parameters(model):
        return True
    erlangs = [activity for activity in model.activities.values() if activity.distribution == "erlang"]
    return _uses(model, [v for erlang in erlangs for f, v in field_values(erlang) if f == "shape"], parameter)


def is_price(model: Model, parameter: str) -> bool:
    """Whether the parameter enters the measures alone, and no rate, chance, duration or question."""
    return not _uses(model, diagram_values(model) | question_parameters(model), parameter)


def _uses(model: Model, values: Collection[Value], parameter: str) -> bool:
    return parameter in names_behind(values, model.parameters)
