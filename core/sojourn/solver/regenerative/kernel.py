"""The Markov renewal kernel: what a regeneration period yields by each age, as piecewise polynomials.

The unknowns are the rates at which periods with clocks begin, followed by the probabilities of the
states without clocks. Each has one balance: what came in, less what went out, is what is there now.
Written so, no probability leaks however many periods pass, and no `1 - p` is formed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from sojourn.model.compiled import Bools, Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.net import Net, NoExactMethod, timeless
from sojourn.solver.numerics.arrays import reachable
from sojourn.solver.numerics.radau_mesh import Radau, first_mesh, split
from sojourn.solver.regenerative.period import Period, periods, regeneration_states
from sojourn.solver.regenerative.subordinated_process import Ageing

# A period is followed until its survival is below rounding, and the loss over all periods below 1e-12.
_TAIL = 1e-16
_TAIL_OVER_HORIZON = 1e-12
# The share of a law in the first panel, before refinement.
_HEAD = 1e-2
_MOST_ROUNDS = 60
_MOST_UNKNOWNS = 300
_MOST_ENTRIES = 60_000_000
# The integral of a panel is far more accurate than its last terms, so rare moves need only this much.
_RELATIVE_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Response:
    """How some quantities follow from the unknowns: `direct` times their present value, `limit` times
    their integral, and `rest`, [panel, power, period, quantity], convolved with those of the periods."""

    direct: Floats
    limit: Floats
    rest: Floats


@dataclass(frozen=True)
class Kernel:
    """`outputs` are each state's probability, then the time in each, then each tag's count and rate.

    `lags` are the ages at which something jumps or bends; `jumps` is [lag, period, period] and gives the
    chance that one period ends at exactly that age and another begins. The first lag is 0.
    `counted` is [lag, period, tag], for the same endings. With `only_jumps`, periods begin in no other way.
    """

    edges: Floats
    initial: Floats
    balance: Response
    outputs: Response
    means: Floats
    lags: Floats
    jumps: Floats
    counted: Floats
    only_jumps: bool
    error: float


@dataclass(frozen=True)
class _Sampled:
    """Rates [panel, node, period, column] and jumps [edge, period, column]. The columns are the entries
    into each unknown, the time in each of the model's states, and the counts."""

    rates: Floats
    jumps: Floats


def build_kernel(net: Net, horizon: float, rule: Radau, tolerance: float, progress: Progress) -> Kernel:
    return _Builder(net, rule, tolerance).build(horizon, progress)


