"""What one point of a study costs, which decides how many points it takes by default."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats
from sojourn.model.model import Model, measure_names
from sojourn.solver.batch import seconds_per_point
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


def cost_at(model: Model, points: Mapping[str, Floats], names: Sequence[str] = ()) -> PointCost:
    """For some measures, by default all. It is judged from a few points without solving any."""
    CompiledModel(model)
    if (slowest := seconds_per_point(model, points, names)) is None:
        return PointCost.SIMULATED
    # Points that differ only in prices are solved once.
    light = slowest <= _LIGHT or all(is_price(model, name) for name in points)
    return PointCost.LIGHT if light else PointCost(False, slowest)


def cost_over(model: Model, axes: list[Axis], names: Sequence[str] = ()) -> PointCost:
    # No round shares: a shape that happens to be whole has an exact method that its neighbours lack.
    shares = np.array([0.0137, 0.1459, 0.382, 0.6181, 0.9863])
    points = {axis.parameter: axis.low + shares * (axis.high - axis.low) for axis in axes}
    return cost_at(
        model, points | {a.parameter: np.round(points[a.parameter]) for a in axes if a.whole}, names
    )


def curve_points(model: Model, axis: Axis, count: int | None = None, measure: str = "mtsf") -> Floats:
    return axis.spaced(
        count or cost_over(model, [axis], [*measure_names(model), measure]).pick(*CURVE_POINTS)
    )
