"""The blocks of a transition table: each is a header row and the rows below it."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sojourn.files.sheets.sheet import TOTALS, Sheet, SheetCell, folded, is_comment, row_place, without_unit
from sojourn.files.sheets.units import holds_units, trailing_rate_unit
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError, did_you_mean

Record = dict[str, SheetCell]
"""A row's cells by field. It holds the empty cells of required fields only."""

FAMILY_FIELDS = tuple(dict.fromkeys(name for family in FAMILIES.values() for name in family.fields))
ACTIVITY_FIELDS = (
    "distribution",
    *FAMILY_FIELDS,
    "delay",
    "initial age",
    "priority",
)


class _Part(NamedTuple):
    required: tuple[str, ...]
    optional: tuple[str, ...]


_PARTS = {
    "transition": _Part(
        ("from", "to"),
        ("activity", "probability", "tags", "restart", "from kind", "to kind", *ACTIVITY_FIELDS),
    ),
    "speed": _Part(("state", "activity", "speed"), ()),
    "phase kind": _Part(("phase", "state", "kind"), ()),
    "phase parameter": _Part(("phase", "parameter", "value"), ()),
    "phase": _Part(("phase", "duration"), ()),
    "state": _Part(("state", "kind"), ("label", "tags", "x", "y", "initial chance")),
    "activity": _Part(("activity", "distribution"), ACTIVITY_FIELDS),
    "parameter": _Part(("parameter", "value"), ("unit", "description")),
    "measure": _Part(("measure", "formula"), ("unit", "description")),
    "setting": _Part(("setting", "value"), ()),
}
_SYNONYMS = {
    **dict.fromkeys(("source", "fromstate", "sourcestate", "origin"), "from"),
    **dict.fromkeys(("target", "tostate", "targetstate", "destination"), "to"),
    **dict.fromkeys(("id", "stateid", "states"), "state"),
    **dict.fromkeys(("type", "status"), "kind"),
    **{"transitionrate": "rate", "tag": "tags", "prob": "probability", "parameters": "parameter"},
    **{
        "initialage": "initial age",
        "initialchance": "initial chance",
        "initialprobability": "initial chance",
    },
    **{"fromkind": "from kind", "sourcekind": "from kind", "tokind": "to kind", "targetkind": "to kind"},
}
_RATE_HEADING = re.compile(r"(transition.?)?rate[\W_]", re.IGNORECASE)
_FIRST_FIELDS = frozenset(part.required[0] for part in _PARTS.values())


def field_named(heading: str) -> str:
    name = folded(without_unit(heading)) if heading[-1:] in ")]）" else folded(heading)
    if _RATE_HEADING.match(heading) and trailing_rate_unit(heading):
        return "rate"
    return _SYNONYMS.get(name, name)


class Blocks(NamedTuple):
    """`rest` is how many rows stand above the first header."""

    records: dict[str, list[Record]]
    rest: int


def read_blocks(sheet: Sheet, notes: list[str]) -> Blocks:
    records: dict[str, list[Record]] = {}
    headings: dict[int, str] = {}
    rest, part, header, columns = len(sheet.rows), None, 0, dict[str, int]()
    # R writes NA for an empty cell, but something may be called that.
    empty = ("",) if any(cells[:1] == ["NA"] for cells in sheet.rows) else ("", "NA")
    for row, cells in enumerate(sheet.rows):
        if not any(cells):
            continue
        headed = _header_of(cells)
        # States may be called Source and Target, so the same header comes again only after an empty row.
        if headed and (headed != part or not any(sheet.rows[row - 1])):
            rest, part, header = min(rest, row), headed, row
            columns = _columns(sheet, row, _PARTS[part], notes)
            headings = dict(enumerate(cells))
            records.setdefault(part, [])
        elif part is not None and (reason := _reason_to_skip(sheet, row, header, columns)):
            if reason == "holds units":
                headings |= {
                    at: f"{headings.get(at)} ({text.strip('()[]')})"
                    for at, text in enumerate(cells)
                    if folded(text) or text == "%"
                }
            else:
                notes.append(f"{row_place(sheet.name, row)} {reason}, and was left out.")
        elif part is not None:
            sheet.require_aligned(row, header)
            required = _PARTS[part].required
            records[part].append(
                {
                    field: SheetCell(sheet.text(row, at), row, at, headings[at], sheet.name)
                    for field, at in columns.items()
                    if field in required or sheet.text(row, at) not in empty
                }
            )
    if records and "NA" in empty and any("NA" in cells for cells in sheet.rows[rest:]):
        notes.append("Outside the columns that name states, NA was read as an empty cell.")
    return Blocks(records, rest)


def _header_of(cells: Sequence[str]) -> str | None:
    fields = {field_named(text) for text in cells if text}
    if fields.isdisjoint(_FIRST_FIELDS):
        return None
    return next((name for name, part in _PARTS.items() if fields.issuperset(part.required)), None)


def _columns(sheet: Sheet, row: int, part: _Part, notes: list[str]) -> dict[str, int]:
    known, columns = (*part.required, *part.optional), dict[str, int]()
    cells = [sheet.cell(row, column) for column, text in enumerate(sheet.rows[row]) if text]
    for cell in cells:
        if (field := field_named(cell.text)) in columns:
            cell.refuse("heads two columns. Keep one.")
        if field in known:
            columns[field] = cell.column
    for cell in (cell for cell in cells if cell.column not in columns.values()):
        name = field_named(cell.text)
        alike = [
            field
            for field in known
            if field not in columns and field[0] == name[:1] and abs(len(field) - len(name)) < 2
        ]
        if hint := did_you_mean(name, alike):
            cell.refuse(f"is not a known heading.{hint}")
        notes.append(cell.about("is not a known heading, so its column was left out."))
    return columns


def _reason_to_skip(sheet: Sheet, row: int, header: int, columns: Mapping[str, int]) -> str | None:
    cells = sheet.rows[row]
    if is_comment(cells) or not any(sheet.text(row, column) for column in columns.values()):
        return "is a remark"
    if sum(map(bool, cells)) == 1 and not any(sheet.rows[row - 1]):
        below = next(filter(any, sheet.rows[row + 1 : row + 3]), ())
        return "is a title" if _header_of(below) else None
    if not all(sheet.text(row, columns[end]) for end in ("from", "to") if end in columns):
        if row == header + 1 and holds_units(cells):
            return "holds units"
        if folded(next(filter(None, cells))) in TOTALS:
            return "holds totals"
    return None


def filled(record: Record, field: str) -> SheetCell:
    if not (cell := record[field]).text:
        raise ModelError(f"{cell.place} is empty.")
    return cell
