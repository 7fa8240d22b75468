"""Lists of numbers as users type them: `1,2.5,4`, `FROM:TO:POINTS` or `FROM:TO:POINTS:log`."""

import math
import re

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Floats, number_of
from sojourn.model.errors import ModelError

_ADVICE = "Write decimals with a point and thousands without a comma, as in 1.5 or 1000."
_COMMA_IN_NUMBER = re.compile(r"(?<![\w.])(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+),\d+")
_COMMA_BEFORE_ZERO = re.compile(r"\d+,0\d+")
_SPACED_COMMA = re.compile(r",\s+\S|\d\s+,")
_BRACKETS = re.compile(r"\([^()]*\)")


def read_number(text: str) -> float:
    """A finite number; a formula without names, such as 1/5000, will do."""
    number = float(number_of(text, {}))
    if not math.isfinite(number):
        advice = f" {_ADVICE}" if "," in text else ""
        raise ModelError(f"'{text.strip()[:60]}' is not a finite number.{advice}")
    return number


def split_list(text: str) -> list[str]:
    """The items between commas. Raises `ModelError` where a comma may as well be part of a number.

    That is so before a leading zero (1,000 or 0,05), and between digits where other commas have a space.
    """
    outside, replaced = text, 1
    while replaced:  # The commas of max(1, 2) separate no items.
        outside, replaced = _BRACKETS.subn(lambda match: "_" * len(match[0]), outside)
    spaced = _SPACED_COMMA.search(outside) or ";" in outside
    if doubtful := _COMMA_BEFORE_ZERO.search(outside) or (spaced and _COMMA_IN_NUMBER.search(outside)):
        raise ModelError(
            f"'{doubtful[0][:60]}' could be one number or two. {_ADVICE} Space all commas of a list alike."
        )
    commas = [place for place, character in enumerate(outside) if character == ","]
    return [text[a + 1 : b].strip() for a, b in zip([-1, *commas], [*commas, len(text)], strict=True)]


def read_values(text: str, most: int = limits.SWEEP_POINTS) -> Floats:
    if ":" not in text:
        return np.array([read_number(part) for part in split_list(text)])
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
