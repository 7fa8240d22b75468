"""Model JSON to `Model`.

Only what a `Model` cannot hold is refused here. Other mistakes are left to `diagnose`,
so that a faulty model opens in the editor.
"""

import gc
import math
import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

from sojourn.files import json_values as read
from sojourn.files.json_text import read_json, shown
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import Value
from sojourn.model.model import KINDS, Activity, Details, Model, State, Transition, Unknown
from sojourn.model.spreads import SPREADS
from sojourn.model.validation.structure import DETAILS_FIELDS, MODEL_FIELDS

FORMAT = 1

_T = TypeVar("_T")
_ACTIVITY_FIELDS = frozenset({"distribution", "priority"}.union(*(f.fields for f in FAMILIES.values())))
_REQUIRED = object()
_LARGE = 1_000_000


class _Field(NamedTuple):
    """Values of the `plain` types stand in the model as they are, if they are finite."""

    read: Callable[[Any, str], Any]
    default: Any = None
    plain: frozenset[type] = frozenset()


_TEXT, _VALUE = frozenset({str}), frozenset({str, int, float})
_STATE = {
    "id": _Field(read.text, _REQUIRED, _TEXT),
    "kind": _Field(lambda value, what: read.keyword(read.text(value, what), KINDS), "up"),
    "label": _Field(read.text, "", _TEXT),
    "tags": _Field(read.names, ()),
    "position": _Field(read.pair),
}
_TRANSITION = {
    "from": _Field(read.text, _REQUIRED, _TEXT),
    "to": _Field(read.text, _REQUIRED, _TEXT),
    "rate": _Field(read.number_or_formula, None, _VALUE),
    "activity": _Field(read.text, None, _TEXT),
    "probability": _Field(read.number_or_formula, None, _VALUE),
    "tags": _Field(read.names, ()),
    "restart": _Field(read.names, ()),
    "bend": _Field(read.distance),
    "label_offset": _Field(read.pair),
}


def model_from_json(text: str) -> Model:
    # The collector would scan a large model's objects again and again while they are made.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return model_from_data(read_json(text))
    finally:
        if len(text) > _LARGE and not gc.get_freeze_count():
            # This moves them to the oldest generation at once, instead of by two more scans.
            gc.freeze()
            gc.unfreeze()
        if collecting:
            gc.enable()


def model_from_data(data: Any) -> Model:
    """A model from what `json.loads` gives."""
    if not isinstance(data, dict):
        raise ModelError(f"A model is one JSON object in {{ }}, not {shown(data)}.")
    data, unknown = read.fields(data, MODEL_FIELDS)
    _check_format(data.get("format"))
    for name in ("states", "transitions"):
        if name not in data:
            raise ModelError(f"The model has no '{name}'.{_misspelt(name, unknown)}")
        if not isinstance(data[name], list):
            read.refuse(f"'{name}'", "a list in [ ]", data[name])
    return Model(
        states=_items(data["states"], State, _STATE),
        transitions=_items(data["transitions"], Transition, _TRANSITION),
        parameters=_entries(
            data, "parameters", "Parameter", lambda own: read.number_or_formula(own, "its value")
        ),
        activities=_entries(data, "activities", "Activity", _activity),
        measures=_entries(
            data, "measures", "Measure", lambda own: read.number_or_formula(own, "its formula")
        ),
        initial=read.text(data["initial"], "'initial'") if "initial" in data else None,
        title=read.text(data.get("title", ""), "'title'"),
        description=read.text(data.get("description", ""), "'description'"),
        time_unit=read.text(data.get("time_unit", ""), "'time_unit'"),
        details=_entries(data, "details", "Details of", _details),
        uncertainty=_entries(data, "uncertainty", "Uncertainty of", _uncertainty),
        studies=_entries(data, "studies", "Study", read.kept),
        unknown=unknown,
    )


def _check_format(version: Any) -> None:
    if version is None:
        raise ModelError(f'This is not a Sojourn model: it lacks "format": {FORMAT}.')
    written = str(version).strip().removesuffix(".0")
    if written.isascii() and written.isdigit() and float(written) > FORMAT:
        raise ModelError(
            f"The file has format {written[:20]}, and this Sojourn reads {FORMAT}. Update Sojourn."
        )
    if written != str(FORMAT):
        read.refuse("'format'", str(FORMAT), version)


