"""What the columns of a log appear to hold."""

import re

from sojourn.files.sheets.dates import is_date
from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.records import Records
from sojourn.files.sheets.sheet import shortened
from sojourn.files.sheets.words import is_answer, time_unit, unit_in
from sojourn.model.errors import ModelError

STOPWATCH = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]+)?))?")

_WITH_UNIT = re.compile(r"(.*[0-9])\s*([^\W\d]+)\.?")
_ABOUT_TIME = re.compile(r"time|duration|life|\bage\b|tt[fr]|tbf", re.IGNORECASE)
_SAMPLED_ROWS = 200


def bare_duration(text: str) -> str:
    """Without a unit, and without the mark of `1200+` and `>1200`, which mean "at least"."""
    if text.endswith("+") or text.startswith(">"):
        text = text.strip("+> ")
    match = _WITH_UNIT.fullmatch(text) if len(text) < 80 else None
    return match[1] if match and time_unit(match[2]) else text


def _samples(records: Records) -> list[list[str]]:
    rows = records.rows[:_SAMPLED_ROWS]
    return [[records.sheet.text(row, at) for row in rows] for at in range(len(records.headings))]


def duration_columns(records: Records) -> list[int]:
    """Those that mostly hold durations, likeliest first; not row counters or columns of 0 and 1."""

    def holds_durations(texts: list[str]) -> bool:
        readable = [own for own in map(bare_duration, texts) if is_numeral(own) or STOPWATCH.fullmatch(own)]
        counter = len(texts) > 3 and texts == [str(number + 1) for number in range(len(texts))]
        return len(readable) > len(texts) / 2 and not counter and not set(readable) <= {"0", "1"}

    samples, headings = _samples(records), records.headings
    found = [at for at, texts in enumerate(samples) if len(samples) == 1 or holds_durations(texts)]
    return sorted(found, key=lambda at: not (unit_in(headings[at]) or _ABOUT_TIME.search(headings[at])))


def date_columns(records: Records) -> list[int]:
    return [at for at, texts in enumerate(_samples(records)) if any(map(is_date, texts[:20]))]


def status_columns(records: Records) -> list[int]:
    """Those in which some rows say yes and others no."""
    columns = map(set, _samples(records))
    return [at for at, texts in enumerate(columns) if len(texts) > 1 and all(map(is_answer, texts - {""}))]


def only_durations(records: Records, besides: int | None, notes: list[str]) -> int:
    if len(found := [at for at in duration_columns(records) if at != besides]) != 1:
        names = ", ".join(map(shortened, records.headings[:30]))
        raise ModelError(f"The columns are {names}. To choose, give --column, or --start and --end.")
    if len(records.headings) > 1:
        notes.append(f"Column {shortened(records.headings[found[0]])} was taken as the durations.")
    return found[0]
