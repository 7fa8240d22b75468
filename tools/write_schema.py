"""Write the JSON Schema from the declared keys: `python tools/write_schema.py`. A test checks it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args, get_origin

import sojourn_resources
from sojourn.files.versions import FORMAT
from sojourn.model.distributions import domains
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.formula.expression import Value
from sojourn.model.keys import REQUIRED, Key, fields_of
from sojourn.model.model import SCHEMA_KEY, Initial, Model, Point, Speeds
from sojourn.model.spreads import SPREADS
from sojourn.present.figures.kinds import KINDS
from sojourn.study.specification import CURVES, GOALS, FigureSettings

PATH = Path(sojourn_resources.__file__).with_name("model.schema.json")
_VALUE = {"type": ["number", "string"]}
_DOMAINS = {
    "value": (domains.ANY, _VALUE | {"description": "A number or a formula."}),
    "positive": (domains.POSITIVE, _VALUE | {"exclusiveMinimum": 0}),
    "notNegative": (domains.NOT_NEGATIVE, _VALUE | {"minimum": 0}),
    "whole": (domains.WHOLE, {"type": ["integer", "string"], "minimum": 1}),
    "probability": (domains.PROBABILITY, _VALUE | {"minimum": 0, "maximum": 1}),
}
_TEXT, _NUMBER, _FLAG = {"type": "string"}, {"type": "number"}, {"type": "boolean"}


def reference(name: str) -> dict[str, Any]:
    return {"$ref": f"#/$defs/{name}"}


def describe(kind: Any, key: Key, parts: dict[str, Any]) -> dict[str, Any]:
    by_name = {"type": "object", "additionalProperties": reference(key.domain)}
    simple = {
        str: {"enum": list(key.choices)} if key.choices else {"type": "string"},
        int: {"type": "integer"},
        bool: {"type": "boolean"},
        float: {"type": "number"},
        Value: reference(key.domain),
        Point: {"type": "array", "minItems": 2, "maxItems": 2, "items": {"type": "number"}},
        Speeds: by_name,
        Initial: by_name | {"type": ["string", "object"]},
        dict[str, Any]: reference("uncertainty"),
        Any: reference("study"),
    }
    if kind in simple:
        return simple[kind]
    if get_origin(kind) is Mapping:
        return {"type": "object", "additionalProperties": describe(get_args(kind)[1], key, parts)}
    if get_origin(kind) is tuple and key.by_name:
        return {"type": "object", "additionalProperties": describe(get_args(kind)[0], key, parts)}
    if get_origin(kind) is tuple:
        return {"type": "array", "items": describe(get_args(kind)[0], key, parts)}
    parts[kind.__name__.lower()] = record(kind, parts)
    return reference(kind.__name__.lower())


def record(kind: type, parts: dict[str, Any]) -> dict[str, Any]:
    fields = fields_of(kind)
    properties = {
        name: describe(field.type, field.key, parts)
        | ({"description": field.key.meaning} if field.key.meaning else {})
        for name, field in fields.items()
    }
    return closed(properties, *(name for name, field in fields.items() if field.default is REQUIRED))


def by_family(families: Mapping[str, Any], shared: Any, default: str = "") -> list[dict[str, Any]]:
    def field(name: str, domain: domains.Domain) -> dict[str, Any]:
        value = reference(next((title for title, (known, _) in _DOMAINS.items() if known == domain), "value"))
        return {"type": "array", "minItems": 1, "items": value} if name in LIST_FIELDS else value

    return [
        {
            "if": {
                "properties": {"distribution": {"const": name}},
                "required": ["distribution"] * (name != default),
            },
            "then": {
                "properties": dict.fromkeys(shared, True)
                | {f: field(f, d) for f, d in family.fields.items()},
                "required": list(family.fields),
                "additionalProperties": False,
            },
        }
        for name, family in families.items()
    ]


def closed(properties: Mapping[str, Any], *required: str) -> dict[str, Any]:
    return {
        "type": "object",
        "properties": properties,
        "required": list(required),
        "additionalProperties": False,
    }


def study() -> dict[str, Any]:
    def listing(item: Any, **bounds: int) -> dict[str, Any]:
        return {"type": "array", "minItems": 1, "items": item, **bounds}

    settings = {"type": "object", "additionalProperties": _NUMBER}
    axis = closed(
        {
            "parameter": _TEXT,
            "from": _NUMBER,
            "to": _NUMBER,
            "log": _FLAG,
            "points": {"type": "integer", "minimum": 2},
        },
        "parameter",
    )
    other = {
        "label": _TEXT,
        "parameters": settings,
        "activity": _TEXT,
        "distribution": {"enum": list(FAMILIES)},
    }
    simple = {str | None: _TEXT, float | None: _NUMBER, bool | None: _FLAG}
    keys = {
        "curve": {"enum": list(CURVES)},
        "measure": _TEXT,
        "goal": {"enum": list(GOALS)},
        "vary": listing(axis),
        "series": closed({"parameter": _TEXT, "values": listing(_NUMBER)}, "parameter", "values"),
        "target": _NUMBER,
        "alternatives": listing(closed(other | {"cv": _NUMBER, "model": {"type": "object"}})),
        "samples": {"type": "integer", "minimum": 20},
        "seed": {"type": "integer", "minimum": 0},
        "to": _NUMBER | {"exclusiveMinimum": 0},
        "subject_to": listing(_TEXT),
    }
    shared = {
        "kind": {"enum": list(KINDS)},
        "parameters": settings | {"description": "Values that replace the model's own in this study."},
        "figure": closed({name: simple[kind] for name, kind in FigureSettings.__annotations__.items()}),
    }
    cases = []
    for name, kind in KINDS.items():
        allowed = dict.fromkeys([*shared, *filter(kind.has, keys)], True)
        counted = {"vary": {"minItems": kind.axes, "maxItems": kind.axes}} if kind.axes else {}
        cases.append(
            {
                "if": {"properties": {"kind": {"const": name}}},
                "then": closed(allowed | counted, *kind.needs.split()),
            }
        )
    return {"type": "object", "properties": shared | keys, "required": ["kind"], "allOf": cases}


def schema() -> dict[str, Any]:
    parts: dict[str, Any] = {name: part for name, (_, part) in _DOMAINS.items()}
    model = record(Model, parts)
    parts["transition"]["oneOf"] = [{"required": ["rate"]}, {"required": ["activity"]}]
    del parts["activity"]["additionalProperties"]
    parts["activity"]["allOf"] = by_family(FAMILIES, parts["activity"]["properties"])
    link = {"parameter": {"type": "string"}, "coefficient": _VALUE | {"minimum": -1, "maximum": 1}}
    links = closed(link, *link)
    shared = {"distribution": {"enum": list(SPREADS)}, "correlations": {"type": "array", "items": links}}
    parts["uncertainty"] = {
        "type": "object",
        "properties": shared,
        "allOf": by_family(SPREADS, shared, "uniform"),
    }
    parts["study"] = study()
    head = {SCHEMA_KEY: {"type": "string"}, "format": {"enum": list(range(1, FORMAT + 1))}}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Sojourn model",
        "description": "Whether names exist and formulas can be read is checked by Sojourn itself.",
        **model,
        "properties": head | model["properties"],
        "required": ["format"],
        "anyOf": [{"required": ["states", "transitions"]}, {"required": ["system"]}],
        "$defs": parts,
    }


if __name__ == "__main__":
    PATH.write_text(json.dumps(schema(), indent=1) + "\n", encoding="utf-8", newline="\n")
