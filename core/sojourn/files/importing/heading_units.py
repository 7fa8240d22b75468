"""The units that a table's headings name, and the factors that bring its cells to one unit of time."""

import re
from collections.abc import Iterable

from sojourn.editing.quantity_text import Role
from sojourn.files.sheets.sheet import CellError, SheetCell, shortened
from sojourn.files.sheets.units import time_unit, trailing_rate_unit
from sojourn.model.time_units import SECONDS

_BRACKETED = re.compile(r"[(\[（](.*)[)\]）]$")
_SCALED = re.compile(r"\d\d|\d\^|\d[eE]-?\d|%|[³⁴-⁹]|million|thousand")


def _bracketed(heading: str) -> str:
    return match[1] if (match := _BRACKETED.search(heading)) else ""


class HeadingUnits:
    """`unit` is the model's unit of time: the one given, or else the first that a heading names."""

    def __init__(self, headings: Iterable[str], given: str, notes: list[str]) -> None:
        headings = list(headings)
        named = [rate.unit for rate in map(trailing_rate_unit, headings) if rate]
        named += filter(None, (time_unit(_bracketed(heading)) for heading in headings))
        self.unit = given or next(("day" if unit == "d" else unit for unit in named), "")
        self._notes = notes
        self._factors: dict[tuple[str, Role], float] = {}

    def factor(self, cell: SheetCell, heading: str, role: Role) -> float:
        """What a cell under this heading is multiplied by."""
        if role == "number" and cell.text.endswith("%"):
            return 1
        if (heading, role) not in self._factors:
            factor = self._factors[heading, role] = self._factor(cell, heading, role)
            if factor != 1:
                result = {
                    "rate": f", to give rates per {self.unit}",
                    "time": f", to give times in {self.unit}",
                }
                self._notes.append(
                    f"The numbers under '{shortened(heading)}' were multiplied by "
                    f"{factor:.10g}{result.get(role, '')}."
                )
        return self._factors[heading, role]

    def _factor(self, cell: SheetCell, heading: str, role: Role) -> float:
        words, rate = _bracketed(heading), trailing_rate_unit(heading)
        if role == "rate" and rate:
            return rate.factor / self._length(cell, rate.unit)
        if role == "time" and (unit := time_unit(words)):
            return self._length(cell, unit)
        if role == "number" and words.strip() in ("%", "percent"):
            return 0.01
        if _SCALED.search(words) and role != "number":
            advice = "Write it as in (h), (1/h), (per 10^6 h) or (FIT)."
            raise CellError(f"{cell.place}: the unit '{shortened(words)}' is not known. {advice}", cell.row)
        if words and (role != "number" or time_unit(words) not in (None, time_unit(self.unit))):
            self._notes.append(
                f"The unit of '{shortened(heading)}' was not used: its numbers stand as they are."
            )
        return 1

    def _length(self, cell: SheetCell, unit: str) -> float:
        if (wanted := time_unit(self.unit)) is None:
            cell.refuse(f"cannot be converted to the table's time unit, '{self.unit}'.")
        return SECONDS[unit] / SECONDS[wanted]
