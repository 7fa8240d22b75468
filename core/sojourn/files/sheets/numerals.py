"""Numbers with either decimal mark and any thousands separator."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from sojourn.files.sheets.sheet import SheetCell, Stored, Unsettled

DECIMAL_MARKS = ("point", "comma")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = [rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+" for mark in (thousands, " ", "['’]")]
    lakhs = rf"[1-9]\d?(?:{thousands}\d\d)+{thousands}\d{{3}}"
    plain = rf"(?:\d+(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{plain}|(?:{'|'.join(grouped)}|{lakhs})(?:{decimal}\d*)?)", re.ASCII)


_PATTERNS = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}
_PLAIN = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_SIGNS = str.maketrans("−–\u00a0\u202f\u2009", "--   ")


def number_in(text: str, mark: str) -> float | None:
    """The number that a cell holds when `mark` is its decimal mark."""
    return float(text) if isinstance(text, Stored) else _readings(text).get(mark)


def is_numeral(text: str) -> bool:
    return bool(_readings(text))


@lru_cache(maxsize=10_000)
def _readings(text: str) -> dict[str, float]:
    if not text.isascii():
        # Only full-width forms are folded: NFKC as a whole would turn 10² into 102.
        wide = (unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in text)
        text = "".join(wide).translate(_SIGNS)
    return {m: float(text.translate(_PLAIN[m])) for m in DECIMAL_MARKS if _PATTERNS[m].fullmatch(text)}


def decimal_mark(cells: Sequence[SheetCell], delimiter: str, given: str | None, notes: list[str]) -> str:
    """The one decimal mark of these cells. Cells that are not numbers are passed over."""
    if given is not None:
        return given
    proofs: dict[str, list[SheetCell]] = {}
    doubtful, whole = None, False
    for cell in cells:
        readings = {} if isinstance(cell.text, Stored) else _readings(cell.text)
        if len(readings) == 1:
            proofs.setdefault(next(iter(readings)), []).append(cell)
        elif readings and readings["point"] != readings["comma"]:
            doubtful = doubtful or cell
        elif readings:
            whole = True
    if len(proofs) > 1:
        odd, usual = sorted(proofs, key=lambda mark: len(proofs[mark]))
        other = proofs[usual][0]
        proofs[odd][0].refuse(
            f"has a decimal {odd}, but '{other.text}' in row {other.row + 1} has a {usual}."
        )
    if proofs or doubtful is None:
        return next(iter(proofs), "point")
    return _settled(doubtful, delimiter, whole, notes)


def _settled(cell: SheetCell, delimiter: str, beside_whole_numbers: bool, notes: list[str]) -> str:
    """For numbers such as 1.234, the delimiter tells which convention the file follows."""
    readings, written = _readings(cell.text), "comma" if "," in cell.text else "point"
    if delimiter == "," and written == "point":
        return "point"
    if written == "comma" and delimiter in (",", ";"):
        mark = "comma" if delimiter == ";" else "point"
    elif written == "point" and delimiter != ";" and not beside_whole_numbers:
        mark = "point"
    else:
        either = " or ".join(f"{number:g}" for number in readings.values())
        raise Unsettled(cell.about(f"may mean {either}."), "decimal", *DECIMAL_MARKS)
    other = next(other for other in DECIMAL_MARKS if other != mark)
    notes.append(
        cell.about(f"was read as {readings[mark]:g}. For {readings[other]:g}, give --decimal {other}.")
    )
    return mark


def read_numeral(cell: SheetCell, mark: str, wanted: str = "a number") -> float:
    number = number_in(cell.text, mark)
    if number is None:
        cell.refuse(f"is not {wanted}" + (f" with a decimal {mark}." if is_numeral(cell.text) else "."))
    return number
