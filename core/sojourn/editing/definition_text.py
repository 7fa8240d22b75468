"""Parameters and activities as they are typed: `0.01`, `1 - p`, `weibull(2, theta)`."""

import math
import re
from dataclasses import replace

from sojourn.editing.rename import require_identifier
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import FormulaError, Number, Value, parse
from sojourn.model.model import Activity, Model, measure_names

_CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*", re.DOTALL)
_NAMED = re.compile(r"\s*(\w+)\s*=(.*)", re.DOTALL)


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Split at a regular expression, except within ( ) or [ ]."""
    parts, depth, start = [], 0, 0
    for mark in re.finditer(rf"[(\[]|[)\]]|(?P<cut>{separator})", text):
        if mark["cut"] is None:
            depth += 1 if mark[0] in "([" else -1
        elif depth == 0:
            parts.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*parts, text[start:].strip()]


def closed(text: str) -> str:
    """Brackets left open at the end close by themselves."""
    return text.strip() + ")" * (text.count("(") - text.count(")"))


def split_definition(text: str) -> tuple[str | None, str]:
    """The name and the rest of `name = rest`; no name where there is none."""
    named = _NAMED.fullmatch(text)
    return (named[1], named[2].strip()) if named else (None, text.strip())


def read_value(text: str) -> Value:
    """A plain number is kept as a number, and a formula as it was typed."""
    text = text.strip()
    try:
        node = parse(text)
    except FormulaError as error:
        raise ModelError(f"This cannot be read: {error}") from error
    if not isinstance(node, Number):
        return text
    if not math.isfinite(node.value):
        raise ModelError(f"The number {text[:40]} is too large.")
    return int(text) if text.isdecimal() and len(text) < 16 else node.value


def signature(family: str) -> str:
    fields = (f"[{field}]" if field in LIST_FIELDS else field for field in FAMILIES[family].fields)
    return f"{family}({', '.join(fields)})"


def family_called(text: str) -> str | None:
    """The family, if the text is nothing but a call of one."""
    call = _CALL.fullmatch(text)
    whole = call and len(split_outside_brackets(text, r"[-+*/^·×]")) == 1
    return call[1].lower() if call and whole and call[1].lower() in FAMILIES else None


def read_distribution(text: str) -> Activity:
    """Fields go by position or by name. A bare value is the rate of an exponential time."""
    family = family_called(text)
    if family is None:
        return Activity("exponential", {"rate": read_value(text)})
    wanted, inside = list(FAMILIES[family].fields), text[text.index("(") + 1 : text.rindex(")")]
    if family == "empirical" and "[" not in inside:
        inside = f"[{inside}]"
    arguments = [split_definition(argument) for argument in split_outside_brackets(inside, ",")]
    given = {name or field: own for field, (name, own) in zip(wanted, arguments, strict=False)}
    if (
        len(arguments) != len(wanted)
        or given.keys() != set(wanted)
        or not all(
            own.strip("[] ") and (own[0] + own[-1] == "[]") == (f in LIST_FIELDS) for f, own in given.items()
        )
    ):
        raise ModelError(f"Write {signature(family)}.")
    return Activity(family, {field: _read_field(given[field]) for field in wanted})


def _read_field(text: str) -> Value | tuple[Value, ...]:
    if text.startswith("["):
        return tuple(map(read_value, split_outside_brackets(text[1:-1], ",")))
    return read_value(text)


def distribution_text(activity: Activity) -> str:
    """In words, as in "weibull with shape 2, scale theta"."""
    fields = (
        f"{len(own)} {field}" if isinstance(own, tuple) else f"{field} {own}"
        for field, own in activity.fields.items()
    )
    return f"{activity.distribution} with {', '.join(fields)}"


def define_parameter(model: Model, name: str, text: str) -> Model:
    require_identifier(name)
    if name in measure_names(model):
        raise ModelError(f"'{name}' is the name of a measure. Choose another.")
    return replace(model, parameters={**model.parameters, name: read_value(text)})


def define_activity(model: Model, name: str, text: str) -> Model:
    require_identifier(name)
    activity = read_distribution(text)
    if name in model.activities:
        activity = activity._replace(priority=model.activities[name].priority)
    return replace(model, activities={**model.activities, name: activity})
