"""The twelve families of distributions: their fields and the values each field may take."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Domain(NamedTuple):
    """The values that a number may take, and how to say so after "must be"."""

    wording: str
    holds: Callable[[Any], Any]


ANY = Domain("a finite number", np.isfinite)
POSITIVE = Domain("a finite number above 0", lambda x: np.isfinite(x) & (x > 0))
NOT_NEGATIVE = Domain("a finite number, 0 or more", lambda x: np.isfinite(x) & (x >= 0))
WHOLE = Domain("a whole number, 1 or more", lambda x: np.isfinite(x) & (x >= 1) & (x == np.round(x)))
PROBABILITY = Domain("between 0 and 1", lambda x: (x >= 0) & (x <= 1))

LIST_FIELDS = ("probabilities", "rates", "samples")

FAMILIES: dict[str, dict[str, Domain]] = {
    "exponential": {"rate": NOT_NEGATIVE},
    "deterministic": {"value": NOT_NEGATIVE},
    "erlang": {"shape": WHOLE, "rate": POSITIVE},
    "gamma": {"shape": POSITIVE, "rate": POSITIVE},
    "weibull": {"shape": POSITIVE, "scale": POSITIVE},
    "rayleigh": {"sigma": POSITIVE},
    "lognormal": {"mu": ANY, "sigma": POSITIVE},
    "uniform": {"low": NOT_NEGATIVE, "high": NOT_NEGATIVE},
    "inverse_gaussian": {"mean": POSITIVE, "shape": POSITIVE},
    "lindley": {"theta": POSITIVE},
    "hyperexponential": {"probabilities": PROBABILITY, "rates": POSITIVE},
    "empirical": {"samples": NOT_NEGATIVE},
}
"""Each family's fields, in the order in which `weibull(2, theta)` gives them."""
