"""The header and the rows of data in a sheet that also holds titles, units, remarks and totals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sojourn.files.sheets.dates import is_date
from sojourn.files.sheets.sheet import (
    Sheet,
    SheetCell,
    column_letters,
    folded,
    is_comment,
    is_missing,
    shortened,
    without_unit,
)
from sojourn.files.sheets.summaries import summary_rows
from sojourn.files.sheets.units import holds_units, is_duration
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.names import listed

_SEARCHED_ROWS = 100
_SAMPLED_ROWS = 200


@dataclass(frozen=True)
class Records:
    """`header` and `rows` are row numbers from 0; `notes` name every filled row left out below the header."""

    sheet: Sheet
    header: int | None
    rows: Sequence[int]
    notes: tuple[str, ...]

    @cached_property
    def headings(self) -> list[str]:
        """A name for each column: its heading, or else its letter."""
        rows = [*([] if self.header is None else [self.header]), *self.rows[:_SEARCHED_ROWS]]
        width = max(
            (at + 1 for row in rows for at, text in enumerate(self.sheet.rows[row]) if text), default=0
        )
        given = [] if self.header is None else self.sheet.rows[self.header]
        return [given[at] if at < len(given) and given[at] else column_letters(at) for at in range(width)]

    def column(self, name: str | int) -> int:
        """The column of this heading, letter or number (from 1)."""
        headings = self.headings
        matching = _matches(headings, name) if isinstance(name, str) else []
        if len(matching) > 1:
            letters = " and ".join(map(column_letters, matching))
            raise ModelError(f"Columns {letters} are both called '{name}'. Give the letter of one.")
        matching += [at for at in range(len(headings)) if str(name) in (column_letters(at), str(at + 1))]
        if matching:
            return matching[0]
        hint = (
            did_you_mean(str(name), headings)
            or f" The columns are {', '.join(map(shortened, headings[:30]))}."
        )
        raise ModelError(f"There is no column '{name}'.{hint} {self.sheet.encoding_hint}".strip())

    def cells(self, column: int) -> list[SheetCell]:
        return [self.cell(row, column) for row in self.rows]

    def cell(self, row: int, column: int) -> SheetCell:
        return self.sheet.cell(row, column, self.header)

    def distinct(self, column: int) -> set[str]:
        return {self.sheet.text(row, column) for row in self.rows}

    @cached_property
    def samples(self) -> list[list[str]]:
        """The first texts of each column."""
        rows = self.rows[:_SAMPLED_ROWS]
        return [[self.sheet.text(row, at) for row in rows] for at in range(len(self.headings))]


def _matches(headings: Sequence[str], name: str) -> list[int]:
    """The closest kind of match that any heading has."""
    for plain in (str.strip, folded, lambda text: folded(without_unit(text))):
        if plain(name) and (
            matching := [at for at, text in enumerate(headings) if plain(text) == plain(name)]
        ):
            return matching
    return []


def header_with(sheet: Sheet, names: Sequence[str]) -> int | None:
    """The row that holds most of these headings; a title may hold one too, so wider rows win."""
    scores = {}
    for row, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if matching := [name for name in names if _matches(cells, name)]:
            only_words = not any(map(_is_value, cells))
            # A column's letter or number may well be found among the data.
            if only_words or any(len(name) > 2 for name in matching):
                scores[row] = len(matching), only_words, sum(map(bool, cells))
    return max(scores, key=scores.__getitem__, default=None)


def find_records(sheet: Sheet, names: Sequence[str] = ()) -> Records:
    notes = list(sheet.notes)
    if (header := header_with(sheet, names)) is None:
        header = _likely_header(sheet)
        if header and any(map(any, sheet.rows[:header])):
            notes.append(f"Row {header + 1} was taken as the header, and the rows above it were left out.")
    rows = [
        row for row in range(0 if header is None else header + 1, len(sheet.rows)) if any(sheet.rows[row])
    ]
    left_out = {row: "is a remark" for row in rows if is_comment(sheet.rows[row])}
    if header is not None:
        left_out |= {row: "repeats the header" for row in rows if sheet.rows[row] == sheet.rows[header]}
    rows = [row for row in rows if row not in left_out]
    if rows and header is not None and holds_units(sheet.rows[rows[0]]):
        left_out[rows.pop(0)] = "holds units"
    left_out |= dict.fromkeys(summary_rows(sheet, rows, notes), "holds totals")
    rows = [row for row in rows if row not in left_out]
    for row in rows if header is not None else ():
        sheet.require_aligned(row, header or 0)
    for reason in dict.fromkeys(left_out.values()):
        first, *more = (str(row + 1) for row in left_out if left_out[row] == reason)
        others = f" So {'was row' if len(more) == 1 else 'were rows'} {listed(more, 'and')}." if more else ""
        notes.append(f"Row {first} {reason}, and was left out.{others}")
    return Records(sheet, header, rows, tuple(notes))


def _is_value(text: str) -> bool:
    if (
        (is_missing(text) and folded(text))
        or text.casefold() == "inf"
        or (text[:1] == "#" and text[-1] in "!?")
    ):
        return True
    return is_duration(text) or is_date(text) or (text[:1].isdigit() and ":" in text)


def _likely_header(sheet: Sheet) -> int | None:
    """The last row of words above the first full row of data."""
    rows = {row: cells for row, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]) if any(cells)}
    filled = {row: sum(map(bool, cells)) for row, cells in rows.items()}
    data = [
        row for row, cells in rows.items() if any(text[:1].isdigit() or _is_value(text) for text in cells)
    ]
    usual = sorted(filled[row] for row in data)[len(data) // 2] if data else 0
    first = next(
        (row for row in data if filled[row] >= usual and any(map(_is_value, rows[row]))), _SEARCHED_ROWS
    )
    words = [row for row in rows if row < first and row not in data and not is_comment(rows[row])]
    words = [row for row in words if not holds_units(rows[row])] or words
    # Of the rows that are wide enough to name the columns, the nearest to the data.
    return max(words, key=lambda row: (min(filled[row], usual or filled[row]), row), default=None)
