"""The lowest point over several parameters: a spread of trials, then descents from the best of them."""

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.study.axis import Axis
from sojourn.study.cost import PointCost
from sojourn.study.objective import Objective

_GRADIENT_STEP = 1e-6
_WORST = 1e6
_REACH = 0.05
_MOST_WHOLE_STEPS = 30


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
        return np.asarray(np.where(self.whole, np.round(values), values))

    def places(self, values: Floats) -> Floats:
        return np.asarray(np.clip((np.arcsinh(values / self._knee) - self._start) / self._length, 0, 1))


def best_start(objective: Objective) -> Floats | None:
    """None if no trial had a value."""
    from scipy.spatial import KDTree

    cube, cost, size = _Cube(objective.axes), objective.cost, len(objective.axes)
    random = np.random.default_rng(1)
    count = cost.pick(1000 * size, 30 * size, 12)
    # Latin hypercubes: one even in the values, one in their decades, with some trials on the faces.
    shares = (random.permuted(np.tile(np.arange(count), (size, 1)), axis=1).T + 0.5) / count
    even = cube.places(cube.low + shares * (cube.high - cube.low))
    places = np.unique(np.vstack([even, np.clip(1.2 * random.permuted(shares, axis=0) - 0.1, 0, 1)]), axis=0)
    heights = objective.at(cube.values(places))[0]
    order = np.argsort(heights)[: np.count_nonzero(~np.isnan(heights))]
    if not len(order):
        return None
    if cost is PointCost.SIMULATED or np.isinf(heights[order[0]]):
        return cube.values(places[order[0]])
    # A trial that is lower than its neighbours marks a valley, however high it lies on the slope.
    places = places[order]
    nearest = KDTree(places).query(places, list(range(1, 4 * size + 2)))[1]
    starts = places[nearest.min(axis=1) == np.arange(len(places))][: cost.pick(12, 3, 0)]
    return descend(objective, [cube.values(start) for start in starts])


def descend(objective: Objective, starts: list[Floats]) -> Floats:
    """The lowest of the valleys near `starts`. Whole parameters move a step at a time."""
    cube = _Cube(objective.axes)
    height, best = _lowest(objective, cube, starts)
    steps = _star(len(best))[1:][np.tile(cube.whole, 2)]
    for _ in range(_MOST_WHOLE_STEPS):
        neighbours = [step for step in best + steps if (cube.low <= step).all() and (step <= cube.high).all()]
        if not neighbours or not (nearby := _lowest(objective, cube, neighbours))[0] < height:
            break
        height, best = nearby
    return best


def _lowest(objective: Objective, cube: _Cube, starts: list[Floats]) -> tuple[float, Floats]:
    """Where points are cheap, many at once cost less than few in turn."""
    if objective.cost is PointCost.LIGHT or cube.whole.all():
        return _evolve(objective, cube, starts)
    height, best, settled = min((_slide(objective, cube, start) for start in starts), key=lambda end: end[0])
    return (height, best) if settled else _evolve(objective, cube, [best])


def _evolve(objective: Objective, cube: _Cube, starts: list[Floats]) -> tuple[float, Floats]:
    """Around each start, a cloud of trials that takes the shape of its best members and shrinks.

    This is the rank-μ update of the CMA evolution strategy. It needs no gradient, and so it follows
    a crease, or the edge of the valid values. It moves all clouds in one batch of points, which none
    of SciPy's optimisers can: `differential_evolution` from each start and Nelder-Mead take about ten
    times as long, and one shared population or COBYQA misses narrow valleys.
    """
    random, free = np.random.default_rng(1), np.diag(~cube.whole * 1.0)
    count = max(1, objective.cost.pick(100, 8, 0) * int(free.sum()))
    clouds = [(cube.places(start), _REACH**2 * free) for start in starts]
    height, best = np.inf, starts[0]
    for _ in range(objective.cost.pick(150, 50, 0)):
        trials = np.array([random.multivariate_normal(*c, count, check_valid="ignore") for c in clouds])
        trials[:, 0] = [centre for centre, _ in clouds]
        trials = np.clip(trials, 0, 1)
        heights, noise = np.reshape(objective.at(cube.values(np.vstack(list(trials)))), (2, -1, count))
        going = []
        for (centre, shape), places, row, doubt in zip(clouds, trials, heights, noise, strict=True):
            order = np.argsort(row)[: min(count // 4 + 1, np.count_nonzero(~np.isnan(row)))]
            if len(order) and row[order[0]] < height:
                height, best = float(row[order[0]]), cube.values(places[order[0]])
            if len(order) > 1 and row[order[-1]] > row[order[0]] + doubt[order[0]] and shape.max() > 1e-22:
                weights = np.log((len(order) + 0.5) / np.arange(1, len(order) + 1))
                weights, moves = weights / weights.sum(), places[order] - centre
                going.append((centre + weights @ moves, 0.4 * shape + 0.6 * (weights * moves.T) @ moves))
        if not (clouds := going):
            break
    return height, best


def _slide(objective: Objective, cube: _Cube, start: Floats) -> tuple[float, Floats, bool]:
    """Downhill by gradients. Returns the height, the place, and whether it is truly a valley's bottom."""
    from scipy.optimize import minimize

    free, origin = np.flatnonzero(~cube.whole), cube.places(start)

    def around(place: Floats, step: float) -> tuple[Floats, Floats]:
        places = np.tile(origin, (2 * len(free) + 1, 1))
        places[:, free] = np.clip(place + step * _star(len(free)), 0, 1)
        return places, objective.at(cube.values(places))[0]

    heights = around(origin[free], _REACH)[1]
    first = float(heights[0])
    if not np.isfinite(first) or not (scale := float(np.ptp(heights[np.isfinite(heights)]))):
        return (np.inf if np.isnan(first) else first), start, True

    def with_gradient(place: Floats) -> tuple[float, Floats]:
        places, heights = around(place, _GRADIENT_STEP)
        scaled = np.nan_to_num((heights - first) / scale, nan=_WORST, posinf=_WORST, neginf=-_WORST)
        (above, below), (upper, lower) = np.split(scaled[1:], 2), np.split(places[1:, free], 2)
        return float(scaled[0]), (above - below) / np.diagonal(upper - lower)

    options = {"ftol": 1e-14, "gtol": 1e-7, "maxfun": 30 * len(free), "maxls": 10}
    result = minimize(with_gradient, origin[free], jac=True, bounds=[(0, 1)] * len(free), options=options)
    origin[free] = result.x
    settled = abs(np.clip(result.x - result.jac, 0, 1) - result.x).max() < 1e-3 and result.fun < _WORST
    return first + scale * float(result.fun), cube.values(origin), bool(settled)


def _star(size: int) -> Floats:
    """The centre, a step up each parameter, and a step down each."""
    return np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
