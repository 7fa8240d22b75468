"""Regeneration periods: the stays that one can pass through, and the arcs by which it ends."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import networkx as nx

from sojourn.derivation.algebra import TooLarge
from sojourn.derivation.moves import Move, SymbolicNet
from sojourn.derivation.timing import BEGINNING, Age, Timing
from sojourn.model.distributions.laws import Law
from sojourn.model.progress import Progress

_MOST_PATHS = 24
_MOST_ENTRIES = 1000


@dataclass(eq=False)
class Stay:
    """Being in `state` after passing through `via`. `feeds` holds the moves into it, by the stay before.

    It is entered at the age `entered` or later.
    """

    state: int
    via: tuple[int, ...]
    entered: Age = BEGINNING
    feeds: dict["Stay", list[Move]] = field(default_factory=dict)


@dataclass(frozen=True)
class Arc:
    """The ways in which a period ends in `target` after passing through `via`."""

    target: int
    via: tuple[int, ...]
    exits: list[tuple[Stay, Move]]


@dataclass(frozen=True)
class PeriodPaths:
    """The first stay is in the state where the period begins.

    With `by_paths`, a stay stands for one path and follows the one stay that feeds it. Where paths
    circle or are too many, a stay stands for all paths to its state, and `via` lists what may lie on them.
    """

    stays: list[Stay]
    arcs: list[Arc]
    by_paths: bool
    impossible: list[Move]
    """Moves out of its stays that the durations rule out."""

    @property
    def start(self) -> int:
        return self.stays[0].state


def is_idle(move: Move) -> bool:
    """Whether the move changes neither the state nor any clock."""
    return bool(move.carried) and move.source == move.target


def periods(net: SymbolicNet, laws: Mapping[str, Law], progress: Progress) -> dict[int, PeriodPaths]:
    """By the state in which each begins. The net's clocks must be in step."""
    timing, waiting, entries = Timing(net, laws), {net.start}, 0
    by_start: dict[int, PeriodPaths] = {}
    while waiting:
        progress(0.0)
        start = waiting.pop()
        paths = _paths(timing, start)
        stays = paths or _states(timing, start)
        moves = [(stay, move) for stay in stays for move in net.leaving[stay.state]]
        possible = [(stay, move) for stay, move in moves if timing.earliest(move, stay.entered)]
        taken = {move for _, move in possible}
        impossible = [move for _, move in moves if move not in taken]
        by_start[start] = PeriodPaths(stays, _arcs(possible, bool(paths)), bool(paths), impossible)
        waiting |= {arc.target for arc in by_start[start].arcs} - by_start.keys()
        entries += len(moves)
        if entries > _MOST_ENTRIES:
            raise TooLarge
    return dict(sorted(by_start.items()))


def _carrying(timing: Timing, state: int, entered: Age) -> Iterator[tuple[Move, Age]]:
    """The moves that lead on within the period, each with its earliest age."""
    for move in timing.net.leaving[state]:
        if move.carried and not is_idle(move) and (age := timing.earliest(move, entered)):
            yield move, age


def _paths(timing: Timing, start: int) -> list[Stay]:
    """Empty where there are too many, as in a circle."""
    stays = [Stay(start, ())]
    for stay in stays:
        following: dict[tuple[int, ...], Stay] = {}
        for move, age in _carrying(timing, stay.state, stay.entered):
            via = (*stay.via, *move.passed, move.target)
            later = following.setdefault(via, Stay(move.target, via, age, {stay: []}))
            later.entered = min(later.entered, age)
            later.feeds[stay].append(move)
        stays += following.values()
        if len(stays) > _MOST_PATHS:
            return []
    return stays


def _states(timing: Timing, start: int) -> list[Stay]:
    graph, entered, waiting = nx.DiGraph(), {start: BEGINNING}, {start}
    while waiting:
        state = waiting.pop()
        for move, age in _carrying(timing, state, entered[state]):
            graph.add_edge(state, move.target)
            if move.target not in entered or age < entered[move.target]:
                entered[move.target] = age
                waiting.add(move.target)
    stays = {
        state: Stay(state, tuple(sorted({state, *nx.ancestors(graph, state)} - {start})), entered[state])
        for state in [start, *sorted(entered.keys() - {start})]
    }
    for stay in stays.values():
        for move, _ in _carrying(timing, stay.state, stay.entered):
            stays[move.target].feeds.setdefault(stay, []).append(move)
    return list(stays.values())


def _arcs(moves: list[tuple[Stay, Move]], by_paths: bool) -> list[Arc]:
    exits: dict[tuple[tuple[int, ...], int], list[tuple[Stay, Move]]] = {}
    for stay, move in moves:
        if not move.carried:
            via = (*stay.via, *move.passed) if by_paths else ()
            exits.setdefault((via, move.target), []).append((stay, move))
    arcs = []
    for (via, target), ways in exits.items():
        passed = sorted({state for stay, _ in ways for state in stay.via})
        arcs.append(Arc(target, via if by_paths else tuple(passed), ways))
    return sorted(arcs, key=lambda arc: (len(arc.via), arc.via, arc.target))
