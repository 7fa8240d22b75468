"""The log-logistic distribution: S(t) = 1/(1 + (t/scale)^shape).

Its tail is a power law: the mean is infinite up to a shape of 1, and the variance up to 2.
"""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.family import Family, Formulas, shape_for
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class Loglogistic(Family):
    shape: float
    scale: float

    name, title = "loglogistic", "log-logistic"
    fields = {"shape": POSITIVE, "scale": POSITIVE}
    meanings = {"shape": "Survival is 1/(1 + (t/scale)^shape)", "scale": "The median"}

    def _log_odds(self, t: Floats) -> Floats:
        return np.asarray(self.shape * (np.log(t) - np.log(self.scale)))

    def sf(self, t: Floats) -> Floats:
        return np.asarray(special.expit(-self._log_odds(t)))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(special.expit(self._log_odds(t)))

    def pdf(self, t: Floats) -> Floats:
        return self.shape * self.sf(t) * self.cdf(t) / t

    def log_sf(self, t: Floats) -> Floats:
        return np.asarray(-np.logaddexp(0, self._log_odds(t)))

    def log_pdf(self, t: Floats) -> Floats:
        return np.log(self.shape / t) + self._log_odds(t) + 2 * self.log_sf(t)

    def moments(self) -> tuple[float, float]:
        angle = math.pi / self.shape
        mean = self.scale * angle / math.sin(angle) if self.shape > 1 else math.inf
        return mean, mean * math.sqrt(max(math.tan(angle) / angle - 1, 0)) if self.shape > 2 else math.inf

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self.scale * np.exp(random.logistic(size=size) / self.shape)

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        # Without the max, a shape below 1 would seem to have a mean.
        return "{scale}*gamma(1 + 1/{shape})*gamma(max(0, 1 - 1/{shape}))".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        shape = round(shape_for(cv, lambda shape: Loglogistic(shape, 1), 200, 2), 12)
        return {"shape": shape, "scale": f"{mean}/gamma(1 + 1/{shape!r})/gamma(1 - 1/{shape!r})"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        return cls.likelihood(sample).by_location_and_spread(
            lambda location, spread: {"shape": 1 / spread, "scale": np.exp(location)}
        )
