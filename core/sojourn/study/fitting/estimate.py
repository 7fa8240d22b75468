"""What an estimator returns, and what it may demand of a sample."""

from typing import NamedTuple

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.study.fitting.maximum_likelihood import NoFit
from sojourn.study.fitting.sample import Sample

Fields = dict[str, float | tuple[float, ...]]

_LEAST_SPREAD = 1e-6


class Estimate(NamedTuple):
    """`covariance` is of the `varying` quantities: logarithms, but for `mu` and a probability's logit.

    An item of a list is named like `rates[0]`. `free` counts the parameters for the AIC.
    """

    fields: Fields
    log_likelihood: float
    free: int
    varying: tuple[str, ...] = ()
    covariance: Floats = np.zeros((0, 0))


def require_positive(sample: Sample) -> None:
    if sample.ended.times[0] == 0:
        raise NoFit("a duration of 0 has no likelihood under it.")


def require_different(sample: Sample) -> None:
    if sample.everything.times.max() <= sample.ended.times[0] * (1 + _LEAST_SPREAD):
        raise NoFit("it needs durations that differ.")
