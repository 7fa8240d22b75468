"""The simulator's engine: many independent copies of the system, each taking one event per step."""

import time
from collections.abc import Callable
from itertools import combinations

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.net import Net, tie, timeless
from sojourn.solver.numerics.radau_mesh import SAME_INSTANT

_STEPS_BETWEEN_CHECKS = 8
_STEPS_WITHOUT_TIME = 8192
_MOST_BRANCHES_SCANNED = 6
# Independent clocks can meet within rounding by chance, but hardly this often.
_TIES_BEYOND_CHANCE = 3


class OutOfTime(Exception):
    """The time allowed for the simulation has run out."""


class Budget:
    """Wall-clock time for a simulation, and its progress."""

    def __init__(self, seconds: float, progress: Progress) -> None:
        self.seconds, self.progress = seconds, progress
        self.began = time.monotonic()
        self.precision_done = 0.0

    @property
    def spent(self) -> float:
        return time.monotonic() - self.began

    def check(self, at_least: float = 0.0) -> None:
        """Raise `OutOfTime` once the budget, or `at_least` seconds if that is more, is spent."""
        self.progress(min(1.0, max(self.spent / self.seconds, self.precision_done)))
        if self.spent > max(self.seconds, at_least):
            raise OutOfTime


class Engine:
    """A net's moves as look-up tables. A cause is 0 for a rate, then each clock, and last the time limit."""

    def __init__(self, net: Net, random: np.random.Generator) -> None:
        self.net, self.random = net, random
        moves = net.moves
        used = np.flatnonzero(net.running.any(axis=0)).tolist()
        self.clocks: list[int] = sorted(used, key=lambda number: -net.clocks[number].priority)
        self.laws = [net.clocks[number].law() for number in self.clocks]
        self.causes = len(self.clocks) + 2
        cause_of = np.zeros(len(net.clocks) + 1, np.intp)
        cause_of[self.clocks] = np.arange(1, len(self.clocks) + 1)

        # Reaching the time limit is a move that changes nothing.
        states = np.arange(net.size)
        slot = np.append(moves.source * self.causes + cause_of[moves.clock], (states + 1) * self.causes - 1)
        order = np.argsort(slot, kind="stable")
        slot, weight = slot[order], np.append(moves.weight[:, 0], np.ones(net.size))[order]
        self.target = np.append(moves.target, states)[order]
        self.real = np.append(np.ones(len(moves.source)), np.zeros(net.size))[order]
        self.counts = np.vstack([moves.counts, np.zeros((net.size, moves.counts.shape[1]))])[order].T.copy()
        fresh = np.vstack([net.fresh(), np.zeros_like(net.running)])[order]
        self.fresh = fresh[:, self.clocks].T.copy()
        stopped = np.vstack([~moves.carried, ~net.running])[order]
        self.stopping = np.where(stopped[:, self.clocks].T, np.inf, 0.0)

        totals = np.bincount(slot, weight, net.size * self.causes)
        rates = totals[:: self.causes]
        self.mean_stay = np.divide(1, rates, out=np.full(net.size, np.inf), where=rates > 0)
        self.has_rates = bool(rates.any())
        self.first = np.searchsorted(slot, np.arange(len(totals)))
        chances = weight / totals[slot]
        reached = np.cumsum(chances)
        self.threshold = reached - (reached - chances)[self.first[slot]]
        self.threshold[np.append(slot[1:] != slot[:-1], True)] = 1
        self.branches = int(np.bincount(slot).max())
        self.ladder = slot + self.threshold

        atoms = [age for law in self.laws for age in law.atoms if age > 0]
        self.slack = min(SAME_INSTANT * max(atoms), 1e-3 * min(atoms)) if atoms else 0.0
        priority = {row: net.clocks[c].priority for row, c in enumerate(self.clocks) if self.laws[row].atoms}
        self.rivals = [(a, b) for a, b in combinations(priority, 2) if priority[a] == priority[b]]
        self.ties = 0
        self.events = 0.0

    def time_scales(self) -> Floats:
        """The positive mean durations of clocks and stays; 1 if there are none."""
        means = np.append([law.moments()[0] for law in self.laws], self.mean_stay)
        means = means[np.isfinite(means) & (means > 0)]
        return means if len(means) else np.ones(1)

    def step(self, state: Ints, left: Floats, remaining: Floats) -> tuple[Floats, Ints]:
        """Each lane's wait and move. `left` and `remaining` are brought up to date in place."""
        wait = self.mean_stay.take(state)
        if self.has_rates:
            wait *= self.random.standard_exponential(len(state))
        cause = np.zeros(len(state), np.uint8 if self.causes < 256 else np.intp)
        for number, own in enumerate((*left, remaining), 1):
            sooner = own + self.slack < wait if self.slack else own < wait
            np.maximum(cause, sooner * cause.dtype.type(number), out=cause)
            np.minimum(wait, own, out=wait)
        for first, second in self.rivals:
            self._check_tie(first, second, state[(cause == first + 1) & (left[second] <= wait + self.slack)])
        slot = np.add(state * self.causes, cause)
        if self.branches > _MOST_BRANCHES_SCANNED:
            move = np.searchsorted(self.ladder, slot + self.random.uniform(1e-9, 1 - 1e-9, len(state)))
        else:
            move = self.first.take(slot)
            draw = self.random.random(len(state)) if self.branches > 1 else None
            for _ in range(self.branches - 1):
                move += self.threshold.take(move) <= draw
        remaining -= wait
        left -= wait
        for own, law, fresh, stopping in zip(left, self.laws, self.fresh, self.stopping, strict=True):
            own += stopping.take(move)
            starting = fresh.take(move).nonzero()[0]
            own[starting] = law.sample(self.random, len(starting))
        return wait, move

    def _check_tie(self, first: int, second: int, states: Ints) -> None:
        self.ties += len(states)
        if len(states) and self.ties >= _TIES_BEYOND_CHANCE:
            clocks = (self.net.clocks[self.clocks[row]] for row in (first, second))
            raise tie(next(clocks), next(clocks), f" (in state {self.net.name(states[0])})")


