"""The Rayleigh distribution: a Weibull distribution of shape 2."""

import math
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.families.weibull import Weibull
from sojourn.model.distributions.family import Formulas
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


class Rayleigh(Weibull):
    name, title, usual_cv = "rayleigh", "Rayleigh", None
    fields = {"sigma": POSITIVE}
    meanings = {"sigma": "Survival is exp(-t²/2σ²)"}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls(2, fields["sigma"] * math.sqrt(2))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return f"{fields['sigma']}*sqrt(2)*gamma(1 + 1/2)"

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"sigma": f"{mean}/sqrt(2)/gamma(1 + 1/2)"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        everything = sample.positive().everything
        variance = everything.total(everything.times**2) / (2 * sample.ends.total())
        return cls.likelihood(sample).peak(lambda x: {"sigma": np.exp(x)}, [[math.log(variance) / 2]])

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        return np.zeros(len(fields["sigma"]))
