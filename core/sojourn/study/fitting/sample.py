"""Right-censored durations, and their Kaplan-Meier curve."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sojourn.model.compiled import Bools, Floats
from sojourn.model.spreads import SCORE_95


class Tally(NamedTuple):
    """Distinct durations in rising order, and how often each occurs."""

    times: Floats
    counts: Floats

    @staticmethod
    def of(durations: Floats) -> "Tally":
        times, counts = np.unique(durations, return_counts=True)
        return Tally(times, counts.astype(float))

    def total(self, values: Floats | float = 1.0) -> float:
        return float(np.sum(self.counts * values))


@dataclass(frozen=True)
class Sample:
    ended: Tally
    running: Tally

    @staticmethod
    def of(durations: Floats, censored: Bools) -> "Sample":
        # What has run for no time at all says nothing.
        return Sample(Tally.of(durations[~censored]), Tally.of(durations[censored & (durations > 0)]))

    @property
    def everything(self) -> Tally:
        return Tally(*map(np.concatenate, zip(self.ended, self.running, strict=True)))

    @property
    def exposure(self) -> float:
        """The total time observed."""
        return self.everything.total(self.everything.times)


class SurvivalCurve(NamedTuple):
    """Steps: each value holds from its time to the next. `low` and `high` bound it at 95%."""

    times: Floats
    survival: Floats
    low: Floats
    high: Floats


def kaplan_meier(sample: Sample) -> SurvivalCurve:
    """The product-limit estimate, with Greenwood's variance on the scale log(-log S)."""
    (times, ended), running = sample.ended, sample.running
    # One that is censored at the very time of an end was still at risk then.
    later = np.append(np.cumsum(running.counts[::-1])[::-1], 0)[np.searchsorted(running.times, times)]
    at_risk = np.cumsum(ended[::-1])[::-1] + later
    survival = np.cumprod(1 - ended / at_risk)
    with np.errstate(all="ignore"):
        spread = np.sqrt(np.cumsum(ended / (at_risk * (at_risk - ended)))) / -np.log(survival)
        low, high = (np.nan_to_num(survival ** np.exp(sign * SCORE_95 * spread)) for sign in (1, -1))
    steps = [np.concatenate([[1], values, values[-1:]]) for values in (survival, low, high)]
    return SurvivalCurve(np.concatenate([[0], times, [sample.everything.times.max()]]), *steps)
