"""The times in a log's cells: durations, bounds on them, or the span from a start to an end."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sojourn.files.log_layout import LogLayout
from sojourn.files.sheets.dates import DATE_ORDERS, is_date, read_moments
from sojourn.files.sheets.numerals import decimal_mark, is_numeral, read_numeral
from sojourn.files.sheets.sheet import SheetCell, Unsettled, is_missing, shortened
from sojourn.files.sheets.status import says_running
from sojourn.files.sheets.units import amounts, time_unit, unit_in
from sojourn.model.errors import ModelError
from sojourn.model.time_units import SECONDS

_SERIAL_DAYS = (20_000, 80_000)  # The years 1954 to 2119.
_NEVER = 2099
"""Databases write a year from here on for "no end yet"."""


class Bounds(NamedTuple):
    """A duration ended after `lower` and by `upper`, or at both if they are equal."""

    lower: float
    upper: float


def is_open(text: str) -> bool:
    """Whether a cell says that there is no end yet."""
    return is_missing(text) or says_running(text) or text.casefold() in ("open", "inf", "infinity", "∞")


def require_lower_ages(cells: Sequence[SheetCell]) -> None:
    """A lower bound or an entry age may be left out, but a word for "no end yet" has no meaning there."""
    for cell in (cell for cell in cells if is_open(cell.text) and not is_missing(cell.text)):
        cell.refuse("is not an age.")


def require_filled(cells: Sequence[SheetCell]) -> None:
    for cell in (cell for cell in cells if not cell.text):
        cell.refuse("is empty. Fill it in, or delete the row.")


class TimeReader:
    """`unit` stays empty until a cell brings one. `row_units` are those of a column of units, by row."""

    def __init__(
        self, layout: LogLayout, delimiter: str, row_units: dict[int, str], notes: list[str]
    ) -> None:
        self.layout, self.delimiter, self.row_units, self.notes = layout, delimiter, row_units, notes
        self.unit = ""
        self._unitless: SheetCell | None = None

    def _in_unit(self, seconds: float) -> float:
        self.unit = time_unit(self.layout.unit) or ""
        return seconds / SECONDS[self.unit]

    def ages(self, cells: Sequence[SheetCell]) -> list[float]:
        """Bare numbers stay as they are, unless other cells have units: then their heading must name one."""
        bare = [
            cell.text if is_numeral(cell.text) else cell.text.lstrip("<> ").rstrip("+ ") for cell in cells
        ]
        parts = [
            amounts(text) or [(text, self.row_units.get(cell.row, ""))]
            for cell, text in zip(cells, bare, strict=True)
        ]
        # The seconds of a stopwatch may have either mark.
        numerals = [
            cell._replace(text=numeral)
            for cell, pairs in zip(cells, parts, strict=True)
            for numeral, _ in pairs
            if ":" not in cell.text
        ]
        mark = decimal_mark(numerals, self.delimiter, self.layout.decimal, self.notes)
        with_unit = next((cell for cell, pairs in zip(cells, parts, strict=True) if pairs[0][1]), None)
        headed = {unit_in(heading) for heading in {cell.heading for cell in cells}} - {None}
        ages = []
        for cell, pairs in zip(cells, parts, strict=True):
            age = 0.0
            for numeral, unit in pairs:
                if ":" in cell.text and unit:
                    number = read_numeral(cell._replace(text=numeral.replace(",", ".")), "point")
                else:
                    number = read_numeral(
                        cell._replace(text=numeral) if is_numeral(numeral) else cell, mark, "a duration"
                    )
                if not unit and (with_unit or self.unit or len(headed) > 1):
                    unit = unit_in(cell.heading) or ""
                    if not unit and with_unit and number:
                        cell.refuse(f"has no unit, but '{with_unit.text}' in row {with_unit.row + 1} has.")
                    self._note_once(cell, f"has no unit, and was read in {unit or self.unit}.")
                if number < 0:
                    cell.refuse("is negative.")
                age += number * self._in_unit(SECONDS[unit]) if unit else number
            if age == math.inf:
                cell.refuse("is too large.")
            ages.append(age)
        if short := next((cell for cell in cells if cell.text.count(":") == 1), None):
            self.notes.append(short.about("was read as hours and minutes."))
        return ages

    def _note_once(self, cell: SheetCell, fact: str) -> None:
        if self._unitless is None:
            self._unitless = cell
            self.notes.append(cell.about(fact))

    def columns(self, *columns: Sequence[SheetCell]) -> list[list[float]]:
        """Columns of ages with one decimal mark and one unit. NaN stands for a cell that gives none."""
        cells = [cell for row in zip(*columns, strict=True) for cell in row if not is_open(cell.text)]
        ages = dict(zip(((cell.row, cell.column) for cell in cells), self.ages(cells), strict=True))
        return [[ages.get((cell.row, cell.column), math.nan) for cell in column] for column in columns]

    def spans(
        self,
        starts: Sequence[SheetCell],
        ends: Sequence[SheetCell],
        next_day: set[int],
        entries: Sequence[SheetCell] = (),
    ) -> tuple[list[Bounds], list[float]]:
        """The durations, and the ages at the `entries`, which are dates too.

        `next_day` holds the rows that end a day later than their cell says.
        """
        require_filled(starts)
        until = self.layout.until
        if until is not None and not (is_date(until) or is_numeral(until)):
            raise ModelError(f"--until: '{shortened(until)}' is not a date. Write it as in 2025-03-31.")
        closing = SheetCell(until or "", -1, -1, "--until")
        given = [cell for cell in (*ends, *entries, closing) if not is_open(cell.text)]
        cells = sorted([*starts, *given], key=lambda cell: (cell.row < 0, cell.row))
        times, scale, never = self._instants(cells, starts)
        at = dict(zip(cells, times, strict=True))
        at |= {end: at[end] + SECONDS["d"] for end in ends if end.row in next_day}
        bounds, late = [], []
        for start, end in zip(starts, ends, strict=True):
            if until is None and at.get(end, never) >= never:
                cause = end.about("is no real end." if end.text else "is empty.")
                raise Unsettled(f"{cause} If it had not ended, say until when.", "until", "DATE")
            running = at.get(end, math.inf) > at.get(closing, math.inf)
            late += [end] * (running and end in at)
            duration = (at[closing if running else end] - at[start]) * scale
            if running and duration < 0:
                start.refuse(f"is after the log was closed, on {until}.")
            if not 0 <= duration < math.inf:
                end.refuse(f"is before the start, '{start.text}'." if duration < 0 else "is too large.")
            bounds.append(Bounds(duration, math.inf if running else duration))
        if late:
            more = f" So were {len(late) - 1:,} more." * (len(late) > 1)
            self.notes.append(
                late[0].about(f"is after the log was closed, so it was read as not ended.{more}")
            )
        pairs = zip(starts, entries, strict=False)
        return bounds, [max(at.get(entry, -math.inf) - at[start], 0) * scale for start, entry in pairs]

    def _instants(
        self, cells: list[SheetCell], starts: Sequence[SheetCell]
    ) -> tuple[list[float], float, float]:
        """Each cell on one axis, the length of that axis's unit, and where "never" begins on it."""
        form = self.layout.dates
        numeric = sum(is_numeral(cell.text) and not is_date(cell.text) for cell in cells) > len(cells) / 2
        if form in DATE_ORDERS or (form is None and not numeric):
            moments = read_moments(cells, form)
            never = datetime(_NEVER, 1, 1, tzinfo=moments[0].tzinfo)
            *times, last = ((moment - moments[0]).total_seconds() for moment in (*moments, never))
            return times, self._in_unit(1), last if last > 0 else math.inf
        mark = decimal_mark(cells, self.delimiter, self.layout.decimal, self.notes)
        numbers = [read_numeral(cell, mark) for cell in cells]
        if form == "serial":
            return numbers, self._in_unit(SECONDS["d"]), _SERIAL_DAYS[1]
        if form is None and all(
            _SERIAL_DAYS[0] < read_numeral(cell, mark) < _SERIAL_DAYS[1] for cell in starts
        ):
            cause = cells[0].about(
                "may be a spreadsheet's number for a date, or a plain number such as hours run."
            )
            raise Unsettled(cause, "dates", "serial", "numbers")
        if form is None:
            self.notes.append(
                "Start and end are plain numbers, so the durations are their differences, in their unit. "
                "If the start is the age from which a unit was watched, give --entry for it instead."
            )
        return numbers, 1, math.inf
