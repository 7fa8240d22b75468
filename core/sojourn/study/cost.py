"""What one point of a study costs, which decides how many points it takes by default."""

from collections.abc import Mapping
from enum import IntEnum

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats
from sojourn.model.model import Model
from sojourn.solver.net import NoExactMethod, build_net
from sojourn.solver.regenerative.phase_expansion import in_step
from sojourn.study.axis import Axis, is_price

CURVE_POINTS = 201, 51, 9

_SMALL = 60


class Effort(IntEnum):
    """About a microsecond, a few milliseconds or a second a point."""

    LIGHT = 0
    HEAVY = 1
    SIMULATED = 2

    def pick(self, light: int, heavy: int, simulated: int) -> int:
        return (light, heavy, simulated)[self]


def effort_at(model: Model, points: Mapping[str, Floats]) -> Effort:
    """Judged from a few points without solving any."""
    general = any(own.distribution != "exponential" for own in model.activities.values())
    if general and _needs_simulation(model, points):
        return Effort.SIMULATED
    cheap = not general and len(model.states) <= _SMALL
    return Effort.LIGHT if cheap or all(is_price(model, name) for name in points) else Effort.HEAVY


def effort_over(model: Model, axes: list[Axis]) -> Effort:
    # No round shares: a shape that happens to be whole has an exact method that its neighbours lack.
    shares = np.array([0.0137, 0.1459, 0.382, 0.6181, 0.9863])
    points = {axis.parameter: axis.low + shares * (axis.high - axis.low) for axis in axes}
    return effort_at(model, points | {a.parameter: np.round(points[a.parameter]) for a in axes if a.whole})


def curve_points(model: Model, axis: Axis, count: int | None = None) -> Floats:
    return axis.spaced(count or effort_over(model, [axis]).pick(*CURVE_POINTS))


def _needs_simulation(model: Model, points: Mapping[str, Floats]) -> bool:
    compiled = CompiledModel(model)
    numbers = compiled.numbers(points)
    for column in range(numbers.table.shape[1]):
        if not numbers.errors(column):
            try:
                with np.errstate(all="ignore"):
                    in_step(build_net(compiled, numbers.table[:, [column]], []))
            except NoExactMethod:
                return True
    return False
