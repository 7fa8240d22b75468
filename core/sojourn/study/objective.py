"""A measure to be made least or greatest, and the best point along one parameter."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sojourn.model.arrays import Bools
from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of
from sojourn.study.axis import Axis
from sojourn.study.cost import PointCost
from sojourn.study.measure_function import MeasureFunction
from sojourn.study.samples import Samples, between

_MOST_VALLEYS = 6
_MOST_ROUNDS = 40
_NARROWEST = 1e-12


class Condition:
    """Such as `availability >= 0.999`."""

    def __init__(self, model: Model, text: str) -> None:
        parts = re.split(r"(>=|<=|[<>≥≤])", text)
        if len(parts) != 3:
            raise ModelError(f"The condition '{text}' must compare two values, as in availability >= 0.999.")
        self.text, self.sign, self.strict = text, 1 if parts[1][0] in ">≥" else -1, parts[1] in "<>"
        name = f"condition {text}"
        self.function = MeasureFunction(
            replace(model, measures={**model.measures, name: f"({parts[0]}) - ({parts[2]})"}), name
        )

    def holds(self, points: Mapping[str, Floats], progress: Progress) -> Bools:
        margin = self.sign * self.function.probe(points, part_of(progress, 1, 1)).above(0)
        return margin > 0 if self.strict else margin >= 0


@dataclass
class Objective:
    """Always to be made least: `sign` is -1 for a maximum."""

    function: MeasureFunction
    axes: list[Axis]
    sign: int
    cost: PointCost
    progress: Progress
    conditions: Sequence[Condition] = ()
    notes: dict[str, None] = field(default_factory=dict)
    reason: str = ""
    """Why some point had no value."""
    _origin: float | None = None

    def at(self, points: Floats) -> tuple[Floats, Floats]:
        """The heights and their noise, for a row of values at each point. An invalid point is NaN."""
        named = {axis.parameter: points[:, place] for place, axis in enumerate(self.axes)}
        reading = self.function.probe(named, self.progress)
        self.notes |= dict.fromkeys(reading.batch.notes)
        self.reason = next(iter(reading.gaps.values()), self.reason)
        finite = reading.values[np.isfinite(reading.values)]
        if self._origin is None and len(finite):
            # Heights count from a good value, so that the last digits of 0.999999999999 take part.
            self._origin = self.sign * float(np.min(self.sign * finite))
        heights = self.sign * reading.above(self._origin or 0.0)
        for condition in self.conditions:
            if not (met := condition.holds(named, self.progress) | np.isnan(heights)).all():
                heights[~met], self.reason = np.nan, f"Nowhere in this range is {condition.text}."
        return heights, reading.noise

    def line(self, through: Floats, place: int) -> Samples:
        """The heights along one parameter, finely sampled at the bottom of each valley."""
        axis, known = self.axes[place], Samples()
        simulated = self.cost is PointCost.SIMULATED
        first = axis.spaced(13) if simulated else axis.scan(self.cost.pick(257, 33, 0))
        wanted = first if simulated and len(self.axes) == 1 else np.union1d(first, through[place])
        for _ in range(1 if simulated else _MOST_ROUNDS):
            points = np.tile(through, (len(wanted), 1))
            points[:, place] = wanted
            known += Samples(wanted, *self.at(points))
            wanted = np.setdiff1d(axis.allowed(_into_valleys(known, self.cost.pick(8, 2, 0))), known.x)
            if not len(wanted):
                break
        return known


def valleys(line: Samples) -> list[int]:
    """The places of the local minima, lowest first."""
    y = np.pad(np.where(np.isnan(line.y), np.inf, line.y), 1, constant_values=np.inf)
    places = np.flatnonzero((y[1:-1] < y[:-2]) & (y[1:-1] <= y[2:]))
    return [int(place) for place in places[np.argsort(line.y[places], kind="stable")]]


def _into_valleys(line: Samples, count: int) -> Floats:
    x, y, points = line.x, line.y, [np.empty(0)]
    places = [place for place in valleys(line) if np.isfinite(y[place])]
    for place in places[: _MOST_VALLEYS * count // 2]:
        around = np.clip([place - 1, place + 1], 0, len(x) - 1)
        rises, widths = y[around] - y[place], abs(x[around] - x[place])
        inner = (widths > 0).all() and np.isfinite(rises).all()
        # No steeper than its flanks, this valley could not get down to the lowest one.
        if inner and y[place] - 4 * (rises / widths).max() * widths.max() > y[places[0]]:
            continue
        for other, rise, width in zip(around, rises, widths, strict=True):
            settled = rise <= line.noise[place] and (not inner or rises.max() <= line.noise[place])
            if not settled and width > _NARROWEST * abs(x[place]) and x[place] * x[other] != 0:
                points.append(between(min(x[place], x[other]), max(x[place], x[other]), count))
            elif not settled and x[place] != 0 and width > _NARROWEST * abs(x[place]):
                points.append(x[place] * np.array([1e-3, 0.5] if abs(x[place]) > 1e-30 else []))
        if inner and rises.max() > line.noise[place]:
            left, right = rises / widths
            points.append(np.array([x[place] + (left * widths[1] - right * widths[0]) / (left + right) / 2]))
    return np.concatenate(points)


def level_stretch(line: Samples, place: int) -> tuple[int, int]:
    """The first and last of the points around `place` that noise makes as good as it."""
    with np.errstate(invalid="ignore"):
        level = (line.y <= line.y[place] + line.noise + line.noise[place]) | (line.y == line.y[place])
    worse = np.flatnonzero(~level)
    before, after = worse[worse < place].max(initial=-1), worse[worse > place].min(initial=len(level))
    return int(before + 1), int(after - 1)
