"""Independent groups of units that run together, until the system that they make up first fails."""

from collections.abc import Callable, Sequence

import numpy as np

from sojourn.model.arrays import Bools, Floats, Ints
from sojourn.solver.numerics.radau_mesh import SAME_INSTANT
from sojourn.solver.simulation.engine import Engine


class JointRuns:
    """Each group's next move is drawn ahead, and a lane takes the earliest of them.

    `copies` says how many groups each engine runs. `works` takes the states [group, lane].
    """

    def __init__(
        self, engines: Sequence[Engine], copies: Sequence[int], works: Callable[[Ints], Bools], size: int
    ) -> None:
        self.engines, self.works, self.now = engines, works, 0.0
        self.owner = np.repeat(np.arange(len(engines)), copies)
        self.first = np.cumsum([0, *copies])
        states, self.left = zip(
            *(e.beginning(n * size) for e, n in zip(engines, copies, strict=True)), strict=True
        )
        self.state = np.concatenate(states).reshape(-1, size)
        self.next_state, self.due = self.state.copy(), np.zeros((size, len(self.state)))
        self._draw(*np.indices(self.state.shape).reshape(2, -1))
        self.failed = ~works(self.state)
        self.lived: Floats = np.zeros(size)

    def _draw(self, groups: Ints, lanes: Ints) -> None:
        for number, engine in enumerate(self.engines):
            chosen = np.flatnonzero(self.owner[groups] == number)
            group, lane = groups[chosen], lanes[chosen]
            places = (group - self.first[number]) * len(self.due) + lane
            left = self.left[number].take(places, axis=1)
            wait, move = engine.step(self.state[group, lane], left, np.full(len(lane), 1e300))
            self.left[number][:, places], self.next_state[group, lane] = left, engine.target[move]
            self.due[lane, group] += wait

    def advance(self, durations: float, check: Callable[[], None]) -> None:
        self.now += durations
        lanes = np.flatnonzero(~self.failed)
        while len(lanes):
            due = self.due[lanes]
            # At a tie the group that is listed first goes first.
            times = due.min(axis=1)
            groups = (due <= times[:, None] * (1 + SAME_INSTANT)).argmax(axis=1)
            self.lived[lanes] = np.minimum(times, self.now)
            groups, lanes = groups[times <= self.now], lanes[times <= self.now]
            self.state[groups, lanes] = self.next_state[groups, lanes]
            self._draw(groups, lanes)
            self.failed[lanes] = ~self.works(self.state[:, lanes])
            lanes = lanes[~self.failed[lanes]]
            check()
