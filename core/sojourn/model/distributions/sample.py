"""Right-censored durations."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.model.distributions.maximum_likelihood import NoFit

# Durations that agree to six digits are one reading, written twice.
_LEAST_SPREAD = 1e-6


class Durations(NamedTuple):
    """Distinct durations in rising order, and how often each occurs."""

    times: Floats
    counts: Floats

    @staticmethod
    def of(durations: Floats) -> "Durations":
        times, counts = np.unique(durations, return_counts=True)
        return Durations(times, counts.astype(float))

    def total(self, values: Floats | float = 1.0) -> float:
        return float(np.sum(self.counts * values))


@dataclass(frozen=True)
class Sample:
    ended: Durations
    running: Durations

    @staticmethod
    def of(durations: Floats, censored: Bools) -> "Sample":
        # What has run for no time at all says nothing.
        return Sample(Durations.of(durations[~censored]), Durations.of(durations[censored & (durations > 0)]))

    @property
    def everything(self) -> Durations:
        return Durations(*map(np.concatenate, zip(self.ended, self.running, strict=True)))

    @property
    def exposure(self) -> float:
        """The total time observed."""
        return self.everything.total(self.everything.times)

    @property
    def mean(self) -> float:
        """The mean that an exponential distribution would have."""
        return self.exposure / self.ended.total()

    def positive(self) -> "Sample":
        if self.ended.times[0] == 0:
            raise NoFit("a duration of 0 has no likelihood under it.")
        return self

    def different(self) -> "Sample":
        if self.everything.times.max() <= self.ended.times[0] * (1 + _LEAST_SPREAD):
            raise NoFit("it needs durations that differ.")
        return self
