"""A rate matrix, with or without the states' names: a row holds the rates out of one state."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sojourn.files.importing.blocks import Record, field_named
from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.sheet import TOTALS, Sheet, SheetCell, folded, is_comment, row_place
from sojourn.files.sheets.units import holds_units, trailing_rate_unit
from sojourn.model.errors import ModelError, did_you_mean

_ABSENT = frozenset({"NA", "NaN", "nan", "<NA>"})
_NOTHING = frozenset({"", "0", "-", "–", "—", "−", ".", "*", *_ABSENT})
_STATE_FIELDS = ("kind", "label", "tags")
_REMARKS = ("remark", "remarks", "note", "notes", "comment", "comments", "description")
_SEARCHED_ROWS = 20
_ROUNDED = 0.01
_TO_FROM = re.compile(r"\W*(to|target|destination|nach)\b.*\b(from|source|origin|von)\b", re.IGNORECASE)


class Matrix(NamedTuple):
    """`rates` holds the cells that are not empty or 0, by the places of two `states`.

    `unit` is a cell outside the rates that names their unit.
    """

    states: list[Record]
    rates: dict[tuple[int, int], SheetCell]
    unit: SheetCell | None = None


def find_matrix(sheet: Sheet, end: int, notes: list[str]) -> Matrix | None:
    """The matrix in the rows before `end`, if they hold one."""
    rows = [row for row in range(end) if any(sheet.rows[row]) and not is_comment(sheet.rows[row])]
    for at, header in enumerate(rows[:_SEARCHED_ROWS]):
        if (labels := _label_column(sheet, header, rows[at + 1 :])) is not None:
            matrix: Matrix | None = _labelled(sheet, header, labels, rows[at + 1 :], notes)
            break
    else:
        matrix = _square(sheet, rows, end, notes)
    if matrix is None:
        return None
    # A title, a remark, the corner or a row of units may say how the rates are meant.
    names = {cell.text for record in matrix.states for cell in record.values()}
    top = min((cell.row for cell in matrix.rates.values()), default=0)
    around = [
        sheet.cell(row, at)
        for row in range(top)
        for at, text in enumerate(sheet.rows[row])
        if text not in names
    ]
    if corner := next((cell for cell in around if _TO_FROM.match(cell.text)), None):
        notes.append(corner.about("says that each column holds the rates out of one state."))
        matrix = matrix._replace(
            rates=dict(sorted((pair[::-1], cell) for pair, cell in matrix.rates.items()))
        )
    return matrix._replace(unit=next((cell for cell in around if trailing_rate_unit(cell.text)), None))


def _label_column(sheet: Sheet, header: int, below: Sequence[int]) -> int | None:
    """The column that repeats the header's names."""
    cells = sheet.rows[header]
    names = {text.casefold() for text in cells if text}
    # Rates may repeat each other too, but numbers that name states are whole and differ.
    if all(map(is_numeral, names)) and not (
        all(map(str.isdigit, names)) and len(names) == sum(map(bool, cells))
    ):
        return None
    for column in range(len(cells) + 1) if len(names) > 1 else ():
        if not is_numeral(corner := sheet.text(header, column)):
            labels = [sheet.text(row, column).casefold() for row in below]
            repeated = len(names.intersection(labels) - {corner.casefold()})
            if repeated >= 2 and repeated > sum(map(bool, labels)) / 2 and not _are_shifted(cells, labels):
                return column
    return None


def _are_shifted(cells: Sequence[str], labels: list[str]) -> bool:
    """pandas numbers the columns from 0, even where the rows are numbered from 1."""
    return (
        _are_numbered(cells[1:])
        and _are_numbered(labels)
        and len(cells) == len(labels) + 1
        and cells[1] != labels[0]
    )


