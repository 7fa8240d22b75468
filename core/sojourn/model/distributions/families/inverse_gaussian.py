"""The inverse Gaussian distribution: f(t) = √(shape/2πt³)·exp(−shape·(t − mean)²/(2·mean²·t))."""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.family import Family, Formulas
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class InverseGaussian(Family):
    mean: float
    shape: float

    name, title = "inverse_gaussian", "inverse Gaussian"
    fields = {"mean": POSITIVE, "shape": POSITIVE}

    def _scores(self, t: Floats) -> tuple[Floats, Floats]:
        root = np.sqrt(self.shape / 2) / np.sqrt(t)
        return np.clip(root * (t / self.mean - 1), -1e100, 1e100), root * (t / self.mean + 1)

    def pdf(self, t: Floats) -> Floats:
        return np.exp(self.log_pdf(t))

    def log_pdf(self, t: Floats) -> Floats:
        return np.asarray(np.log(self.shape / math.tau) / 2 - self._scores(t)[0] ** 2 - 1.5 * np.log(t))

    def log_sf(self, t: Floats) -> Floats:
        below, above = self._scores(t)
        late = np.log((special.erfcx(abs(below)) - special.erfcx(above)) / 2) - below**2
        return np.where(below > 0, late, np.log(self.sf(t)))

    def sf(self, t: Floats) -> Floats:
        below, above = self._scores(t)
        late = np.exp(-(below**2)) * (special.erfcx(abs(below)) - special.erfcx(above))
        early = special.erfc(below) - np.exp(-(below**2)) * special.erfcx(above)
        return np.asarray(np.maximum(np.where(below > 0, late, early), 0) / 2)

    def cdf(self, t: Floats) -> Floats:
        below, above = self._scores(t)
        return np.asarray((special.erfc(-below) + np.exp(-(below**2)) * special.erfcx(above)) / 2)

    def moments(self) -> tuple[float, float]:
        return self.mean, self.mean * math.sqrt(self.mean / self.shape)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.wald(self.mean, self.shape, size)

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return str(fields["mean"])

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"mean": mean, "shape": f"{mean}/{cv * cv!r}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        likelihood, ended = cls.likelihood(sample.positive().different()), sample.ended
        if len(sample.running.times) or not sample.is_right_censored_only:
            return likelihood.by_location_and_spread(
                lambda location, cv: {"mean": np.exp(location), "shape": np.exp(location) / cv**2},
                of_mean=True,
            )
        # The closed form holds where very skewed data leave the peak too flat to be searched for.
        ratios = ended.times / sample.mean
        variance = ended.total((ratios - 1) ** 2 / ratios) / ended.total()
        fields = {"mean": sample.mean, "shape": sample.mean / variance}
        covariance = np.diag([variance, 2]) / ended.total()
        return FieldEstimate(fields, likelihood.logarithm(fields), 2, tuple(fields), covariance)
