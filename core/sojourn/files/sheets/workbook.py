"""Excel workbooks (xlsx)."""

import io
import re
import unicodedata
import warnings
import zipfile
from contextlib import closing
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.styles.numbers import STRIP_RE, is_date_format
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import from_excel, to_excel

from sojourn.files.sheets.sheet import Sheet, Stored
from sojourn.model import limits
from sojourn.model.errors import ModelError

# Strict Open XML differs, as far as cells go, only in these names.
_TRANSITIONAL = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*\bhidden=["'](?:1|true)""")
_LONGEST_DAYS = 15_000
"""A number that is shown as a time of day is a duration up to here, and a date from 1941 on."""


def workbook_sheets(data: bytes, hidden_too: bool) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
                raise ModelError(f"The workbook unpacks to more than {limits.FILE_BYTES // 10**6} MB.")
            if b"purl.oclc.org" in archive.read("_rels/.rels"):
                data = _transitional(archive)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
                return _sheets(data, archive, hidden_too)
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise ModelError("This is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV.") from error


def _transitional(strict: zipfile.ZipFile) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in strict.namelist():
            part = strict.read(name)
            for old, new in _TRANSITIONAL.items():
                part = part.replace(old, new)
            archive.writestr(name, part)
    return output.getvalue()


def _sheets(data: bytes, archive: zipfile.ZipFile, hidden_too: bool) -> list[Sheet]:
    results: Any
    with (
        closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as results,
        closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        # openpyxl would turn 30 hours in a cell formatted h:mm into a date in 1900.
        results._date_formats = set()
        return [
            _sheet(sheet.title, _rows(sheet, formulas[sheet.title]), archive.read(sheet._worksheet_path))
            for sheet in results.worksheets
            if hidden_too or sheet.sheet_state == "visible"
        ]


def _sheet(name: str, rows: list[list[str]], xml: bytes) -> Sheet:
    """A merged cell holds for each of its rows. Only a number holds for each column too: text is a title."""
    merged: set[tuple[int, int]] = set()
    written = [any(row) for row in rows]
    for reference in _MERGED.findall(xml):
        left, top, right, bottom = (int(end or 1) - 1 for end in range_boundaries(reference.decode()))
        if top < len(rows) and left < len(rows[top]) and (text := rows[top][left]):
            columns = range(left, (right if isinstance(text, Stored) else left) + 1)
            for row in (row for row in range(top, min(bottom + 1, len(rows))) if written[row]):
                rows[row] += [""] * (columns.stop - len(rows[row]))
                rows[row][left : columns.stop] = [text] * len(columns)
                merged |= {(row, column) for column in columns if (row, column) != (top, left)}
    notes = (f"Sheet '{name}' has hidden rows, which were read too.",) * bool(_HIDDEN_ROW.search(xml))
    return Sheet(rows, name, notes=notes, merged=frozenset(merged))


def _rows(results: Any, formulas: Any) -> list[list[str]]:
    # The size that a sheet declares is often wrong.
    results.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for cells, typed in zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        # A formula that no spreadsheet has calculated yet must not pass for an empty cell.
        row = [
            _text(
                formula
                if cell.value is None and cell.data_type == "n"
                else _value(cell, results.parent.epoch)
            )
            for cell, formula in zip(cells, typed, strict=True)
        ]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows


def _value(cell: Any, epoch: datetime) -> object:
    value, form = cell.value, cell.number_format or "General"
    if form == "General" or isinstance(value, bool | str | None) or not is_date_format(form):
        return value
    letters = set(STRIP_RE.sub("", form).casefold())
    if isinstance(value, int | float | datetime) and letters & set("hs[") and not letters & set("dy"):
        days = to_excel(value, epoch) if isinstance(value, datetime) else value  # type: ignore[no-untyped-call]
        if abs(days) < _LONGEST_DAYS or ("[" in letters and abs(days) < 1e8):
            return timedelta(milliseconds=round(days * 86_400_000))
    try:
        return from_excel(value, epoch) if isinstance(value, int | float) else value
    except (OverflowError, ValueError):
        return "#VALUE!"


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.isoformat(" ")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else unicodedata.normalize("NFC", str(value).strip())