def _labelled(sheet: Sheet, header: int, labels: int, below: Sequence[int], notes: list[str]) -> Matrix:
    headings = [sheet.cell(header, at) for at, text in enumerate(sheet.rows[header]) if text and at != labels]
    exact, loose = {cell.text: cell for cell in headings}, {cell.text.casefold(): cell for cell in headings}
    for cell in (cell for cell in headings if exact[cell.text] is not cell):
        cell.refuse("heads two columns. Keep one.")
    rows: dict[int, int] = {}  # By the state's column.
    for row in below:
        label = sheet.cell(row, labels)
        if heading := exact.get(label.text) or loose.get(label.text.casefold()):
            if rows.setdefault(heading.column, row) != row:
                label.refuse("names two rows. Keep one.")
            sheet.require_aligned(row, header)
        elif folded(label.text) in TOTALS or (not label.text and holds_units(sheet.rows[row])):
            notes.append(
                f"{row_place(sheet.name, row)} holds {'totals' if label.text else 'units'}, and was left out."
            )
        else:
            label.refuse(f"is not among the states in row {header + 1}.{did_you_mean(label.text, exact)}")
    if not sheet.text(header, labels) and all(map(is_numeral, exact)):
        notes.append(
            f"The numbers in row {header + 1} and in the first column were read as the states' names."
        )
    fields = {"state": labels}
    for cell in (cell for cell in headings if cell.column not in rows):
        if (field := field_named(cell.text)) in _STATE_FIELDS:
            fields[field] = cell.column
        elif folded(cell.text) in TOTALS or folded(cell.text) in _REMARKS:
            notes.append(cell.about("is not a state, so its column was left out."))
        else:
            cell.refuse(
                "has a column but no row. Give that state a row, even an empty one, or delete the column."
            )
    named = {labels, *(cell.column for cell in headings)}
    for row in rows.values():
        for at in (at for at, text in enumerate(sheet.rows[row]) if text and at not in named):
            sheet.cell(row, at).refuse("stands in a column that has no heading.")
    states = [
        {f: sheet.cell(row, at) for f, at in fields.items() if sheet.text(row, at)} for row in rows.values()
    ]
    return Matrix(states, _rates(sheet, list(rows.values()), list(rows), header, notes))


def _square(sheet: Sheet, rows: list[int], end: int, notes: list[str]) -> Matrix | None:
    """Names on one edge, on none, or on both where a program made up those of one."""
    while rows and _is_title(sheet.rows[rows[0]]):
        rows = rows[1:]
    used = sorted({at for row in rows for at, text in enumerate(sheet.rows[row]) if text})
    if not used:
        return None
    columns = list(range(used[0], used[-1] + 1))
    # A state that is never entered or never left has only empty cells.
    grid = [row for row in range(end) if len(sheet.rows[row]) > 1]
    is_square = {len(sheet.rows[row]) for row in grid} == {len(grid)} and len(columns) <= len(grid)
    no_diagonal = not any(sheet.text(row, at) for at, row in enumerate(grid))
    if sheet.delimiter and is_square and no_diagonal and any(map(_is_figure, sheet.rows[rows[0]])):
        rows, columns = grid, list(range(len(grid)))
    if len(columns) < 2 or len(rows) < 2:
        return None
    top, left = [sheet.cell(rows[0], at) for at in columns], [sheet.cell(row, columns[0]) for row in rows]
    header = None
    if len(rows) == len(columns) + 1 and _are_names(top):
        names, header, rows = top, rows[0], rows[1:]
    elif len(columns) == len(rows) + 1 and _are_names(left):
        names, columns = left, columns[1:]
    elif len(rows) != len(columns):
        return None
    elif len(rows) > 2 and not _is_figure(top[0].text) and (edge := _naming_edge(top[1:], left[1:])):
        names, header, rows, columns = edge, rows[0], rows[1:], columns[1:]
    elif _is_rate(top[0].text):
        names = [cell._replace(text=f"S{at}") for at, cell in enumerate(left)]
    else:
        return None
    if not all(_is_rate(sheet.text(row, column)) for row, column in zip(rows, columns, strict=True)):
        return None
    return Matrix([{"state": cell} for cell in names], _rates(sheet, rows, columns, header, notes))


