"""The long run and the MTSF of a net, from what each of its regeneration periods yields.

In a Markov chain every state is a period of its own. The equations are in this package's `__init__`.
"""

from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.interface import Estimate
from sojourn.solver.net import Net, timeless
from sojourn.solver.numerics.arrays import EPSILON, column_groups, matches, sum_by
from sojourn.solver.numerics.semi_markov import SemiMarkovProcess, Timeless

# A relative error in the flows reaches a stationary probability magnified by at most twice the number of
# states (O'Cinneide 1993). That needs every error to pull the same way, so the factor is capped by judgement.
_MOST_GROWTH = 20


@dataclass(frozen=True)
class Yields:
    """What a period begun in `start` yields in `state`: the time there if `clock` is -1, else the chance
    that the clock ends there. `value` is [entry, point].

    `error`, [point], is relative. Entries that are less accurate have an `absolute_error` as well.
    """

    start: Ints
    state: Ints
    clock: Ints
    value: Floats
    absolute_error: Floats
    error: Floats

    @staticmethod
    def of_rates(net: Net) -> "Yields":
        """A unit of time in each state in which no clock runs."""
        states = np.flatnonzero(~net.running.any(axis=1))
        ones, zeros = np.ones((len(states), net.points)), np.zeros((len(states), net.points))
        return Yields(states, states, np.full(len(states), -1), ones, zeros, np.zeros(net.points))


class EmbeddedChain:
    def __init__(self, net: Net, yields: Yields) -> None:
        self.net, self.yields = net, yields
        # Pairs of an entry and a move that it drives: time drives rates, and an ending the clock's branches.
        kinds = len(net.clocks) + 1
        self._entry, self._move = matches(
            yields.state * kinds + yields.clock + 1, net.moves.source * kinds + net.moves.clock + 1
        )

    def long_run(self, progress: Progress) -> Estimate:
        return self._estimate(False, progress)

    def mtsf(self, progress: Progress) -> Estimate:
        return self._estimate(True, progress)

    def _estimate(self, until_failure: bool, progress: Progress) -> Estimate:
        yields = self.yields
        values, error = self._solve(yields.value, until_failure, progress)
        error = error + yields.error * min(self.net.size, _MOST_GROWTH)
        if yields.absolute_error.any():
            # Such entries may or may not matter, which solving again with them moved will show.
            moved, _ = self._solve(yields.value + yields.absolute_error, until_failure, progress)
            change = np.where(moved == values, 0, abs(moved - values) / np.maximum(moved, values))
            error = error + np.nan_to_num(change, nan=1).max(axis=0)
        return Estimate(values, error)

    def _solve(self, value: Floats, until_failure: bool, progress: Progress) -> tuple[Floats, Floats]:
        net, moves, entry, move = self.net, self.net.moves, self._entry, self._move
        start, state, clock = self.yields.start, self.yields.state, self.yields.clock
        if until_failure:
            working = ~net.failed[state[entry]]
            entry, move = entry[working], move[working]
        flow = value[entry] * moves.weight[move]
        timed = np.flatnonzero((clock < 0) & ~(until_failure & net.failed[state]))
        duration = sum_by(start[timed], value[timed], net.size)
        source, target, failing = start[entry], moves.target[move], moves.failing[move]
        regenerating = ~np.take(moves.carried.any(axis=1), move)
        edges = np.flatnonzero(regenerating | (until_failure & failing))
        origin = int(net.starts[0])
        if len(net.starts) > 1:
            # A node of no duration draws the first state.
            origin, count = net.size, len(net.starts)
            edges = np.append(edges, len(flow) + np.arange(count))
            source, target = np.append(source, np.full(count, origin)), np.append(target, net.starts)
            failing, flow = np.append(failing, net.failed[net.starts]), np.vstack([flow, net.chances])
            duration = np.pad(duration, ((0, 1), (0, 0)))
        rows = 1 if until_failure else len(net.names) + moves.counts.shape[1]
        results, errors = np.zeros((rows, net.points), flow.dtype), np.zeros(net.points)
        if net.clocks and not until_failure:
            # Every period ends exactly once, which checks the integration.
            ended = sum_by(source[edges], flow[edges], len(duration))[start[clock >= 0]]
            errors += abs(ended - 1).max(axis=0, initial=0)
        for points in column_groups(flow[edges] != 0):
            used = edges[flow[edges, points[0]] != 0]
            flows = flow[:, points] if len(points) < net.points else flow
            process = SemiMarkovProcess(
                origin, source[used], target[used], flows[used], duration[:, points], progress
            )
            if until_failure:
                time, error = process.mean_time_to(failing[used])
                results[:, points] = np.inf if time is None else np.where(time.real < 1e290, time, np.nan)
            else:
                try:
                    visits, error = process.visits()
                except Timeless as circle:
                    raise timeless(net, circle.node) from None
                spent = visits[start[timed]] * value[timed][:, points]
                shares = sum_by(net.origin[state[timed]], spent, len(net.names))
                counted = np.flatnonzero(np.take(moves.counts.any(axis=1), move))
                counts = moves.counts[move[counted]].T @ (visits[source[counted]] * flows[counted])
                results[:, points] = np.vstack([shares, counts])
            errors[points] += error + 4 * EPSILON
        return results, errors
