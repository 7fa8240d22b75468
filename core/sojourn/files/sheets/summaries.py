"""Rows of subtotals, averages and the like among the rows of data."""

import re
from collections.abc import Sequence

import numpy as np

from sojourn.files.sheets.numerals import number_in
from sojourn.files.sheets.sheet import TOTALS, Sheet, folded
from sojourn.files.sheets.units import amounts
from sojourn.model.time_units import SECONDS

_SUMS = (
    "(?:grand|sub)? ?-?totals?|sum|(?:zwischen|gesamt)?summe|gesamt|(?:gesamt|teil)?ergebnis"
    "|somme|totale|итого?"
)
_STATISTICS = (
    r"mean|average|avg|median|mittelwert|moyenne|count|std|st\.? ?dev\w*|standard deviation|variance"
    "|mt[bt][fr]"
)
_MAY_BE_NAMES = "max|min|maximum|minimum|n|sd"
_ANY = f"{_SUMS}|{_STATISTICS}|{_MAY_BE_NAMES}"
_LABEL = re.compile(rf"^\W*(?:{_ANY})\b|\b(?:{_ANY})\W*$", re.IGNORECASE)
_SURE = re.compile(rf"(?:.*\b(?:{_SUMS})|\W*(?:{_STATISTICS}))\W*", re.IGNORECASE)
_LEAST_UNLABELLED = 4
_MOST_CHECKED = 200


def summary_rows(sheet: Sheet, rows: Sequence[int], notes: list[str]) -> list[int]:
    """A label such as "Pump A Total" settles it. "Total loss", "Max" or no label needs a figure that fits."""
    summaries: list[int] = []
    data: list[int] = []
    group_start, checked = 0, 0
    for row in rows:
        cells = sheet.rows[row]
        label = next(filter(None, cells))[:80]
        labelled = bool(_LABEL.search(label))
        is_summary = (labelled and bool(_SURE.fullmatch(label))) or folded(label) in TOTALS
        lost_label = bool(data) and not cells[0] and bool(sheet.text(data[-1], 0))
        if (
            not is_summary
            and data
            and (labelled or lost_label or row == rows[-1])
            and checked < _MOST_CHECKED
        ):
            checked += 1
            sparse = sum(map(bool, cells)) < min(sum(map(bool, sheet.rows[other])) for other in data[-20:])
            groups = [group for group in (data[group_start:], data) if len(group) > 1]
            if labelled:
                is_summary = (sparse and len(label) > 3) or (
                    len(label) > 1 and any(_sums_up(sheet, row, group, True) for group in groups)
                )
                if not is_summary and re.match(_SUMS, label, re.IGNORECASE):
                    notes.append(
                        f"Row {row + 1} is called '{label}', but was kept: it adds up no rows above it."
                    )
            elif lost_label or sparse or (len(cells) == 1 and len(data) >= _LEAST_UNLABELLED):
                is_summary = any(_sums_up(sheet, row, group, False) for group in groups)
        if is_summary:
            summaries.append(row)
            group_start = len(data)
        else:
            data.append(row)
    return summaries


def _size(text: str) -> float:
    number = number_in(text, "point")
    number = number_in(text, "comma") if number is None else number
    if number is None and (parts := amounts(text)):
        return sum(_size(numeral) * SECONDS[unit] for numeral, unit in parts)
    return np.nan if number is None else number


def _sums_up(sheet: Sheet, row: int, group: Sequence[int], labelled: bool) -> bool:
    """Whether a figure in the row is the group's sum or, under a label, the statistic that it names."""
    label = next(filter(None, sheet.rows[row])).casefold()
    for column, text in enumerate(sheet.rows[row]):
        if (figure := _size(text)) > 1:
            values = np.array([_size(sheet.text(other, column)) for other in group])
            with np.errstate(all="ignore"):
                named = {
                    "max": values.max(),
                    "min": values.min(),
                    "sd": values.std(ddof=1),
                    "count": len(group),
                }
                named |= dict.fromkeys(("mean", "av"), values.mean()) | {"median": np.median(values)}
                expected = [value for word, value in named.items() if labelled and word in label]
                if np.isclose(
                    figure, expected or values.sum(), rtol=5e-3 if labelled else 1e-9, atol=0
                ).any():
                    return True
    return False
