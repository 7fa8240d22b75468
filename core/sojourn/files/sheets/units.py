"""Units of time and of rates, and durations that are written with them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.sheet import folded
from sojourn.model.time_units import SECONDS, UNITS

_BRACKETED = re.compile(r"[(\[]\D*[)\]]")
_STOPWATCH = re.compile(r"(?:^|(?<=[\s,]))([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?$")
_AMOUNT = re.compile(r"(.*?[0-9])\s*(?![eE][+-]?\d)([^\W\d]+)\.?(?:[\s,]+and\b)?[\s,]*")

_MULTIPLES = {"thousand": 1e3, "million": 1e6, "mio": 1e6, "billion": 1e9}
_NAMED_RATES = {"fit": 1e-9, "fits": 1e-9, "fpmh": 1e-6}
_POWER = r"(?:1?e|10\^)\+?(?P<{}>-?\d\d?)"
_RATE = re.compile(
    r"(?:(?:rates?|failures?|events?|transitions?|in|f|1)\b ?)*"
    rf"(?:[x×*·]? ?{_POWER.format('times')}|(?P<percent>%))? ?(?:per|pro|par|/) ?"
    rf"(?:{_POWER.format('power')}|(?P<count>10*(?:[,. ]000)*)|(?P<word>{'|'.join(_MULTIPLES)}))? ?"
    r"(?:operating )?(?P<unit>[a-z]+)"
)


class RateUnit(NamedTuple):
    """A rate of 1 in this unit is `factor` per `unit` of time."""

    factor: float
    unit: str


def time_unit(text: str) -> str | None:
    """The key of `SECONDS` that a word such as "Hours" or "[h]" stands for."""
    return UNITS.get(folded(text))


def unit_in(heading: str) -> str | None:
    """The unit that a heading such as "Repair time (min)" or "days_run" names."""
    # A lone letter is a unit only at the end, as in "TTF [d]" or "ttf_d".
    words = re.findall(r"[^\W_]{2,}|(?<=[(\[_])\w(?=[)\]]?$)", heading)
    return next(filter(None, map(time_unit, words)), None)


def rate_unit(text: str) -> RateUnit | None:
    """What `1/h`, `h⁻¹`, `per 10⁶ h`, `×10^-6/h`, `%/1000 h` or `FIT` means."""
    text = re.sub("[⁰¹²³⁴-⁹⁻]+", r"^\g<0>", text[:80]).replace("**", "^")
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    text = " ".join(re.sub(r"[_()\[\]{}]|\.(?!\d)", " ", text).split()).replace("^ ", "^")
    text = re.sub(r"([a-z]+)\^?-1$", r"/\1", text)
    if factor := _NAMED_RATES.get(text.removeprefix("in ")):
        return RateUnit(factor, "h")
    if not (match := _RATE.fullmatch(text)) or not (unit := time_unit(match["unit"])):
        return None
    span = float(re.sub(r"\D", "", match["count"] or "1")) * _MULTIPLES.get(match["word"], 1)
    power = int(match["times"] or 0) - int(match["power"] or 0) - 2 * bool(match["percent"])
    return RateUnit(float(f"1e{power}") / span, unit)


def trailing_rate_unit(text: str) -> RateUnit | None:
    """The unit at the end of a heading or title, as in "Rates of the pump, per 10⁶ h"."""
    starts = (match.start() for match in re.finditer(r"(?<![^\s_])[^\s_]|[(\[/]", text[:200]))
    return next(filter(None, (rate_unit(text[start:]) for start in starts)), None)


def holds_units(cells: Sequence[str]) -> bool:
    """Whether a row reads like one of units below a header: `h`, `[days]`, `1/h`, `-`, `yes/no`."""
    units = [text for text in cells if time_unit(text) or rate_unit(text) or _BRACKETED.fullmatch(text)]
    others = [text for text in cells if folded(text) and text not in units]
    # A lone letter beside other words is more likely a status, such as S.
    return not others or (
        any(len(text) > 1 or text == "h" for text in units)
        and not any(is_numeral(text) or amounts(text) for text in others)
    )


def amounts(text: str) -> list[tuple[str, str]]:
    """The numerals and units of `90 min`, `3 hrs, 30 mins`, `36:15` or `1 days 02:30:00`; else nothing."""
    parts: list[tuple[str, str]] = []
    if len(text) > 80:
        return []
    watch = _STOPWATCH.search(text)
    rest = text[: watch.start()] if watch else text
    while rest:
        if not (match := _AMOUNT.match(rest)) or not is_numeral(match[1]):
            return []
        parts.append((match[1], time_unit(match[2]) or match[2].casefold()))
        rest = rest[match.end() :]
    # Alone, m may be months or metres.
    if {unit for _, unit in parts} & {"h", "s"}:
        parts = [(numeral, "min" if unit == "m" else unit) for numeral, unit in parts]
    if watch:
        parts += zip(watch.groups("0"), ("h", "min", "s"), strict=True)
    sizes = [SECONDS.get(unit, 0) for _, unit in parts]
    return parts if all(sizes) and sizes == sorted(set(sizes), reverse=True) else []


def is_duration(text: str) -> bool:
    """With or without units, and the marks of `1200+`, `>1200` and `<100`."""
    return is_numeral(bare := text.lstrip("<> ").rstrip("+ ")) or bool(amounts(bare))
