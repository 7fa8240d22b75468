"""The chain of regeneration points: long-run visits and the mean time to failure.

Both are read off stationary vectors, which keeps them free of subtraction.
"""

from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import Bools, Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.numerics.arrays import closed_classes, sum_by
from sojourn.solver.numerics.elimination import stationary


class Timeless(Exception):
    """The chain can circle for ever through `node` with no time passing."""

    def __init__(self, node: int) -> None:
        self.node = node


@dataclass(frozen=True)
class SemiMarkovProcess:
    """A visit to a node lasts `duration` and takes each edge `flow` times, on average.

    Scaling both for one node changes nothing, so a state with only rates has them as flows, and duration 1.
    """

    start: int
    source: Ints
    target: Ints
    flow: Floats
    duration: Floats
    progress: Progress

    def visits(self) -> tuple[Floats, float]:
        """Visits to each node per unit time in the long run, and their relative error."""
        reached, closed = closed_classes(len(self.duration), self.source, self.target, self.start)
        chances, error = self._chances(reached, closed)
        visits = np.zeros(self.duration.shape, self.flow.dtype)
        worst = 0.0
        sizes = np.bincount(closed[closed >= 0])
        alone = (closed >= 0) & (sizes[closed] == 1)
        visits[alone] = 1
        for number in np.flatnonzero(sizes > 1):
            members = closed == number
            visits[members], class_error = self._stationary(members, self.target)
            worst = max(worst, class_error)
        nodes = np.flatnonzero(closed >= 0)
        lengths = sum_by(closed[nodes], visits[nodes] * self.duration[nodes], len(sizes))
        if (timeless := (lengths == 0).any(axis=1)[closed[nodes]]).any():
            raise Timeless(int(nodes[timeless][0]))
        visits[nodes] *= (chances / lengths)[closed[nodes]]
        return visits, error + worst

    def mean_time_to(self, failing: Bools) -> tuple[Floats | None, float]:
        """The mean time until a failing edge is taken; None where that is not certain.

        Sending those edges back to the start makes it the time per failure in the long run.
        """
        target = np.where(failing, self.start, self.target)
        reached, closed = closed_classes(len(self.duration), self.source, target, self.start)
        failing = failing & reached[self.source]
        if closed[self.start] < 0 or not failing.any():
            return None, 0.0
        visits = np.zeros(self.duration.shape, self.flow.dtype)
        visits[reached], error = self._stationary(reached, target)
        failures = (visits[self.source[failing]] * self.flow[failing]).sum(axis=0)
        return (visits * self.duration).sum(axis=0) / failures, error

    def _chances(self, reached: Bools, closed: Ints) -> tuple[Floats, float]:
        """The chance of each closed class: its share of the endings if each led back to the start."""
        if closed.max() == 0:
            return np.ones((1, self.flow.shape[1])), 0.0
        passing = reached & (closed < 0)
        ending = passing[self.source] & (closed[self.target] >= 0)
        visits = np.zeros(self.duration.shape, self.flow.dtype)
        visits[passing], error = self._stationary(passing, np.where(ending, self.start, self.target))
        endings = visits[self.source[ending]] * self.flow[ending]
        shares = sum_by(closed[self.target[ending]], endings, closed.max() + 1)
        return shares / shares.sum(axis=0), error

    def _stationary(self, members: Bools, target: Ints) -> tuple[Floats, float]:
        number = np.cumsum(members) - 1
        inside = members[self.source]
        source, flow = number[self.source[inside]], self.flow[inside]
        return stationary(int(number[-1]) + 1, source, number[target[inside]], flow, self.progress)
