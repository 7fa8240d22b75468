"""The Erlang distribution: a gamma distribution whose shape is a whole number of stages."""

import math

import numpy as np

from sojourn.model.distributions.domains import POSITIVE, WHOLE
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Formulas
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.sample import Sample


class Erlang(Gamma):
    name, title = "erlang", "Erlang"
    fields = {"shape": WHOLE, "rate": POSITIVE}
    meanings = {"shape": "The number of stages", "rate": "The rate of each stage"}

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        shape = max(1, round(1 / (cv * cv)))
        return {"shape": shape, "rate": f"{shape}/{mean}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        """The better of the two whole shapes around the gamma's. The rate's variance is for that shape."""
        shape, rate = Gamma.fit(sample).fields.values()

        def with_stages(count: int) -> FieldEstimate:
            return cls.likelihood(sample).peak(
                lambda location: {"shape": count, "rate": count * np.exp(-location)},
                [[math.log(shape / rate)], [math.log(sample.mean)]],
                lambda x: np.array([count**-0.5]),
                ("rate",),
            )

        estimates = map(with_stages, {max(math.floor(shape), 1), math.ceil(shape)})
        return max(estimates, key=lambda estimate: estimate.log_likelihood)._replace(free=2)
