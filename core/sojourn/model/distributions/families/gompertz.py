"""The Gompertz distribution: the hazard is rate·exp(growth·t)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import NOT_NEGATIVE, POSITIVE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Family, Formulas, beyond_reach, shape_for
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, Fields
from sojourn.model.distributions.sample import Sample

# The trapezoidal rule over log(x), for a standard exponential x. Its error falls like exp(−π²/step).
_STEP = 0.2
_DRAWS = np.exp(_STEP * np.arange(-220, 20))
_WEIGHTS = _STEP * _DRAWS * np.exp(-_DRAWS)


@dataclass(frozen=True)
class Gompertz(Family):
    rate: float
    growth: float

    name, title = "gompertz", "Gompertz"
    fields = {"rate": POSITIVE, "growth": NOT_NEGATIVE}
    meanings = {"rate": "The hazard at age 0", "growth": "The hazard is rate·exp(growth·t)"}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls(**fields) if fields["growth"] else Gamma(1, fields["rate"])

    def log_sf(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return -self.rate * (np.expm1(self.growth * t) / self.growth)

    def log_pdf(self, t: Floats) -> Floats:
        return np.asarray(np.log(self.rate) + np.minimum(self.growth * t, 1e300) + self.log_sf(t))

    def pdf(self, t: Floats) -> Floats:
        return np.exp(self.log_pdf(t))

    def sf(self, t: Floats) -> Floats:
        return np.exp(self.log_sf(t))

    def cdf(self, t: Floats) -> Floats:
        return -np.expm1(self.log_sf(t))

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        return np.log1p(cumulative_hazard * self.growth / self.rate) / self.growth

    def moments(self) -> tuple[float, float]:
        ages = self._age_at(_DRAWS)
        mean = float(_WEIGHTS @ ages)
        return mean, mean * math.sqrt(_WEIGHTS @ (ages / mean - 1) ** 2)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self._age_at(random.standard_exponential(size))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        if fields["growth"] in ("(0)", "(0.0)"):
            return f"1/{fields['rate']}"
        return "exp({rate}/{growth})*expint({rate}/{growth})/{growth}".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        if cv > 0.99:
            raise beyond_reach("Gompertz", "at most 0.99 times")
        ratio = float(f"{math.exp(shape_for(cv, lambda x: Gompertz(math.exp(x), 1), -140, 6)):.12g}")
        growth = f"{Gompertz(ratio, 1).moments()[0]!r}/{mean}"
        return {"rate": f"{ratio!r}*{growth}", "growth": growth}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        def fields_at(location: float, spread: float) -> Fields:
            # The cumulative hazard reaches 1 at the age exp(location).
            growth = np.exp(-location) / spread
            return {"rate": growth / np.expm1(1 / spread), "growth": growth}

        return cls.likelihood(sample).by_location_and_spread(fields_at, of_mean=True)
