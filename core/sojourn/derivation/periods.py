"""Regeneration periods: the stays that one can pass through, and the arcs by which it ends."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import networkx as nx

from sojourn.derivation.algebra import TooLarge
from sojourn.derivation.moves import Move, Net
from sojourn.model.job import Progress

_MOST_PATHS = 24
_MOST_ENTRIES = 2500


@dataclass(eq=False)
class Stay:
    """Being in `state` after passing through `via`. `feeds` holds the moves into it, by the stay before."""

    state: int
    via: tuple[int, ...]
    feeds: dict["Stay", list[Move]] = field(default_factory=dict)


@dataclass(frozen=True)
class Arc:
    """The ways in which a period ends in `target` after passing through `via`."""

    target: int
    via: tuple[int, ...]
    exits: list[tuple[Stay, Move]]


@dataclass(frozen=True)
class Period:
    """The first stay is in the state where the period begins.

    With `by_paths`, a stay stands for one path and follows the one stay that feeds it. Where paths
    circle or are too many, a stay stands for all paths to its state, and `via` lists what may lie on them.
    """

    stays: list[Stay]
    arcs: list[Arc]
    by_paths: bool

    @property
    def start(self) -> int:
        return self.stays[0].state


def is_idle(move: Move) -> bool:
    """Whether the move changes neither the state nor any clock."""
    return bool(move.carried) and move.source == move.target


def periods(net: Net, progress: Progress) -> dict[int, Period]:
    """By the state in which each begins. The net's clocks must be in step."""
    starts = sorted({net.start, *(move.target for move in net.moves() if not move.carried)})
    found, entries = {}, 0
    for start in starts:
        progress(0.0)
        by_paths = _paths(net, start)
        stays = by_paths or _states(net, start)
        found[start] = Period(stays, _arcs(net, stays, bool(by_paths)), bool(by_paths))
        entries += sum(len(net.leaving[stay.state]) for stay in stays)
        if entries > _MOST_ENTRIES:
            raise TooLarge
    return found


def _carrying(net: Net, state: int) -> Iterator[Move]:
    return (move for move in net.leaving[state] if move.carried and not is_idle(move))


def _paths(net: Net, start: int) -> list[Stay]:
    """Empty where there are too many, as in a circle."""
    stays = [Stay(start, ())]
    for stay in stays:
        following: dict[tuple[int, ...], list[Move]] = {}
        for move in _carrying(net, stay.state):
            following.setdefault((*stay.via, *move.passed, move.target), []).append(move)
        stays += [Stay(via[-1], via, {stay: moves}) for via, moves in following.items()]
        if len(stays) > _MOST_PATHS:
            return []
    return stays


def _states(net: Net, start: int) -> list[Stay]:
    graph = nx.DiGraph()
    order = [start]
    for state in order:
        for move in _carrying(net, state):
            if move.target not in graph and move.target != start:
                order.append(move.target)
            graph.add_edge(state, move.target)
    stays = {
        state: Stay(state, tuple(sorted({state, *nx.ancestors(graph, state)} - {start})))
        for state in [start, *sorted(order[1:])]
    }
    for stay in stays.values():
        for move in _carrying(net, stay.state):
            stays[move.target].feeds.setdefault(stay, []).append(move)
    return list(stays.values())


def _arcs(net: Net, stays: list[Stay], by_paths: bool) -> list[Arc]:
    exits: dict[tuple[tuple[int, ...], int], list[tuple[Stay, Move]]] = {}
    for stay in stays:
        for move in net.leaving[stay.state]:
            if not move.carried:
                via = (*stay.via, *move.passed) if by_paths else ()
                exits.setdefault((via, move.target), []).append((stay, move))
    arcs = [
        Arc(target, via if by_paths else tuple(sorted({state for stay, _ in own for state in stay.via})), own)
        for (via, target), own in exits.items()
    ]
    return sorted(arcs, key=lambda arc: (len(arc.via), arc.via, arc.target))
