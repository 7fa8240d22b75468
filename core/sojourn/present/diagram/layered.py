"""Layout in columns, after Sugiyama, Tagawa and Toda, "Methods for visual understanding of hierarchical
system structures" (1981): an arrow that spans columns keeps a lane in each, and the rows are sorted by
the mean row of their neighbours until few arrows cross."""

from bisect import bisect_right, insort
from collections.abc import Sequence
from itertools import pairwise

_SWEEPS = 12
_MOST_LANES = 5000
_LANE = 0.45
"""The height of a lane, as a share of a state's."""


def distances(size: int, arrows: Sequence[tuple[int, int]], first: int) -> list[int]:
    """The fewest moves from the first state, which in most diagrams is the number of failed units."""
    following: list[list[int]] = [[] for _ in range(size)]
    for source, target in arrows:
        following[source].append(target)
    distance: dict[int, int] = {}
    for start in (first, *range(size)):
        reached = [] if start in distance else [start]
        distance.setdefault(start, 0)
        for state in reached:
            for target in following[state]:
                if target not in distance:
                    distance[target] = distance[state] + 1
                    reached.append(target)
    return [distance[state] for state in range(size)]


def layered(columns: Sequence[int], pairs: Sequence[tuple[int, int]]) -> list[complex]:
    """For each state its column, counting only those in use, plus 1j times its row. Rows centre on 0."""
    used = {column: rank for rank, column in enumerate(sorted(set(columns)))}
    rank, size = [used[column] for column in columns], len(columns)
    neighbours: list[list[int]] = [[] for _ in columns]
    for one, other in pairs:
        one, other = sorted((one, other), key=rank.__getitem__)
        between = range(rank[one] + 1, rank[other])
        if len(rank) + len(between) > size + _MOST_LANES:
            continue
        lanes = range(len(rank), len(rank) + len(between))
        rank += between
        neighbours += [[] for _ in lanes]
        for left, right in pairwise((one, *lanes, other)):
            neighbours[left].append(right)
            neighbours[right].append(left)
    layers: list[list[int]] = [[] for _ in used]
    for node, column in enumerate(rank):
        layers[column].append(node)
    rows = _rows(_untangled(layers, rank, neighbours, size), size)
    return [complex(rank[state], rows[state]) for state in range(size)]


def _rows(layers: list[list[int]], size: int) -> dict[int, float]:
    rows = {}
    for layer in layers:
        heights = [1 if node < size else _LANE for node in layer]
        top = -sum(heights) / 2
        for node, height in zip(layer, heights, strict=True):
            rows[node], top = top + height / 2, top + height
    return rows


def _untangled(
    layers: list[list[int]], rank: list[int], neighbours: list[list[int]], size: int
) -> list[list[int]]:
    best, least = layers, _tangle(layers, rank, neighbours)
    rows = _rows(layers, size)

    def centre(node: int, ignored: int) -> float:
        near = [rows[other] for other in neighbours[node] if rank[other] != ignored]
        return sum(near) / len(near) if near else rows[node]

    for sweep in range(_SWEEPS):
        layers, step = list(layers), -1 if sweep % 2 else 1
        for column in range(len(layers))[::step]:
            layers[column] = sorted(layers[column], key=lambda node: centre(node, column + step))
            rows |= _rows([layers[column]], size)
        if (tangle := _tangle(layers, rank, neighbours)) < least:
            best, least = layers, tangle
    return best


def _tangle(layers: list[list[int]], rank: list[int], neighbours: list[list[int]]) -> int:
    """The crossings between columns, and the states that arrows within a column must go round."""
    place = {node: at for layer in layers for at, node in enumerate(layer)}
    tangle = 0
    for column, layer in enumerate(layers):
        ends: list[int] = []
        for node in layer:
            right = [place[other] for other in neighbours[node] if rank[other] > column]
            tangle += sum(len(ends) - bisect_right(ends, end) for end in right)
            tangle += sum(abs(place[node] - place[n]) - 1 for n in neighbours[node] if rank[n] == column)
            for end in right:
                insort(ends, end)
    return tangle