class Lanes:
    """Copies of the system, all begun in the initial state. Time is recorded under `column[state]`."""

    def __init__(self, engine: Engine, size: int, column: Ints, columns: int) -> None:
        self.engine, self.column = engine, column
        net = engine.net
        self.state = np.full(size, net.start)
        self.left = np.full((len(engine.clocks), size), np.inf)
        for row, clock in enumerate(engine.clocks):
            if net.running[net.start, clock]:
                self.left[row] = engine.laws[row].sample(engine.random, size)
        self.spent = np.zeros((size, columns))
        self.counted = np.zeros((len(engine.counts), size))

    def record(self) -> Floats:
        """The time under each column, then each tag's count: a column for each lane."""
        return np.vstack([self.spent.T, self.counted])

    def clear_record(self) -> None:
        self.spent[:] = self.counted[:] = 0

    def advance(self, durations: Floats | float, check: Callable[[], None]) -> None:
        """Run each lane for its duration, events at the very end included."""
        engine, spent = self.engine, self.spent.reshape(-1)
        lanes = np.arange(len(self.state))
        remaining = np.zeros(len(lanes)) + durations
        while len(lanes):
            state, left = self.state[lanes], self.left.take(lanes, axis=1)
            counted, base = np.zeros((len(self.counted), len(lanes))), lanes * self.spent.shape[1]
            steps, passed = 0, np.zeros(len(lanes))
            while True:
                wait, move = engine.step(state, left, remaining)
                np.add.at(spent, base + self.column.take(state), wait)
                for total, counts in zip(counted, engine.counts, strict=True):
                    total += counts.take(move)
                state = engine.target.take(move)
                busy = engine.real.take(move)
                engine.events += (active := busy.sum())
                steps += 1
                if steps % _STEPS_BETWEEN_CHECKS == 0:
                    self.state[lanes] = state
                    check()
                    passed += wait
                if steps % _STEPS_WITHOUT_TIME == 0:
                    if (stuck := (passed == 0) & (busy > 0)).any():
                        raise timeless(engine.net, state[stuck][0])
                    passed[:] = 0
                if active < 0.75 * len(lanes):
                    break
            check()
            self.state[lanes], self.left[:, lanes] = state, left
            self.counted[:, lanes] += counted
            lanes, remaining = lanes[busy > 0], remaining[busy > 0]
