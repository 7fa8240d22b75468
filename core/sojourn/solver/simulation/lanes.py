"""Copies of the system that run side by side, and the record of what they did."""

from collections.abc import Callable

import numpy as np

from sojourn.model.arrays import Bools, Floats, Ints
from sojourn.solver.net import timeless
from sojourn.solver.simulation.engine import Engine

_STEPS_BETWEEN_CHECKS = 8
_STEPS_WITHOUT_TIME = 8192


class Lanes:
    """`dwelt` is the time in each state of the net and `taken` the count of each move, over all lanes."""

    def __init__(self, engine: Engine, size: int) -> None:
        self.engine = engine
        self.state, self.left = engine.beginning(size)
        self.clear_record()

    def clear_record(self) -> None:
        engine, size = self.engine, len(self.state)
        self.spent, self.counted = np.zeros((size, len(engine.alive))), np.zeros((len(engine.counts), size))
        self.dwelt, self._taken = np.zeros(engine.net.size), np.zeros(len(engine.target))

    def record(self) -> Floats:
        """The time in each share, then each tag's count: a column for each lane."""
        return np.vstack([self.engine.shares @ self.spent.T, self.counted])

    @property
    def taken(self) -> Floats:
        return self._taken[self.engine.place]

    @property
    def failed(self) -> Bools:
        return self.engine.net.failed[self.state]

    @property
    def lived(self) -> Floats:
        return np.asarray(self.spent @ self.engine.alive)

    def keep(self, size: int) -> None:
        self.state, self.left = self.state[:size], self.left[:, :size]

    def advance(self, durations: Floats | float, check: Callable[[], None]) -> None:
        """Run each lane for its duration, events at the very end included."""
        engine, spent = self.engine, self.spent.reshape(-1)
        lanes = np.arange(len(self.state))
        remaining = np.zeros(len(lanes)) + durations
        while len(lanes):
            state, left = self.state[lanes], self.left.take(lanes, axis=1)
            steps, passed, going = 0, np.zeros(len(lanes)), True
            while going:
                trail: list[tuple[Ints, Floats, Ints]] = []
                while going and len(trail) < _STEPS_BETWEEN_CHECKS:
                    wait, move = engine.step(state, left, remaining)
                    trail.append((state, wait, move))
                    state, busy = engine.target.take(move), engine.real.take(move)
                    engine.events += (active := busy.sum())
                    # Lanes that have arrived are dropped once they are many.
                    going = active >= 0.75 * len(lanes)
                states, waits, moves = (np.array(column) for column in zip(*trail, strict=True))
                np.add.at(
                    spent, (lanes * len(engine.alive) + engine.column.take(states)).ravel(), waits.ravel()
                )
                np.add.at(self.dwelt, states.ravel(), waits.ravel())
                np.add.at(self._taken, moves.ravel(), 1.0)
                for total, counts in zip(self.counted, engine.counts, strict=True):
                    total[lanes] += counts.take(moves).sum(axis=0)
                self.state[lanes] = state
                check()
                steps, passed = steps + len(trail), passed + wait
                if steps % _STEPS_WITHOUT_TIME == 0:
                    if (stuck := (passed == 0) & (busy > 0)).any():
                        raise timeless(engine.net, state[stuck][0])
                    passed[:] = 0
            self.left[:, lanes] = left
            lanes, remaining = lanes[busy > 0], remaining[busy > 0]
