"""The course of one arrow between the outlines of its states."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

from sojourn.present.diagram.shapes import Path, StateShape, polygon

HEAD_LENGTH = 11.0

_HEAD_HALF_WIDTH = 4.2
_SAMPLE_SPACING = 12
_MOST_SAMPLES = 80
_LOOP_REACH = 62
_LOOP_SPREAD = math.radians(24)


class Bezier(NamedTuple):
    """A cubic Bézier curve from rim to rim. `middle` is the point that a bend is dragged by."""

    start: complex
    first: complex
    second: complex
    end: complex
    middle: complex
    samples: tuple[complex, ...] = ()

    def point(self, t: float) -> complex:
        s = 1 - t
        return s * s * (s * self.start + 3 * t * self.first) + t * t * (3 * s * self.second + t * self.end)

    def direction(self, t: float) -> complex:
        return unit(self.point(t + 0.01) - self.point(t - 0.01))

    def shifted(self, shift: complex) -> "Bezier":
        start, first, second, end, middle, samples = self
        moved = tuple([point + shift for point in samples])
        return Bezier(start + shift, first + shift, second + shift, end + shift, middle + shift, moved)

    def drawn(self) -> tuple[Path, Path]:
        """The line and the head. The line stops inside the head, so that the tip stays sharp."""
        speed = 3 * abs(self.end - self.second)
        t = max(0.5, 1 - 0.8 * HEAD_LENGTH / speed) if speed else 1
        first = self.start + t * (self.first - self.start)
        between = self.first + t * (self.second - self.first)
        stop = self.point(t)
        along = unit(self.end - stop)
        base, side = self.end - HEAD_LENGTH * along, 1j * along * _HEAD_HALF_WIDTH
        head = polygon([self.end, base + side, base + along * 2.2, base - side])
        if abs(stop - self.end) < 0.7 * HEAD_LENGTH:
            stop = self.end - 0.7 * HEAD_LENGTH * along
        return ((self.start,), (first, first + t * (between - first), stop)), head


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1 + 0j


def heading(degrees: float) -> complex:
    """The direction of a compass bearing: 0 is up and 90 is to the right."""
    return cmath.rect(1, math.radians(degrees - 90))


def bearing(vector: complex) -> float:
    return (math.degrees(cmath.phase(vector)) + 90) % 360


def leftwards(source: complex, target: complex) -> complex:
    """The direction in which a positive bend moves the middle of an arrow."""
    return -1j * unit(target - source)


def bend_through(source: complex, target: complex, held: complex, pointer: complex) -> float:
    """The bend that takes an arrow, held at one of its points, sideways to the pointer."""
    share = ((held - source) / (target - source)).real if target != source else 0.5
    share = min(0.8, max(0.2, share))
    return ((pointer - source) / leftwards(source, target)).real / (4 * share * (1 - share))


def _sampled(start: complex, first: complex, second: complex, end: complex, middle: complex) -> Bezier:
    point = Bezier(start, first, second, end, middle).point
    length = abs(first - start) + abs(second - first) + abs(end - second)
    steps = min(_MOST_SAMPLES, int(length / _SAMPLE_SPACING) + 2)
    return Bezier(start, first, second, end, middle, tuple([point(i / steps) for i in range(steps + 1)]))


def straight(start: complex, end: complex) -> Bezier:
    step = (end - start) / 3
    return _sampled(start, start + step, end - step, end, (start + end) / 2)


@lru_cache(maxsize=20_000)
def arc(source: StateShape, target: StateShape, bend: float) -> Bezier:
    """A parabola from centre to centre whose middle lies `bend` to the left, cut at the two outlines."""
    a, c = source.centre, target.centre
    middle = (a + c) / 2 + bend * leftwards(a, c)
    b = 2 * middle - (a + c) / 2

    def blossom(u: float, v: float) -> complex:
        return (1 - u) * (1 - v) * a + (u + v - 2 * u * v) * b + u * v * c

    u, v = _leaving(source, b, c), 1 - _leaving(target, b, a)
    if u >= v:  # The states overlap.
        u, v = 0, 1
    start, control, end = blossom(u, u), blossom(u, v), blossom(v, v)
    return _sampled(start, (start + 2 * control) / 3, (end + 2 * control) / 3, end, middle)


def _leaving(node: StateShape, control: complex, far: complex) -> float:
    """Where the parabola from the node's centre crosses its outline, by false position."""
    linear, square = 2 * (control - node.centre), node.centre - 2 * control + far
    low, high, inside, outside = 0.0, 1.0, node.gap(node.centre), node.gap(far)
    if outside <= 0:
        return 1
    t = 0.0
    for _ in range(30):
        t = low + (high - low) * inside / (inside - outside)
        gap = node.gap(node.centre + t * (linear + t * square))
        if abs(gap) < 0.05:
            break
        low, inside, high, outside = (t, gap, high, outside) if gap < 0 else (low, inside, t, gap)
    return t


def loop(node: StateShape, degrees: float) -> Bezier:
    """An arrow back to its own state, on the side with that compass bearing."""
    outwards, turn = heading(degrees), cmath.rect(1, _LOOP_SPREAD)
    start, end = node.rim(outwards / turn), node.rim(outwards * turn)
    reach = _LOOP_REACH + max(0, abs(node.rim(outwards) - (start + end) / 2) - 4)
    first, second = start + reach * outwards / turn**1.3, end + reach * outwards * turn**1.3
    return _sampled(start, first, second, end, (start + end + 3 * (first + second)) / 8)
