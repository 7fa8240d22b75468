"""The kinds of regeneration period in a net: where each begins, and the blocks it can pass through."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import Ints
from sojourn.model.distributions.laws import Law
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.numerics.arrays import column_groups, reachable
from sojourn.solver.numerics.radau_mesh import reach
from sojourn.solver.numerics.uniformisation import Propagator
from sojourn.solver.regenerative.subordinated_process import ClockBlock, Feed

_MOST_STATES_AFTER_FIRST_BLOCK = 120


@dataclass(frozen=True)
class _Layout:
    """A block's states and clocks, and the moves at constant rates that leave each of its states."""

    states: Ints
    clocks: tuple[int, ...]
    rate_moves: Ints
    entering: Ints


class Period:
    """The periods that begin in `starts`, which all have the same clocks running."""

    def __init__(self, net: Net, starts: Ints) -> None:
        self.net, self.starts = net, starts
        moves = net.moves
        carrying = moves.carried.any(axis=1)
        members = np.zeros(net.size, bool)
        members[starts] = True
        if not members[moves.target[carrying & members[moves.source]]].all():
            members = reachable(net.size, moves.source[carrying], moves.target[carrying], starts)
        states = np.flatnonzero(members)
        groups = [states[group] for group in column_groups(net.running[states].T)]
        groups.sort(key=lambda group: -net.running[group[0]].sum())
        if sum(map(len, groups[1:])) and max(map(len, groups)) > _MOST_STATES_AFTER_FIRST_BLOCK:
            raise NoExactMethod(
                f"Several general clocks run together through over {_MOST_STATES_AFTER_FIRST_BLOCK} states."
            )
        self._block = np.full(net.size, -1)
        self._place = np.full(net.size, -1)
        for number, group in enumerate(groups):
            self._block[group], self._place[group] = number, np.arange(len(group))
        # A move leads to the block of its target only if it carries a clock there.
        left, self._entered = self._block[moves.source], np.where(carrying, self._block[moves.target], -1)
        idle = carrying & (moves.source == moves.target) & (left == self._entered)
        self.layouts = [
            _Layout(
                group,
                tuple(sorted(np.flatnonzero(net.running[group[0]]).tolist(), key=self._turn)),
                np.flatnonzero((left == number) & (moves.clock < 0) & ~idle),
                np.flatnonzero((self._entered == number) & (left >= 0) & (left != number)),
            )
            for number, group in enumerate(groups)
        ]
        self.places = self._place[starts]
        """Where the starts lie in the first block."""
        self._inputs = np.flatnonzero(left >= 0)

    def _turn(self, clock: int) -> tuple[int, int]:
        return -self.net.clocks[clock].priority, clock

    def laws(self, point: int) -> dict[int, Law]:
        """The laws of the period's clocks, in the order in which they end at a shared instant."""
        return {clock: self.net.clocks[clock].law(point) for clock in self.layouts[0].clocks}

    def inputs(self, point: int) -> bytes:
        """All the weights that the period depends on."""
        return bytes(self.net.moves.weight[self._inputs, point].tobytes())

    def blocks(self, point: int) -> list[ClockBlock]:
        moves, weight = self.net.moves, self.net.moves.weight[:, point]
        blocks = []
        for number, layout in enumerate(self.layouts):
            size, rate_moves = len(layout.states), layout.rate_moves
            target = np.where(
                self._entered[rate_moves] == number, self._place[moves.target[rate_moves]], size
            )
            chain = Propagator(size, self._place[moves.source[rate_moves]], target, weight[rate_moves])
            feeds: dict[tuple[int, int], Feed] = {}
            for move in layout.entering:
                parent, clock = int(self._block[moves.source[move]]), int(moves.clock[move])
                shape = len(self.layouts[parent].states), size
                feed = feeds.setdefault((parent, clock), Feed(parent, clock, np.zeros(shape)))
                feed.matrix[self._place[moves.source[move]], self._place[moves.target[move]]] += weight[move]
            blocks.append(ClockBlock(layout.clocks, chain, tuple(feeds.values())))
        return blocks

    def end(self, laws: dict[int, Law], tail: float) -> float:
        """An age by which the period is over, but for a chance of `tail`."""
        ends = {}
        for clock, law in laws.items():
            try:
                ends[clock] = reach(law, tail)
            except ModelError as error:
                name = self.net.clocks[clock].name
                raise ModelError([Diagnostic(f"Activity {name}: {error}", "activity", name)]) from error
        return max(min(ends[clock] for clock in layout.clocks) for layout in self.layouts)


def regeneration_states(net: Net) -> Ints:
    """The states that can be entered with no clock's age carried."""
    entered = np.zeros(net.size, bool)
    entered[net.moves.target[~net.moves.carried.any(axis=1)]] = entered[net.starts] = True
    return np.flatnonzero(entered)


def periods(net: Net) -> Iterator[Period]:
    """Every kind of period in which a general clock runs. The net's clocks must be in step."""
    states = regeneration_states(net)
    states = states[net.running[states].any(axis=1)]
    if len(states):
        for group in column_groups(net.running[states].T):
            yield Period(net, states[group])
