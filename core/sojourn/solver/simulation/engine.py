"""The simulator's engine: many independent copies of the system, each taking one event per step."""

import time
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.net import Net, tie
from sojourn.solver.numerics.arrays import equal_columns
from sojourn.solver.numerics.radau_mesh import SAME_INSTANT

_MOST_BRANCHES_SCANNED = 6
# Independent clocks can meet within rounding by chance, but hardly this often.
_TIES_BEYOND_CHANCE = 3


class OutOfTime(Exception):
    """The time allowed for the simulation has run out."""


@dataclass(frozen=True)
class Effort:
    """How to simulate. With `always`, no numerical method is tried first."""

    seed: int = 1
    precision: float = 0.005
    seconds: float = 20.0
    always: bool = False

    def budget(self, share: float, progress: Progress) -> "Budget":
        return Budget(share * self.seconds, self.precision, progress)

    def random(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng(self.seed).spawn(purpose + 1)[purpose]


class Budget:
    """Wall-clock time for a simulation, the relative half-width at which it may stop, and its progress."""

    def __init__(self, seconds: float, precision: float, progress: Progress) -> None:
        self.seconds, self.precision, self.progress = seconds, precision, progress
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

    def is_met_by(self, error: float) -> bool:
        self.precision_done = (self.precision / max(error, self.precision)) ** 2
        return error <= self.precision

    @property
    def notes(self) -> tuple[str, ...]:
        late = bool(0 < self.precision_done < 1)
        return (f"Time ran out before the intervals had narrowed to {100 * self.precision:g}%.",) * late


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
        self.place = np.argsort(order)[: len(moves.source)]
        """Where each move of the net stands in these tables."""
        self.speeds = net.speeds()[:, self.clocks].T.copy() if net.has_speeds() else None
        # States that belong to the same shares are recorded together.
        first, column = equal_columns(np.vstack([net.shares[:, net.origin], net.failed]))
        self.column, self.shares = column, net.shares[:, net.origin[first]]
        self.alive = ~net.failed[first]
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

    def beginning(self, size: int) -> tuple[Ints, Floats]:
        """Each lane's first state, and what is left of its clocks."""
        net = self.net
        several = len(net.starts) > 1
        state = (
            self.random.choice(net.starts, size, p=net.chances[:, 0]) if several else net.starts.repeat(size)
        )
        left = np.full((len(self.clocks), size), np.inf)
        for times, law, held in zip(left, self.laws, net.running[:, self.clocks][state].T, strict=True):
            times[held] = law.sample(self.random, int(held.sum()))
        return state, left

    def step(self, state: Ints, left: Floats, remaining: Floats) -> tuple[Floats, Ints]:
        """Each lane's wait and move. `left` and `remaining` are brought up to date in place."""
        wait = self.mean_stay.take(state)
        if self.has_rates:
            wait *= self.random.standard_exponential(len(state))
        cause = np.zeros(len(state), np.uint8 if self.causes < 256 else np.intp)
        speeds = None if self.speeds is None else self.speeds.take(state, axis=1)
        due = (
            left
            if speeds is None
            else np.divide(left, speeds, out=np.full_like(left, np.inf), where=speeds > 0)
        )
        for number, until in enumerate((*due, remaining), 1):
            sooner = until + self.slack < wait if self.slack else until < wait
            np.maximum(cause, sooner * cause.dtype.type(number), out=cause)
            np.minimum(wait, until, out=wait)
        for first, second in self.rivals:
            self._check_tie(first, second, state[(cause == first + 1) & (due[second] <= wait + self.slack)])
        slot = np.add(state * self.causes, cause)
        if self.branches > _MOST_BRANCHES_SCANNED:
            move = np.searchsorted(self.ladder, slot + self.random.uniform(1e-9, 1 - 1e-9, len(state)))
        else:
            move = self.first.take(slot)
            draw = self.random.random(len(state)) if self.branches > 1 else None
            for _ in range(self.branches - 1):
                move += self.threshold.take(move) <= draw
        remaining -= wait
        left -= wait if speeds is None else np.minimum(wait * speeds, left)
        for times, law, fresh, stopping in zip(left, self.laws, self.fresh, self.stopping, strict=True):
            times += stopping.take(move)
            starting = fresh.take(move).nonzero()[0]
            times[starting] = law.sample(self.random, len(starting))
        return wait, move

    def _check_tie(self, first: int, second: int, states: Ints) -> None:
        self.ties += len(states)
        if len(states) and self.ties >= _TIES_BEYOND_CHANCE:
            clocks = (self.net.clocks[self.clocks[row]] for row in (first, second))
            raise tie(next(clocks), next(clocks), f" (in state {self.net.name(states[0])})")
