"""The instants at which a period begins with positive probability, as after a chain of fixed times."""

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.progress import Progress
from sojourn.solver.net import NoExactMethod
from sojourn.solver.numerics.arrays import spread
from sojourn.solver.numerics.convolution import powers
from sojourn.solver.regenerative.kernel import Kernel

SLACK = 1e-11
"""Long sums of fixed times that differ by less than this share are one instant."""

_MOST_ARRIVALS = 400_000


@dataclass(frozen=True)
class Instants:
    """`chances` is [instant, period], and `so_far` holds their sums before each instant and after all."""

    kernel: Kernel
    times: Floats
    chances: Floats
    so_far: Floats

    def passed(self, times: Floats, after: bool) -> Ints:
        """How many instants lie before each time, or with `after` at it too."""
        if after:
            return np.searchsorted(self.times, times * (1 + SLACK), "right")
        return np.searchsorted(self.times, times * (1 - SLACK), "left")

    def add_moments(self, moments: Floats, times: Floats, after: bool) -> int:
        """Add the periods still under way to `moments`, [time, panel, power, period]; return their number."""
        edges, lags = self.kernel.edges, self.kernel.lags
        first = np.searchsorted(self.times, times * (1 - SLACK) - edges[-1])
        row, offset = spread(np.maximum(self.passed(times, after) - first, 0))
        if len(row):
            instant, slack = first[row] + offset, SLACK * times[row]
            age = times[row] - self.times[instant]
            lag = lags[np.searchsorted((lags[1:] + lags[:-1]) / 2, age)]
            age = np.where(abs(age - lag) <= slack, lag, age)
            panel = np.maximum(np.searchsorted(edges, age, "right" if after else "left") - 1, 0)
            running = panel < len(edges) - 1
            row, instant, age, panel = row[running], instant[running], age[running], panel[running]
            place = 2 * (age - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
            values = powers(place, moments.shape[2]).T[:, :, None] * self.chances[instant, None]
            np.add.at(moments, (row, panel), values)
        return len(row)


def find_instants(kernel: Kernel, horizon: float, faintest: float, progress: Progress) -> Instants:
    """Those fainter than `faintest` are left out, and the balance spreads them into the density."""
    periods = len(kernel.means)
    at_once = np.linalg.inv(np.eye(periods) - kernel.jumps[0])
    order = count()
    waiting = [(0.0, next(order), kernel.initial[:periods])] if kernel.initial[:periods].any() else []
    times, chances = [], []
    while waiting and waiting[0][0] <= horizon * (1 + SLACK):
        time, number, arriving = heapq.heappop(waiting)
        while waiting and waiting[0][0] <= time * (1 + SLACK / 2):
            arriving = arriving + heapq.heappop(waiting)[2]
        if number > _MOST_ARRIVALS or len(waiting) > _MOST_ARRIVALS:
            raise NoExactMethod("The fixed times add up to too many different instants to follow exactly.")
        progress(0.0)
        times.append(time)
        chances.append(arriving @ at_once)
        later = chances[-1] @ kernel.jumps[1:]
        for lag in np.flatnonzero(later.sum(axis=1) > faintest).tolist():
            heapq.heappush(waiting, (time + kernel.lags[lag + 1], next(order), later[lag]))
    table = np.reshape(chances, (len(times), periods))
    return Instants(kernel, np.array(times), table, np.vstack([np.zeros(periods), table.cumsum(axis=0)]))
