"""How studies name quantities and write numbers."""

import math
import re
from collections.abc import Mapping

from sojourn.model.model import Details, Model
from sojourn.model.names import GREEK, shown
from sojourn.present.table import number_text

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SINGLE_TERM = re.compile(r"(\w+)\([^()]*\)")
_TITLES = {
    "mtsf": "MTSF",
    "failure_frequency": "failure frequency",
    "mtbf": "MTBF",
    "mean_up_time": "mean up time",
    "mean_down_time": "mean down time",
    "ttf_deviation": "deviation of TTF",
}


def symbol(name: str) -> str:
    return _TITLES.get(name) or shown(name)


def details_of(model: Model, name: str) -> Details:
    given = model.details.get(name, Details())
    if given.unit or name in model.parameters or not model.time_unit:
        return given
    if name in model.measures:
        term = _SINGLE_TERM.fullmatch(str(model.measures[name]))
        is_rate, is_time = (bool(term and term[1] == function) for function in ("count", "life"))
    else:
        is_rate, is_time = name == "failure_frequency", name in _TITLES
    return given._replace(unit=f"per {model.time_unit}" if is_rate else model.time_unit * is_time)


def with_symbols(text: str) -> str:
    """LaTeX's spellings of Greek letters and of whole powers, as the characters themselves."""
    text = re.sub(r"\\([A-Za-z]+)", lambda match: GREEK.get(match[1], match[0]), text)
    return re.sub(
        r"\^(?:\{(-?\d+)\}|(-?\d+)(?![.\d]))", lambda match: (match[1] or match[2]).translate(_RAISED), text
    )


def opening(name: str) -> str:
    """A name at the start of a sentence: a plain word gets its capital, a symbol stays as it is."""
    text = symbol(name)
    is_word = len(text) > 3 and text.isascii() and text.isalpha() and text.islower()
    return text[0].upper() + text[1:] if is_word or name in _TITLES else text


def figure_text(number: float, digits: int = 6) -> str:
    """A number as print has it. Leading nines, as in an availability, do not count as digits."""
    nines = int(-math.log10(1 - number)) if 0.99 < number < 1 else 0
    text = number_text(number, min(digits + nines, 16))
    if math.isfinite(number) and "e" in text:
        mantissa, exponent = text.split("e")
        text = str(round(float(text))) if 0 < int(exponent) < 6 else times_ten(mantissa, int(exponent))
    return text.replace("-", "−")


def times_ten(mantissa: str, exponent: int) -> str:
    power = "10" + str(exponent).translate(_RAISED)
    return mantissa.removesuffix("1") + power if mantissa in ("1", "-1") else f"{mantissa}×{power}"


def quantity(model: Model, name: str, number: float, digits: int = 6) -> str:
    """A value with its unit."""
    unit = details_of(model, name).unit if math.isfinite(number) else ""
    # "0.39 1/h" would read as one number.
    return f"{figure_text(number, digits)} {'per ' + unit[2:] if unit.startswith('1/') else unit}".rstrip()


def setting(values: Mapping[str, float]) -> str:
    return ", ".join(f"{symbol(name)} = {figure_text(value)}" for name, value in values.items())


def percent(share: float) -> str:
    return f"{figure_text(100 * share, 3)}%"
