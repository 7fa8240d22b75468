"""The long run and the MTSF of a net whose clocks are in step, from its regeneration periods."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from sojourn.model.compiled import Bools, Floats, Ints
from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.progress import Progress, part_of
from sojourn.solver.net import Net
from sojourn.solver.numerics.arrays import EPSILON, column_groups, matches, sum_by
from sojourn.solver.numerics.semi_markov import Chain, Timeless
from sojourn.solver.regenerative.kernel_integrals import Totals, columns, totals
from sojourn.solver.regenerative.period import Period, periods

# An error in the periods reaches a result through at most this many of them, for all practical purposes.
_MOST_GROWTH = 20


@dataclass(frozen=True)
class Estimate:
    """`values` has a column for each point, and `error` is relative."""

    values: Floats
    error: Floats


@dataclass(frozen=True)
class Renewal:
    """Entries that say what a period begun in `start` yields in `state`: time there if `clock` is -1,
    else the chance that the clock ends there. `doubted` is `value` moved by its error, if that is large."""

    net: Net
    start: Ints
    state: Ints
    clock: Ints
    value: Floats
    doubted: Floats | None
    error: Floats
    progress: Progress

    def long_run(self) -> Estimate:
        """The share of time in each of the model's states, followed by the rate of each counted tag."""
        return self._estimate(until_failure=False)

    def mtsf(self) -> Estimate:
        """Valid if no clock carries its age out of a failure: see `serves_for_mtsf`. Too large is NaN."""
        return self._estimate(until_failure=True)

    @cached_property
    def _moves(self) -> tuple[Ints, Ints]:
        return moves_of(self.net, self.state, self.clock)

    def _estimate(self, until_failure: bool) -> Estimate:
        entry, move = self._moves
        if until_failure:
            working = ~self.net.failed[self.state[entry]]
            entry, move = entry[working], move[working]
        values, error = self._solve(self.value, entry, move, until_failure)
        error = error + self.error * min(self.net.size, _MOST_GROWTH)
        if self.doubted is not None:
            other, _ = self._solve(self.doubted, entry, move, until_failure)
            change = np.where(other == values, 0, abs(other - values) / np.maximum(other, values))
            error = error + np.nan_to_num(change, nan=1).max(axis=0)
        return Estimate(values, error)

    def _solve(self, value: Floats, entry: Ints, move: Ints, until_failure: bool) -> tuple[Floats, Floats]:
        net, moves = self.net, self.net.moves
        flow = value[entry] * moves.weight[move]
        timed = np.flatnonzero((self.clock < 0) & ~(until_failure & net.failed[self.state]))
        duration = sum_by(self.start[timed], value[timed], net.size)
        source, target, failing = self.start[entry], moves.target[move], moves.failing[move]
        regenerating = ~np.take(moves.carried.any(axis=1), move)
        edges = np.flatnonzero(regenerating | (until_failure & failing))
        rows = 1 if until_failure else len(net.names) + moves.counts.shape[1]
        results, errors = np.zeros((rows, net.points), flow.dtype), np.zeros(net.points)
        if net.clocks and not until_failure:
            # Every period ends exactly once, which checks the integration.
            ended = sum_by(source[edges], flow[edges], net.size)[self.start[self.clock >= 0]]
            errors += abs(ended - 1).max(axis=0, initial=0)
        for points in column_groups(flow[edges] != 0):
            used = edges[flow[edges, points[0]] != 0]
            own = flow[:, points] if len(points) < net.points else flow
            chain = Chain(
                net.start, source[used], target[used], own[used], duration[:, points], self.progress
            )
            if until_failure:
                results[:, points], error = _mean_time(chain, failing[used])
            else:
                visits, error = _visits(net, chain)
                spent = visits[self.start[timed]] * value[timed][:, points]
                shares = sum_by(net.origin[self.state[timed]], spent, len(net.names))
                counted = np.flatnonzero(np.take(moves.counts.any(axis=1), move))
                counts = moves.counts[move[counted]].T @ (visits[source[counted]] * own[counted])
                results[:, points] = np.vstack([shares, counts])
            errors[points] += error + 4 * EPSILON
        return results, errors


def _mean_time(chain: Chain, failing: Bools) -> tuple[Floats | float, float]:
    time, error = chain.mean_time_to(failing)
    return np.inf if time is None else np.where(time.real < 1e290, time, np.nan), error


def _visits(net: Net, chain: Chain) -> tuple[Floats, float]:
    try:
        return chain.visits()
    except Timeless as circle:
        raise timeless(net, circle.node) from None


def timeless(net: Net, state: int) -> ModelError:
    name = net.name(state)
    message = (
        f"State {name}: activities of duration 0 lead round in a circle through it, so time never passes."
    )
    return ModelError([Diagnostic(message, "state", name)])


def moves_of(net: Net, state: Ints, clock: Ints) -> tuple[Ints, Ints]:
    """Pairs of an entry and a move that it drives: time drives rates, and an ending the clock's branches."""
    kinds = len(net.clocks) + 1
    return matches(state * kinds + clock + 1, net.moves.source * kinds + net.moves.clock + 1)


def serves_for_mtsf(net: Net) -> bool:
    """Whether the periods before a failure are unaffected by what happens after it."""
    moves = net.moves
    returning = (moves.failing | net.failed[moves.source]) & ~net.failed[moves.target]
    return not moves.carried[returning].any()


def renewal(net: Net, progress: Progress) -> Renewal:
    plain = np.flatnonzero(~net.running.any(axis=1))
    ones = np.ones((len(plain), net.points))
    parts = [Renewal(net, plain, plain, np.full(len(plain), -1), ones, None, np.zeros(net.points), progress)]
    kinds = list(periods(net)) if net.clocks else []
    for number, period in enumerate(kinds):
        parts.append(_entries(period, part_of(progress, number / len(kinds), (number + 1) / len(kinds))))
    in_doubt = any(part.doubted is not None for part in parts)
    return replace(
        parts[0],
        start=np.concatenate([part.start for part in parts]),
        state=np.concatenate([part.state for part in parts]),
        clock=np.concatenate([part.clock for part in parts]),
        value=np.vstack([part.value for part in parts]),
        doubted=np.vstack([p.value if p.doubted is None else p.doubted for p in parts]) if in_doubt else None,
        error=np.max([part.error for part in parts], axis=0),
        progress=part_of(progress, 1, 1) if kinds else progress,
    )


def _entries(period: Period, progress: Progress) -> Renewal:
    net = period.net
    known: dict[object, Totals] = {}
    found = []
    for point in range(net.points):
        key = *period.laws(point).values(), period.inputs(point)
        if key not in known:
            known[key] = totals(
                period, point, part_of(progress, point / net.points, (point + 1) / net.points)
            )
        found.append(known[key])
    present: Any = sum(own.values if own.doubt is None else own.values + own.doubt for own in known.values())
    row, column = sparse.find(present)[:2] if sparse.issparse(present) else np.nonzero(present)
    value = np.column_stack([own.values[row, column] for own in found])
    doubted = None
    if any(own.doubt is not None for own in found):
        doubts = [np.zeros(len(row)) if own.doubt is None else own.doubt[row, column] for own in found]
        doubted = value + np.column_stack(doubts)
    state, clock = columns(period)
    error = np.array([own.error + 16 * EPSILON for own in found])
    return Renewal(net, period.starts[row], state[column], clock[column], value, doubted, error, progress)
