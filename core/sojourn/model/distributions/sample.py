"""What was seen of some durations: their ends or bounds, and the ages from which they were watched."""

from dataclasses import dataclass
from functools import cached_property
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
    def of(durations: Floats, counts: Floats) -> "Durations":
        times, places = np.unique(durations, return_inverse=True)
        return Durations(times, np.bincount(places, counts, len(times)).astype(float))

    def total(self, values: Floats | float = 1.0) -> float:
        return float(np.sum(self.counts * values))

    def joined(self, other: "Durations") -> "Durations":
        return Durations.of(np.append(self.times, other.times), np.append(self.counts, other.counts))

    def beyond(self, age: float) -> "Durations":
        """What is left of those that outlast the age."""
        return Durations(self.times[self.times > age] - age, self.counts[self.times > age])


class Inspections(NamedTuple):
    """Durations that ended after `lower` and by `upper`. A lower bound of 0 is left censoring."""

    lower: Floats
    upper: Floats
    counts: Floats


@dataclass(frozen=True)
class Sample:
    """`running` is right-censored, `inspected` interval-censored, and `entries` left-truncated."""

    ended: Durations
    running: Durations
    inspected: Inspections
    entries: Durations

    @staticmethod
    def of(
        durations: Floats,
        censored: Bools,
        uppers: Floats | None = None,
        counts: Floats | None = None,
        entries: Floats | None = None,
    ) -> "Sample":
        """One that is not censored ended between its duration and its upper bound."""
        uppers = durations if uppers is None else uppers
        counts = np.ones(len(durations)) if counts is None else counts
        entries = np.zeros(len(durations)) if entries is None else entries
        # What was watched for no time at all says nothing.
        telling = (counts > 0) & ~(censored & (durations <= entries))

        def among(times: Floats, chosen: Bools) -> Durations:
            return Durations.of(times[chosen & telling], counts[chosen & telling])

        vague = telling & ~censored & (uppers > durations)
        bounds, places = np.unique(durations[vague] + 1j * uppers[vague], return_inverse=True)
        inspected = Inspections(bounds.real, bounds.imag, np.bincount(places, counts[vague]).astype(float))
        ended = among(durations, ~censored & ~vague)
        return Sample(ended, among(durations, censored), inspected, among(entries, entries > 0))

    @property
    def is_right_censored_only(self) -> bool:
        return not len(self.inspected.counts) and not len(self.entries.counts)

    @cached_property
    def ends(self) -> Durations:
        """All that ended, each inspection at its middle: good enough to start a search from."""
        lower, upper, counts = self.inspected
        return self.ended.joined(Durations((lower + upper) / 2, counts))

    @cached_property
    def everything(self) -> Durations:
        return self.ends.joined(self.running)

    @property
    def exposure(self) -> float:
        """The total time observed."""
        return self.everything.total(self.everything.times) - self.entries.total(self.entries.times)

    @property
    def mean(self) -> float:
        """The mean that an exponential distribution would have."""
        return self.exposure / self.ends.total()

    @property
    def first_end(self) -> float:
        """The least age by which one is known to have ended."""
        return float(np.append(self.ended.times, self.inspected.upper).min())

    @property
    def greatest_age(self) -> float:
        """The greatest age that one is known to have reached."""
        return float(np.concatenate([self.ended.times, self.running.times, self.inspected.lower]).max())

    def after(self, delay: float) -> "Sample":
        """The ages counted from the end of a delay, which is no longer than `first_end`."""
        lower, upper, counts = self.inspected
        return Sample(
            self.ended._replace(times=self.ended.times - delay),
            self.running.beyond(delay),
            Inspections(np.maximum(lower - delay, 0), upper - delay, counts),
            self.entries.beyond(delay),
        )

    def positive(self) -> "Sample":
        if self.first_end == 0:
            raise NoFit("a duration of 0 has no likelihood under it.")
        return self

    def different(self) -> "Sample":
        if self.greatest_age <= self.first_end * (1 + _LEAST_SPREAD):
            raise NoFit("it needs durations that differ.")
        return self

    def exact(self) -> "Sample":
        if not self.is_right_censored_only:
            raise NoFit("it needs exact durations, each watched from its start.")
        return self
