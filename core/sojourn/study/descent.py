"""The lowest point over several parameters: a spread of trials, then descents from the best of them."""

from collections.abc import Callable

import numpy as np

from sojourn.model.numbers import Floats
from sojourn.study.axis import Axis
from sojourn.study.effort import Effort
from sojourn.study.objective import Objective

_APART = 0.2
_GRADIENT_STEP = 1e-6
_WORST = 1e6


class _Cube:
    """The ranges as a unit cube, in which each decade of a wide range takes a like share."""

    def __init__(self, axes: list[Axis]) -> None:
        self.low, self.high = np.array([(axis.low, axis.high) for axis in axes]).T
        self.whole = np.array([axis.whole for axis in axes])
        nearest = np.clip(0, self.low, self.high)
        self._knee = np.where(nearest == 0, 1e-3 * (self.high - self.low), abs(nearest))
        self._start = np.arcsinh(self.low / self._knee)
        self._length = np.maximum(np.arcsinh(self.high / self._knee) - self._start, 1e-300)

    def values(self, places: Floats) -> Floats:
        values = np.clip(self._knee * np.sinh(self._start + places * self._length), self.low, self.high)
        values = np.where(places <= 0, self.low, np.where(places >= 1, self.high, values))
        return np.where(self.whole, np.round(values), values)

    def places(self, values: Floats) -> Floats:
        return np.asarray(np.clip((np.arcsinh(values / self._knee) - self._start) / self._length, 0, 1))


def best_start(objective: Objective) -> Floats | None:
    """None if no trial had a value."""
    cube, effort, size = _Cube(objective.axes), objective.effort, len(objective.axes)
    random = np.random.default_rng(1)
    count = effort.pick(1000 * size, 30 * size, 12)
    # Latin hypercubes: one even in the values, one in their decades, with some trials on the faces.
    shares = (random.permuted(np.tile(np.arange(count), (size, 1)), axis=1).T + 0.5) / count
    even = cube.places(cube.low + shares * (cube.high - cube.low))
    places = np.vstack([even, np.clip(1.2 * random.permuted(shares, axis=0) - 0.1, 0, 1)])
    heights = objective.at(cube.values(places))[0]
    order = np.argsort(heights)[: np.count_nonzero(~np.isnan(heights))]
    if not len(order):
        return None
    if effort is Effort.SIMULATED or np.isinf(heights[order[0]]):
        return cube.values(places[order[0]])
    starts: list[Floats] = []
    for place in places[order]:
        if len(starts) < effort.pick(8, 3, 0) and all(abs(place - own).max() > _APART for own in starts):
            starts.append(place)
    ends = [descend(objective, cube.values(start)) for start in starts]
    return min(ends, key=lambda end: end[0])[1]


def descend(objective: Objective, start: Floats) -> tuple[float, Floats]:
    """The height and place of the nearest valley. Whole parameters move a step at a time."""
    best, tried = _slide(objective, start), {tuple(start)}
    for place, axis in enumerate(objective.axes):
        for step in (-1, 1) if axis.whole else ():
            while axis.low <= best[1][place] + step <= axis.high and len(tried) < 50:
                moved = best[1] + step * (np.arange(len(start)) == place)
                tried.add(tuple(moved))
                if not (found := _slide(objective, moved))[0] < best[0]:
                    break
                best = found
    return best


def _slide(objective: Objective, start: Floats) -> tuple[float, Floats]:
    from scipy.optimize import minimize

    cube = _Cube(objective.axes)
    free, origin = np.flatnonzero(~cube.whole), cube.places(start)
    met_edge = False

    def values(moved: Floats) -> Floats:
        places = np.tile(origin, (len(moved), 1))
        places[:, free] = moved
        return cube.values(places)

    nearby = np.clip(origin[free] + 0.05 * _star(len(free)), 0, 1)
    heights = objective.at(values(nearby))[0]
    first, finite = float(heights[0]), heights[np.isfinite(heights)]
    if not np.isfinite(first) or not (scale := float(np.ptp(finite))):
        return (np.inf if np.isnan(first) else first), start

    def scaled(moved: Floats) -> Floats:
        nonlocal met_edge
        heights = (objective.at(values(moved))[0] - first) / scale
        met_edge |= bool(np.isnan(heights).any())
        return np.nan_to_num(heights, nan=_WORST, posinf=_WORST, neginf=-_WORST)

    bounds = [(0, 1)] * len(free)
    options = {"ftol": 1e-15, "gtol": 1e-10, "maxfun": 60 * len(free), "maxls": 10}
    found = minimize(_with_gradient(scaled), origin[free], jac=True, bounds=bounds, options=options)
    if met_edge or abs(np.clip(found.x - found.jac, 0, 1) - found.x).max() > 1e-4:
        # Gradients mislead at a corner and where the values end; the simplex needs none.
        for reach in (0.05, 0.005):
            simplex = found.x + np.vstack([0 * free, np.diag(np.where(found.x > 0.5, -reach, reach))])
            options = {"xatol": 1e-9, "fatol": 1e-13, "maxfev": 150 * len(free), "initial_simplex": simplex}
            found = minimize(
                lambda place: scaled(place[None])[0],
                found.x,
                method="Nelder-Mead",
                bounds=bounds,
                options=options,
            )
    return first + scale * float(found.fun), values(found.x[None])[0]


def _star(size: int) -> Floats:
    """The centre, a step up each parameter, and a step down each."""
    return np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])


def _with_gradient(heights_at: Callable[[Floats], Floats]) -> Callable[[Floats], tuple[float, Floats]]:
    def both(place: Floats) -> tuple[float, Floats]:
        size = len(place)
        places = np.clip(place + _GRADIENT_STEP * _star(size), 0, 1)
        heights = heights_at(places)
        runs = np.diagonal(places[1 : size + 1] - places[size + 1 :])
        return float(heights[0]), (heights[1 : size + 1] - heights[size + 1 :]) / runs

    return both
