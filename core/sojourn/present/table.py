"""Tables of results, and their forms as aligned text, CSV and strict JSON."""

import csv
import io
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.files.disk import PathLike, write_atomically

Cell = str | float | None

_FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Table:
    """None and NaN are empty cells."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


def number_text(number: float, digits: int = 10) -> str:
    """A number for reading."""
    if math.isnan(number):
        return "undefined"
    return ("infinite" if number > 0 else "-infinite") if math.isinf(number) else f"{number + 0.0:.{digits}g}"


def table_text(table: Table) -> str:
    def text(cell: Cell) -> str:
        return "" if cell is None else cell if isinstance(cell, str) else number_text(cell)

    lines = [list(table.columns), *([text(cell) for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)


def table_csv(table: Table, *, decimal_comma: bool = False, delimiter: str | None = None) -> str:
    """CSV at full precision. With a decimal comma, semicolons part the cells unless `delimiter` is given."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            # A spreadsheet would run such text as a formula; the apostrophe keeps it text.
            return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
        if cell is None or math.isnan(cell):
            return ""
        if cell == -math.inf:
            return "'-inf"
        digits = str(cell) if isinstance(cell, int) else repr(float(cell))
        return digits.replace(".", ",") if decimal_comma else digits

    output = io.StringIO()
    writer = csv.writer(output, delimiter=delimiter or (";" if decimal_comma else ","))
    writer.writerows([text(cell) for cell in row] for row in (table.columns, *table.rows))
    return output.getvalue()


def save_csv(table: Table, path: PathLike, *, decimal_comma: bool = False) -> None:
    # Without the byte-order mark, Excel garbles Greek names.
    write_atomically(path, table_csv(table, decimal_comma=decimal_comma).encode("utf-8-sig"))


def strict_json(data: Any) -> str:
    """JSON in which an infinite number is "inf" and an undefined one is null."""

    def plain(value: Any) -> Any:
        if isinstance(value, float):
            return value if math.isfinite(value) else None if math.isnan(value) else str(float(value))
        if isinstance(value, str):
            return value
        if isinstance(value, np.ndarray | np.generic):
            return plain(value.tolist())
        if isinstance(value, dict | Mapping):
            return {key: plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list | tuple) else value

    return json.dumps(plain(data), allow_nan=False) + "\n"
