"""The distributions that say how well a parameter is known."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sojourn.model.distributions import special
from sojourn.model.distributions.domains import ANY, POSITIVE, Domain

SCORE_95 = 1.959963984540054
"""95% of a normal distribution lies within this many standard deviations of its mean."""


class Spread(NamedTuple):
    """`value_at(scores, *fields)` is the quantile at each standard normal score."""

    fields: dict[str, Domain]
    value_at: Callable[..., Any]


def _triangular(score: Any, low: float, mode: float, high: float) -> Any:
    below, width = special.ndtr(score), high - low
    rising = low + np.sqrt(below * width * (mode - low))
    falling = high - np.sqrt(special.ndtr(-score) * width * (high - mode))
    return np.asarray(np.where(below * width < mode - low, rising, falling))


SPREADS = {
    "uniform": Spread({"low": ANY, "high": ANY}, lambda z, low, high: low + (high - low) * special.ndtr(z)),
    "log_uniform": Spread(
        {"low": POSITIVE, "high": POSITIVE}, lambda z, low, high: low * (high / low) ** special.ndtr(z)
    ),
    "triangular": Spread({"low": ANY, "mode": ANY, "high": ANY}, _triangular),
    "normal": Spread({"mean": ANY, "sigma": POSITIVE}, lambda z, mean, sigma: mean + sigma * z),
    "lognormal": Spread({"mu": ANY, "sigma": POSITIVE}, lambda z, mu, sigma: np.exp(mu + sigma * z)),
    "gamma": Spread(
        {"shape": POSITIVE, "rate": POSITIVE},
        lambda z, shape, rate: special.gammaincinv(shape, special.ndtr(z)) / rate,
    ),
    "beta": Spread({"a": POSITIVE, "b": POSITIVE}, lambda z, a, b: special.betaincinv(a, b, special.ndtr(z))),
}
