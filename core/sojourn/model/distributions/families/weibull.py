"""The Weibull distribution: S(t) = exp(−(t/scale)^shape)."""

from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Family, Formulas, Stages, shape_for
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


@dataclass(frozen=True)
class Weibull(Family):
    shape: float
    scale: float

    name, title = "weibull", "Weibull"
    fields = {"shape": POSITIVE, "scale": POSITIVE}
    meanings = {"scale": "Survival is exp(-(t/scale)^shape)"}

    def _cumulative_hazard(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((t / self.scale) ** self.shape, 1e4)

    def pdf(self, t: Floats) -> Floats:
        hazard = self._cumulative_hazard(t)
        return self.shape * hazard * np.exp(-hazard) / t

    def sf(self, t: Floats) -> Floats:
        return np.exp(-self._cumulative_hazard(t))

    def cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self._cumulative_hazard(t))

    def log_pdf(self, t: Floats) -> Floats:
        return np.log(self.shape / t) + self.shape * np.log(t / self.scale) + self.log_sf(t)

    def log_sf(self, t: Floats) -> Floats:
        return -((t / self.scale) ** self.shape)

    def moments(self) -> tuple[float, float]:
        first, second = special.gammaln([1 + 1 / self.shape, 1 + 2 / self.shape])
        with np.errstate(over="ignore"):
            mean = self.scale * np.exp(first)
            return float(mean), float(mean * np.sqrt(max(np.expm1(second - 2 * first), 0.0)))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self.scale * random.standard_exponential(size) ** (1 / self.shape)

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "{scale}*gamma(1 + 1/{shape})".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        shape = round(shape_for(cv, lambda shape: Weibull(shape, 1), 200, 0.05), 10)
        return {"shape": shape, "scale": f"{mean}/gamma(1 + 1/{shape!r})"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        return cls.likelihood(sample).by_location_and_spread(
            lambda location, spread: {"shape": 1 / spread, "scale": np.exp(location)}
        )

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        return np.where(fields["shape"] == 1, 1.0, 0.0)

    @staticmethod
    def stages(fields: Formulas, count: int) -> Stages:
        return Gamma.stages({"rate": 1 / fields["scale"]}, count)
