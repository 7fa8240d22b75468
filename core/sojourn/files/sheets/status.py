"""The usual ways of saying whether a duration had ended."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from sojourn.files.sheets.numerals import number_in
from sojourn.files.sheets.sheet import SheetCell, folded, shortened
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.names import listed


class Status(Enum):
    ENDED = auto()
    RUNNING = auto()
    ENDED_BEFORE = auto()
    ENDED_BETWEEN = auto()


def _words(text: str) -> frozenset[str]:
    return frozenset(map(folded, text.split()))


_YES = _words("""true t yes y x on ja j wahr oui o vrai sí s sim verdadero verdadeiro vero waar tak prawda
    ano да истина evet 是 はい""")
_NO = _words("""false f no n off nein falsch non faux não falso nee nej onwaar nie fałsz ne нет ложь hayır
    否 いいえ""")
_RUNNING = _words("""censored right-censored right censor cens running suspended suspension suspend susp
    survived surviving survivor ongoing still-running in-service in-progress alive active working operating
    unfailed not-failed no-failure runout zensiert censuré censurado""")
_ENDED = _words("""uncensored not-censored failed failure fail fails ended completed complete exact event dead
    died death broken ausfall ausgefallen défaillance falla fallo falha""")
_STATUSES = {
    **dict.fromkeys(_RUNNING, Status.RUNNING),
    **dict.fromkeys(_ENDED, Status.ENDED),
    **dict.fromkeys(_words("left left-censored"), Status.ENDED_BEFORE),
    **dict.fromkeys(_words("interval interval-censored"), Status.ENDED_BETWEEN),
}
_TICKS = {"✓": True, "✔": True, "☑": True, "☐": False}
_EVENT_HEADINGS = _ENDED | _words("events failures observed delta status")


def is_status_word(text: str) -> bool:
    return folded(text) in _STATUSES


def says_running(text: str) -> bool:
    return folded(text) in _RUNNING


def is_answer(text: str) -> bool:
    """Whether a cell could stand in a column of yes and no."""
    word = folded(text)
    return _answer(text) is not None or word in _STATUSES or word == "c"


def asks_if_running(heading: str) -> bool | None:
    """What yes means in a column of this heading, if the heading tells."""
    words = set(map(folded, re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", heading)))
    legend = re.search(r"\b([01]) ?[=:] ?([^\W\d]+)", heading)
    if legend and is_status_word(legend[2]):
        return says_running(legend[2]) == (legend[1] == "1")
    running = True if words & {*_RUNNING, "censoring"} else False if words & _EVENT_HEADINGS else None
    return running if running is None or not words & {"not", "non"} else not running


def _answer(text: str) -> bool | None:
    numbers, word = {number_in(text, "point"), number_in(text, "comma")} - {None}, folded(text)
    if numbers:
        return numbers == {1} if numbers in ({0}, {1}) else None
    return _TICKS.get(text, True if word in _YES else False if word in _NO else None)


def read_statuses(cells: Sequence[SheetCell], yes_means_running: bool, notes: list[str]) -> list[Status]:
    """Words such as "failed" say the same whatever the column asks; yes and no answer its question."""
    firsts = {cell.text: cell for cell in reversed(cells) if cell.text}
    words, known = set(map(folded, firsts)), dict(_STATUSES)
    # Life-data programs write F and S, but beside T it is false, and beside N it is sí.
    if not words & _YES - {"s"}:
        known["f"] = Status.ENDED
    if not words & _NO - {"f"}:
        known["s"] = Status.RUNNING
    if any(known.get(word) is Status.ENDED for word in words):
        known["c"] = Status.RUNNING
    yes, no = (Status.RUNNING, Status.ENDED)[:: 1 if yes_means_running else -1]
    meanings, modes = {}, []
    for cell in sorted(firsts.values(), key=lambda cell: cell.row):
        if (word := folded(cell.text)) in known:
            meanings[cell.text] = known[word]
        elif (answer := _answer(cell.text)) is not None:
            meanings[cell.text] = yes if answer else no
        elif words & _RUNNING and _may_be_a_failure_mode(word):
            meanings[cell.text] = Status.ENDED
            modes.append(f"'{shortened(cell.text)}'")
        else:
            cell.refuse("is neither yes nor no. Write yes or no, true or false, or 1 or 0.")
    name = shortened(cells[0].heading)
    if modes:
        notes.append(f"In column {name}, these were taken as ways of ending: {listed(modes[:12], 'and')}.")
    if words - known.keys() and not modes and asks_if_running(cells[0].heading) is (not yes_means_running):
        read, other = ("had not ended", "ended") if yes_means_running else ("had ended", "censored")
        notes.append(
            f'In column {name}, yes or 1 was read as "{read}", but its heading suggests the opposite. '
            f"If so, give --{other} instead."
        )
    # Where only the yeses are marked, an empty cell is a no.
    if no in meanings.values():
        for cell in (cell for cell in cells if not cell.text):
            cell.refuse("is empty, while other rows say yes or no.")
    return [meanings.get(cell.text, no) for cell in cells]


def speaks_for_itself(cells: Sequence[SheetCell]) -> bool:
    """Whether a column reads the same whatever a yes in it would mean, as one of F and S does."""
    try:
        return read_statuses(cells, True, []) == read_statuses(cells, False, [])
    except ModelError:
        return False


def _may_be_a_failure_mode(word: str) -> bool:
    doubtful = re.search(r"cens|susp|surviv|run|remov|withdr|lost|unknown|^(\d*|na|nan|null|none|ok)$", word)
    return not doubtful and not did_you_mean(word, _RUNNING)
