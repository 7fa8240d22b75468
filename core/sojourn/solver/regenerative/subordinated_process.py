"""The course of a regeneration period, as a function of the age that its clocks share.

Clocks in step only ever stop, so the states fall into blocks, one for each set of running clocks, and
the system moves on from larger sets to smaller. The chance of being in a state is u(age) times the
survival of the block's clocks. Within a block u follows constant rates, u' = uQ + inflow: the first
block is propagated exactly, and the others by Radau collocation.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import Delayed
from sojourn.solver.net import Clock, tie
from sojourn.solver.numerics.radau_mesh import SAME_INSTANT, Radau
from sojourn.solver.numerics.uniformisation import Propagator

# Beyond this product of rate and step, a closed set of states makes the collocation matrix singular.
_STIFFEST = 1e13


@dataclass(frozen=True)
class Feed:
    """Moves in from an earlier block: rates if `clock` is -1, else the branches of that clock."""

    parent: int
    clock: int
    matrix: Floats


@dataclass(frozen=True)
class ClockBlock:
    """`clocks` are in the order in which they end at a shared instant."""

    clocks: tuple[int, ...]
    chain: Propagator
    feeds: tuple[Feed, ...]


@dataclass(frozen=True)
class Course:
    """One block's course. Densities are [panel, node, start, state], and `instants` [edge, start, state].

    `presence` is the chance of being in a state; `endings` and `instants` that of a clock ending there.
    """

    presence: Floats
    endings: Mapping[int, Floats]
    instants: Mapping[int, Floats]


@dataclass
class _Samples:
    """A law on the mesh: at the nodes, and just before and after the edges."""

    survival: Floats
    density: Floats | None
    before: Floats
    after: Floats


@dataclass
class _Unweighted:
    """A block's u at the nodes, and at the edges as each of its clocks with atoms finds it."""

    at_nodes: Floats
    at_edges: dict[int, Floats] = field(default_factory=dict)


