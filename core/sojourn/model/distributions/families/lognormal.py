"""The lognormal distribution: log(t) is normal, with mean mu and standard deviation sigma."""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import ANY, POSITIVE
from sojourn.model.distributions.family import Family, Formulas
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class Lognormal(Family):
    mu: float
    sigma: float

    name, title = "lognormal", "lognormal"
    fields = {"mu": ANY, "sigma": POSITIVE}
    meanings = {"mu": "The mean of the logarithm", "sigma": "The standard deviation of the logarithm"}

    def _score(self, t: Floats) -> Floats:
        return (np.log(t) - self.mu) / self.sigma

    def pdf(self, t: Floats) -> Floats:
        return np.exp(-0.5 * self._score(t) ** 2) / (t * self.sigma * math.sqrt(math.tau))

    def sf(self, t: Floats) -> Floats:
        return np.asarray(special.ndtr(-self._score(t)))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(special.ndtr(self._score(t)))

    def log_pdf(self, t: Floats) -> Floats:
        return -0.5 * self._score(t) ** 2 - np.log(t * self.sigma * math.sqrt(math.tau))

    def log_sf(self, t: Floats) -> Floats:
        return np.asarray(special.log_ndtr(-self._score(t)))

    def moments(self) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            variance = np.square(self.sigma)
            mean = np.exp(self.mu + variance / 2)
            return float(mean), float(mean * np.sqrt(np.expm1(variance)))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return np.exp(self.mu + self.sigma * random.standard_normal(size))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "exp({mu})*exp({sigma}^2/2)".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"mu": f"log({mean}/sqrt({1 + cv * cv!r}))", "sigma": math.sqrt(math.log1p(cv * cv))}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        return cls.likelihood(sample).by_location_and_spread(lambda mu, sigma: {"mu": mu, "sigma": sigma})
