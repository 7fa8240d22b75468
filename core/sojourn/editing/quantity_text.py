"""Rates and times as people say them, turned into plain values in the model's unit of time.

    MTBF 1000, mean 8 h      a mean time; as a rate, its reciprocal
    90 min                   the same
    3/year, 1/100 h, 50 FIT  a rate; as a time, its reciprocal
    5%                       0.05, anywhere in a formula

The arithmetic is exact: what is no short decimal stays a fraction, such as 1/2922.
"""

import re
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import is_name
from sojourn.model.model import Model
from sojourn.model.time_units import SECONDS, UNITS

Role = Literal["rate", "time", "number", "any"]
"""What the value is wanted as. A number has no unit; "any" takes the text as what it says."""

MEAN_WORDS = "mtbf|mttf|mttr|mdt|mean|average"
_DECIMAL = r"(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[+-]?\d{1,2})?"
_NUMBER = rf"(?:10\^\d{{1,2}}|{_DECIMAL})"
_WORD = r"[^\W\d_]+"
_PER_HOUR = {"fit": 10**9, "fits": 10**9, "fpmh": 10**6}
"""Failures in so many hours."""
_PERCENT = re.compile(rf"(?<![\w.])({_DECIMAL})\s*%", re.IGNORECASE)
_MEAN = re.compile(
    rf"(?:{MEAN_WORDS})(?:\s+(?:time|life))?(?:\s+of\s+|\s*:\s*|\s+(?=[\w.(]))(.+)", re.IGNORECASE
)
_TIME = re.compile(rf"({_NUMBER})(?:\s*/\s*({_NUMBER}))?\s*({_WORD})?\.?", re.IGNORECASE)
_RATE = re.compile(
    rf"({_NUMBER})\s*(?:(?:{_WORD}\s*)?/|(?:{_WORD}\s+)?(?:per|in|every)\s)\s*({_NUMBER}|million\s)?\s*({_WORD})",
    re.IGNORECASE,
)
_INVERSE_UNIT = re.compile(rf"(?<=[\d\s])({_WORD})(?:\^-1|⁻¹)$")


class Understood(NamedTuple):
    """`text` is a plain value, and `reading` says how it came about; it is empty if nothing was converted.

    A model without a unit of time takes the first that is typed.
    """

    model: Model
    text: str
    reading: str = ""


class _Quantity(NamedTuple):
    size: Fraction
    unit: str
    is_rate: bool


def without_percent(text: str) -> str:
    return _PERCENT.sub(lambda match: _value_text(Fraction(match[1]) / 100), text)


def understand(model: Model, typed: str, role: Role) -> Understood:
    """Any other text, such as a formula, comes back as it is."""
    typed = typed.strip()
    text = without_percent(typed)
    mean = _MEAN.fullmatch(text)
    quantity = _time(model, mean[1], bare=True) if mean else _quantity(model, text, role)
    if quantity is None and not mean:
        return Understood(model, text, f"{typed} is {text}." if text != typed else "")
    if role == "number":
        raise ModelError(f"'{typed}' is a time or a rate, but a plain number is needed here.")
    if quantity is None:
        assert mean
        if role != "time":
            text = f"1/{mean[1]}" if is_name(mean[1]) else f"1/({mean[1]})"
        return Understood(model, mean[1] if role == "time" else text, f"The mean time is {mean[1]}.")
    adopted = "" if model.time_unit.strip() else quantity.unit
    model = replace(model, time_unit=adopted) if adopted else model
    factor = _in_model_unit(model, quantity.unit)
    size = quantity.size / factor if quantity.is_rate else quantity.size * factor
    as_rate = role == "rate" or (role == "any" and quantity.is_rate)
    if as_rate != quantity.is_rate:
        if size == 0:
            raise ModelError(f"'{typed}' cannot be a {role}: it must be above 0.")
        size = 1 / size
    reading = f"{typed} is {_described(size, as_rate, model.time_unit)}."
    return Understood(
        model, _value_text(size), reading + f" The model's time unit becomes {adopted}." * bool(adopted)
    )


def _quantity(model: Model, text: str, role: Role) -> _Quantity | None:
    text = _INVERSE_UNIT.sub(r" per \1", text)
    if role == "time" and (time := _time(model, text)):
        return time  # Here 1/2 h is half an hour.
    if rate := _RATE.fullmatch(text):
        count, span, unit = rate.groups()
        # 1/theta is a formula; so is 1/d, and 3/year where year is a parameter.
        symbol = unit in model.parameters or (len(unit) == 1 and unit != "h") or not _is_unit(model, unit)
        if symbol and not span and "/" in text:
            return None
        return _Quantity(_ratio(count, span), _unit(model, unit), True)
    if (named := _TIME.fullmatch(text)) and (hours := _PER_HOUR.get((named[3] or "").lower())):
        return _Quantity(_ratio(named[1], named[2]) / hours, "h", True)
    return _time(model, text)


def _time(model: Model, text: str, *, bare: bool = False) -> _Quantity | None:
    time = _TIME.fullmatch(text)
    if time is None or not (bare or _is_unit(model, time[3] or "")):
        return None
    return _Quantity(_ratio(time[1], time[2]), _unit(model, time[3]) if time[3] else "", False)


def _ratio(above: str, below: str | None) -> Fraction:
    def number(text: str) -> Fraction:
        return Fraction(text.lower().strip().replace("million", "1e6").replace("10^", "1e"))

    if below and number(below) == 0:
        raise ModelError(f"{above}/{below} divides by 0.")
    return number(above) / number(below or "1")


def _key(word: str) -> str:
    """One spelling for each unit, for those of the model's own too, such as cycles."""
    word = word.strip().lower()
    return UNITS.get(word, word.removesuffix("s"))


def _is_unit(model: Model, word: str) -> bool:
    return bool(word) and (word.lower() in UNITS or _key(word) == _key(model.time_unit))


def _unit(model: Model, word: str) -> str:
    if not _is_unit(model, word):
        advice = did_you_mean(word, UNITS) or " Use s, min, h, day, week, month or year."
        raise ModelError(f"'{word}' is not a unit of time.{advice}")
    return "day" if _key(word) == "d" else _key(word)


def _in_model_unit(model: Model, unit: str) -> Fraction:
    typed, wanted = _key(unit), _key(model.time_unit)
    if not unit or typed == wanted:
        return Fraction(1)
    if wanted not in SECONDS:
        raise ModelError(
            f"This model counts time in '{model.time_unit}', which {unit} cannot be turned into."
        )
    return Fraction(SECONDS[typed], SECONDS[wanted])


def _described(size: Fraction, as_rate: bool, unit: str) -> str:
    def time(value: Fraction) -> str:
        return f"{float(value):.6g} {unit}".strip()

    if not as_rate:
        return f"a time of {time(size)}"
    singular = unit.removesuffix("s") if len(unit) > 2 else unit or "unit of time"
    rate = f"a rate of {float(size):.6g} per {singular}"
    return f"{rate}: a mean time of {time(1 / size)}" if size else rate


def _value_text(value: Fraction) -> str:
    decimal = f"{float(value):.12g}".replace("e-0", "e-")
    if Fraction(decimal) == value:
        return decimal
    return f"{value.numerator}/{value.denominator}"
