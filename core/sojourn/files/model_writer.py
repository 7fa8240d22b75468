"""`Model` to JSON, one state or transition a line and in stable order, so that changes diff well."""

import json
import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

from sojourn.files.versions import format_needed
from sojourn.model.keys import FARTHEST, fields_of
from sojourn.model.model import SCHEMA_KEY, Activity, Model, Point, Speeds

_NEXT_OBJECT = re.compile(r'\}, (?=\{"(?:id|from|name)": )')
_strictly = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=lambda number: number.item()).encode


def model_to_data(model: Model) -> dict[str, Any]:
    """The model as JSON would hold it, with tuples for lists of plain values."""
    data = _record(model)
    if model.system and not (model.states or model.transitions):
        del data["states"], data["transitions"]
    head = {SCHEMA_KEY: data.pop(SCHEMA_KEY)} if SCHEMA_KEY in data else {}
    return head | {"format": format_needed(model)} | data


def model_to_json(model: Model) -> str:
    lines = [
        f"  {_encode(name)}: {_block(content, '  ', 4 * (name == 'system'))}"
        for name, content in model_to_data(model).items()
    ]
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
        return {name: _with_formulas(item) for name, item in content.items()}
    if isinstance(content, list | tuple):
        return [_with_formulas(item) for item in content]
    return (
        {"inf": "1/0", "-inf": "-1/0", "nan": "0/0"}.get(str(content), content)
        if isinstance(content, Real)
        else content
    )


def _block(content: Any, margin: str, depth: int) -> str:
    """An entry a line. To `depth`, so are the entries that hold objects themselves."""
    inner = f"\n{margin}  "
    if content and isinstance(content, list):
        # A quote inside text is escaped, so this can only be where one object ends and the next begins.
        return f"[{inner}" + _NEXT_OBJECT.sub("}," + inner, _encode(content)[1:-1]) + f"\n{margin}]"
    if content and isinstance(content, dict):
        entries = (
            f"{_encode(k)}: {_block(v, margin + '  ', depth - 1) if depth and _nests(v) else _encode(v)}"
            for k, v in content.items()
        )
        return "{" + inner + f",{inner}".join(entries) + f"\n{margin}}}"
    return _encode(content)


def _nests(content: Any) -> bool:
    items = content.values() if isinstance(content, dict) else content if isinstance(content, list) else ()
    return any(isinstance(item, dict | list) for item in items)


def _record(record: Any) -> dict[str, Any]:
    """Keys that hold their default are left out."""
    data: dict[str, Any] = {}
    if isinstance(record, Activity):
        data = {"distribution": record.distribution, **record.fields}
    for name, (attribute, kind, default, key) in fields_of(type(record)).items():
        value = getattr(record, attribute)
        if value is default and not key.always:
            continue
        if key.coordinate:
            value = tuple(map(_tidy, value)) if kind == Point else _tidy(value)
        elif kind == Point and not all(map(math.isfinite, value)):
            continue
        if key.by_name:
            data[name] = {item.name: _record(item) for item in value}
        elif value != default or key.always:
            data[name] = value if type(value) is str else dict(value) if kind == Speeds else _content(value)
    data.update(getattr(record, "unknown", ()))
    return data


def _content(value: Any) -> Any:
    if fields_of(type(value)):
        return _record(value)
    if isinstance(value, Mapping):
        return {name: _content(item) for name, item in value.items()}
    return (
        list(map(_record, value))
        if type(value) is tuple and all(fields_of(type(x)) for x in value[:1])
        else value
    )


def _tidy(number: float) -> float:
    """A coordinate, kept within what the reader takes."""
    number = 0 if math.isnan(number) else min(max(number, -FARTHEST), FARTHEST)
    return int(number) if float(number).is_integer() else number
