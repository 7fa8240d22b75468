"""The usual spellings of yes and no, and of units of time."""

import re
from collections.abc import Sequence

from sojourn.files.sheets.numerals import number_in
from sojourn.files.sheets.sheet import Cell, folded
from sojourn.model.errors import ModelError
from sojourn.model.time_units import SECONDS as SECONDS
from sojourn.model.time_units import UNITS


def _words(text: str) -> frozenset[str]:
    return frozenset(map(folded, text.split()))


_YES = _words("""true t yes y x on ja j wahr oui o vrai sí s sim verdadero verdadeiro vero waar tak prawda
    ano да истина evet 是 はい""")
_NO = _words("""false f no n off nein falsch non faux não falso nee nej onwaar nie fałsz ne нет ложь hayır
    否 いいえ""")
_RUNNING = _words(
    "censored right-censored running suspended suspension survived ongoing still-running in-service"
)
_ENDED = _words("uncensored failed failure ended completed")
_BRACKETED = re.compile(r"[(\[]\D*[)\]]")
_TICKS = {"✓": True, "✔": True, "☑": True, "☐": False}


def time_unit(text: str) -> str | None:
    """The key of `SECONDS` that a word such as "Hours" or "[h]" stands for."""
    return UNITS.get(folded(text))


def unit_in(heading: str) -> str | None:
    """The unit that a heading such as "Repair time (min)" or "days_run" names."""
    # A lone letter is a unit only at the end, as in "TTF [d]" or "ttf_d".
    words = re.findall(r"[^\W_]{2,}|(?<=[(\[_])\w(?=[)\]]?$)", heading)
    return next(filter(None, map(time_unit, words)), None)


def holds_units(cells: Sequence[str]) -> bool:
    """Whether a row reads like one of units below a header: `h`, `[days]`, `1/h`, `-`."""
    return all(
        time_unit(text.removeprefix("1/").removeprefix("per "))
        or not folded(text)
        or _BRACKETED.fullmatch(text)
        for text in cells
    )


def is_answer(text: str) -> bool:
    """Whether a cell could stand in a column of yes and no."""
    return text in ("0", "1", *_TICKS) or any(folded(text) in own for own in (_YES, _NO, _RUNNING, _ENDED))


def asks_if_running(heading: str) -> bool | None:
    """What yes means in a column of this heading, if the heading tells."""
    words = set(map(folded, re.split(r"[\W_]+", heading)))
    if words & {"not", "no", "non"}:
        return None
    return True if words & {*_RUNNING, "censor"} else False if words & {*_ENDED, "event"} else None


def still_running(cells: Sequence[Cell], yes_means_running: bool) -> list[bool]:
    """Read a column of yes and no. Words such as "failed" say the same whatever the column asks."""
    words = {folded(cell.text) for cell in cells}
    # Life-data programs write F for a failure and S or C for a suspension.
    letters = {"f": False, "s": True, "c": True} if "f" in words and words & {"s", "c"} else {}
    meanings = {
        cell.text: _meaning(cell, yes_means_running, letters) for cell in reversed(cells) if cell.text
    }
    # Where only the yeses are marked, an empty cell is a no.
    if (not yes_means_running) in meanings.values():
        for cell in (cell for cell in cells if not cell.text):
            raise ModelError(f"{cell.place} is empty, while other rows say yes or no.")
    return [meanings.get(cell.text, not yes_means_running) for cell in cells]


def _meaning(cell: Cell, yes_means_running: bool, letters: dict[str, bool]) -> bool:
    word = folded(cell.text)
    if word in letters:
        return letters[word]
    if word in _RUNNING or word in _ENDED:
        return word in _RUNNING
    numbers = {number_in(cell.text, "point"), number_in(cell.text, "comma")} - {None}
    if numbers in ({0}, {1}):
        return (numbers == {1}) == yes_means_running
    if word not in _YES and word not in _NO and cell.text not in _TICKS:
        cell.refuse("is neither yes nor no. Write yes or no, true or false, or 1 or 0.")
    return _TICKS.get(cell.text, word in _YES) == yes_means_running