def _misspelt(name: str, unknown: Unknown) -> str:
    return next((f" Is '{other}' misspelt?" for other, _ in unknown if did_you_mean(other, [name])), "")


def _items(items: list[Any], kind: Any, fields: Mapping[str, _Field]) -> tuple[Any, ...]:
    """States or transitions. They are read a field at a time, so that built-in loops do most of the work."""
    noun = kind.__name__
    present = set().union(*items) if set(map(type, items)) <= {dict} else None
    unknown: Iterable[Unknown] = repeat(())
    if present is None or not present <= fields.keys():
        sorted_out = _each(noun, items, lambda item: read.fields(item, fields))
        items, unknown = [own for own, _ in sorted_out], [own for _, own in sorted_out]
        present = set().union(*items)
    columns: list[Iterable[Any]] = []
    for name, field in fields.items():
        if name not in present and field.default is not _REQUIRED:
            columns.append(repeat(field.default))
            continue
        column = list(map(dict.get, items, repeat(name)))
        if _is_plain(column, field):
            columns.append(column)
            continue
        if field.default is _REQUIRED and None in column:
            others = next(own for at, own in enumerate(unknown) if column[at] is None)
            hint = _misspelt(name, others) or "".join(
                f" It has the unknown field '{n}'." for n, _ in others[:1]
            )
            raise ModelError(f"{noun} number {column.index(None) + 1}: '{name}' is missing.{hint}")
        columns.append(_converted(noun, column, name, field))
    return tuple(map(tuple.__new__, repeat(kind), zip(*columns, unknown, strict=False)))


def _is_plain(column: list[Any], field: _Field) -> bool:
    types = set(map(type, column)) - ({type(None)} if field.default is None else set())
    if not types <= field.plain:
        return False
    numbers = (own for own in set(column) if own and not isinstance(own, str)) if types - _TEXT else ()
    return all(abs(own) <= sys.float_info.max for own in numbers)


def _converted(noun: str, column: list[Any], name: str, field: _Field) -> list[Any]:
    convert, default, what = field.read, field.default, f"'{name}'"
    return _each(noun, column, lambda value: default if value is None else convert(value, what))


def _each(noun: str, items: list[Any], convert: Callable[[Any], _T]) -> list[_T]:
    done: list[_T] = []
    try:
        done.extend(map(convert, items))
    except ModelError as error:
        raise ModelError(f"{noun} number {len(done) + 1}: {error}") from error
    return done


def _entries(data: dict[str, Any], field: str, noun: str, convert: Callable[[Any], _T]) -> dict[str, _T]:
    if not isinstance(given := data.get(field, {}), dict):
        read.refuse(f"'{field}'", "an object in { }", given)
    entries = {}
    for name, content in given.items():
        try:
            entries[name] = convert(content)
        except ModelError as error:
            raise ModelError(f"{noun} {name}: {error}") from error
    return entries


def _activity(item: Any) -> Activity:
    data, unknown = read.fields(item, _ACTIVITY_FIELDS)
    priority = read.number(data.get("priority", 0), "'priority'", 1e18)
    if priority != math.floor(priority):
        read.refuse("'priority'", "a whole number", priority)
    fields: dict[str, Value | tuple[Value, ...]] = {
        name: tuple(read.number_or_formula(value, f"each of '{name}'") for value in content)
        if isinstance(content, list | tuple)
        else read.number_or_formula(content, f"'{name}'")
        for name, content in (*data.items(), *unknown)
        if name not in ("distribution", "priority")
    }
    family = read.keyword(read.text(data.get("distribution", ""), "'distribution'"), FAMILIES)
    return Activity(family, fields, int(priority))


def _details(item: Any) -> Details:
    data, unknown = read.fields(item, DETAILS_FIELDS)
    return Details(
        read.text(data.get("description", ""), "'description'"),
        read.text(data.get("unit", ""), "'unit'"),
        read.pair(data["range"], "'range'", sys.float_info.max) if "range" in data else None,
        unknown,
    )


def _uncertainty(item: Any) -> dict[str, Any]:
    """It is checked when it is used, by `uncertainty_errors`."""
    known = {"distribution", "correlations"}.union(*(spread.fields for spread in SPREADS.values()))
    data, unknown = read.fields(read.kept(item), known)
    if isinstance(data.get("distribution"), str):
        data["distribution"] = read.keyword(data["distribution"], SPREADS)
    return data | dict(unknown)
