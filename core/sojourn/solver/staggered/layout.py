"""The states of a net in blocks, and the moves between the blocks."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np
from scipy.sparse import csgraph

from sojourn.model.arrays import Bools, Floats, Ints
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.numerics.arrays import adjacency

_LARGEST_BLOCK = 400

Links = dict[tuple[int, tuple[int, ...]], dict[int, Floats]]
"""By ending clock and carried clocks: the weights into each block, or out of all (-1)."""


class Layout:
    """The blocks of some states of a net, nearest to `starts` first, and the moves out of each."""

    def __init__(
        self, net: Net, members: Bools, starts: Ints, apart: Bools, scheduled: Collection[int] = ()
    ) -> None:
        """The states that are `apart` form blocks of their own. `scheduled` clocks end only at instants."""
        self.net, self.speeds, moves = net, net.speeds(), net.moves
        source, target, inside = moves.source, moves.target, members[moves.source] & members[moves.target]
        inner = inside & (moves.clock < 0) & (moves.carried == net.running[source]).all(axis=1)
        inner &= (self.speeds[source] == self.speeds[target]).all(axis=1) & ~apart[source] & ~apart[target]
        inner &= (net.running[source] == net.running[target]).all(axis=1)
        label = csgraph.connected_components(
            adjacency(net.size, source[inner], target[inner]), connection="strong"
        )[1]
        if np.bincount(label).max() > _LARGEST_BLOCK:
            raise NoExactMethod(
                f"Clocks keep their ages through more than {_LARGEST_BLOCK} states in a circle."
            )
        inner &= label[source] == label[target]
        graph = adjacency(
            net.size + 1,
            np.append(source[inside], np.full(len(starts), net.size)),
            np.append(target[inside], starts),
        )
        groups = defaultdict(list)
        for state in csgraph.breadth_first_order(graph, net.size, return_predecessors=False)[1:].tolist():
            groups[label[state]].append(state)
        self.groups = [np.array(states) for states in groups.values()]
        self.block, self.place = np.full((2, net.size), -1)
        for number, states in enumerate(self.groups):
            self.block[states], self.place[states] = number, np.arange(len(states))
        self.rates = [np.zeros((len(states), len(states))) for states in self.groups]
        self.links: list[Links] = [{} for _ in self.groups]
        for move in np.flatnonzero((self.block[source] >= 0) & ~np.isin(moves.clock, [*scheduled])).tolist():
            self._add(move, bool(inner[move]))

    def _add(self, move: int, inner: bool) -> None:
        moves = self.net.moves
        source, target, clock, weight = (
            moves.source[move],
            moves.target[move],
            int(moves.clock[move]),
            moves.weight[move, 0],
        )
        block, row, column, into = (
            self.block[source],
            self.place[source],
            self.place[target],
            int(self.block[target]),
        )
        if inner and source == target:
            return
        if clock < 0:
            self.rates[block][row, row] -= weight
        if inner:
            self.rates[block][row, column] += weight
            return
        carried = tuple(np.flatnonzero(moves.carried[move]).tolist()) if into >= 0 else ()
        shape = len(self.groups[into]) if into >= 0 else 1, len(self.groups[block])
        self.links[block].setdefault((clock, carried), {}).setdefault(into, np.zeros(shape))[column, row] += (
            weight
        )
