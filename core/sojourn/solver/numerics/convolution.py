"""Exact convolution of two piecewise polynomials whose panels need not line up.

On each panel a polynomial is given by the powers of a coordinate that runs from -1 to 1.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from sojourn.model.compiled import Floats, Ints


def powers(places: Floats, count: int) -> Floats:
    """The first `count` powers, along a new first axis."""
    table = np.empty((count, *places.shape))
    table[0] = 1
    for power in range(1, count):
        np.multiply(table[power - 1], places, out=table[power])
    return table


@cache
def _gauss(size: int) -> tuple[Floats, Floats]:
    """The matrix that places the nodes between two ends, and the weights."""
    nodes, weights = leggauss(size)
    return np.array([1 - nodes, 1 + nodes]) / 2, weights / 2


@dataclass(frozen=True)
class Pieces:
    """The stretches on which one panel of the `past` meets one `panel` of age, in order of `row` (the time)
    and age. The arrays are [piece, node, power]; `past_powers` includes the quadrature weights."""

    row: Ints
    past: Ints
    panel: Ints
    past_powers: Floats
    age_powers: Floats

    def add_moments(self, moments: Floats, history: Floats) -> None:
        """Add to `moments`, [time, panel, power, period], those of `history`, [past, power, period]."""
        if len(self.row):
            products = self.age_powers.swapaxes(1, 2) @ (self.past_powers @ history[self.past])
            key = self.row * moments.shape[1] + self.panel
            first = np.flatnonzero(np.append(True, key[1:] != key[:-1]))
            moments[self.row[first], self.panel[first]] += np.add.reduceat(products, first)


def pieces(times: Floats, past_edges: Floats, age_edges: Floats, size: int) -> Pieces:
    """For polynomials of `size` powers in the past and one more in age."""
    newest = np.minimum(past_edges.searchsorted(times), len(past_edges) - 1)
    window = int((newest - past_edges.searchsorted(times - age_edges[-1], "left")).max()) + 2
    moments = past_edges[np.maximum(newest[:, None] - np.arange(window), 0)]
    # Each cut is held both as an age and as a moment, since either may be tiny beside the time.
    cuts = np.empty((2, len(times), window + len(age_edges)))
    cuts[0, :, :window], cuts[0, :, window:] = times[:, None] - moments, age_edges
    cuts[1, :, :window], cuts[1, :, window:] = moments, times[:, None] - age_edges
    order = cuts[0].argsort(axis=1, kind="stable")
    panel = (order >= window).cumsum(axis=1) - 1
    past = newest[:, None] - np.arange(order.shape[1]) + panel
    real = (panel >= 0) & (panel < len(age_edges) - 1) & (past >= 0) & (past < newest[:, None])
    real &= past > newest[:, None] - window
    row, column = real.nonzero()
    past, panel = past[row, column], panel[row, column]
    ages, moments = cuts[:, row[:, None], order[row[:, None], column[:, None] + (0, 1)]]
    lengths = np.where(ages[:, 1] < moments[:, 0], ages[:, 1] - ages[:, 0], moments[:, 0] - moments[:, 1])
    between, weights = _gauss(size)
    ends = np.array([_place(moments, past_edges, past), _place(ages, age_edges, panel)]).clip(-1, 1)
    past_powers, age_powers = powers(ends @ between, size + 1).transpose(1, 2, 3, 0)
    return Pieces(
        row, past, panel, past_powers[..., :size] * (lengths[:, None] * weights)[..., None], age_powers
    )


def _place(points: Floats, edges: Floats, panel: Ints) -> Floats:
    left = edges[panel]
    return (points - left[:, None]) * (2 / (edges[panel + 1] - left))[:, None] - 1
