"""The values that a number in a model may take."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sojourn.model.distributions import special

SUM_TOLERANCE = 1e-9
"""How far probabilities may miss a sum of 1: thirds typed to ten digits pass."""


class Domain(NamedTuple):
    """`wording` follows "must be". `link` spreads the domain over all numbers, and `unlink` undoes it."""

    wording: str
    holds: Callable[[Any], Any]
    link: Callable[[Any], Any] = np.log
    unlink: Callable[[Any], Any] = np.exp


ANY = Domain("a finite number", np.isfinite, np.positive, np.positive)
POSITIVE = Domain("a finite number above 0", lambda x: np.isfinite(x) & (x > 0))
NOT_NEGATIVE = Domain("a finite number, 0 or more", lambda x: np.isfinite(x) & (x >= 0))
WHOLE = Domain("a whole number, 1 or more", lambda x: np.isfinite(x) & (x >= 1) & (x == np.round(x)))
PROBABILITY = Domain(
    "between 0 and 1", lambda x: (x >= 0) & (x <= 1), lambda p: special.logit(p), lambda x: special.expit(x)
)
