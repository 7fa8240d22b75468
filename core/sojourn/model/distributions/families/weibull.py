"""The Weibull distribution: S(t) = exp(−(t/scale)^shape)."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Family, Formulas, Stages
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample
from sojourn.model.formula.expression import evaluate, names_in, parse

_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_SHIFT = 10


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
        return f"{fields['scale']}*{_gamma_function('1 + 1/' + fields['shape'])}"

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        # By bisection: the spread falls as the shape grows. These ends span a CV from 0.01 to 100.
        low, high = 0.05, 200.0
        for _ in range(60):
            shape = (low + high) / 2
            wide = math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) > math.log1p(cv * cv)
            low, high = (shape, high) if wide else (low, shape)
        shape = round(shape, 10)
        return {"shape": shape, "scale": f"{mean}/{math.gamma(1 + 1 / shape)!r}"}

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


def _gamma_function(argument: str) -> str:
    """Formulas have no gamma function, but Stirling's series gives 14 digits ten steps further on."""
    if not names_in(argument):
        with suppress(OverflowError, ValueError), np.errstate(all="ignore"):
            if math.isfinite(known := math.gamma(evaluate(parse(argument), {}))):
                return repr(known)
    z = f"({argument} + {_SHIFT})"
    series = " + ".join(f"({term!r})/{z}^{2 * order + 1}" for order, term in enumerate(_STIRLING))
    steps = "*".join(f"({argument} + {step})" for step in range(_SHIFT))
    return f"exp(({z} - 0.5)*log({z}) - {z} + {math.log(math.tau) / 2!r} + {series})/({steps})"
