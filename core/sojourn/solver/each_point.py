"""Methods that take one point at a time, after its fixed times are put on a calendar."""

from collections.abc import Callable

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.calendar import on_calendar
from sojourn.solver.interface import Estimate, Method, Timeline
from sojourn.solver.net import Net


class EachPoint(Method):
    def __init__(self, set_up: Callable[[Net], Method], net: Net) -> None:
        self.set_up, self.net = set_up, net
        self.first = self._at(0)
        self.name, self.seconds, self.promised_error = (
            self.first.name,
            self.first.seconds,
            self.first.promised_error,
        )

    def _at(self, point: int) -> Method:
        return self.set_up(on_calendar(self.net.at(np.array([point])) if self.net.points > 1 else self.net))

    def long_run(self, progress: Progress) -> Estimate:
        return self._joined(lambda method, share: method.long_run(share), progress)

    def mtsf(self, progress: Progress) -> Estimate:
        return self._joined(lambda method, share: method.mtsf(share), progress)

    def ttf_deviation(self, progress: Progress) -> Estimate:
        return self.first.ttf_deviation(progress)

    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        return self.first.over_time(times, progress)

    def _joined(self, task: Callable[[Method, Progress], Estimate], progress: Progress) -> Estimate:
        count = self.net.points
        parts = [
            task(
                self._at(point) if point else self.first,
                part_of(progress, point / count, (point + 1) / count),
            )
            for point in range(count)
        ]
        return Estimate(
            np.hstack([part.values for part in parts]), np.concatenate([part.error for part in parts])
        )
