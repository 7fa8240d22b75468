"""Parameters and activities as they are typed: `0.01`, `1 - p`, `weibull(2, theta)`."""

import math
import re
from dataclasses import replace
from typing import Any

from sojourn.editing.quantity_text import Role, Understood, understand
from sojourn.editing.rename import require_identifier
from sojourn.editing.roles import field_role, parameter_role
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import FormulaError, Number, Value, parse
from sojourn.model.model import Activity, Model, measure_names

_CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*", re.DOTALL)
_NAMED = re.compile(r"\s*(\w+)\s*=(.*)", re.DOTALL)
_EXACTLY = re.compile(r"(?:exactly|fixed)\s+([\w.].*)", re.IGNORECASE)
_SHIFTS = ("delay", "initial_age")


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
    shifts: dict[str, Any] = {name: read_value(value) for name, value in arguments if name in _SHIFTS}
    arguments = [(name, value) for name, value in arguments if name not in _SHIFTS]
    given = {name or field: value for field, (name, value) in zip(wanted, arguments, strict=False)}
    complete = len(arguments) == len(wanted) and given.keys() == set(wanted)
    if not (complete and all(_has_its_form(field, value) for field, value in given.items())):
        raise ModelError(f"Write {signature(family)}.")
    return Activity(family, {field: _read_field(given[field]) for field in wanted}, **shifts)


def _has_its_form(field: str, text: str) -> bool:
    return bool(text.strip("[] ")) and (text[0] + text[-1] == "[]") == (field in LIST_FIELDS)


def understand_distribution(model: Model, text: str) -> Understood:
    """With plain values in every field: weibull(2, 90 min) may become weibull(2, 1.5)."""
    if fixed := _EXACTLY.fullmatch(text.strip()):
        text = f"deterministic({fixed[1]})"
    if (family := family_called(text)) is None:
        return understand(model, text, "rate")
    fields, readings = list(FAMILIES[family].fields), []

    def plain(value: str, role: Role) -> str:
        nonlocal model
        if value.startswith("[") and value.endswith("]"):
            return f"[{', '.join(plain(item, role) for item in split_outside_brackets(value[1:-1], ','))}]"
        model, value, reading = understand(model, value, role)
        readings.append(reading)
        return value

    arguments = []
    for at, argument in enumerate(split_outside_brackets(text[text.index("(") + 1 : text.rindex(")")], ",")):
        name, value = split_definition(argument)
        role = field_role(family, name or fields[min(at, len(fields) - 1)])
        arguments.append(f"{name}=" * bool(name) + plain(value, role))
    return Understood(model, f"{family}({', '.join(arguments)})", " ".join(filter(None, readings)))


def _read_field(text: str) -> Value | tuple[Value, ...]:
    if text.startswith("["):
        return tuple(map(read_value, split_outside_brackets(text[1:-1], ",")))
    return read_value(text)


def distribution_text(activity: Activity) -> str:
    """In words, as in "weibull with shape 2, scale theta"."""
    fields = (
        f"{len(value)} {field}" if isinstance(value, tuple) else f"{field} {value}"
        for field, value in activity.fields.items()
    )
    delay = f", after a delay of {activity.delay}" if activity.delay else ""
    return f"{activity.distribution} with {', '.join(fields)}{delay}"


def define_parameter(model: Model, name: str, text: str) -> Model:
    require_identifier(name)
    if name in measure_names(model):
        raise ModelError(f"'{name}' is the name of a measure. Choose another.")
    model, text, _ = understand(model, text, parameter_role(model, name))
    return replace(model, parameters={**model.parameters, name: read_value(text)})


def define_activity(model: Model, name: str, text: str) -> Model:
    require_identifier(name)
    model, text, _ = understand_distribution(model, text)
    activity = read_distribution(text)
    if old := model.activities.get(name):
        shifts = {shift: value for shift in _SHIFTS if (value := getattr(activity, shift)) is not None}
        activity = old._replace(distribution=activity.distribution, fields=activity.fields, **shifts)
    return replace(model, activities={**model.activities, name: activity})


def as_typed(activity: Activity) -> str:
    family = FAMILIES.get(activity.distribution, activity)
    values = (activity.fields.get(name, "") for name in family.fields)
    texts = (f"[{', '.join(map(str, v))}]" if isinstance(v, tuple) else str(v) for v in values)
    return f"{activity.distribution}({', '.join(texts)})"
