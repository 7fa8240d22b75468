"""Crossings in words, as a table and for JSON."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from sojourn.model.model import Model
from sojourn.model.names import listed
from sojourn.present.figures.wording import figure_text, quantity, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.axis import Axis
from sojourn.study.breakeven import Breakeven
from sojourn.study.crossings import Crossing

_MOST_STATED = 12


class Phrases(NamedTuple):
    """`sides` says how the subject stands to the `level`, by sign."""

    subject: str
    level: str
    sides: Mapping[int, str]


def against_target(subject: str, target: float) -> Phrases:
    if target == 0:
        return Phrases(subject, "zero", {1: "positive", -1: "negative"})
    level = figure_text(target, 12)
    return Phrases(subject, level, {1: f"above {level}", -1: f"below {level}"})


def only_crossing(search: Breakeven) -> Crossing | None:
    """The usual case: one root, with opposite signs on its two sides."""
    plain = [
        crossing
        for crossing in search.crossings
        if crossing.kind == "root" and crossing.before * crossing.after < 0
    ]
    return plain[0] if len(plain) == len(search.crossings) == 1 else None


def crossing_sentence(model: Model, axis: Axis, search: Breakeven, words: Phrases) -> str:
    name, events = symbol(axis.parameter), search.crossings
    digits = _digits_to_part([event.at for event in events])

    def value(event: Crossing) -> str:
        rough = event.high - event.low > 1e-3 * abs(event.at) > 0
        return "about " * rough + quantity(model, axis.parameter, event.at, 3 if rough else digits)

    if not events:
        if not search.side:
            return f"{words.subject} has no value in this range."
        span = f"from {figure_text(axis.low)} to {quantity(model, axis.parameter, axis.high)}"
        where = " wherever it has a value" * bool(search.gaps)
        return f"{words.subject} stays {words.sides[search.side]} for {name} {span}{where}."
    if only := only_crossing(search):
        first, second = ("below", "above") if only.before > 0 else ("above", "below")
        return (
            f"{words.subject} is {words.sides[1]} while {name} is {first} {value(only)}, "
            f"and {words.sides[-1]} {second} that."
        )

    def clause(event: Crossing) -> str:
        ends = f"{name} = {figure_text(event.low, digits)} and {figure_text(event.high, digits)}"
        if event.kind == "flat":
            return f"cannot be told from {words.level} between {ends}"
        if event.kind == "jump":
            where = f"between {ends}" if value(event).startswith("about") else f"at {name} = {value(event)}"
            return f"jumps from {words.sides[event.before]} to {words.sides[event.after]} {where}"
        if event.before * event.after < 0:
            return (
                f"{'rises' if event.after > 0 else 'falls'} through {words.level} at {name} = {value(event)}"
            )
        verb = "touches" if event.before * event.after else "equals"
        return f"{verb} {words.level} at {name} = {value(event)}"

    clauses = [clause(event) for event in events[:_MOST_STATED]]
    if len(events) > _MOST_STATED:
        clauses.append(f"meets it {len(events) - _MOST_STATED} more times")
    sides = {side for event in events for side in (event.before, event.after)} - {0}
    if len(sides) == 1:
        clauses.append(f"is otherwise {words.sides[sides.pop()]}")
    return f"{words.subject} {listed(clauses)}."


def crossings_table(parameter: str, search: Breakeven) -> Table:
    rows: list[list[Cell]] = [
        [crossing.at, _direction(crossing), crossing.low, crossing.high] for crossing in search.crossings
    ]
    return Table([parameter, "crossing", "low", "high"], rows)


def crossings_data(search: Breakeven) -> dict[str, Any]:
    return {
        "roots": search.roots,
        "crossings": [
            {"at": crossing.at, "kind": _direction(crossing), "low": crossing.low, "high": crossing.high}
            for crossing in search.crossings
        ],
        "starts": {1: "above", -1: "below", 0: None}[search.side],
        "gaps": [gap._asdict() for gap in search.gaps],
    }


def _direction(event: Crossing) -> str:
    if event.kind != "root":
        return event.kind
    return {-1: "rising" if event.after > 0 else "falling", 0: "end", 1: "touching"}[
        event.before * event.after
    ]


def _digits_to_part(values: list[float]) -> int:
    """Six, or as many as close values need to look different."""
    return next(
        (n for n in range(6, 16) if len({f"{crossing:.{n - 1}g}" for crossing in values}) == len(values)), 16
    )
