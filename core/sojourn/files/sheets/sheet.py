"""A grid of cells, and how messages point into it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, NoReturn

from sojourn.model.errors import ModelError

TOTALS = frozenset(
    {"total", "totals", "grandtotal", "sum", "mean", "average", "summe", "gesamt", "somme", "totale", "итого"}
)
"""What a row or column of totals is called, folded."""

_MISSING = frozenset(
    {"", "-", "--", "–", "—", ".", "*", "?", "\\n", "0000-00-00", "0000-00-00 00:00:00"}
    | {
        "n/a",
        "#n/a",
        "n.a.",
        "na",
        "<na>",
        "nan",
        "nat",
        "null",
        "(null)",
        "<null>",
        "none",
        "missing",
        "unknown",
    }
)


class Stored(str):
    """A number that a workbook stores as a number, so that its decimal mark is not in doubt."""


class Unsettled(ModelError):
    """A file that can be read in several ways, and the option that says which."""

    def __init__(self, cause: str, option: str, *choices: str) -> None:
        super().__init__(f"{cause} Give {' or '.join(f'--{option} {choice}' for choice in choices)}.")


class CellError(ModelError):
    def __init__(self, message: str, row: int) -> None:
        super().__init__(message)
        self.row = row


class SheetCell(NamedTuple):
    """`row` and `column` count from 0; `heading` is the column's name, if it has one.

    The text of an option has the row -1, and the option as its heading.
    """

    text: str
    row: int
    column: int
    heading: str = ""
    sheet: str = ""

    @property
    def place(self) -> str:
        if self.row < 0:
            return self.heading
        heading = f" ({shortened(self.heading)})" if self.heading else ""
        return f"{row_place(self.sheet, self.row)}, column {column_letters(self.column)}{heading}"

    def about(self, fault: str) -> str:
        return f"{self.place}: '{shortened(self.text)}' {fault}" if self.text else f"{self.place} {fault}"

    def refuse(self, fault: str) -> NoReturn:
        """`fault` continues the cell's text, as in "is not a number."."""
        raise CellError(self.about(fault), self.row)


@dataclass(frozen=True)
class Sheet:
    """Cells hold text without surrounding spaces.

    `delimiter` is empty unless it parted CSV cells, and `code_page` is None unless it was guessed.
    `merged` holds the row and column of each cell that repeats the first of a merged range.
    """

    rows: Sequence[Sequence[str]]
    name: str = ""
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    code_page: str | None = None
    merged: frozenset[tuple[int, int]] = frozenset()

    @property
    def encoding_hint(self) -> str:
        if self.code_page is None:
            return ""
        return f"The file was read as {self.code_page}; if its letters look wrong, give --encoding."

    def text(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""

    def cell(self, row: int, column: int, header: int | None = None) -> SheetCell:
        heading = "" if header is None else self.text(header, column)
        return SheetCell(self.text(row, column), row, column, heading, self.name)

    def require_aligned(self, row: int, header: int) -> None:
        """A bare comma inside a number or a remark would move every later cell one column on."""
        cells, width = self.rows[row], len(self.rows[header])
        if self.delimiter == " " and len(cells) != width:
            raise ModelError(
                f"Row {row + 1} has {len(cells)} cells, but the header in row {header + 1} has {width}. "
                "Put a cell that is empty or holds a space in double quotes, or part the cells with commas."
            )
        if self.delimiter != "," or len(cells) <= width:
            return
        split_number = any(one.isdigit() and other[:1].isdigit() for one, other in pairwise(cells))
        if any(cells[width:]) or (
            split_number
            and any(len(other) == width and any(other) for other in self.rows[header + 1 : header + 20])
        ):
            raise ModelError(
                f"Row {row + 1} has more cells than the header in row {header + 1}. "
                "Put a cell that holds a comma in double quotes, or part the cells with semicolons."
            )


def is_missing(text: str) -> bool:
    """How databases and statistics programs write an empty cell."""
    return text.casefold() in _MISSING


def row_place(sheet: str, row: int) -> str:
    return f"Sheet '{sheet}', row {row + 1}" if sheet else f"Row {row + 1}"


def is_comment(cells: Sequence[str]) -> bool:
    """Not `#12`, which may be a unit's number."""
    return bool(cells) and cells[0].startswith("# ") and not cells[0][2:].isdigit() and not any(cells[1:])


@lru_cache(maxsize=10_000)
def folded(text: str) -> str:
    """A heading or keyword without its letter case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold()).casefold()))


def without_unit(heading: str) -> str:
    return re.sub(r"[(\[（][^(\[（]*$", "", heading)


def shortened(text: str) -> str:
    return " ".join(text[:40].split()) + ("..." if len(text) > 40 else "")


def column_letters(column: int) -> str:
    """As in a spreadsheet: A to Z, then AA."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
