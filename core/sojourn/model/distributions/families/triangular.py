"""The triangular distribution: the density rises straight from low to mode, and falls straight to high."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.families.empirical import Empirical
from sojourn.model.distributions.family import Conflict, Family, Formulas, beyond_reach
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, Fields
from sojourn.model.distributions.sample import Sample

_MODES_AT_ONCE = 12


@dataclass(frozen=True)
class Triangular(Family):
    low: float
    mode: float
    high: float

    name, title, usual_cv = "triangular", "triangular", 0.25
    fields = {"low": NOT_NEGATIVE, "mode": NOT_NEGATIVE, "high": NOT_NEGATIVE}
    meanings = {"mode": "The likeliest duration"}
    has_aic = False

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls(**fields) if fields["low"] < fields["high"] else Empirical((fields["low"],))

    def _sides(self, t: Floats) -> tuple[Floats, Floats]:
        """The density's share of its peak on the rising and the falling side, with t held to each."""
        low, mode, high = self.low, self.mode, self.high
        rising = (np.clip(t, low, mode) - low) / (mode - low) if mode > low else np.ones_like(t)
        falling = (high - np.clip(t, mode, high)) / (high - mode) if high > mode else np.ones_like(t)
        return rising, falling

    def pdf(self, t: Floats) -> Floats:
        rising, falling = self._sides(t)
        return ((t >= self.low) & (t <= self.high)) * 2 * rising * falling / (self.high - self.low)

    def cdf(self, t: Floats) -> Floats:
        (rising, falling), past = self._sides(t), np.clip(t, self.mode, self.high) - self.mode
        area = (self.mode - self.low) * rising**2 + past * (1 + falling)
        return np.where(t < self.high, area / (self.high - self.low), 1.0)

    def sf(self, t: Floats) -> Floats:
        (rising, falling), ahead = self._sides(t), self.mode - np.clip(t, self.low, self.mode)
        area = (self.high - self.mode) * falling**2 + ahead * (1 + rising)
        return np.where(t > self.low, area * (t < self.high) / (self.high - self.low), 1.0)

    def moments(self) -> tuple[float, float]:
        low, mode, high = self.low, self.mode, self.high
        return (low + mode + high) / 3, math.hypot(mode - low, high - mode, high - low) / 6

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.triangular(self.low, self.mode, self.high, size)

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(sorted({self.low, self.mode, self.high}))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "({low} + {mode} + {high})/3".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        """Symmetric while low stays above 0; wider ones lean to the left."""
        if cv * cv > 0.5 + 1e-12:
            raise beyond_reach("triangular", "at most 0.707 times")
        if (half := math.sqrt(6) * cv) <= 1:
            shares = (1 - half, 1.0, 1 + half)
        else:
            lean = min(math.sqrt(6 * cv * cv - 0.75), 1.5)
            shares = (0.0, 1.5 - lean, 1.5 + lean)
        return {
            field: share and f"{share!r}*{mean}"
            for field, share in zip(Triangular.fields, shares, strict=True)
        }

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        """The likelihood has a cusp wherever the mode is one of the durations, so those are tried."""
        first, last = sample.different().first_end, sample.greatest_age
        likelihood, modes, width = cls.likelihood(sample), sample.everything.times, last - first

        def fields_at(below: float, above: float, place: float) -> Fields:
            low, high = max(first - width * below**2, 0), last + width * above**2
            return {"low": low, "mode": min(max(first + width * place, low), high), "high": high}

        @cache
        def with_mode(at: int) -> tuple[float, list[float]]:
            place = (modes[at] - first) / width
            point, height = likelihood.highest(lambda *x: fields_at(x[0], x[1], place), [0.3, 0.3], 1e-3)
            return height, [*point, place]

        left, right = 0, len(modes) - 1
        while True:
            tried = np.unique(np.linspace(left, right, _MODES_AT_ONCE).round()).astype(int).tolist()
            best = max(range(len(tried)), key=lambda at: with_mode(tried[at]))
            if right - left < _MODES_AT_ONCE:
                break
            left, right = tried[max(best - 2, 0)], tried[min(best + 2, len(tried) - 1)]
        point, height = likelihood.highest(fields_at, with_mode(tried[best])[1])
        return FieldEstimate({name: float(value) for name, value in fields_at(*point).items()}, height, 3)

    @staticmethod
    def conflict(fields: Formulas) -> Conflict:
        low, mode, high = fields["low"], fields["mode"], fields["high"]
        return (
            (low > mode) | (mode > high),
            lambda at: (
                f"its mode ({mode[at]:.10g}) must lie from low ({low[at]:.10g}) to high ({high[at]:.10g})."
            ),
        )
