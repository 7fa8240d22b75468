"""Excel workbooks (xlsx)."""

import io
import warnings
import zipfile
from contextlib import closing
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl

from sojourn.files.sheets.sheet import Sheet, Stored
from sojourn.model import limits
from sojourn.model.errors import ModelError


def workbook_sheets(data: bytes, hidden_too: bool) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.FILE_BYTES:
                raise ModelError(f"The workbook unpacks to more than {limits.FILE_BYTES // 10**6} MB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
            return _sheets(data, hidden_too)
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise ModelError("This is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV.") from error


def _sheets(data: bytes, hidden_too: bool) -> list[Sheet]:
    with (
        closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as results,
        closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        return [
            Sheet(_rows(sheet, formulas[sheet.title]), sheet.title)
            for sheet in results.worksheets
            if hidden_too or sheet.sheet_state == "visible"
        ]


def _rows(results: Any, formulas: Any) -> list[list[str]]:
    # The size that a sheet declares is often wrong.
    results.reset_dimensions()
    formulas.reset_dimensions()
    rows = []
    for cells, typed in zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        # A formula that no spreadsheet has calculated yet must not pass for an empty cell.
        row = [
            _text(formula if cell.value is None and cell.data_type == "n" else cell.value)
            for cell, formula in zip(cells, typed, strict=True)
        ]
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows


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
    return "" if value is None else str(value).strip()