def _are_numbered(texts: Sequence[str]) -> bool:
    """As R, MATLAB and pandas name what has no names: 0, 1, 2 or V1, V2, V3."""
    stem = texts[0].rstrip("01") if texts else ""
    return any(list(texts) == [f"{stem}{at + first}" for at in range(len(texts))] for first in (0, 1))


def _are_names(cells: list[SheetCell]) -> bool:
    return _are_numbered([cell.text for cell in cells]) or not any(_is_rate(cell.text) for cell in cells)


def _naming_edge(top: list[SheetCell], left: list[SheetCell]) -> list[SheetCell] | None:
    if not _are_names(top) or not _are_names(left):
        return None
    across, down = ([cell.text for cell in cells] for cells in (top, left))
    # R turns the heading "2 up" into X2.up.
    respelt = all(
        folded(one) in (folded(other), "x" + folded(other)) for one, other in zip(across, down, strict=True)
    )
    made_up = _are_numbered(across) and not re.fullmatch("[Ss].*", across[0])
    if _are_numbered(down) and is_numeral(down[0]) and not made_up and not respelt:
        return top
    return left if made_up or respelt else None


def _is_title(cells: Sequence[str]) -> bool:
    return bool(cells[0]) and not _is_rate(cells[0]) and not any(cells[1:])


def _is_figure(text: str) -> bool:
    return bool(text) and _is_rate(text)


def _is_rate(text: str) -> bool:
    """Whether it can only be an entry of the matrix, and not a name."""
    return text in _NOTHING or is_numeral(text) or text[0] in "-−"


def _rates(
    sheet: Sheet, rows: list[int], columns: list[int], header: int | None, notes: list[str]
) -> dict[tuple[int, int], SheetCell]:
    if any(sheet.text(row, column) in _ABSENT for row in rows for column in columns):
        notes.append("NA and NaN were read as no transition.")
    return {
        (source, target): sheet.cell(row, column, header)
        for source, row in enumerate(rows)
        for target, column in enumerate(columns)
        if sheet.text(row, column) not in _NOTHING
    }


def check_diagonal(matrix: Matrix, number: Callable[[SheetCell], float], notes: list[str]) -> None:
    """Where it is given, it must be minus the sum of its row. `number` is NaN for what is unknown."""
    outgoing, incoming = [0.0] * len(matrix.states), [0.0] * len(matrix.states)
    diagonal = {}
    for (source, target), cell in matrix.rates.items():
        if source == target:
            diagonal[source] = number(cell)
        else:
            outgoing[source] += abs(number(cell))
            incoming[target] += abs(number(cell))

    def misfits(sums: list[float], tolerance: float = _ROUNDED) -> list[int]:
        return [
            at for at, entry in diagonal.items() if entry and abs(entry + sums[at]) > tolerance * sums[at]
        ]

    for at in misfits(outgoing):
        cell = matrix.rates[at, at]
        if diagonal[at] > 0 and math.isclose(diagonal[at] + outgoing[at], 1, abs_tol=_ROUNDED):
            cell.refuse("makes its row add up to 1: these are probabilities per step, but rates are needed.")
        if len(diagonal) > 1 and not misfits(incoming):
            raise ModelError(
                "The columns of the matrix add up to 0, not its rows. "
                "Transpose it, so that a row holds the rates out of one state."
            )
        cell.refuse(
            f"is on the diagonal, so it must be empty or minus the rest of its row, {0 - outgoing[at]:.6g}."
        )
    for at in misfits(outgoing, 1e-9)[:3]:
        notes.append(
            matrix.rates[at, at].about(f"is not used; the rest of its row adds up to {outgoing[at]:.10g}.")
        )