class Ageing:
    """A period on one mesh. `first` gives u of the first block at any ages, as [age, start, state]."""

    def __init__(self, rule: Radau, edges: Floats, laws: Mapping[int, Law], clocks: Sequence[Clock]) -> None:
        self.rule, self.edges, self.clocks = rule, edges, clocks
        self.times = rule.times(edges)
        self.samples = {number: self._sample(law) for number, law in laws.items()}
        self.order = list(laws)

    def follow(self, blocks: Sequence[ClockBlock], first: Callable[[Floats], Floats]) -> list[Course]:
        values = first(np.append(0.0, self.times))
        at_nodes = values[1:].reshape(*self.times.shape, *values.shape[1:])
        unweighted = [self._with_edges(blocks[0], at_nodes, values[:1], {})]
        for block in blocks[1:]:
            unweighted.append(self._fed(block, blocks, unweighted))
        return [self._course(block, current) for block, current in zip(blocks, unweighted, strict=True)]

    def _sample(self, law: Law) -> _Samples:
        survival = law.sf(self.times)
        if law.atoms:
            before = np.append(1.0, law.sf(self.edges[1:] * (1 - 2 * SAME_INSTANT)))
            return _Samples(survival, None, before, law.sf(self.edges * (1 + 2 * SAME_INSTANT)))
        density = law.pdf(self.times)
        if len(density):
            # No polynomial follows a pole where the law begins, so that panel is given its true mass.
            begin = law.delay * (1 - SAME_INSTANT) if isinstance(law, Delayed) else 0
            if (at := int(self.edges.searchsorted(begin))) < len(density):
                width = self.edges[at + 1] - self.edges[at]
                missing = law.cdf(self.edges[at + 1 : at + 2])[0] - width * density[at] @ self.rule.weights
                density[at, 0] = max(density[at, 0] + missing / (width * self.rule.weights[0]), 0.0)
        at_edges = np.append(1.0, survival[:, -1])
        return _Samples(survival, density, at_edges, at_edges)

    def _flow(self, clock: int, surviving: Iterable[int]) -> Floats:
        """At the nodes, the density of `clock` (1 for -1) times the survival of the others."""
        density = self.samples[clock].density if clock >= 0 else np.ones_like(self.times)
        assert density is not None
        for other in surviving:
            if other != clock:
                density = density * self.samples[other].survival
        return density[:, :, None, None]

    def _instant(self, clock: int, surviving: Iterable[int]) -> Floats:
        """At the edges, the chance that `clock` ends while the others have not had their turn or go on."""
        chance = self.samples[clock].before - self.samples[clock].after
        for other in surviving:
            if other != clock:
                current = self.samples[other]
                chance = chance * (current.after if self._earlier(other, clock) else current.before)
        return chance[:, None, None]

    def _earlier(self, clock: int, other: int) -> bool:
        return self.order.index(clock) < self.order.index(other)

    def _with_edges(
        self, block: ClockBlock, at_nodes: Floats, at_zero: Floats, jumps: dict[int, Floats]
    ) -> _Unweighted:
        unweighted = _Unweighted(at_nodes)
        for clock in block.clocks:
            if self.samples[clock].density is None:
                earlier = [jump for other, jump in jumps.items() if self._earlier(other, clock)]
                unweighted.at_edges[clock] = sum(earlier, np.concatenate([at_zero, at_nodes[:, -1]]))
        return unweighted

    def _fed(
        self, block: ClockBlock, blocks: Sequence[ClockBlock], unweighted: Sequence[_Unweighted]
    ) -> _Unweighted:
        shape = unweighted[0].at_nodes.shape[2], block.chain.size
        inflow = np.zeros((*self.times.shape, *shape))
        jumps: dict[int, Floats] = {}
        for feed in block.feeds:
            parent = unweighted[feed.parent]
            dropped = [clock for clock in blocks[feed.parent].clocks if clock not in block.clocks]
            if feed.clock in parent.at_edges:
                jump = parent.at_edges[feed.clock] * self._instant(feed.clock, dropped) @ feed.matrix
                jumps[feed.clock] = jump + jumps.get(feed.clock, 0.0)
            else:
                inflow += parent.at_nodes * self._flow(feed.clock, dropped) @ feed.matrix
        at_nodes = self._collocate(
            block.chain, inflow, sum(jumps.values(), np.zeros((len(self.edges), *shape)))
        )
        return self._with_edges(block, at_nodes, np.zeros((1, *shape)), jumps)

    def _collocate(self, chain: Propagator, inflow: Floats, jumps: Floats) -> Floats:
        """Solve u' = uQ + inflow on all panels at once, then join them."""
        panels, nodes, starts, size = inflow.shape
        widths = np.diff(self.edges)[:, None, None]
        gained = widths * (self.rule.integrate @ inflow.reshape(panels, nodes, starts * size))
        # The rows after `starts` give the panel's response to its initial value.
        units = np.broadcast_to(np.eye(size), (panels, nodes, size, size))
        values = np.concatenate([gained.reshape(inflow.shape), units], axis=2)
        if chain.fastest and panels:
            values = self._with_rates(
                values, np.minimum(widths, _STIFFEST / chain.fastest) * chain.generator()
            )
        gained, response = values[:, :, :starts], values[:, :, starts:]
        initial = jumps[:-1].copy()
        for panel in range(1, panels):
            initial[panel] += initial[panel - 1] @ response[panel - 1, -1] + gained[panel - 1, -1]
        return np.clip(gained + initial[:, None] @ response, 0, 1)

    def _with_rates(self, values: Floats, steps: Floats) -> Floats:
        """Solve U = values + A U hQ. In the Schur basis of A, the nodes are found one after another."""
        triangle, unitary = self.rule.schur
        panels, nodes, rows, size = values.shape
        inverses = np.linalg.inv(
            np.eye(size) - np.diag(triangle)[:, None, None] * steps[:, None].swapaxes(2, 3)
        )
        turned = unitary.conj().T @ values.reshape(panels, nodes, -1)
        for node in range(nodes - 1, -1, -1):
            later = (triangle[node, node + 1 :] @ turned[:, node + 1 :]).reshape(panels, rows, size)
            current = turned[:, node].reshape(later.shape) + later @ steps
            turned[:, node] = (current @ inverses[:, node].swapaxes(1, 2)).reshape(panels, -1)
        return np.asarray((unitary @ turned).real.reshape(values.shape))

    def _course(self, block: ClockBlock, unweighted: _Unweighted) -> Course:
        instants = {clock: u * self._instant(clock, block.clocks) for clock, u in unweighted.at_edges.items()}
        for clock, chances in instants.items():
            for other in instants:
                if self._earlier(clock, other) and self.clocks[clock].priority == self.clocks[other].priority:
                    both = chances.any(axis=(1, 2)) & (self.samples[other].before > self.samples[other].after)
                    if both.any():
                        raise tie(
                            self.clocks[clock], self.clocks[other], f" (age {self.edges[both][0]:.10g})"
                        )
        endings = {
            c: unweighted.at_nodes * self._flow(c, block.clocks) for c in block.clocks if c not in instants
        }
        return Course(unweighted.at_nodes * self._flow(-1, block.clocks), endings, instants)
