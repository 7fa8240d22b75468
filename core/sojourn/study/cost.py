"""What one point of a study costs, which decides how many points it takes by default."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats
from sojourn.model.model import Model
from sojourn.solver.methods import seconds_per_point
from sojourn.solver.net_building import build_net
from sojourn.study.axis import Axis, is_price

CURVE_POINTS = 201, 51, 9

# Up to this many seconds a point, thousands of points are taken in a blink.
_LIGHT = 1e-4
# Up to this, a curve of 51 points takes 10 seconds. Slower methods get fewer in proportion, down to a fifth.
_HEAVY = 0.2


@dataclass(frozen=True, order=True)
class PointCost:
    """The cost of one point, as the method that will solve it reckons it."""

    simulated: bool
    seconds: float

    LIGHT: ClassVar["PointCost"]
    SIMULATED: ClassVar["PointCost"]

    def pick(self, light: int, heavy: int, simulated: int) -> int:
        """A number of points or rounds, from those for microseconds, milliseconds and simulation."""
        if self.simulated or self.seconds <= _LIGHT:
            return simulated if self.simulated else light
        return max(math.ceil(heavy * min(1, max(_HEAVY / self.seconds, 0.2))), min(heavy, simulated))


PointCost.LIGHT, PointCost.SIMULATED = PointCost(False, _LIGHT), PointCost(True, 1.0)


def cost_at(model: Model, points: Mapping[str, Floats]) -> PointCost:
    """Judged from a few points without solving any."""
    compiled, slowest = CompiledModel(model), 0.0
    numbers = compiled.numbers(points)
    for column in range(numbers.table.shape[1]):
        if not numbers.errors(column):
            net = build_net(compiled, numbers.table[:, [column]], [])
            if (seconds := seconds_per_point(net)) is None:
                return PointCost.SIMULATED
            slowest = max(slowest, seconds)
    # Points that differ only in prices are solved once.
    light = slowest <= _LIGHT or all(is_price(model, name) for name in points)
    return PointCost.LIGHT if light else PointCost(False, slowest)


def cost_over(model: Model, axes: list[Axis]) -> PointCost:
    # No round shares: a shape that happens to be whole has an exact method that its neighbours lack.
    shares = np.array([0.0137, 0.1459, 0.382, 0.6181, 0.9863])
    points = {axis.parameter: axis.low + shares * (axis.high - axis.low) for axis in axes}
    return cost_at(model, points | {a.parameter: np.round(points[a.parameter]) for a in axes if a.whole})


def curve_points(model: Model, axis: Axis, count: int | None = None) -> Floats:
    return axis.spaced(count or cost_over(model, [axis]).pick(*CURVE_POINTS))
