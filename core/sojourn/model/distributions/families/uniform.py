"""The uniform distribution: every time from low to high is as likely as any other."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.families.empirical import Empirical
from sojourn.model.distributions.family import Conflict, Family, Formulas, beyond_reach
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, Fields
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class Uniform(Family):
    low: float
    high: float

    name, title = "uniform", "uniform"
    fields = {"low": NOT_NEGATIVE, "high": NOT_NEGATIVE}
    has_aic = False

    def pdf(self, t: Floats) -> Floats:
        return ((t > self.low) & (t < self.high)) / (self.high - self.low)

    def sf(self, t: Floats) -> Floats:
        return np.clip((self.high - t) / (self.high - self.low), 0, 1)

    def cdf(self, t: Floats) -> Floats:
        return np.clip((t - self.low) / (self.high - self.low), 0, 1)

    def moments(self) -> tuple[float, float]:
        return (self.low + self.high) / 2, (self.high - self.low) / math.sqrt(12)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.uniform(self.low, self.high, size)

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.low, self.high

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls(**fields) if fields["low"] < fields["high"] else Empirical((fields["low"],))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "({low} + {high})/2".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        if (half := math.sqrt(3 * (cv * cv))) > 1 + 1e-12:
            raise beyond_reach("uniform", "at most 0.577 times")
        return {"low": f"{max(0.0, 1 - half)!r}*{mean}", "high": f"{1 + half!r}*{mean}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        from scipy import optimize

        first, last = sample.different().first_end, sample.greatest_age
        if not sample.is_right_censored_only:

            def fields_at(below: float, above: float) -> Fields:
                span = last - first
                return {"low": max(first - span * below**2, 0.0), "high": last + span * above**2}

            point, height = cls.likelihood(sample).highest(fields_at, [0.3, 0.3])
            return FieldEstimate(fields_at(*point), height, 2)
        low, high = sample.ended.times[[0, -1]]
        beyond = sample.running.times > low
        ages, counts = sample.running.times[beyond] - low, sample.running.counts[beyond]
        ended, width = sample.ended.total(), high - low
        if len(ages):
            # The likelihood rises with the width until the oldest has used up this share of it.
            def slope(share: float) -> float:
                return float(counts @ (ages * share / (ages[-1] - ages * share)) - ended)

            width = max(width, ages[-1] / optimize.brentq(slope, 0, 1 - 1e-12, xtol=1e-15))
        height = counts @ np.log1p(-ages / width) - ended * math.log(width)
        return FieldEstimate({"low": float(low), "high": float(low + width)}, float(height), 2)

    @staticmethod
    def conflict(fields: Formulas) -> Conflict:
        low, high = fields["low"], fields["high"]
        return low > high, lambda at: f"low ({low[at]:.10g}) must not be above high ({high[at]:.10g})."
