"""The gamma distribution: f(t) = rate·(rate·t)^(shape − 1)·exp(−rate·t)/Γ(shape)."""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.family import Family, Formulas, Stages
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class Gamma(Family):
    shape: float
    rate: float

    name, title = "gamma", "gamma"
    fields = {"shape": POSITIVE, "rate": POSITIVE}

    def pdf(self, t: Floats) -> Floats:
        return np.asarray(self.rate * np.exp(self._log_standard_pdf(self.rate * t)))

    def log_pdf(self, t: Floats) -> Floats:
        return np.asarray(np.log(self.rate) + self._log_standard_pdf(self.rate * t))

    def _log_standard_pdf(self, x: Floats) -> Floats:
        k = self.shape
        if k < 100:
            return np.asarray(special.xlogy(k - 1, x) - x - special.gammaln(k))
        # Stirling's form: the plain one subtracts numbers of size k log k.
        correction = np.log(k * math.tau) / 2 + 1 / (12 * k) - 1 / (360 * k**3) + 1 / (1260 * k**5)
        return np.asarray((k - 1) * np.log(x / k) - k * (x / k - 1) - correction)

    def log_sf(self, t: Floats) -> Floats:
        # Where the survival underflows, two terms of its asymptotic series: exact for shapes 1 and 2.
        x, survival = self.rate * t, self.sf(t)
        far = self._log_standard_pdf(x) + np.log1p((self.shape - 1) / x)
        return np.where(survival > 1e-300, np.log(survival), far)

    def sf(self, t: Floats) -> Floats:
        return np.asarray(special.gammaincc(self.shape, self.rate * t))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(special.gammainc(self.shape, self.rate * t))

    def moments(self) -> tuple[float, float]:
        if self.rate == 0:
            return math.inf, math.inf
        return self.shape / self.rate, math.sqrt(self.shape) / self.rate

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.standard_gamma(self.shape, size) / self.rate

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "{shape}/{rate}".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"shape": 1 / (cv * cv), "rate": f"{1 / (cv * cv)!r}/{mean}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        return cls.likelihood(sample).by_location_and_spread(
            lambda location, cv: {"shape": cv**-2, "rate": cv**-2 * np.exp(-location)}, of_mean=True
        )

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        return np.where(fields["shape"] % 1 == 0, fields["shape"], 0.0)

    @staticmethod
    def stages(fields: Formulas, count: int) -> Stages:
        last = (np.arange(count) == count - 1)[:, None]
        return Stages(last * fields["rate"], ~last * fields["rate"])
