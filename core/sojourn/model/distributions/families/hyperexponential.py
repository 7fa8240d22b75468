"""The hyperexponential distribution: S(t) = Σ pᵢ·exp(−rateᵢ·t)."""

import math
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import POSITIVE, PROBABILITY, SUM_TOLERANCE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.families.mixture import GammaMixture
from sojourn.model.distributions.family import Conflict, Formulas, Stages, beyond_reach
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, Fields
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample


class Hyperexponential(GammaMixture):
    name, title, usual_cv = "hyperexponential", "hyperexponential", 2.0
    fields = {"probabilities": PROBABILITY, "rates": POSITIVE}

    @classmethod
    def of(cls, **fields: Any) -> Law:
        total, branches = (
            sum(fields["probabilities"]),
            zip(fields["probabilities"], fields["rates"], strict=True),
        )
        return cls(tuple((share / total, Gamma(1, rate)) for share, rate in branches))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        return " + ".join(map("{}/{}".format, fields["probabilities"], fields["rates"]))

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        if cv < 1:
            raise beyond_reach("hyperexponential", "at least")
        # Each of the two branches makes up half of the mean.
        rare = (1 - math.sqrt((cv * cv - 1) / (cv * cv + 1))) / 2
        shares = (1 - rare, rare)
        return {"probabilities": shares, "rates": tuple(f"{2 * p!r}/{mean}" for p in shares)}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        """Two branches, the faster first."""
        mean = sample.positive().different().mean

        def fields_at(logit: float, first: float, second: float) -> Fields:
            order = 1 if first >= second else -1
            shares, rates = special.expit([logit, -logit]), np.exp([first, second]) / mean
            return {"probabilities": tuple(shares[::order]), "rates": tuple(rates[::order])}

        # Even branches, a rare slow one and a rare fast one.
        shortest = math.log(mean / np.quantile(sample.ends.times, 0.1))
        starts = [[0.0, 1, -0.5], [2.0, 0.5, -2], [-2.0, shortest + 1, 0]]
        varying = ("probabilities[0]", "rates[0]", "rates[1]")
        try:
            return cls.likelihood(sample).peak(fields_at, starts, varying=varying)
        except NoFit:
            raise NoFit("the data show no second branch.") from None

    @staticmethod
    def conflict(fields: Formulas) -> Conflict:
        total = np.sum(fields["probabilities"], axis=0)
        return abs(
            total - 1
        ) > SUM_TOLERANCE, lambda at: f"its probabilities add up to {total[at]:.12g}, not 1."

    @staticmethod
    def stage_count(fields: Formulas) -> Floats:
        return np.full(len(fields["rates"][0]), float(len(fields["rates"])))

    @staticmethod
    def stages(fields: Formulas, count: int) -> Stages:
        # A slower exponential time is the fastest one, followed with some chance by itself again.
        rates, shares = np.array(fields["rates"]), np.array(fields["probabilities"])
        ending, going_on = [], []
        for fastest in -np.sort(-rates, axis=0):
            shares = shares / np.maximum(shares.sum(axis=0), 1e-300)
            ending.append((shares * rates).sum(axis=0))
            shares = shares * np.maximum(fastest - rates, 0)
            going_on.append(shares.sum(axis=0))
        return Stages(np.array(ending), np.array(going_on))
