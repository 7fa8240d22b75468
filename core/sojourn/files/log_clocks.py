"""Starts and ends whose dates and times of day stand in separate columns."""

import re

from sojourn.files.sheets.dates import is_date, time_of_day
from sojourn.files.sheets.records import Records
from sojourn.files.sheets.sheet import SheetCell, folded, is_missing, shortened
from sojourn.files.sheets.units import unit_in

_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")
_PART_OF_MOMENT = re.compile(r"date|day|datum|fecha|uhrzeit|zeit|time|heure|hora|hour|clock|\d+$")
_A_LENGTH = re.compile(r"dur|dauer|elapsed|total|downtime|ttr|length")
_ANY_DAY = "2000-01-01"


class Clocks:
    """`start` and `end` are each a column of dates and one of times of day. Either may be None."""

    def __init__(self, records: Records, start: int, end: int) -> None:
        self._records, self._headings = records, records.headings
        filled = [[text for text in texts[:20] if not is_missing(text)] for texts in records.samples]
        self._times = [
            at for at, texts in enumerate(filled) if _mostly([time_of_day(t) is not None for t in texts])
        ]
        self._dates = [
            at
            for at, texts in enumerate(filled)
            if _mostly([is_date(text) and ":" not in _MIDNIGHT.sub("", text) for text in texts])
        ]
        self.start, self.end = self._pair(start), self._pair(end)
        if self.start[1] is None or self.end[1] is None or self.start[1] == self.end[1]:
            self.start, self.end = (start, None), (end, None)

    def _pair(self, column: int) -> tuple[int | None, int | None]:
        def stem(at: int) -> str:
            return _PART_OF_MOMENT.sub("", folded(self._headings[at]))

        def partner(candidates: list[int], beside: list[int]) -> int | None:
            alike = [at for at in candidates if stem(at) == stem(column) != ""]
            return next(iter(alike or [at for at in beside if at in candidates]), None)

        if column in self._times:
            return partner(self._dates, [*range(column, -1, -1), *self._dates]), column
        clocks = [
            at
            for at in self._times
            if not _A_LENGTH.search(folded(self._headings[at])) and unit_in(self._headings[at]) in (None, "h")
        ]
        return column, partner(clocks, [column + 1]) if column in self._dates else None

    @property
    def columns(self) -> set[int]:
        return {at for at in (*self.start, *self.end) if at is not None}

    def cells(self, notes: list[str]) -> tuple[list[SheetCell], list[SheetCell]]:
        """The starts and the ends, each with its date and time in one cell."""
        starts, ends = self._joined(*self.start), self._joined(*self.end)
        if self.start[1] is not None:
            names = [shortened(self._headings[at]) for at in sorted(self.columns)]
            notes.append(f"Dates and times of day were taken from the columns {', '.join(names)}.")
        return starts, ends

    @property
    def share_a_date(self) -> bool:
        """Then an end that is earlier in the day than its start is on the next day."""
        return self.start[0] == self.end[0]

    def _joined(self, date: int | None, time: int | None) -> list[SheetCell]:
        if time is None:
            return self._records.cells(date or 0)
        joined = []
        for clock in self._records.cells(time):
            day = clock._replace(text=_ANY_DAY) if date is None else self._records.cell(clock.row, date)
            if is_missing(clock.text) and (self.share_a_date or not is_date(day.text)):
                joined.append(clock if self.share_a_date else day)
            elif not is_date(day.text):
                day.refuse("is not a date. Write it as in 2025-03-31." if day.text else "is empty.")
            elif time_of_day(clock.text) is None:
                clock.refuse("is not a time of day. Write it as in 14:30." if clock.text else "is empty.")
            else:
                joined.append(clock._replace(text=f"{_MIDNIGHT.sub('', day.text)} {clock.text}"))
        return joined


def _mostly(answers: list[bool]) -> bool:
    return sum(answers) > len(answers) / 2
