"""A curve known at some points, and where to look next for its zeros."""

from dataclasses import dataclass, field

import numpy as np

from sojourn.model.compiled import Bools, Floats

_NARROWEST = 2e-15
_NARROWEST_EDGE = 1e-13
_NEAREST_TO_ZERO = 1e-80
_BULGE = 0.005


@dataclass(frozen=True)
class Samples:
    """In order of x. `y` is NaN where there is no value, and `reasons` then says why, by x."""

    x: Floats = field(default_factory=lambda: np.empty(0))
    y: Floats = field(default_factory=lambda: np.empty(0))
    noise: Floats = field(default_factory=lambda: np.empty(0))
    reasons: dict[float, str] = field(default_factory=dict)

    def __add__(self, other: "Samples") -> "Samples":
        x, first = np.unique(np.r_[self.x, other.x], return_index=True)
        y, noise = np.r_[self.y, other.y][first], np.r_[self.noise, other.noise][first]
        return Samples(x, y, noise, self.reasons | other.reasons)

    @property
    def signs(self) -> Floats:
        """0 where the curve cannot be told from zero."""
        return np.where(abs(self.y) <= self.noise, 0.0, np.sign(self.y))


def between(low: float, high: float, count: int) -> Floats:
    """Points that part a cell evenly: in ratio, if its ends differ in size by far."""
    near, far = sorted((low, high), key=abs)
    if near == 0:
        return far * np.geomspace(1e-6, 0.5, count) if abs(far) > _NEAREST_TO_ZERO else np.empty(0)
    return (np.geomspace if far / near > 4 else np.linspace)(low, high, count + 2)[1:-1]


def worth_a_look(samples: Samples) -> Floats:
    """New points: in cells that hold a zero, that may hide a pair of zeros, or where the values end."""
    x, y = samples.x, samples.y
    if len(x) < 2:
        return np.empty(0)
    with np.errstate(all="ignore"):
        width = np.diff(x)
        relative = width / np.maximum(abs(x[:-1]), abs(x[1:]))
        clear = abs(samples.signs) == 1
        live = (clear[:-1] | clear[1:]) & (relative > _NARROWEST)
        crossing = live & (np.sign(y[:-1]) * np.sign(y[1:]) < 0)
        curvature = _curvature(samples)
        bulge = curvature * width * width / 4
        bulging = live & ~_steady(y) & (bulge > _BULGE * np.maximum(abs(y[:-1]), abs(y[1:])))
        # Many a parameter must be above zero, and the first scan has gone close enough to that.
        off_zero = (x[:-1] != 0) & (x[1:] != 0)
        ending = (np.isfinite(y[:-1]) != np.isfinite(y[1:])) & (relative > _NARROWEST_EDGE)
        points = [between(x[at], x[at + 1], 7) for at in np.flatnonzero(ending & off_zero)]
        points += [between(x[at], x[at + 1], 2) for at in np.flatnonzero(crossing | (bulging & off_zero))]
        points += [
            _around_zero(x[at : at + 2], y[at : at + 2], curvature[at]) for at in np.flatnonzero(crossing)
        ]
    return np.concatenate([np.empty(0), *points])


def _curvature(samples: Samples) -> Floats:
    """For each cell, the larger second difference at its ends, less what noise could account for."""
    x, y, noise = samples.x, samples.y, samples.noise
    slopes, doubts = np.diff(y) / np.diff(x), (noise[:-1] + noise[1:]) / np.diff(x)
    second = (abs(np.diff(slopes)) - doubts[:-1] - doubts[1:]) / (x[2:] - x[:-2])
    padded = np.pad(np.where(np.isfinite(second), np.maximum(second, 0), 0), 1)
    return np.asarray(np.maximum(padded[:-1], padded[1:]))


def _steady(y: Floats) -> Bools:
    """The cells that, with their neighbours, run one way on one side of zero. An end cell never does."""
    direction = np.where(np.sign(y[:-1]) == np.sign(y[1:]), np.sign(np.diff(y)), np.nan)
    padded = np.pad(direction, 1, constant_values=np.nan)
    return np.asarray((padded[:-2] == direction) & (padded[2:] == direction))


def _around_zero(x: Floats, y: Floats, curvature: float) -> Floats:
    """The secant's zero, and a point on either side as far off as that may be wrong."""
    run = (x[1] - x[0]) / (y[1] - y[0])
    zero = secant_zero(x, y)
    doubt = max(2 * curvature * (zero - x[0]) * (x[1] - zero) * abs(run), _NARROWEST * abs(zero) / 2)
    points = zero + np.array([-doubt, 0, doubt])
    return np.extract((points > x[0]) & (points < x[1]) & (abs(points) > _NEAREST_TO_ZERO), points)


def secant_zero(x: Floats, y: Floats) -> float:
    near = int(abs(y[1]) < abs(y[0]))
    return float(x[near] - y[near] / (y[1] - y[0]) * (x[1] - x[0]))
