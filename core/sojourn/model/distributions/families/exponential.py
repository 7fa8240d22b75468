"""The exponential distribution: S(t) = exp(−rate·t). The solvers treat it as a rate, not as a clock."""

import math
from typing import Any

import numpy as np

from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Formulas
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


class Exponential(Gamma):
    name, title, usual_cv = "exponential", "exponential", None
    fields = {"rate": NOT_NEGATIVE}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls(1, fields["rate"])

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return f"1/{fields['rate']}"

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"rate": f"1/{mean}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        if len(sample.inspected.counts):
            return cls.likelihood(sample).peak(lambda x: {"rate": np.exp(x)}, [[-math.log(sample.mean)]])
        ended = sample.ended.total()
        rate = ended / sample.exposure
        return FieldEstimate(
            {"rate": rate}, ended * (math.log(rate) - 1), 1, ("rate",), np.array([[1 / ended]])
        )
