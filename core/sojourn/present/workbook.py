"""Tables as an Excel workbook, with numbers as numbers whatever the reader's decimal sign."""

import io
import math
import re
from collections.abc import Container, Iterable
from itertools import chain, count
from pathlib import Path
from typing import Any

from sojourn.files.disk import PathLike, write_atomically
from sojourn.model.errors import ModelError
from sojourn.model.names import printable
from sojourn.present.table import Cell, Table, number_text, save_csv

# Excel's limits.
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TITLE, _LONGEST_TEXT = 1_048_576, 16_384, 31, 32_767
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\\s]+")


def save_table(table: Table, path: PathLike, *, decimal_comma: bool = False) -> None:
    """A workbook if the name ends in .xlsx, and otherwise CSV."""
    if Path(path).suffix.lower() == ".xlsx":
        save_workbook([(Path(path).stem, table)], path)
    else:
        save_csv(table, path, decimal_comma=decimal_comma)


def save_workbook(tables: Iterable[tuple[str, Table]], path: PathLike) -> None:
    """A sheet for each table, named after its title."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, output, bold = Workbook(), io.BytesIO(), Font(bold=True)
    book.properties.creator = "Sojourn"
    book.remove(book.worksheets[0])
    for title, table in tables:
        if len(table.rows) >= _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
            raise ModelError(f"The table '{title}' is too large for a sheet of Excel. Save it as CSV.")
        sheet = book.create_sheet(_sheet_title(title, [name.casefold() for name in book.sheetnames]))
        sheet.freeze_panes = "A2"
        for row, cells in enumerate([table.columns, *table.rows], 1):
            for column, content in enumerate(cells, 1):
                cell = sheet.cell(row, column, _value(content))
                if isinstance(cell.value, str):
                    # Text that begins with = would otherwise be stored as a formula.
                    cell.data_type = "s"
        for column, heading in enumerate(table.columns):
            texts = [heading, *(row[column] for row in table.rows[:200] if column < len(row))]
            widest = max(len(text) for text in texts if isinstance(text, str))
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(widest + 3, 15), 100)
            sheet.cell(1, column + 1).font = bold
    book.save(output)
    write_atomically(path, output.getvalue())


def _value(cell: Cell) -> Any:
    if isinstance(cell, str):
        return printable(cell)[:_LONGEST_TEXT]
    if cell is None or math.isnan(cell):
        return None
    return number_text(cell) if math.isinf(cell) else cell


def _sheet_title(title: str, taken: Container[str]) -> str:
    stem = _NOT_IN_A_TITLE.sub(" ", printable(title)).strip("' ") or "Table"
    endings = chain([""], (f" ({number})" for number in count(2)))
    names = (stem[: _LONGEST_TITLE - len(ending)].rstrip("' ") + ending for ending in endings)
    # Excel keeps the name History for itself.
    return next(name for name in names if name.casefold() not in taken and name.casefold() != "history")
