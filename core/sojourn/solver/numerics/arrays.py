"""Small array tools that the solvers share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from sojourn.model.compiled import Bools, Floats, Ints

EPSILON = float(np.finfo(float).eps)
# Up to this many nodes, a few matrix products take less than setting up a sparse graph.
_SMALL_GRAPH = 32


def sum_by(index: Ints, values: Floats, size: int) -> Floats:
    """Add up the rows of `values` that share an index."""
    if values.shape[1] == 1 and values.dtype == float and len(index):
        return np.asarray(np.bincount(index, values[:, 0], size)[:, None], float)
    picker = sparse.csc_array((np.ones(len(index)), index, np.arange(len(index) + 1)), (size, len(index)))
    return np.asarray(picker @ values)


def equal_columns(table: NDArray[Any]) -> tuple[Ints, Ints]:
    """The first of each set of equal columns, and for each column the number of its set."""
    varying = np.ascontiguousarray(table[(table != table[:, :1]).any(axis=1)].T)
    if not varying.size:
        return np.zeros(1, np.intp), np.zeros(table.shape[1], np.intp)
    keys = varying.view(np.dtype((np.void, varying.strides[0] if len(varying) > 1 else varying.nbytes)))
    _, first, group = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    return first, group


def column_groups(table: NDArray[Any]) -> Iterator[Ints]:
    """The indices of each set of equal columns."""
    if (table == table[:, :1]).all():
        yield np.arange(table.shape[1])
        return
    _, group = equal_columns(table)
    order = np.argsort(group, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(group[order])) + 1)


def matches(wanted: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """All pairs (i, j) with wanted[i] == keys[j]. Both hold indices, which are counted in a table."""
    counts = np.bincount(keys, minlength=wanted.max(initial=0) + 1)
    first = (np.cumsum(counts) - counts)[wanted]
    owner, offset = spread(counts[wanted])
    return owner, np.argsort(keys, kind="stable")[first[owner] + offset]


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 1]: the owners [0, 0, 1] and the offsets [0, 1, 0]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def adjacency(size: int, source: Ints, target: Ints) -> Any:
    # SciPy's search for strong components goes astray on repeated edges.
    keys = source.astype(np.int64) * size + target
    if size * size <= 16 * len(keys):  # Dense enough that marking beats sorting.
        present = np.zeros(size * size, bool)
        present[keys] = True
        keys = np.flatnonzero(present)
    else:
        keys.sort()
        keys = keys[np.flatnonzero(np.diff(keys, prepend=-1))]
    starts = np.searchsorted(keys, np.arange(size + 1) * size).astype(np.int32)
    return sparse.csr_array((np.ones(len(keys)), (keys % size).astype(np.int32), starts), (size, size))


def _closure(size: int, source: Ints, target: Ints) -> Bools:
    """Whether each node leads to each other."""
    leads = np.eye(size, dtype=bool)
    leads[source, target] = True
    for _ in range(max(size - 2, 0).bit_length()):
        leads = leads @ leads
    return leads


def reachable(size: int, source: Ints, target: Ints, starts: Ints | int) -> Bools:
    """The nodes that can be reached from any of `starts`, these included."""
    starts = np.atleast_1d(starts)
    if size <= _SMALL_GRAPH:
        return np.asarray(_closure(size, source, target)[starts].any(axis=0))
    graph = adjacency(size + 1, np.append(source, np.full(len(starts), size)), np.append(target, starts))
    reached = np.zeros(size + 1, bool)
    reached[csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return reached[:size]


def closed_classes(size: int, source: Ints, target: Ints, start: Ints | int) -> tuple[Bools, Ints]:
    """The nodes reached from `start`, and the number of the closed class of each (-1 outside any)."""
    if size <= _SMALL_GRAPH:
        leads = _closure(size, source, target)
        reached, first = leads[np.atleast_1d(start)].any(axis=0), leads.argmax(axis=1)
        lasting = reached & (leads <= leads.T).all(axis=1)
        return reached, np.where(lasting, (lasting & (first == np.arange(size))).cumsum()[first] - 1, -1)
    graph = adjacency(size, source, target)
    count, label = csgraph.connected_components(graph, connection="strong")
    closed = np.zeros(count, bool)
    reached = np.zeros(size, bool)
    for node in np.atleast_1d(start).tolist():
        if not reached[node]:
            reached[csgraph.breadth_first_order(graph, node, return_predecessors=False)] = True
    closed[label[reached]] = True
    closed[label[source[label[source] != label[target]]]] = False
    return reached, np.where(closed, np.cumsum(closed) - 1, -1)[label]


def diagonal_lu(matrix: Any) -> Any:
    """Sparse LU that pivots on the diagonal, which dominates here. Raises `RuntimeError` if singular."""
    from scipy.sparse.linalg import splu

    return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
