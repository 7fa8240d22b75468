"""Dates and times of day in their usual spellings."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta, timezone

from sojourn.files.sheets.sheet import SheetCell, Unsettled, folded

DATE_ORDERS = ("day-first", "month-first", "year-first")

_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro",
    "february februar fevrier febrero febbraio fevereiro",
    "march marz mrz mars marzo marco",
    "april avril abril aprile",
    "may mai mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_CLOCK = re.compile(
    r"(?:t|\bat |(?<![\d:]))(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?"
    r"(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/.]|年) ?(\d\d?) ?(?:\2|月) ?(\d{1,4})[.日]?")
_COMPACT = re.compile(r"([12]\d{3})(\d\d)(\d\d)")
_NAMED = re.compile(
    r"(?:(\d{1,4})(?:st|nd|rd|th)?\W*)?([^\W\d]+)\W*(\d{1,4})(?:st|nd|rd|th)?(?:\W+(\d{2,4}))?"
)

_Date = tuple[str, str, str]


def read_moments(cells: Sequence[SheetCell], order: str | None) -> list[datetime]:
    """The cells' moments, all read with the same order of day, month and year."""
    readings = [_readings(cell.text) for cell in cells]
    orders = [order] if order else list(DATE_ORDERS)
    for cell, by_order in zip(cells, readings, strict=True):
        if not by_order:
            cell.refuse("is not a date. Write it as in 2025-03-31 or 2025-03-31 14:30.")
        if not by_order.keys() & orders:
            others = "as was asked" if order else "like the dates before it"
            cell.refuse(f"is not a date when read {orders[0]}, {others}.")
        orders = [name for name in orders if name in by_order]
    for cell, by_order in zip(cells, readings, strict=True):
        if len({by_order[name] for name in orders}) > 1:
            either = " or ".join(
                dict.fromkeys(f"{by_order[name].day} {by_order[name]:%B %Y}" for name in orders)
            )
            raise Unsettled(cell.about(f"may mean {either}."), "dates", *orders)
    moments = [by_order[orders[0]] for by_order in readings]
    if cells[-1].row < 0 and moments[-1].tzinfo is None:
        moments[-1] = moments[-1].replace(tzinfo=moments[0].tzinfo)
    for cell, moment in zip(cells, moments, strict=True):
        if (moment.tzinfo is None) != (moments[0].tzinfo is None):
            cell.refuse(
                f"and '{cells[0].text}' in row {cells[0].row + 1} must both have a time zone, or neither."
            )
    return moments


def is_date(text: str) -> bool:
    return bool(_readings(text))


def time_of_day(text: str) -> timedelta | None:
    """The time since midnight, if the text is a time with no date."""
    moments = _readings(f"2000-01-01 {text}") if ":" in text else {}
    return next((moment.replace(tzinfo=None) - datetime(2000, 1, 1) for moment in moments.values()), None)


def _readings(text: str) -> dict[str, datetime]:
    """The moment that the text names under each order in which it names one."""
    if len(text) > 80:
        return {}
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("−", "-").split())
    clock = _CLOCK.search(text)
    day = _WEEKDAY.sub("", text[: clock.start()] if clock else text).strip(" ,")
    moments = {}
    for order, (year, month, date) in _dates(day).items():
        if len(year) in (2, 4):
            century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
            try:
                moments[order] = _at(datetime(century + int(year), int(month), int(date)), clock)
            except (ValueError, OverflowError):
                continue
    return moments


def _dates(text: str) -> dict[str, _Date]:
    if compact := _COMPACT.fullmatch(text):
        return dict.fromkeys(DATE_ORDERS, (compact[1], compact[2], compact[3]))
    if numeric := _NUMERIC.fullmatch(text):
        first, mark, second, third = numeric.groups()
        if len(first) == 4 or mark == "年":
            return dict.fromkeys(DATE_ORDERS, (first, second, third))
        if mark == ".":
            return dict.fromkeys(DATE_ORDERS, (third, second, first))
        dates = {"day-first": (third, second, first), "month-first": (third, first, second)}
        return dates | ({"year-first": (first, second, third)} if mark == "-" else {})
    named = _NAMED.fullmatch(text)
    if not named or (named[1] is None) == (named[4] is None) or not (month := _month(named[2])):
        return {}
    day, year = (named[3], named[4]) if named[1] is None else (named[1], named[3])
    return dict.fromkeys(DATE_ORDERS, (day, month, year) if len(day) == 4 else (year, month, day))


def _month(word: str) -> str | None:
    start = folded(word)
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {start}" in f" {names}"]
    return str(months[0]) if len(months) == 1 and len(start) >= 3 else None


def _at(day: datetime, clock: re.Match[str] | None) -> datetime:
    if clock is None:
        return day
    hour, minute, second, half, utc, sign, zone_hours, zone_minutes = clock.groups()
    hours, seconds = int(hour), float((second or "0").replace(",", "."))
    time = timedelta(
        hours=hours % 12 + 12 * (half == "p") if half else hours, minutes=int(minute), seconds=seconds
    )
    if (half and hours > 12) or int(minute) > 59 or seconds >= 61 or time > timedelta(days=1):
        raise ValueError("no such time of day")
    if sign:
        offset = timedelta(hours=int(zone_hours), minutes=int(zone_minutes or 0))
        return day.replace(tzinfo=timezone(offset if sign == "+" else -offset)) + time
    return day.replace(tzinfo=UTC if utc else None) + time