class _Builder:
    def __init__(self, net: Net, rule: Radau, tolerance: float) -> None:
        self.net, self.rule, self.tolerance = net, rule, tolerance
        states = regeneration_states(net)
        if len(states) > _MOST_UNKNOWNS:
            raise NoExactMethod(
                f"With general times, results over time are exact up to {_MOST_UNKNOWNS} regenerative states."
            )
        self.periods = list(periods(net))
        self.laws = [period.laws(0) for period in self.periods]
        self.blocks = [period.blocks(0) for period in self.periods]
        self.plain = states[~net.running[states].any(axis=1)]
        self.states = np.concatenate([*(period.starts for period in self.periods), self.plain])
        self.size, self.timed = len(states), len(states) - len(self.plain)
        self.presence = slice(self.size, self.size + len(net.names))
        self.columns = self.presence.stop + net.moves.counts.shape[1]
        self.place = np.zeros(net.size, np.intp)
        self.place[self.states] = np.arange(self.size)

    def build(self, horizon: float, progress: Progress) -> Kernel:
        laws = list(dict.fromkeys(law for chosen in self.laws for law in chosen.values()))
        # Over very many periods, the faintest way out of one adds up.
        means = [mean for law in laws if (mean := law.moments()[0]) > 0]
        self.tail = max(min(_TAIL, _TAIL_OVER_HORIZON * min(means, default=1) / horizon), 1e-280)
        end = max(
            period.end(chosen, self.tail) for period, chosen in zip(self.periods, self.laws, strict=True)
        )
        fastest = max(block.chain.fastest for blocks in self.blocks for block in blocks)
        finer = first_mesh(laws, fastest, min(end or 1.0, horizon * (1 + 1e-6)), _HEAD)
        for _ in range(_MOST_ROUNDS):
            progress(0.0)
            edges = finer
            if len(edges) * self.rule.size * max(self.timed, 20) * 2 * self.columns > _MOST_ENTRIES:
                raise NoExactMethod("The regeneration periods are too many and too intricate to follow.")
            sampled = self._sample(edges)
            errors, rough = self._errors(edges, sampled)
            finer = split(edges, rough)
            if len(finer) == len(edges):
                break
        breaks = np.array(
            [0.0, *(age for law in laws for age in law.breaks if age <= edges[-1] * (1 + 1e-9))]
        )
        lags = np.unique(np.searchsorted(edges, breaks * (1 - 1e-11)).clip(max=len(edges) - 1))
        return self._assemble(edges, sampled, lags, float(errors.max()))

    def _yields(self, states: Ints, clock: int) -> Floats:
        """What a unit of time (clock -1) or an ending of the clock yields in each of the sorted `states`."""
        net, table = self.net, np.zeros((len(states), self.columns))
        row = np.searchsorted(states, net.moves.source).clip(max=len(states) - 1)
        chosen = np.flatnonzero((states[row] == net.moves.source) & (net.moves.clock == clock))
        weight, regenerating = net.moves.weight[chosen, 0], ~net.moves.carried[chosen].any(axis=1)
        np.add.at(table, (row[chosen], self.place[net.moves.target[chosen]]), weight * regenerating)
        np.add.at(table[:, self.presence.stop :], row[chosen], weight[:, None] * net.moves.counts[chosen])
        table[np.arange(len(states)), self.size + net.origin[states]] = clock < 0
        return table

    def _sample(self, edges: Floats) -> _Sampled:
        rates = np.zeros((len(edges) - 1, self.rule.size, self.timed, self.columns))
        jumps = np.zeros((len(edges), self.timed, self.columns))
        for period, laws, blocks in zip(self.periods, self.laws, self.blocks, strict=True):
            rows = self._rows(period)
            first = partial(blocks[0].chain.at, period.places)
            courses = Ageing(self.rule, edges, laws, self.net.clocks).follow(blocks, first)
            for layout, course in zip(period.layouts, courses, strict=True):
                for clock, density in {-1: course.presence, **course.endings}.items():
                    rates[:, :, rows] += density @ self._yields(layout.states, clock)
                for clock, chances in course.instants.items():
                    jumps[:, rows] += chances @ self._yields(layout.states, clock)
        return _Sampled(rates, jumps)

    def _rows(self, period: Period) -> slice:
        first = self.place[period.starts[0]]
        return slice(first, first + len(period.starts))

    def _errors(self, edges: Floats, sampled: _Sampled) -> tuple[Floats, Bools]:
        widths = np.diff(edges)[:, None, None]
        last = abs(_along_nodes(self.rule.to_series[-2:], sampled.rates)).sum(axis=1)
        totals = (widths * _along_nodes(self.rule.weights[None], sampled.rates)[:, 0]).sum(axis=0)
        errors = last * widths / self.rule.size
        rare = errors > np.maximum(_RELATIVE_TOLERANCE * (totals + sampled.jumps.sum(axis=0)), self.tail)
        means = np.maximum(totals[:, self.presence].sum(axis=1, keepdims=True), 1e-300)
        # A pole at age 0 never looks smooth, but soon holds no mass.
        errors[..., self.presence] = last[..., self.presence] * np.maximum(widths / means, 1)
        counts = slice(self.presence.stop, None)
        errors[..., counts] /= np.maximum(totals[:, counts], 1)
        worst = errors.max(axis=(1, 2))
        return worst, (worst > self.tolerance) | rare[..., : self.size].any(axis=(1, 2))

    def _assemble(self, edges: Floats, sampled: _Sampled, lags: Ints, error: float) -> Kernel:
        rule, widths = self.rule, np.diff(edges)[:, None, None]
        within = widths * _along_nodes(rule.weights[None], sampled.rates)[:, 0]
        from_here = np.cumsum((within + sampled.jumps[1:])[::-1], axis=0)[::-1]
        rest = _along_nodes(rule.to_integral_powers, sampled.rates) * widths[:, None]
        rest[:, 0] -= from_here
        limit = np.vstack([from_here[0] + sampled.jumps[0], self._plain_yields()])
        presence = _along_nodes(rule.to_powers, sampled.rates[..., self.presence])
        presence = np.pad(presence, ((0, 0), (0, 1), (0, 0), (0, 0)))
        means = limit[: self.timed, self.presence].sum(axis=1)
        self._refuse_timeless(limit[:, : self.size], means)

        balance = _outflows(rest[..., : self.size])
        balance[..., np.arange(self.timed), np.arange(self.timed)] += presence.sum(axis=-1)
        is_plain = (np.arange(self.size) >= self.timed)[:, None]
        there, counts = is_plain * limit[:, self.presence], slice(self.presence.stop, None)
        counting = _along_nodes(rule.to_powers, sampled.rates[..., counts])
        counting = np.pad(counting, ((0, 0), (0, 1), (0, 0), (0, 0)))
        return Kernel(
            edges=edges,
            initial=self.net.initial[self.states],
            balance=Response(is_plain * np.eye(self.size), _outflows(limit[:, : self.size]), balance),
            outputs=Response(
                np.hstack([there, 0 * limit[:, self.size :], is_plain * limit[:, counts]]),
                np.hstack([0 * there, limit[:, self.size :], 0 * limit[:, counts]]),
                np.concatenate([presence, rest[..., self.size :], counting], axis=-1),
            ),
            means=means,
            lags=edges[lags],
            jumps=sampled.jumps[lags, :, : self.timed],
            counted=sampled.jumps[lags, :, counts],
            only_jumps=not (len(self.plain) or sampled.rates[..., : self.size].any()),
            error=error,
        )

    def _plain_yields(self) -> Floats:
        return self._yields(self.plain, -1) if len(self.plain) else np.zeros((0, self.columns))

    def _refuse_timeless(self, entries: Floats, means: Floats) -> None:
        if not means.all():
            source, target = np.nonzero(entries)
            lasting = np.flatnonzero(np.append(means, np.ones(len(self.plain))))
            for stuck in np.flatnonzero(~reachable(self.size, target, source, lasting)):
                raise timeless(self.net, self.states[stuck])


def _along_nodes(matrix: Floats, values: Floats) -> Floats:
    shape: Sequence[int] = values.shape
    return (matrix @ values.reshape(*shape[:2], math.prod(shape[2:]))).reshape(
        shape[0], len(matrix), *shape[2:]
    )


def _outflows(entries: Floats) -> Floats:
    """From the entries of one unknown into another, to the net outflow of each."""
    chosen = np.arange(entries.shape[-2])
    flows = -entries
    flows[..., chosen, chosen] = 0
    flows[..., chosen, chosen] = -flows.sum(axis=-1)
    return flows
