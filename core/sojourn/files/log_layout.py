"""Where a log keeps what, and how to read it."""

from dataclasses import dataclass

from sojourn.files.sheets.dates import DATE_ORDERS
from sojourn.files.sheets.numerals import DECIMAL_MARKS
from sojourn.files.sheets.units import time_unit
from sojourn.model.errors import ModelError
from sojourn.model.time_units import SECONDS

DATE_FORMS = (*DATE_ORDERS, "serial", "numbers")
Column = str | int | None

_COLUMNS = ("column", "start", "end", "lower", "upper", "censored", "ended", "count", "entry")


@dataclass(frozen=True)
class LogLayout:
    """The fields are named like the options of `sojourn fit`."""

    column: Column = None
    censored: Column = None
    ended: Column = None
    start: Column = None
    end: Column = None
    until: str | None = None
    unit: str = "h"
    decimal: str | None = None
    dates: str | None = None
    count: Column = None
    lower: Column = None
    upper: Column = None
    entry: Column = None

    def __post_init__(self) -> None:
        times = self.columns.keys() & _COLUMNS[:5]
        if times not in (set(), {"column"}, {"start", "end"}, {"lower", "upper"}):
            raise ModelError("Give either --column, or both --start and --end, or both --lower and --upper.")
        if self.censored is not None and self.ended is not None:
            raise ModelError("Give --censored or --ended, not both: one is the opposite of the other.")
        if self.until is not None and self.end is None:
            raise ModelError("--until goes with --start and --end.")
        for option, given, choices in (
            ("unit", time_unit(self.unit) or self.unit, SECONDS),
            ("decimal", self.decimal, DECIMAL_MARKS),
            ("dates", self.dates, DATE_FORMS),
        ):
            if given is not None and given not in choices:
                raise ModelError(f"--{option} must be one of {', '.join(choices)}, not '{given}'.")

    @property
    def columns(self) -> dict[str, str | int]:
        """Those that are chosen, by option."""
        return {option: name for option in _COLUMNS if (name := getattr(self, option)) is not None}

    @property
    def headings(self) -> list[str]:
        return [name for name in self.columns.values() if isinstance(name, str)]
