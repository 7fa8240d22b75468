"""Durations from a log: given as such, or as the time from a start to an end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sojourn.files.disk import PathLike
from sojourn.files.log_columns import STOPWATCH, bare_duration, only_durations, status_columns
from sojourn.files.sheets.dates import DATE_ORDERS, is_date, read_moments
from sojourn.files.sheets.numerals import DECIMAL_MARKS, decimal_mark, is_numeral, read_numeral
from sojourn.files.sheets.opening import open_sheets, several_sheets
from sojourn.files.sheets.records import Records, find_records, header_with
from sojourn.files.sheets.sheet import Cell, Unsettled, shortened
from sojourn.files.sheets.words import SECONDS, still_running, time_unit
from sojourn.model.compiled import Bools, Floats
from sojourn.model.errors import ModelError

DATE_FORMS = (*DATE_ORDERS, "serial", "numbers")

Column = str | int | None

_SERIAL_DAYS = (20_000, 80_000)  # The years 1954 to 2119.


@dataclass(frozen=True)
class Layout:
    """Where a log keeps what, and how to read it. The fields are named like the options of `sojourn fit`."""

    column: Column = None
    censored: Column = None
    ended: Column = None
    start: Column = None
    end: Column = None
    until: str | None = None
    unit: str = "h"
    decimal: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        if (self.start is None) != (self.end is None) or (self.start is not None and self.column is not None):
            raise ModelError("Give either --column, or both --start and --end.")
        if self.censored is not None and self.ended is not None:
            raise ModelError("Give --censored or --ended, not both: one is the opposite of the other.")
        if self.until is not None and self.end is None:
            raise ModelError("--until goes with --start and --end.")
        for option, given, choices in (
            ("unit", time_unit(self.unit) or self.unit, SECONDS),
            ("decimal", self.decimal, DECIMAL_MARKS),
            ("dates", self.dates, DATE_FORMS),
        ):
            if given is not None and given not in choices:
                raise ModelError(f"--{option} must be one of {', '.join(choices)}, not '{given}'.")

    @property
    def headings(self) -> list[str]:
        columns = (self.column, self.censored, self.ended, self.start, self.end)
        return [name for name in columns if isinstance(name, str)]


@dataclass(frozen=True)
class Log:
    """`censored` marks the durations that had not ended; `rows` are their numbers in the file, from 1.

    `unit` is empty where the file holds bare numbers.
    """

    durations: Floats
    censored: Bools
    rows: Sequence[int]
    unit: str = ""
    notes: tuple[str, ...] = ()

    def converted(self, given: str, wanted: str) -> "Log":
        """Bare numbers that are in one unit, in another."""
        return replace(self, durations=self.durations * (SECONDS[given] / SECONDS[wanted]), unit=wanted)


def open_log(path: PathLike, layout: Layout, *, sheet: str | None = None, encoding: str | None = None) -> Log:
    sheets = open_sheets(path, sheet=sheet, encoding=encoding, headings=layout.headings)
    holding = [own for own in sheets if header_with(own, layout.headings) is not None]
    holding = holding or [own for own in sheets if any(is_numeral(t) for row in own.rows for t in row)]
    if len(holding) > 1:
        raise several_sheets(holding, "data")
    return read_log(find_records((holding or sheets)[0], layout.headings), layout)


def read_log(records: Records, layout: Layout) -> Log:
    notes = list(records.notes)
    status = layout.ended if layout.censored is None else layout.censored
    flags = None if status is None else records.column(status)
    if layout.start is None or layout.end is None:
        columns = [
            only_durations(records, flags, notes) if layout.column is None else records.column(layout.column)
        ]
    else:
        columns = [records.column(layout.start), records.column(layout.end)]
    if len({*columns, flags}) <= len(columns):
        raise ModelError("The same column is chosen twice.")
    if not records.rows:
        raise ModelError("There are no rows of data below the header.")
    reader = _Reader(layout, records.sheet.delimiter, notes)
    cells = [records.cells(column) for column in columns]
    durations, censored = reader.durations(*cells) if len(cells) == 1 else reader.spans(*cells)
    if flags is not None:
        answers = records.cells(flags)
        marked = still_running(answers, yes_means_running=layout.ended is None)
        for cell, open_ended, running in zip(answers, censored, marked, strict=True):
            if open_ended and not running:
                cell.refuse("says that it had ended, but the row has no end.")
        censored = marked
        if not any(cell.text for cell in answers):
            notes.append(f"Column {shortened(records.headings[flags])} is empty in every row.")
    elif forgotten := [at for at in status_columns(records) if at not in columns]:
        heading = shortened(records.headings[forgotten[0]])
        notes.append(
            f"Column {heading} was not used. If it tells what had not ended, give --censored or --ended."
        )
    rows = [row + 1 for row in records.rows]
    return Log(np.array(durations), np.array(censored), rows, reader.unit, tuple(notes))


class _Reader:
    def __init__(self, layout: Layout, delimiter: str, notes: list[str]) -> None:
        self.layout, self.delimiter, self.notes = layout, delimiter, notes
        self.unit = ""

    def _in_unit(self, seconds: float) -> float:
        self.unit = time_unit(self.layout.unit) or ""
        return seconds / SECONDS[self.unit]

    def durations(self, cells: list[Cell]) -> tuple[list[float], list[bool]]:
        _require_filled(cells)
        bare = [cell._replace(text=bare_duration(cell.text)) for cell in cells]
        mark = decimal_mark(bare, self.delimiter, self.layout.decimal, self.notes)
        durations, unitless, with_unit = [], None, None
        for cell, numeral in zip(cells, bare, strict=True):
            if watch := STOPWATCH.fullmatch(numeral.text):
                hours, minutes, seconds = (float(part.replace(",", ".")) for part in watch.groups("0"))
                duration, with_unit = self._in_unit(3600 * hours + 60 * minutes + seconds), cell
            else:
                duration = read_numeral(numeral if is_numeral(numeral.text) else cell, mark, "a duration")
                if unit := time_unit(cell.text.strip("+> ").removeprefix(numeral.text)):
                    duration, with_unit = duration * self._in_unit(SECONDS[unit]), cell
                else:
                    unitless = unitless or cell
            if not 0 <= duration < math.inf:
                cell.refuse("is negative." if duration < 0 else "is too large.")
            durations.append(duration)
        if unitless and with_unit:
            unitless.refuse(f"has no unit, but '{with_unit.text}' in row {with_unit.row + 1} has.")
        if short := next((cell for cell in bare if cell.text.count(":") == 1), None):
            self.notes.append(short.about("was read as hours and minutes."))
        return durations, [cell.text.endswith("+") or cell.text.startswith(">") for cell in cells]

    def spans(self, starts: list[Cell], ends: list[Cell]) -> tuple[list[float], list[bool]]:
        _require_filled(starts)
        censored = [not cell.text for cell in ends]
        if any(censored):
            until = self.layout.until
            if until is None:
                cause = f"{ends[censored.index(True)].place} is empty. If it had not ended, say until when."
                raise Unsettled(cause, "until", "DATE")
            if not (is_date(until) or is_numeral(until)):
                raise ModelError(f"--until: '{shortened(until)}' is not a date. Write it as in 2025-03-31.")
            ends = [cell if cell.text else cell._replace(text=until) for cell in ends]
        durations = self._differences(starts, ends)
        for start, end, duration in zip(starts, ends, durations, strict=True):
            if not 0 <= duration < math.inf:
                end.refuse(f"is before the start, '{start.text}'." if duration < 0 else "is too large.")
        return durations, censored

    def _differences(self, starts: list[Cell], ends: list[Cell]) -> list[float]:
        form, cells = self.layout.dates, [cell for pair in zip(starts, ends, strict=True) for cell in pair]
        numeric = sum(is_numeral(cell.text) and not is_date(cell.text) for cell in cells) > len(cells) / 2
        if form in DATE_ORDERS or (form is None and not numeric):
            moments = read_moments(cells, form)
            return [
                self._in_unit((b - a).total_seconds())
                for a, b in zip(moments[::2], moments[1::2], strict=True)
            ]
        mark = decimal_mark(cells, self.delimiter, self.layout.decimal, self.notes)
        numbers = [read_numeral(cell, mark) for cell in cells]
        if form is None and _SERIAL_DAYS[0] < min(numbers) and max(numbers) < _SERIAL_DAYS[1]:
            cause = cells[0].about(
                "may be a spreadsheet's number for a date, or a plain number such as hours run."
            )
            raise Unsettled(cause, "dates", "serial", "numbers")
        if form is None:
            self.notes.append("Start and end are plain numbers, so the durations are in their unit.")
        scale = self._in_unit(SECONDS["d"]) if form == "serial" else 1
        return [(b - a) * scale for a, b in zip(numbers[::2], numbers[1::2], strict=True)]


def _require_filled(cells: list[Cell]) -> None:
    for cell in (cell for cell in cells if not cell.text):
        raise ModelError(f"{cell.place} is empty. Fill it in, or delete the row.")
