"""CSV and pasted cells, with the delimiter found from the text."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice

from sojourn.files.sheets.dates import is_date
from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.sheet import Sheet
from sojourn.files.sheets.units import is_duration
from sojourn.model import limits
from sojourn.model.errors import ModelError

_DECLARATION = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n]|$)', re.IGNORECASE)
_NO_DELIMITER = "\x1f"
_SAMPLED_ROWS = 200
_PRINTED_ARRAY = re.compile(r"\s*(?:(?:np\.)?(?:array|matrix)\()?\[\[([-+\d\s.,e\[\]]*)\]\]\)?\s*")


def sheet_from_text(text: str) -> Sheet:
    csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
    # macOS writes é as two characters, and Windows as one.
    text = _without_brackets(unicodedata.normalize("NFC", text))
    notes: tuple[str, ...] = ()
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]
        if delimiter not in ",;\t|:":
            raise ModelError(f"Row 1 names '{delimiter}' as the delimiter. Use a comma, semicolon or tab.")
    else:
        lines = [line.strip() for line in text[:200_000].splitlines()[:_SAMPLED_ROWS] if line.strip()]
        delimiter = _delimiter(text[:200_000], lines)
        if delimiter == "," and _is_one_column(lines):
            delimiter = _NO_DELIMITER
            if is_numeral(lines[0]):
                notes = ("Commas were read as part of the numbers. If they part columns, add a header row.",)
        elif delimiter == _NO_DELIMITER and any(" " in line and is_numeral(line) for line in lines):
            notes = ("Spaces were read as part of the numbers. If they part columns, put commas there.",)
    rows = _spaced_rows(text) if delimiter == " " else _rows(text, delimiter)
    _head_row_names(rows, text, delimiter)
    return Sheet(rows, "", "" if delimiter == _NO_DELIMITER else delimiter, notes)


def _without_brackets(text: str) -> str:
    """A matrix as NumPy or R prints it."""
    if array := _PRINTED_ARRAY.fullmatch(text):
        return "\n".join(
            " ".join(row.replace(",", " ").split()) for row in array[1].replace("[", "").split("]")
        )
    if text.lstrip().startswith("[,1]"):
        return re.sub(r"\[(\d+),\]", r"\1", re.sub(r"\[,(\d+)\]", r"V\1", text))
    return text


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(text: str, lines: list[str]) -> str:
    """The mark that parts the longest run of rows. A comma comes last, since numbers may hold it."""

    def longest_run(delimiter: str) -> int:
        parted = [len(row) > 1 for row in islice(_reader(text, delimiter), _SAMPLED_ROWS) if any(row)]
        return max((len(list(run)) for several, run in groupby(parted) if several), default=0)

    runs = {delimiter: longest_run(delimiter) for delimiter in "\t;|,"}
    if _is_spaced([line for line in lines if not line.startswith("#")]):
        return " "
    return max(runs, key=runs.__getitem__) if any(runs.values()) else _NO_DELIMITER


def _is_spaced(lines: list[str]) -> bool:
    """Whether only spaces part the figures. `3 hrs`, `1 234` and `31 Mar 2025` are each one value."""
    rows = {line: _spaced_cells(line) for line in lines}
    figures = [
        line
        for line in lines
        if len(rows[line]) > 1
        and any(map(is_numeral, rows[line]))
        and not re.search("[\t;|,]", _unquoted(line))
    ]
    if len(figures) < len(lines) / 2 or re.search("[\t;|,]", _unquoted(lines[-1]) if lines else ","):
        return False
    return not all(is_duration(line) or is_date(line) for line in figures)


def _unquoted(line: str) -> str:
    return re.sub('"[^"]*"', "", line)


def _spaced_cells(line: str) -> list[str]:
    cells = re.findall(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)', line)
    return [bare or re.sub(r'\\"|""', '"', quoted) for quoted, bare in cells]


def _spaced_rows(text: str) -> list[list[str]]:
    """In columns that are lined up with several spaces, a single one belongs to its cell."""
    lines = [line.strip() for line in text.splitlines()]
    rows = [[line] if line.startswith("# ") else _spaced_cells(line) for line in lines]
    aligned = [re.split(r"\s{2,}", line) if line else [] for line in lines]

    def evenness(table: list[list[str]]) -> int:
        return max(Counter(len(row) for row in table if len(row) > 1).values(), default=0)

    if '"' not in text and evenness(aligned) > evenness(rows):
        return aligned
    # NumPy writes its header as a remark.
    first = next((at for at, row in enumerate(rows) if len(row) > 1), 0)
    names = lines[first - 1].split()[1:] if first and lines[first - 1].startswith("# ") else []
    if len(names) == len(rows[first]) and all(map(is_numeral, rows[first])) and ":" not in lines[first - 1]:
        rows[first - 1] = names
    return rows


def _head_row_names(rows: list[list[str]], text: str, delimiter: str) -> None:
    """R's write.table gives its column of row names no heading, not even an empty one."""
    header, *body = [row for row in rows if row] or [[]]
    if len(body) < 2 or any(len(row) != len(header) + 1 for row in body) or not any(row[-1] for row in body):
        return
    names = [row[0] for row in body]
    counted = delimiter in " \t" and any(names == [str(n + k) for n in range(len(body))] for k in (0, 1))
    quoted = text.count('\n"') >= len(body) and text.startswith('"') and len(set(names)) == len(names)
    if names == header or counted or quoted:
        header.insert(0, "")


def _is_one_column(lines: list[str]) -> bool:
    """A spreadsheet saves a lone column of decimal commas without quotes."""
    first = next((at for at, line in enumerate(lines) if line[0].isdigit()), None)
    if first is None or (first and "," in lines[first - 1].split('"')[-1]):
        return False
    return sum(map(is_duration, lines[first:])) > 0.8 * (len(lines) - first)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    readings = []
    # Databases write a quote inside quotes as \", but a Windows path may end so too.
    for spelling in (
        (text, re.sub(r'(\\\\)|\\"', lambda match: match[1] or '""', text)) if '\\"' in text else (text,)
    ):
        with suppress(csv.Error):
            readings.append(list(_reader(spelling, delimiter, strict=True)))
    rows = max(readings, key=len) if readings else _lenient_rows(text, delimiter)
    return [[cell.strip() for cell in row] for row in rows]


def _lenient_rows(text: str, delimiter: str) -> list[list[str]]:
    """A space after a closing quote is harmless; a quote that swallows the next rows is not."""
    sound: list[list[str]] = []
    with suppress(csv.Error):
        sound.extend(_reader(text, delimiter, strict=True))
    rows = list(_reader(text, delimiter))
    for number, row in enumerate(rows[len(sound) :], len(sound) + 1):
        if any(len(cell.strip().splitlines()) > 1 for cell in row):
            raise ModelError(f'Row {number} opens a double quote (") that is not closed there.')
    return rows
