"""CSV and pasted cells, with the delimiter found from the text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby, islice

from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.sheet import Sheet
from sojourn.model import limits
from sojourn.model.errors import ModelError

_DECLARATION = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n]|$)', re.IGNORECASE)
_NO_DELIMITER = "\x1f"
_SAMPLED_ROWS = 200


def sheet_from_text(text: str) -> Sheet:
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    notes: tuple[str, ...] = ()
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
        if delimiter not in ",;\t|:":
            raise ModelError(f"Row 1 names '{delimiter}' as the delimiter. Use a comma, semicolon or tab.")
    else:
        delimiter = _delimiter(text[:200_000])
        lines = [line.strip() for line in text[:200_000].splitlines()[:_SAMPLED_ROWS] if line.strip()]
        if delimiter == "," and _is_one_column(lines):
            delimiter = _NO_DELIMITER
            if is_numeral(lines[0]):
                notes = ("Commas were read as part of the numbers. If they part columns, add a header row.",)
    return Sheet(_rows(text, delimiter), "", "" if delimiter == _NO_DELIMITER else delimiter, notes)


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str) -> str:
    """The mark that parts the longest run of rows. A comma comes last, since numbers may hold it."""

    def longest_run(delimiter: str) -> int:
        parted = [len(row) > 1 for row in islice(_reader(text, delimiter), _SAMPLED_ROWS) if any(row)]
        return max((len(list(run)) for several, run in groupby(parted) if several), default=0)

    runs = {delimiter: longest_run(delimiter) for delimiter in "\t;|,"}
    return max(runs, key=runs.__getitem__) if any(runs.values()) else _NO_DELIMITER


def _is_one_column(lines: list[str]) -> bool:
    """A spreadsheet saves a lone column of decimal commas without quotes."""
    first = next((at for at, line in enumerate(lines) if line[0].isdigit()), None)
    if first is None or (first and "," in lines[first - 1].split('"')[-1]):
        return False
    return sum(is_numeral(line.rstrip("+")) for line in lines[first:]) > 0.8 * (len(lines) - first)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(_reader(text, delimiter, strict=True))
    except csv.Error:
        # A space after a closing quote is harmless; a quote that swallows the next rows is not.
        sound = len(rows)
        rows = list(_reader(text, delimiter))
        for number, row in enumerate(rows[sound:], sound + 1):
            if any(len(cell.strip().splitlines()) > 1 for cell in row):
                raise ModelError(f'Row {number} opens a double quote (") that is not closed there.') from None
    return [[cell.strip() for cell in row] for row in rows]
