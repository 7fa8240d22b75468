"""What the columns of a log appear to hold."""

import re
from collections.abc import Collection

from sojourn.files.log_clocks import Clocks
from sojourn.files.log_layout import LogLayout
from sojourn.files.log_times import is_open
from sojourn.files.sheets.dates import is_date, time_of_day
from sojourn.files.sheets.numerals import is_numeral
from sojourn.files.sheets.records import Records
from sojourn.files.sheets.sheet import shortened
from sojourn.files.sheets.status import asks_if_running, is_answer, is_status_word, says_running
from sojourn.files.sheets.units import is_duration, time_unit, unit_in
from sojourn.model.errors import ModelError
from sojourn.model.names import listed

_ABOUT_TIME = re.compile(r"time|duration|life|\bage\b|tt[fr]|tbf", re.IGNORECASE)
_HEADINGS = {
    "count": r"\b(counts?|freq\w*|qty|quantity|weights?|anzahl|nombre|cantidad)\b"
    r"|^(n|units|number)$|^(number|num|no) (of|in)\b",
    "entry": r"\b(entry|entered|enter|trunc\w*)\b",
    "lower": r"\b(lower|left|low|from|start|begin|last inspect\w*)\b",
    "upper": r"\b(upper|right|high|to|end|stop)\b",
}
_ADVICE = {
    "status": "If it tells what had not ended, give --censored or --ended.",
    "count": "If it tells how many units each row stands for, give --count.",
    "entry": "If it holds the age from which each unit was watched, give --entry.",
    "lower": "If it bounds when each ended, give --lower and --upper.",
    "upper": "If it bounds when each ended, give --lower and --upper.",
}


def _is_counter(texts: list[str]) -> bool:
    return len(texts) > 3 and any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))


def duration_columns(records: Records) -> list[int]:
    """Those that mostly hold durations, likeliest first; not row counters or columns of 0 and 1."""

    def holds_durations(texts: list[str]) -> bool:
        readable = list(filter(is_duration, texts))
        return len(readable) > len(texts) / 2 and not _is_counter(texts) and not set(readable) <= {"0", "1"}

    samples, headings = records.samples, records.headings
    columns = [at for at, texts in enumerate(samples) if len(samples) == 1 or holds_durations(texts)]
    return sorted(columns, key=lambda at: not (unit_in(headings[at]) or _ABOUT_TIME.search(headings[at])))


def only_durations(records: Records, besides: Collection[int], notes: list[str]) -> int:
    if len(columns := [at for at in duration_columns(records) if at not in besides]) != 1:
        names = ", ".join(map(shortened, records.headings[:30]))
        raise ModelError(
            f"The columns are {names}. To choose, give --column, "
            "or --start and --end, or --lower and --upper."
        )
    if len(records.headings) > 1:
        notes.append(f"Column {shortened(records.headings[columns[0]])} was taken as the durations.")
    return columns[0]


def unit_column(records: Records, besides: Collection[int]) -> int | None:
    """One that gives the rows different units of time."""
    for at in (at for at in range(len(records.headings)) if at not in besides):
        texts = records.distinct(at) - {""}
        units = set(map(time_unit, texts))
        # S and D may well be statuses.
        spelt_out = any(len(text) > 1 or text == "h" for text in texts)
        if len(units) > 1 and None not in units and (spelt_out or "unit" in records.headings[at].casefold()):
            return at
    return None


def _role(records: Records, column: int) -> str | None:
    """The option that a column seems to be meant for."""
    texts = {text for text in records.distinct(column) if text}
    words = " ".join(re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", records.headings[column])).casefold().strip()
    if all(is_duration(text) or is_open(text) for text in texts) and any(map(is_duration, texts)):
        for role, pattern in _HEADINGS.items():
            whole = role != "count" or all(map(is_numeral, texts))
            if re.search(pattern, words) and whole and not re.search(r"\bto (fail|repair|event)", words):
                return role
    says_two_things = len(records.distinct(column)) > 1 and all(map(is_answer, texts))
    return "status" if says_two_things or any(says_running(text) or text == "S" for text in texts) else None


def unused_notes(records: Records, used: Collection[int]) -> list[str]:
    """Name each other column that could change the answer: all but names, counters and constants."""
    notes, others, headings = [], [], records.headings
    for at in (at for at in range(len(headings)) if at not in used):
        texts, role = records.distinct(at), _role(records, at)
        if role and texts != {"1" if role == "count" else "0"}:
            notes.append(f"Column {shortened(headings[at])} was not used. {_ADVICE[role]}")
        elif len(texts) > 1 and not _is_counter(records.samples[at]):
            names_rows = len(texts) == len(records.rows) and not any(
                is_duration(text) or is_open(text) or any(map(says_running, text.split())) for text in texts
            )
            others += [shortened(headings[at])] * (not names_rows)
    if others:
        several = len(others) > 1
        notes.append(
            f"Column{'s' * several} {listed(others, 'and')} {'were' if several else 'was'} not used: "
            "all rows count as durations of one kind. If "
            f"{'one' if several else 'it'} holds a status, a count or an age at entry, "
            "that would change the fit."
        )
    return notes


def proposed_layout(records: Records) -> LogLayout:
    """A guess for the user to check. Columns are given by their numbers from 1."""
    headings, samples = records.headings, records.samples
    roles: dict[str, int] = {}
    for at in reversed(range(len(headings))):
        role = _role(records, at)
        if role == "status":
            worded = any(is_status_word(text) or text == "S" for text in records.distinct(at))
            asked = asks_if_running(headings[at])
            role = "censored" if asked or (worded and asked is None) else None if asked is None else "ended"
        if role:
            roles[role] = at
    if "censored" in roles:
        roles.pop("ended", None)
    chosen = {role: at for role, at in roles.items() if role not in ("lower", "upper")}
    numbers = [at for at in duration_columns(records) if at not in chosen.values()]
    dates = [at for at, texts in enumerate(samples) if any(map(is_date, texts[:20]))]
    times = [
        at for at, texts in enumerate(samples) if any(time_of_day(text) is not None for text in texts[:20])
    ]
    if len(dates) == 1 and len(times) > 1 and Clocks(records, *times[:2]).share_a_date:
        dates = times
    if len(dates) > 1:
        chosen |= {"start": dates[0], "end": dates[1]}
    elif "lower" in roles and "upper" in roles:
        # Plain starts and ends are as often readings of an hour meter.
        meter = re.search("start|begin", headings[roles["lower"]], re.IGNORECASE)
        names = ("start", "end") if meter else ("lower", "upper")
        chosen |= dict(zip(names, (roles["lower"], roles["upper"]), strict=True))
    else:
        column = next(iter(numbers), 0)
        chosen = {role: at for role, at in chosen.items() if at != column} | {"column": column}
    return LogLayout(**{role: at + 1 for role, at in chosen.items()})  # type: ignore[arg-type]
