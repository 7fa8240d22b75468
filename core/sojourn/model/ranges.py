"""Lists of numbers as users type them: `1,2.5,4`, `FROM:TO:POINTS` or `FROM:TO:POINTS:log`."""

import math

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Floats, number_of
from sojourn.model.errors import ModelError


def read_number(text: str) -> float:
    """A finite number; a formula without names, such as 1/5000, will do."""
    number = float(number_of(text, {}))
    if not math.isfinite(number):
        raise ModelError(f"'{text.strip()[:60]}' is not a finite number.")
    return number


def read_values(text: str, most: int = limits.SWEEP_POINTS) -> Floats:
    if ":" not in text:
        return np.array([read_number(part) for part in text.split(",")])
    parts = [part.strip() for part in text.split(":")]
    logarithmic = parts[-1].lower() == "log"
    if len(parts) - logarithmic != 3:
        raise ModelError(f"'{text}' must be FROM:TO:POINTS, FROM:TO:POINTS:log or a list such as 1,2,5.")
    start, end, points = map(read_number, parts[:3])
    if not (points.is_integer() and 1 <= points <= most):
        raise ModelError(f"In '{text}', the number of points must be a whole number from 1 to {most:,}.")
    if not logarithmic:
        return np.linspace(start, end, int(points))
    if min(start, end) <= 0:
        raise ModelError(f"In '{text}', both ends of a logarithmic range must be above 0.")
    return np.geomspace(start, end, int(points))


def rounded_up(number: float) -> float:
    """The next round number at which an axis can end."""
    decade = 10.0 ** math.floor(math.log10(number))
    return next(decade * step for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15) if decade * step >= number)
