"""A law as a small linear system: a matrix-exponential distribution, S(t) ≈ start·exp(generator·t)·mass.

Two constructions are joined, one after the other in age.

Up to its last break, a law is transport along the age, u_t + u_a = 0, with the ending flow ∫u dF. That is
discretised by the discontinuous Galerkin method. For a fixed time it is a Padé approximant of exp(−sT).
The flow out of each panel keeps its relative accuracy, however unlikely so early an ending is.

A smooth tail is a balanced truncation of the Hankel operator with kernel S(t + s), sampled at quadrature
nodes (Kung's realisation; Moore, IEEE Transactions on Automatic Control 26, 1981). It is the best
conditioned basis there is, so narrow laws do not cancel as their sums of exponentials would.
"""

from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from sojourn.model.arrays import Floats
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import Delayed, Residual
from sojourn.solver.net import NoExactMethod

TERMS = (4, 6, 9, 13, 18, 26, 38, 56, 84, 128, 192)
"""By level of accuracy, the Galerkin terms of a law. Each level has about half as many again."""
# By level, the smallest Hankel singular value kept, beside the largest. Rounding leaves them below 1e-13.
_KEPT = (3e-4, 1e-5, 4e-7, 2e-8, 1e-9, 5e-11, 3e-12, 3e-13)
# Several panels of this many terms damp fast modes far better than one of high degree.
_PANEL_TERMS = 9
# Below this coefficient of variation a law is all but fixed, and the Hankel values hardly fall.
_NARROW = 0.09
_POWERS_OF_TWO = np.ldexp(1.0, np.arange(-40, 120))


@dataclass(frozen=True)
class Representation:
    """A row vector x stands for the ages of a clock: x' = x·generator. It holds the chance x·mass, and ends
    at the rate x·ending. `generator` is a vector where it is diagonal."""

    start: Any
    generator: Any
    mass: Any
    ending: Any

    @property
    def size(self) -> int:
        return len(self.start)

    def slower(self, factor: float) -> "Representation":
        return Representation(self.start, self.generator / factor, self.mass, self.ending / factor)

    @cached_property
    def diagonal(self) -> tuple["Representation", float]:
        """The same as a sum of complex exponentials, and the factor by which that magnifies rounding."""
        poles, vectors = np.linalg.eig(self.generator)
        try:
            mass = np.linalg.solve(vectors, self.mass)
        except np.linalg.LinAlgError:
            return self, np.inf
        start = (self.start @ vectors * mass).astype(complex)
        cancellation = max(abs(start).sum(), 1e16 * abs(start.sum() - 1))
        return Representation(start, poles + 0j, np.ones(self.size, complex), -poles + 0j), float(
            cancellation
        )


