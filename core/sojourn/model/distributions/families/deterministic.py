"""A fixed time: the empirical distribution of one duration."""

import math
from typing import Any

from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.families.empirical import Empirical
from sojourn.model.distributions.family import Formulas
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample


class Deterministic(Empirical):
    name, title, usual_cv = "deterministic", "deterministic", None
    fields = {"value": NOT_NEGATIVE}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        return cls((fields["value"],))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return str(fields["value"])

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"value": mean}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        if sample.exact().everything.times.max() > sample.ended.times[0]:
            raise NoFit("the durations differ.")
        return FieldEstimate({"value": float(sample.ended.times[0])}, math.nan, 1)
