"""Piecewise polynomials in time: the nodes of a panel, and meshes of panels that suit given clocks."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import legendre, polynomial

from sojourn.model.compiled import Bools, Floats
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import Delayed
from sojourn.model.errors import ModelError

SAME_INSTANT = 1e-12
"""Times that differ by less than this share are one instant: 0.1 + 0.2 is 0.3."""

_GRID: Floats = np.ldexp(1.0, 2 * np.arange(-480, 481))
# The first panel may hold this much of a law whose density has a pole: the tolerance of the integrals.
_NEGLIGIBLE_HEAD = 1e-12
# Edges round the mean of a narrow law, in standard deviations. Refinement mends any poor choice.
_SPREADS = np.array([-16, -6, -2, 2, 6, 16, 40])
# Ten times SAME_INSTANT: a narrower panel could not be told from a point.
_NARROWEST = 1e-11
# A first guess, by judgement, at the fall of survival that one panel can follow.
_STEEP = 3


class Radau:
    """The Radau nodes on (0, 1]. They include the right end, and collocation at them damps fast decays."""

    def __init__(self, size: int) -> None:
        self.size = size
        series = np.append(np.zeros(size - 1), [-1, 1])
        roots = np.sort(legendre.legroots(series).real)
        roots -= legendre.legval(roots, series) / legendre.legval(roots, legendre.legder(series))
        roots[-1] = 1
        self.nodes: Floats = (roots + 1) / 2
        self.to_series: Floats = np.linalg.inv(legendre.legvander(roots, size - 1))
        """From values at the nodes to Legendre coefficients."""
        self.weights: Floats = self.to_series[0]
        self.integrate: Floats = legendre.legval(roots, legendre.legint(self.to_series, lbnd=-1)).T / 2
        """From values at the nodes to integrals up to the nodes."""

    @cached_property
    def to_powers(self) -> Floats:
        """From values at the nodes to the coefficients of the powers of a coordinate from -1 to 1."""
        return np.asarray(np.linalg.inv(np.vander(2 * self.nodes - 1, increasing=True)), float)

    @cached_property
    def to_integral_powers(self) -> Floats:
        """The same for the integral from the panel's beginning, in units of its width."""
        return np.asarray(polynomial.polyint(self.to_powers, lbnd=-1) / 2)

    @cached_property
    def schur(self) -> tuple[Floats, Floats]:
        from scipy.linalg import schur

        triangle, unitary = schur(self.integrate, output="complex")
        return triangle, unitary

    def times(self, edges: Floats) -> Floats:
        """The nodes of each panel. The last lies just inside, so that it sees the left side of a jump."""
        times = edges[:-1, None] + np.diff(edges)[:, None] * self.nodes
        times[:, -1] = np.nextafter(edges[1:], 0)
        return times


@lru_cache(maxsize=512)
def reach(law: Law, tail: float) -> float:
    """A time beyond which the law has less than `tail` of its mass and of its mean."""
    if law.longest < np.inf:
        return law.longest
    with np.errstate(all="ignore"):
        beyond = law.sf(_GRID) * np.maximum(1, _GRID / law.moments()[0])
        last = np.flatnonzero(beyond > tail)
        if not len(last) or last[-1] == len(_GRID) - 1 or not np.isfinite(law.moments()[0]):
            raise ModelError("its times are too long or too short to compute with.")
    return float(_GRID[last[-1] + 1])


@lru_cache(maxsize=512)
def _landmarks(law: Law, head: float) -> tuple[float, Floats]:
    """Where the law's mass begins, and edges around its peak if that is narrow."""
    if isinstance(law, Delayed) and law.longest == np.inf:
        begin, peak = _landmarks(law.law, head)
        after = _GRID[(max(begin, _NARROWEST * law.delay) <= _GRID) & (4 * law.delay > _GRID)]
        return law.delay, law.delay + np.append(after, peak)
    if law.breaks:
        return np.inf, np.array([])
    with np.errstate(all="ignore"):
        first = int(np.searchsorted(law.cdf(_GRID), head))
        # The grid's ratio of 4 is too coarse where the survival falls by many decades.
        falling = _GRID[first : first + 60, None] * np.sqrt([2, 4, 8])
        drop = law.sf(falling[:, 0]) / law.sf(falling[:, 2])
        steep = falling[~(drop < _STEEP) & (law.sf(falling[:, 0] / 2) > 0)].ravel()
    mean, spread = law.moments()
    return float(_GRID[max(first - 1, 0)]), np.append(
        steep, mean + spread * _SPREADS if spread < 0.3 * mean else []
    )


def first_mesh(laws: Sequence[Law], fastest: float, end: float, head: float = _NEGLIGIBLE_HEAD) -> Floats:
    """Edges from 0 to `end` on which no feature of the laws or of the fastest rate can hide.

    The first panel holds at most `head` of any law without breaks.
    """
    if len(laws) == 1 and not laws[0].breaks and fastest * _landmarks(laws[0], head)[0] <= 1:
        return _mesh_of_one(laws[0], end, head)
    return _mesh(laws, fastest, end, head)


@lru_cache(maxsize=256)
def _mesh_of_one(law: Law, end: float, head: float) -> Floats:
    return _mesh([law], 0, end, head)


def _mesh(laws: Sequence[Law], fastest: float, end: float, head: float) -> Floats:
    fixed = np.unique([0.0, end, *(time for law in laws for time in law.breaks if time < end)])
    fixed = fixed[np.append(True, np.diff(fixed) > SAME_INSTANT * fixed[1:])]
    begin = min([1 / fastest if fastest else np.inf, *(_landmarks(law, head)[0] for law in laws)])
    free = np.unique(np.concatenate([_GRID[begin <= _GRID], *(_landmarks(law, head)[1] for law in laws)]))
    free = free[(free > 0) & (free < fixed[-1])]
    after = np.searchsorted(fixed, free)
    apart = np.minimum(fixed[after] - free, free - fixed[after - 1]) > 1e-9 * free
    return np.sort(np.append(fixed, free[apart]))


def split(edges: Floats, rough: Bools) -> Floats:
    """Halve the rough panels: by ratio where they span octaves, and deeply where they begin at 0."""
    if not rough.any():
        return edges
    left, right = edges[:-1], edges[1:]
    rough = rough & (right - left > _NARROWEST * right) & (right > _GRID[0])
    middle = np.where(right > 2 * left, np.sqrt(left) * np.sqrt(right), (left + right) / 2)[
        rough & (left > 0)
    ]
    towards_zero = right[0] / 4.0 ** np.arange(1, 4) if rough[:1].any() else []
    return np.sort(np.concatenate([edges, middle, towards_zero]))