@lru_cache(maxsize=256)
def represent(law: Law, level: int, race: float = np.inf) -> Representation:
    """`race` is the time of a far shorter rival, if the chance of ending before it must keep its digits."""
    mean, deviation = law.moments()
    if not 1e-200 < mean < 1e200:
        raise NoExactMethod("A clock's mean is infinite, or too large or too small to compute with.")
    tail, ends = None, [time for time in law.breaks if time > 0]
    if law.longest < np.inf:
        ends = _quantile_edges(law) if len(ends) > 3 else ends
    elif deviation < _NARROW * mean:
        times = mean + deviation * np.arange(-12, 60, 0.25)
        times = times[times > 0]
        ends = [times[np.argmax(law.cdf(times) > 1e-10)], times[np.argmin(law.sf(times) > 1e-16)]]
    elif isinstance(law, Delayed):
        tail = _balanced(law.law, level)
    else:
        ends = [end for end in race * 4.0 ** np.arange(-1, 4) if end < mean / 2]
        tail = _balanced(Residual(law, ends[-1]) if ends else law, level)
    if tail and not ends:
        return tail
    terms = level + 3 if tail and not law.breaks else -(-TERMS[level] * 2 // (len(ends) + 1))
    return _transport(law, [0.0, *ends], max(terms, 2), tail)


def _quantile_edges(law: Law) -> list[float]:
    """For a long list of durations: few pieces, but none that spans many decades of them."""
    times = np.array([time for time in law.breaks if time > 0])
    edges, lowest = [float(times[-1])], np.quantile(times, 0.3)
    while edges[0] > 8 * lowest:
        edges.insert(0, edges[0] / 4)
    return edges


@cache
def _panel(terms: int) -> tuple[Floats, Floats, Floats]:
    """For orthonormal Legendre polynomials on (0, 1): the upwind matrix, and their values at both ends."""
    right = np.sqrt(2 * np.arange(terms) + 1.0)
    rows, columns = np.indices((terms, terms))
    slopes = 2 * np.outer(right, right) * ((columns > rows) & ((columns - rows) % 2 == 1))
    return slopes - np.outer(right, right), right * (-1) ** np.arange(terms), right


def _ended_within(law: Law, low: float, high: float, terms: int) -> Floats:
    """∫φ dF over a panel, for each of its polynomials φ."""
    scale = _panel(terms)[2]
    if law.atoms:
        times, chances = np.array(list(law.atoms.items())).T
        inside = ((times > low) | (low == 0)) & (times <= high)
        return np.asarray(
            chances[inside]
            @ legendre.legvander(2 * (times[inside] - low) / (high - low) - 1, terms - 1)
            * scale
        )
    # By parts, with nodes crowded towards the left end, where the density may have a pole.
    nodes, weights = _gauss()
    ended = law.cdf(low + (high - low) * np.append(nodes**3, 1)) - (law.cdf(np.array([low])) if low else 0)
    slopes = 2 * legendre.legval(2 * nodes**3 - 1, legendre.legder(np.eye(terms)))
    return np.asarray(scale * (ended[-1] - slopes @ (3 * nodes**2 * weights * ended[:-1])))


@cache
def _gauss() -> tuple[Floats, Floats]:
    nodes, weights = legendre.leggauss(64)
    return (nodes + 1) / 2, weights / 2


def _transport(law: Law, ends: list[float], terms: int, tail: Representation | None) -> Representation:
    """`terms` for each piece between `ends`. What outlives the last piece goes on into `tail`."""
    panels = -(-terms // _PANEL_TERMS)
    terms = -(-terms // panels)
    edges = [0.0, *(edge for low, high in pairwise(ends) for edge in np.linspace(low, high, panels + 1)[1:])]
    upwind, left, right = _panel(terms)
    head = terms * (len(edges) - 1)
    size = head + (tail.size if tail else 0)
    generator, ending = np.zeros((size, size)), np.zeros(size)
    for number, (low, high) in enumerate(pairwise(edges)):
        here, after = slice(number * terms, (number + 1) * terms), (number + 1) * terms
        generator[here, here] = upwind / (high - low)
        ending[here] = _ended_within(law, low, high, terms) / (high - low)
        if after < head:
            generator[here, after : after + terms] = np.outer(right / (high - low), left)
        elif tail:
            generator[here, head:] = np.outer(right / (high - low), law.sf(np.array([high])) * tail.start)
            generator[head:, head:], ending[head:] = tail.generator, tail.ending
    start, mass = np.pad(left, (0, size - terms)), np.linalg.solve(-generator, ending)
    return Representation(start / (start @ mass), generator, mass, ending)


def _balanced(law: Law, level: int) -> Representation:
    # Neighbouring levels use different nodes, so that they cannot share a fault of one sampling.
    shape = _Shape.of(law)
    unit = _of_mean_one(shape, level)
    return unit.slower(shape.mean)


@dataclass(frozen=True)
class _Shape:
    """A law, equal to those that differ from it only in scale. A sweep over the scale then fits it once."""

    marks: tuple[str, ...]
    law: Law = field(compare=False)
    mean: float = field(compare=False)

    @staticmethod
    def of(law: Law) -> "_Shape":
        mean, deviation = law.moments()
        times = mean * np.array([0.01, 0.3, 0.9, 1.1, 2, 10])
        marks = np.r_[deviation / mean, law.cdf(times[:3]), law.sf(times[3:])]
        return _Shape((type(law).__name__, *(f"{mark:.10e}" for mark in marks)), law, mean)


@lru_cache(maxsize=512)
def _of_mean_one(shape: _Shape, level: int) -> Representation:
    values, generator, start, mass = _hankel(shape, level % 2)
    wanted = int((values > _KEPT[min(level, len(_KEPT) - 1)] * values[0]).sum())
    least = min(level + 3, len(values))
    for size in range(max(wanted, least), 0, -1):
        if np.linalg.eigvals(part := generator[:size, :size]).real.max() < 0:
            break
    # The least change of the start that makes the total chance and the mean exact.
    moments = np.array([mass[:size], np.linalg.solve(-part, mass[:size])])
    weights = values[:size] ** -0.5
    change = np.linalg.lstsq(moments * weights, 1 - moments @ start[:size], rcond=1e-15)[0] * weights
    return Representation(start[:size] + change, part, mass[:size], -part @ mass[:size])


@lru_cache(maxsize=128)
def _hankel(shape: _Shape, variant: int) -> tuple[Any, Floats, Floats, Floats]:
    """With the mean as the unit of time: the singular values, generator, start and mass."""
    law = shape.law
    mean, deviation = law.moments()
    grid = _POWERS_OF_TWO
    first = grid[np.argmax(law.cdf(mean * grid) * grid > 1e-15)]
    last = grid[-1 - np.argmax((law.sf(mean * grid) * grid > 1e-15)[::-1])] * 2
    # Nodes in a constant ratio, but several to a deviation where the mass lies.
    step, nodes = (0.31, 0.27)[variant], [min(first, 1e-2)]
    while nodes[-1] < last and len(nodes) < 400:
        nodes.append(nodes[-1] + step * min(nodes[-1], max(0.7 * deviation / mean, (nodes[-1] - 1) / 4)))
    edges = np.array([0, *nodes])
    times, roots = mean * (edges[1:] + edges[:-1]) / 2, np.sqrt(np.diff(edges))
    upper = np.triu_indices(len(times))
    survival, density = np.zeros((2, len(times), len(times)))
    sums, weights = times[upper[0]] + times[upper[1]], roots[upper[0]] * roots[upper[1]]
    survival[upper] = survival.T[upper] = law.sf(sums) * weights
    density[upper] = density.T[upper] = mean * law.pdf(sums) * weights
    values, vectors = np.linalg.eigh(survival)
    order = np.argsort(-abs(values))[: int((abs(values) > _KEPT[-1] * abs(values).max()).sum())]
    signs, values = np.sign(values[order]), abs(values[order])
    basis = vectors[:, order] / np.sqrt(values)
    mass = (law.sf(times) * roots) @ basis
    return values, -(basis.T @ density @ basis) * signs, mass * signs, mass
