"""The empirical distribution: equally likely durations."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.family import Family, Formulas, beyond_reach
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample

_MOST_SAMPLES = 1_000_000


@dataclass(frozen=True)
class Empirical(Family):
    samples: tuple[float, ...]

    name, title = "empirical", "empirical"
    fields = {"samples": NOT_NEGATIVE}
    has_aic = False

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(self.samples)

    def pdf(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def sf(self, t: Floats) -> Floats:
        return (len(self.samples) - np.searchsorted(self._sorted, t, side="right")) / len(self.samples)

    def cdf(self, t: Floats) -> Floats:
        return np.searchsorted(self._sorted, t, side="right") / len(self.samples)

    def moments(self) -> tuple[float, float]:
        return float(self._sorted.mean()), float(self._sorted.std())

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        if len(self.samples) == 1:
            return np.full(size, self.samples[0])
        return self._sorted[random.integers(len(self.samples), size=size)]

    @property
    def atoms(self) -> dict[float, float]:
        times, counts = np.unique(self._sorted, return_counts=True)
        return dict(zip(times.tolist(), (counts / len(self.samples)).tolist(), strict=True))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return f"({' + '.join(fields['samples'])})/{len(fields['samples'])}"

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        if cv > 1:
            raise beyond_reach("empirical", "at most")
        return {"samples": (f"{1 - cv!r}*{mean}", f"{1 + cv!r}*{mean}")}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        if len(sample.exact().running.times):
            raise NoFit("it cannot hold durations that had not ended.")
        if sample.ended.total() > _MOST_SAMPLES:
            raise NoFit(f"it holds at most {_MOST_SAMPLES:,} durations.")
        samples = np.repeat(sample.ended.times, sample.ended.counts.astype(int))
        return FieldEstimate({"samples": tuple(samples.tolist())}, math.nan, len(samples))
