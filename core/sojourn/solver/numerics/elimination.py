"""The stationary vector of an irreducible chain, with every entry accurate to its own size.

Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov chains",
Operations Research 33 (1985): a pivot is the sum of the other entries of its row, so nothing is subtracted.
"""

from typing import Any

import numpy as np
from scipy import sparse

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.numerics.arrays import EPSILON, diagonal_lu, sum_by

_MOST_STATES_TOGETHER = 48
_MOST_STATES_DENSE = 400
_MOST_ENTRIES_AT_ONCE = 200_000
# Far from overflow, so that a product of several such entries still fits.
_RESCALE_ABOVE = 1e30
# A hundredth of the promised 1e-8.
_LU_TOLERANCE = 1e-10


def stationary(
    size: int, source: Ints, target: Ints, flow: Floats, progress: Progress
) -> tuple[Floats, float]:
    """One vector for each column of `flow`, its largest entry 1, and their estimated relative error.

    `flow` holds rates or probabilities; moves from a node to itself make no difference.
    """
    points = flow.shape[1]
    error = 4 * EPSILON * min(size, 1000)
    if size == 1:
        return np.ones((1, points)), error
    together = size <= _MOST_STATES_TOGETHER and points > 1
    step = max(1, _MOST_ENTRIES_AT_ONCE // size**2) if together else 1
    vectors = np.empty((size, points), flow.dtype)
    for first in range(0, points, step):
        part = flow[:, first : first + step]
        if size > _MOST_STATES_DENSE:
            vectors[:, first], part_error = _large(source, target, part[:, 0], size, progress)
            error = max(error, part_error)
            continue
        matrices = sum_by(source * size + target, part, size * size).reshape(size, size, -1)
        vectors[:, first : first + step] = (
            _many(matrices) if together else _one(matrices[..., 0], progress)[:, None]
        )
    return vectors / vectors.real.max(axis=0), error


def _many(matrix: Floats) -> Floats:
    """Small chains side by side along the last axis."""
    size = len(matrix)
    for k in range(size - 1, 0, -1):
        matrix[k, k] = matrix[k, :k].sum(axis=0)
        matrix[:k, :k] += matrix[:k, k, None] * (matrix[k, :k] / matrix[k, k])
    vector = np.ones(matrix.shape[1:], matrix.dtype)
    for k in range(1, size):
        vector[k] = (vector[:k] * matrix[:k, k]).sum(axis=0) / matrix[k, k]
        if vector[k].real.max() > _RESCALE_ABOVE:
            vector[: k + 1] /= vector[: k + 1].real.max(axis=0)
    return vector


def _one(matrix: Floats, progress: Progress) -> Floats:
    """The same in Crout's order, where the work is in matrix-vector products."""
    size = len(matrix)
    for k in range(size - 1, 0, -1):
        if k % 256 == 0:
            progress(0.5)
        row = matrix[k, :k]
        row += matrix[k, k + 1 :] @ matrix[k + 1 :, :k]
        matrix[:k, k] += matrix[:k, k + 1 :] @ matrix[k + 1 :, k]
        matrix[k, k] = pivot = np.add.reduce(row)
        row /= pivot
    vector = np.ones(size, matrix.dtype)
    for k in range(1, size):
        vector[k] = entry = vector[:k] @ matrix[:k, k] / matrix[k, k]
        if entry.real > _RESCALE_ABOVE:
            vector[: k + 1] /= entry.real
    return vector


def _large(source: Ints, target: Ints, flow: Floats, size: int, progress: Progress) -> tuple[Floats, float]:
    """Sparse LU where it proves accurate, and else the slower elimination that always is."""
    moving = source != target
    rates = sparse.csr_array((flow[moving], (source[moving], target[moving])), (size, size))
    pinned = 0
    for _ in range(2):
        progress(0.5)
        vector, error = _pinned_lu(rates, pinned)
        if error <= _LU_TOLERANCE:
            return vector, error
        likeliest = int(np.nan_to_num(abs(vector), nan=np.inf).argmax())
        if likeliest == pinned:
            break
        pinned = likeliest
    return _by_independent_sets(rates, progress), 4 * EPSILON * 1000


def _pinned_lu(rates: Any, pinned: int) -> tuple[Floats, float]:
    """Solve with one entry set to 1. Only the pivots are differences, and their error can be measured:
    the same factors must find that every node reaches the pinned one with probability 1."""
    size = rates.shape[0]
    others = np.delete(np.arange(size), pinned)
    matrix = (sparse.diags_array(rates.sum(axis=1)) - rates).tocsr()[others][:, others]
    vector = np.ones(size, rates.dtype)
    try:
        factors = diagonal_lu(matrix.T)
    except RuntimeError:  # Rounding made a pivot zero.
        return vector, np.inf
    vector[others] = factors.solve(rates[[pinned]].toarray()[0, others])
    certainty = factors.solve(rates[:, [pinned]].toarray()[others, 0], "T")
    if not (np.isfinite(vector).all() and (vector.real >= 0).all()):
        return vector, np.inf
    return vector, float(np.nan_to_num(4 * abs(certainty - 1).max(), nan=np.inf))


def _by_independent_sets(rates: Any, progress: Progress) -> Floats:
    """Eliminate many nodes at once, no two of them neighbours and each of low degree."""
    random = np.random.default_rng(0)
    rounds = []
    while (size := rates.shape[0]) > _MOST_STATES_DENSE and rates.nnz < 0.1 * size * size:
        progress(0.5)
        neighbours = (abs(rates) + abs(rates.T) + sparse.eye_array(size)).tocsr()
        degree = np.diff(neighbours.indptr)
        rank = degree + random.random(size)
        chosen = rank == np.minimum.reduceat(rank[neighbours.indices], neighbours.indptr[:-1])
        gone, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
        leaving, staying = rates[gone][:, kept], rates[kept]
        entering, pivots = staying[:, gone], leaving.sum(axis=1)
        rounds.append((gone, kept, entering, pivots))
        rates = staying[:, kept] + entering @ (sparse.diags_array(1 / pivots) @ leaving)
        rates = (sparse.triu(rates, 1) + sparse.tril(rates, -1)).tocsr()
    vector = _one(rates.toarray(), progress)
    for gone, kept, entering, pivots in reversed(rounds):
        whole = np.empty(len(gone) + len(kept), vector.dtype)
        whole[kept], whole[gone] = vector, vector @ entering / pivots
        vector = whole / whole.real.max()
    return vector
