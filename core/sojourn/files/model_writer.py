"""`Model` to JSON, one state or transition a line and in stable order, so that changes diff well."""

import json
from typing import Any

from sojourn.files.model_reader import FORMAT
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, State, Transition, Unknown

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda number: number.item()).encode


def model_to_data(model: Model) -> dict[str, Any]:
    """The model as JSON would hold it, with tuples for lists."""
    activities = {
        name: {"distribution": activity.distribution, **activity.fields}
        | _given({"priority": activity.priority or None})
        for name, activity in model.activities.items()
    }
    details = {
        name: _given({"description": own.description, "unit": own.unit, "range": own.range}, own.unknown)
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
        **_given(head),
        **({} if model.initial is None else {"initial": model.initial}),
        "states": [_state(state) for state in model.states],
        "transitions": [_transition(transition) for transition in model.transitions],
        **_given({"measures": dict(model.measures), "studies": dict(model.studies)}, model.unknown),
    }


def model_to_json(model: Model) -> str:
    try:
        lines = [f"  {_encode(name)}: {_block(content)}" for name, content in model_to_data(model).items()]
    except ValueError as error:
        raise ModelError(
            "The model holds an infinite or undefined number, which JSON cannot hold."
        ) from error
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _block(content: Any) -> str:
    if content and isinstance(content, list):
        return "[\n" + ",\n".join(f"    {_encode(item)}" for item in content) + "\n  ]"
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


def _tidy(number: float) -> float:
    return int(number) if float(number).is_integer() else number


def _state(state: State) -> dict[str, Any]:
    position = state.position and tuple(map(_tidy, state.position))
    optional = {"label": state.label, "tags": state.tags, "position": position}
    return {"id": state.id, "kind": state.kind, **_given(optional, state.unknown)}


def _transition(transition: Transition) -> dict[str, Any]:
    timing = {"rate": transition.rate, "activity": transition.activity, "probability": transition.probability}
    optional = {
        "tags": transition.tags,
        "restart": transition.restart,
        "bend": None if transition.bend is None else _tidy(transition.bend),
        "label_offset": transition.label_offset and tuple(map(_tidy, transition.label_offset)),
    }
    return {
        "from": transition.source,
        "to": transition.target,
        **{name: value for name, value in timing.items() if value is not None},
        **_given(optional, transition.unknown),
    }
