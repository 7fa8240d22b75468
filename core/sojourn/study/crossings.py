"""Every zero of some curves over one range. The curves are solved together, round by round."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress, part_of
from sojourn.study.axis import Axis
from sojourn.study.cost import PointCost
from sojourn.study.samples import Samples, between, secant_zero, worth_a_look

Curves = Callable[[Floats, Ints, Progress], tuple[Floats, Floats, Mapping[int, str]]]
"""From points and the curve of each, to values, their noise, and the reasons for missing ones."""

_MOST_ROUNDS = 100
_FLAT = 1e-3
_TIE = 1e-9
_CLEAR = 1e3


class Crossing(NamedTuple):
    """`before` and `after` are the signs on either side; 0 where the range or the values end.

    A "root" lies between `low` and `high`. Between them, a "jump" changes sign without being
    zero, and a "flat" stretch cannot be told from zero.
    """

    kind: Literal["root", "jump", "flat"]
    at: float
    low: float
    high: float
    before: int
    after: int


class Gap(NamedTuple):
    """A stretch without values."""

    low: float
    high: float
    reason: str


class Crossings(NamedTuple):
    """`side` is the sign of the first value. Unless `complete`, the search ran out of points."""

    events: tuple[Crossing, ...]
    gaps: tuple[Gap, ...]
    side: int
    complete: bool

    @property
    def roots(self) -> list[float]:
        return [event.at for event in self.events if event.kind == "root"]


def find_crossings(
    curves: Curves, count: int, axis: Axis, cost: PointCost, progress: Progress
) -> list[Crossings]:
    simulated = cost is PointCost.SIMULATED
    known = [Samples()] * count
    wanted = [axis.spaced(9) if simulated else axis.scan(cost.pick(257, 49, 0))] * count
    most = cost.pick(20_000, 2000, 40)
    for number in range(3 if simulated else _MOST_ROUNDS):
        which = np.repeat(np.arange(count), list(map(len, wanted)))
        x = np.concatenate(wanted)
        y, noise, reasons = curves(x, which, part_of(progress, 1 - 0.5**number, 1 - 0.5 ** (number + 1)))
        for curve in range(count):
            chosen = which == curve
            why = {float(x[at]): reason for at, reason in reasons.items() if chosen[at]}
            known[curve] += Samples(x[chosen], y[chosen], noise[chosen], why)
        look = _inside_brackets if simulated else worth_a_look
        unseen = [np.setdiff1d(axis.allowed(look(seen)), seen.x) for seen in known]
        wanted = [new[: max(0, most - len(seen.x))] for new, seen in zip(unseen, known, strict=True)]
        if not any(map(len, wanted)):
            break
    return [
        _read_off(seen, axis, simulated, simulated or not len(new))
        for seen, new in zip(known, unseen, strict=True)
    ]


def _inside_brackets(samples: Samples) -> Floats:
    """Noise allows no more than a few points between those that clearly lie on opposite sides."""
    clear = abs(samples.signs) == 1
    x, signs = samples.x[clear], samples.signs[clear]
    return np.concatenate([[], *(between(x[at], x[at + 1], 4) for at in np.flatnonzero(np.diff(signs)))])


def _read_off(samples: Samples, axis: Axis, simulated: bool, complete: bool) -> Crossings:
    if not simulated:
        # Where a curve only touches zero, noise hides its bend a little before it hides its value.
        samples = replace(samples, noise=10 * samples.noise)
    if not (simulated or axis.whole):
        samples = _without_ties(samples)
    x, signs = samples.x, samples.signs
    gaps = [
        Gap(float(x[first]), float(x[last]), samples.reasons[float(x[(first + last) // 2])])
        for first, last in _runs(np.isnan(signs))
    ]
    events = [_zero_run(samples, first, last, axis, simulated) for first, last in _runs(signs == 0)]
    valued = np.flatnonzero(~np.isnan(signs))
    for place in np.flatnonzero(signs[valued[:-1]] * signs[valued[1:]] < 0):
        left, right = valued[place : place + 2]
        ends, y = x[[left, right]], samples.y[[left, right]]
        smooth = right == left + 1 and np.isfinite(y).all() and not axis.whole
        root = smooth and (simulated or _shrinks(samples, left, right))
        at = secant_zero(ends, y) if root else float(ends.mean())
        sides = int(signs[left]), int(signs[right])
        events.append(Crossing("root" if root else "jump", at, float(ends[0]), float(ends[1]), *sides))
    side = int(signs[valued[0]]) if len(valued) else 0
    return Crossings(tuple(sorted(events, key=lambda event: event.at)), tuple(gaps), side, complete)


def _runs(marks: Floats) -> Iterator[tuple[int, int]]:
    for marked, run in groupby(range(len(marks)), marks.__getitem__):
        if marked:
            places = list(run)
            yield places[0], places[-1]


def _without_ties(samples: Samples) -> Samples:
    """Drop the zeros that the curve approaches from neither side, as where two fixed times tie."""
    x, y, kept = samples.x, samples.y, np.ones(len(samples.x), bool)
    for first, last in _runs(samples.signs == 0):
        left, right = first - 1, last + 1
        if left >= 0 and right < len(x) and np.isfinite(y[[left, right]]).all():
            narrow = x[right] - x[left] < _TIE * abs(x[first])
            clear = abs(y[[left, right]]).min() > _CLEAR * samples.noise[[left, right]].max()
            kept[first:right] = not (narrow and clear) or _shrinks(samples, left, right)
    return replace(samples, x=x[kept], y=y[kept], noise=samples.noise[kept])


def _shrinks(samples: Samples, left: int, right: int) -> bool:
    """Whether the values fall away towards a bracket from both sides, as at no pole and at no jump."""
    x, size = samples.x, abs(samples.y)
    reach = 1e4 * (x[right] - x[left])
    outer = np.searchsorted(x, [x[left] - reach, x[right] + reach]) - [1, 0]
    around = size[np.clip(outer, 0, len(x) - 1)]
    return bool(size[[left, right]].max() < 0.2 * around[np.isfinite(around)].max(initial=0))


def _zero_run(samples: Samples, first: int, last: int, axis: Axis, simulated: bool) -> Crossing:
    x, y, signs = samples.x, samples.y, np.pad(np.nan_to_num(samples.signs), 1)
    before, after = int(signs[first]), int(signs[last + 2])
    low, high = float(x[first]), float(x[last])
    run = np.arange(first, last + 1)
    at = float(x[run[np.argmin(abs(y[run]))]])
    outer = [place for place, sign in ((first - 1, before), (last + 1, after)) if sign]
    if simulated and before * after < 0:
        around = np.arange(first - 1, last + 2)
        fitted = np.polynomial.Polynomial.fit(x[around], y[around], 1).roots()[0]
        low, high = x[outer].tolist()
        return Crossing("root", float(np.clip(fitted, low, high)), low, high, before, after)
    # A range that holds zero has no scale of its own there but its length.
    scale = max(abs(low), abs(high), _FLAT * (axis.high - axis.low) * (low <= 0 <= high))
    if simulated or (high - low > _FLAT * scale and before * after >= 0):
        return Crossing("flat", (low + high) / 2, low, high, before, after)
    if before * after == 0 and outer:
        at = high if before else low
    finite = [place for place in outer if np.isfinite(y[place]) and not axis.whole]
    doubt = min((samples.noise[run].max() * abs((x[place] - at) / y[place]) for place in finite), default=0)
    return Crossing("root", at, min(low, float(at - doubt)), max(high, float(at + doubt)), before, after)
