"""`Model` to JSON, one state or transition a line and in stable order, so that changes diff well."""

import json
import math
import re
from numbers import Real
from typing import Any

from sojourn.files.json_values import FARTHEST
from sojourn.files.model_reader import FORMAT
from sojourn.model.model import Model, Point, State, Transition, Unknown
from sojourn.model.validation.structure import SCHEMA_KEY

_NEXT_OBJECT = re.compile(r'\}, (?=\{"(?:id|from)": )')
_strictly = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda number: number.item()).encode


def model_to_data(model: Model) -> dict[str, Any]:
    """The model as JSON would hold it, with tuples for lists."""
    activities = {
        name: {"distribution": activity.distribution, **activity.fields}
        | _given({"priority": activity.priority or None})
        for name, activity in model.activities.items()
    }
    details = {
        name: _given(
            {"description": own.description, "unit": own.unit, "range": _finite(own.range)}, own.unknown
        )
        for name, own in model.details.items()
    }
    head = {
        "format": FORMAT,
        "title": model.title,
        "description": model.description,
        "time_unit": model.time_unit,
        "parameters": dict(model.parameters),
        "details": details,
        "uncertainty": dict(model.uncertainty),
        "activities": activities,
    }
    return {
        **{name: value for name, value in model.unknown if name == SCHEMA_KEY},
        **_given(head),
        **({} if model.initial is None else {"initial": model.initial}),
        "states": [_state(state) for state in model.states],
        "transitions": [_transition(transition) for transition in model.transitions],
        **_given({"measures": dict(model.measures), "studies": dict(model.studies)}, model.unknown),
    }


def model_to_json(model: Model) -> str:
    lines = [f"  {_encode(name)}: {_block(content)}" for name, content in model_to_data(model).items()]
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    # Half a character, which a text field can be left with, cannot be saved as UTF-8.
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _encode(content: Any) -> str:
    try:
        return _strictly(content)
    except ValueError:
        return _strictly(_with_formulas(content))


def _with_formulas(content: Any) -> Any:
    """JSON has no infinite or undefined number, so a formula stands in for it."""
    if isinstance(content, dict):
        return {name: _with_formulas(own) for name, own in content.items()}
    if isinstance(content, list | tuple):
        return [_with_formulas(own) for own in content]
    return (
        {"inf": "1/0", "-inf": "-1/0", "nan": "0/0"}.get(str(content), content)
        if isinstance(content, Real)
        else content
    )


def _block(content: Any) -> str:
    if content and isinstance(content, list):
        # A quote inside text is escaped, so this can only be where one object ends and the next begins.
        return "[\n    " + _NEXT_OBJECT.sub("},\n    ", _encode(content)[1:-1]) + "\n  ]"
    if content and isinstance(content, dict):
        return "{\n" + ",\n".join(f"    {_encode(k)}: {_encode(v)}" for k, v in content.items()) + "\n  }"
    return _encode(content)


def _given(fields: dict[str, Any], unknown: Unknown = ()) -> dict[str, Any]:
    """Leave out what is absent or empty."""
    kept = {
        name: value
        for name, value in fields.items()
        if value is not None and (not isinstance(value, str | tuple | dict) or value)
    }
    return kept | dict(unknown)


def _finite(ends: Point | None) -> Point | None:
    return ends if ends and all(map(math.isfinite, ends)) else None


def _tidy(number: float) -> float:
    """A coordinate, kept within what the reader takes."""
    number = 0 if math.isnan(number) else min(max(number, -FARTHEST), FARTHEST)
    return int(number) if float(number).is_integer() else number


def _state(state: State) -> dict[str, Any]:
    data: dict[str, Any] = {"id": state.id, "kind": state.kind}
    if state.label:
        data["label"] = state.label
    if state.tags:
        data["tags"] = state.tags
    if state.position:
        data["position"] = tuple(map(_tidy, state.position))
    data.update(state.unknown)
    return data


def _transition(transition: Transition) -> dict[str, Any]:
    source, target, rate, activity, probability, tags, restart, bend, offset, unknown = transition
    data: dict[str, Any] = {"from": source, "to": target}
    for name, value in (("rate", rate), ("activity", activity), ("probability", probability)):
        if value is not None:
            data[name] = value
    if tags or restart or offset or unknown or bend is not None:
        shape = {"bend": bend and _tidy(bend), "label_offset": offset and tuple(map(_tidy, offset))}
        data |= _given({"tags": tags, "restart": restart, **shape}, unknown)
    return data
