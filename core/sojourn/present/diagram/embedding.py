"""Drawing a graph so that distances on paper follow distances along its edges.

The method is stress majorisation (Gansner, Koren and North, 2004), started from classical scaling.
Small graphs get several seeded starts, and the drawing with the fewest crossings wins.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sojourn.model.compiled import Floats, Ints

Points = NDArray[np.complex128]

_SMALL = 40
_STARTS = 16
_LONGEST_ROW = 6


def embed(size: int, pairs: Sequence[tuple[int, int]], first: int) -> list[complex]:
    """Places in units of one edge. Vertex `first` is at the origin, and towards the top left."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    edges = np.array(pairs, np.int32).reshape(-1, 2)
    graph = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(size, size))
    distances = shortest_path(graph.tocsr(), directed=False, unweighted=True)
    joined = np.isfinite(distances)
    longest = distances[joined].max()
    if longest == size - 1 or not pairs:
        end = first if distances[first].max() == longest else int(distances.max(axis=1).argmax())
        points = _in_rows(np.argsort(distances[end], kind="stable"))
    else:
        # Busy states need longer arrows, to make room for the labels.
        stretch = min(1.5, max(1.0, 0.35 + 0.42 * len(edges) / size + np.bincount(edges.ravel()).max() / 25))
        distances[~joined] = longest + 1
        starts = [_classical(distances)]
        if size <= _SMALL:
            starts += list(np.random.default_rng(0).normal(size=(_STARTS, size, 2)) @ np.array([1, 1j]))
        drawings = _relaxed(np.array(starts), distances)
        best = min(drawings, key=lambda drawing: _ugliness(drawing, edges, distances))
        points = stretch * _upright(best, edges, first)
    return list(map(complex, points - points[first]))


def _in_rows(order: Ints) -> Points:
    """A chain winds to and fro, so that a long one still fits a page."""
    columns = max(_LONGEST_ROW, math.ceil(math.sqrt(1.3 * len(order))))
    row, column = np.divmod(np.argsort(order), columns)
    return np.asarray(np.where(row % 2, columns - 1 - column, column) + 1j * row)


def _classical(distances: Floats) -> Points:
    """Scaling against a few pivots (Brandes and Pich, 2006), which avoids a large eigenproblem."""
    pivots = [0]
    while len(pivots) < min(50, len(distances)):
        pivots.append(int(distances[pivots].min(axis=0).argmax()))
    squares = distances[:, pivots] ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    left, values, _ = np.linalg.svd(centred, full_matrices=False)
    points = (left[:, :2] * np.sqrt(values[:2])) @ np.array([1, 1j])
    # Twins would otherwise start on one spot and never part.
    jitter = np.random.default_rng(0).normal(size=(len(points), 2)) @ np.array([0.02, 0.02j])
    return np.asarray(points * distances.max() / (2 * abs(points).max()) + jitter)


def _relaxed(starts: Points, distances: Floats) -> Points:
    size = len(distances)
    pull = np.divide(1, distances, out=np.zeros_like(distances), where=distances > 0)
    weights = pull**2
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / size)
    x, y = starts.real, starts.imag
    for _ in range(int(np.clip(2e7 / size**2, 12, 120))):
        dx, dy = x[:, :, None] - x[:, None, :], y[:, :, None] - y[:, None, :]
        force = pull / np.sqrt(dx * dx + dy * dy + 1e-12)
        x, y = np.einsum("sij,sij->si", force, dx) @ inverse, np.einsum("sij,sij->si", force, dy) @ inverse
    return np.asarray(x + 1j * y)


def _ugliness(points: Points, edges: NDArray[np.int32], distances: Floats) -> float:
    if len(points) > _SMALL:
        return 0
    start, along = points[edges[:, 0], None], (points[edges[:, 1]] - points[edges[:, 0]])[:, None]
    relative = (points - start) / along
    sides = relative.imag[:, edges[:, 0]] * relative.imag[:, edges[:, 1]] < -1e-9
    grazed = (abs(relative.imag * abs(along)) < 0.25) & (abs(relative.real - 0.5) < 0.45)
    stress = ((abs(points[:, None] - points) - distances) / np.maximum(distances, 1)) ** 2
    return float((sides & sides.T).sum() / 2 + grazed.sum() + stress.sum() / len(points))


def _upright(points: Points, edges: NDArray[np.int32], first: int) -> Points:
    """Turn as many edges as possible level or plumb, lay the drawing on its long side, and mirror it."""
    angles = np.angle(points[edges[:, 1]] - points[edges[:, 0]])
    turns = np.linspace(0, np.pi / 2, 180, endpoint=False)
    turn = turns[np.exp(6 * np.cos(4 * (angles - turns[:, None]))).sum(axis=1).argmax()]
    points = (points - points.mean()) * np.exp(-1j * turn)
    if np.ptp(points.imag) > np.ptp(points.real):
        points = points * 1j
    if points[first].real > 0:
        points = -points
    return np.asarray(points.conjugate() if points[first].imag > 0 else points)
