"""The Lindley distribution: f(t) = θ²·(1 + t)·exp(−θt)/(1 + θ)."""

import math
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import POSITIVE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.families.mixture import GammaMixture
from sojourn.model.distributions.family import Formulas, Stages
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


class Lindley(GammaMixture):
    name, title, usual_cv = "lindley", "Lindley", None
    fields = {"theta": POSITIVE}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        theta = fields["theta"]
        return cls(((theta / (1 + theta), Gamma(1, theta)), (1 / (1 + theta), Gamma(2, theta))))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return "({theta} + 2)/({theta}*({theta} + 1))".format(**fields)

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        return {"theta": f"4/({mean} - 1 + sqrt(({mean} - 1)^2 + 8*{mean}))"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        return cls.likelihood(sample).peak(lambda x: {"theta": np.exp(x)}, [[-math.log(sample.mean)]])

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        return np.full(len(fields["theta"]), 2.0)

    @staticmethod
    def stages(fields: Formulas, count: int) -> Stages:
        theta = fields["theta"]
        return Stages(
            np.array([theta * theta / (1 + theta), theta]), np.array([theta / (1 + theta), 0 * theta])
        )
