"""The numbers, formulas and text in the cells of an imported table."""

import math
import re
from collections.abc import Iterable

from sojourn.editing.definition_text import split_outside_brackets
from sojourn.editing.quantity_text import Role
from sojourn.files.importing.heading_units import HeadingUnits
from sojourn.files.sheets.dates import is_date
from sojourn.files.sheets.numerals import decimal_mark, is_numeral, read_numeral
from sojourn.files.sheets.sheet import SheetCell, Stored
from sojourn.model.formula.expression import FormulaError, Value, names_in, parse
from sojourn.model.formula.tidying import tidied

_KEPT_AS_TEXT = re.compile(r"'\s*[=+\-@]")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_WITH_POINT = re.compile(r"\d+\.\d+(e[+-]?\d+)?")
_YEAR = re.compile(r"\b(19|20)\d\d\b")


def text_of(cell: SheetCell | None) -> str:
    """Without the apostrophe that keeps a spreadsheet from running text as a formula."""
    text = "" if cell is None else str(cell.text)
    return text[1:] if _KEPT_AS_TEXT.match(text) else text


class Values:
    """Reads cells with the one decimal mark of the table, and remembers where each name is first used."""

    def __init__(
        self,
        cells: Iterable[SheetCell],
        delimiter: str,
        decimal: str | None,
        units: HeadingUnits,
        notes: list[str],
    ) -> None:
        self.units = units
        self._mark = decimal_mark(list(cells), delimiter, decimal, notes)
        self.first_uses: dict[str, SheetCell] = {}

    def number(self, cell: SheetCell) -> float:
        number = read_numeral(cell, self._mark)
        if not math.isfinite(number):
            cell.refuse("is too large.")
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    def value(self, cell: SheetCell, role: Role = "any", heading: str | None = None) -> Value:
        """In the model's unit, if it has a `role` and its heading a unit."""
        value = self._as_written(cell)
        factor = (
            1
            if role == "any"
            else self.units.factor(cell, cell.heading if heading is None else heading, role)
        )
        if factor == 1:
            return value
        return tidied(f"{factor!r}*({value})") if isinstance(value, str) else float(f"{value * factor:.15g}")

    def _as_written(self, cell: SheetCell) -> Value:
        if is_numeral(cell.text):
            return self.number(cell)
        text = text_of(cell)
        if text.endswith("%") and is_numeral(text[:-1].strip()):
            return self.number(cell._replace(text=text[:-1].strip())) / 100
        if text.startswith("="):
            cell.refuse(
                "is a spreadsheet formula without its result. Open the file in a spreadsheet and save it."
            )
        if _YEAR.search(text) and is_date(text):
            cell.refuse("is a date. A spreadsheet turns fractions such as 1/8 into dates: type =1/8 there.")
        return self._formula(cell, text)

    def _formula(self, cell: SheetCell, text: str) -> str:
        if text.casefold() == "n/a":
            cell.refuse("is not a number.")
        # Only between the brackets of some functions can a comma mean anything else.
        if (
            not re.search(r"\b(min|max|time|count|at|average|discounted)\s*\(", text)
            and self._mark == "comma"
        ):
            text = _DECIMAL_COMMA.sub(".", text)
        try:
            parse(text)
        except FormulaError as error:
            cell.refuse(f"is neither a number nor a formula: {error}")
        for name in names_in(text):
            self.first_uses.setdefault(name, cell)
        return text

    def values(self, cell: SheetCell, role: Role) -> tuple[Value, ...]:
        """A list is text to a spreadsheet, so a point in it is a decimal point under either mark."""
        items = split_outside_brackets(text_of(cell), ";")
        texts = (Stored(item) if _WITH_POINT.fullmatch(item) else item for item in items)
        return tuple(self.value(cell._replace(text=text), role) for text in texts)
