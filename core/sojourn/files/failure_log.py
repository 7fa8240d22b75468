"""Durations from a log. Whatever in it could change the answer is used, or named in a note."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sojourn.files.disk import PathLike
from sojourn.files.log_clocks import Clocks
from sojourn.files.log_columns import only_durations, unit_column, unused_notes
from sojourn.files.log_layout import LogLayout
from sojourn.files.log_times import Bounds, TimeReader, is_open, require_filled, require_lower_ages
from sojourn.files.sheets.dates import is_date, time_of_day
from sojourn.files.sheets.numerals import decimal_mark, is_numeral, read_numeral
from sojourn.files.sheets.opening import open_sheets, several_sheets
from sojourn.files.sheets.records import Records, find_records, header_with
from sojourn.files.sheets.sheet import CellError, SheetCell, shortened
from sojourn.files.sheets.status import Status, is_status_word, read_statuses
from sojourn.files.sheets.units import time_unit
from sojourn.model.arrays import Bools, Floats
from sojourn.model.errors import ModelError
from sojourn.model.time_units import SECONDS

_MOST_UNITS = 1e12


@dataclass(frozen=True, eq=False)
class Log:
    """Each row stands for `counts` units that were watched from the age `entries`.

    They ended after `durations` and by `uppers`: at once if those are equal, and not yet if the upper bound
    is infinite. `rows` are their numbers in the file, from 1. `unit` is empty for bare numbers.
    """

    durations: Floats
    uppers: Floats
    counts: Floats
    entries: Floats
    rows: Sequence[int]
    unit: str = ""
    notes: tuple[str, ...] = ()

    @property
    def censored(self) -> Bools:
        return np.isinf(self.uppers)

    def converted(self, given: str, wanted: str) -> "Log":
        """Bare numbers that are in one unit, in another."""
        durations, uppers, entries = (
            ages * (SECONDS[given] / SECONDS[wanted]) for ages in (self.durations, self.uppers, self.entries)
        )
        return replace(self, durations=durations, uppers=uppers, entries=entries, unit=wanted)


def open_log(
    path: PathLike, layout: LogLayout, *, sheet: str | None = None, encoding: str | None = None
) -> Log:
    sheets = open_sheets(path, sheet=sheet, encoding=encoding, headings=layout.headings)
    holding = [each for each in sheets if header_with(each, layout.headings) is not None]
    holding = holding or [each for each in sheets if any(is_numeral(t) for row in each.rows for t in row)]
    if len(holding) > 1:
        raise several_sheets(holding, "data")
    return read_log(find_records((holding or sheets)[0], layout.headings), layout)


def read_log(records: Records, layout: LogLayout) -> Log:
    notes = list(records.notes)
    columns = {option: records.column(name) for option, name in layout.columns.items()}
    if not columns.keys() & {"column", "start", "lower"}:
        columns["column"] = only_durations(records, columns.values(), notes)
    if len(set(columns.values())) < len(columns):
        raise ModelError("The same column is chosen twice.")
    times = [at for option, at in columns.items() if option in ("column", "start", "end")]
    if shared := [
        row for row in records.rows if times and all((row, at) in records.sheet.merged for at in times)
    ]:
        records = replace(records, rows=sorted(set(records.rows).difference(shared)))
        notes.append(f"A merged cell of times counts once, so rows such as {shared[0] + 1} were left out.")
    if not records.rows:
        raise ModelError("There are no rows of data below the header.")
    try:
        return _Reading(records, layout, columns, notes).log()
    except CellError as error:
        raise _first_fault(error, records, layout, columns) from None


def _first_fault(error: CellError, records: Records, layout: LogLayout, columns: dict[str, int]) -> CellError:
    """Columns are read one by one, so the rows above a bad cell may hold another."""
    with suppress(ModelError):
        while rows := [row for row in records.rows if row < error.row]:
            try:
                _Reading(replace(records, rows=rows), layout, columns, []).log()
                break
            except CellError as earlier:
                error = earlier
    return error


class _Reading:
    def __init__(
        self, records: Records, layout: LogLayout, columns: dict[str, int], notes: list[str]
    ) -> None:
        self.records, self.layout, self.columns, self.notes = records, layout, columns, notes
        self.cells = {option: records.cells(at) for option, at in columns.items()}
        self.used = set(columns.values())
        row_units = {}
        if "start" not in columns and (at := unit_column(records, self.used)) is not None:
            require_filled(units := records.cells(at))
            row_units = {cell.row: time_unit(cell.text) or "" for cell in units}
            self.used.add(at)
            notes.append(f"Column {shortened(records.headings[at])} was taken as each row's unit.")
        self.times = TimeReader(layout, records.sheet.delimiter, row_units, notes)

    def log(self) -> Log:
        read = (
            self._spans
            if "start" in self.cells
            else self._inspections
            if "lower" in self.cells
            else self._durations
        )
        bounds, entry_ages = read()
        lower, upper = np.array(self._with_statuses(bounds)).T
        entries = np.nan_to_num(entry_ages) if entry_ages else np.zeros(len(lower))
        for at in np.flatnonzero(
            np.where(np.isinf(upper), entries > lower, (entries >= upper) & (entries > 0))
        ):
            self.cells["entry"][at].refuse(
                "is not before the end of its duration. Both are ages, counted from new."
            )
        counts = self._counts() if "count" in self.cells else np.ones(len(lower))
        notes = (*self.notes, *unused_notes(self.records, self.used))
        rows = [row + 1 for row in self.records.rows]
        return Log(np.maximum(lower, entries), upper, counts, entries, rows, self.times.unit, notes)

    def _with_entries(self, *columns: list[SheetCell]) -> list[list[float]]:
        if "entry" in self.cells:
            require_lower_ages(self.cells["entry"])
            return self.times.columns(*columns, self.cells["entry"])
        return [*self.times.columns(*columns), []]

    def _durations(self) -> tuple[list[Bounds], list[float]]:
        require_filled(cells := self.cells["column"])
        for cell in (cell for cell in cells if is_open(cell.text)):
            cell.refuse("is not a duration.")
        ages, entries = self._with_entries(cells)
        return [
            Bounds(
                0 if cell.text[0] == "<" else age,
                math.inf if cell.text[0] == ">" or cell.text[-1] == "+" else age,
            )
            for cell, age in zip(cells, ages, strict=True)
        ], entries

    def _inspections(self) -> tuple[list[Bounds], list[float]]:
        require_lower_ages(self.cells["lower"])
        lowers, uppers, entries = self._with_entries(self.cells["lower"], self.cells["upper"])
        bounds = []
        for first, second, lower, upper in zip(
            self.cells["lower"], self.cells["upper"], lowers, uppers, strict=True
        ):
            if math.isnan(lower) and math.isnan(upper):
                first.refuse("gives no age, and nor does the upper bound." if first.text else "is empty.")
            if upper < lower:
                second.refuse(f"is below the lower bound, '{first.text}'.")
            if second.text[:1] == ">" or second.text[-1:] == "+":
                lower, upper = upper, math.inf
            bounds.append(Bounds(0 if math.isnan(lower) else lower, math.inf if math.isnan(upper) else upper))
        # A column that only puts the bounds into words adds nothing.
        for at in set(range(len(self.records.headings))) - self.used:
            if all(map(is_status_word, self.records.distinct(at))):
                statuses = read_statuses(self.records.cells(at), True, [])
                if [status is Status.RUNNING for status in statuses] == [b.upper == math.inf for b in bounds]:
                    self.used.add(at)
        return bounds, entries

    def _spans(self) -> tuple[list[Bounds], list[float]]:
        clocks = Clocks(self.records, self.columns["start"], self.columns["end"])
        self.used |= clocks.columns
        starts, ends = clocks.cells(self.notes)
        next_day = self._past_midnight() if clocks.share_a_date else set()
        entries = self.cells.get("entry", [])
        if any(is_date(cell.text) for cell in entries):
            return self.times.spans(starts, ends, next_day, entries)
        return self.times.spans(starts, ends, next_day)[0], self.times.columns(entries)[0]

    def _past_midnight(self) -> set[int]:
        later = []
        for start, end in zip(self.cells["start"], self.cells["end"], strict=True):
            first, second = time_of_day(start.text), time_of_day(end.text)
            if first is not None and second is not None and second < first:
                later.append(end)
        if later:
            more = f" So were {len(later) - 1:,} more." * (len(later) > 1)
            self.notes.append(
                later[0].about(f"is earlier than its start, and was read as the next day.{more}")
            )
        return {cell.row for cell in later}

    def _with_statuses(self, bounds: list[Bounds]) -> list[Bounds]:
        if (cells := self.cells.get("censored") or self.cells.get("ended")) is None:
            return bounds
        if not any(cell.text for cell in cells):
            self.notes.append(
                f"Column {shortened(self.records.headings[cells[0].column])} is empty in every row."
            )
        statuses = read_statuses(cells, "censored" in self.cells, self.notes)
        ends = self.cells.get("end") or cells
        marked = []
        for cell, end, status, (lower, upper) in zip(cells, ends, statuses, bounds, strict=True):
            if status is Status.RUNNING:
                lower, upper = lower if upper == math.inf else upper, math.inf
            # An end after the log was closed did happen, but too late to count.
            elif upper == math.inf and (end is cell or is_open(end.text)):
                cell.refuse("says that it had ended, but the row has no end." if cell.text else "is empty.")
            elif status is Status.ENDED_BEFORE and upper < math.inf:
                lower = 0
            elif status is Status.ENDED_BETWEEN and "lower" not in self.cells:
                cell.refuse("needs both ends of the interval. Give --lower and --upper.")
            marked.append(Bounds(lower, upper))
        return marked

    def _counts(self) -> Floats:
        require_filled(cells := self.cells["count"])
        mark = decimal_mark(cells, self.records.sheet.delimiter, self.layout.decimal, self.notes)
        counts = []
        for cell in cells:
            counts.append(read_numeral(cell, mark, "a count"))
            if not (0 <= counts[-1] <= _MOST_UNITS and counts[-1].is_integer()):
                cell.refuse("is not a count: a whole number, 0 or more.")
        return np.array(counts)
