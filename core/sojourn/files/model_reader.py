"""Model JSON to `Model`, by the types of the keys that `model.keys` declares.

Only what a `Model` cannot hold is refused here. Other mistakes are left to `diagnose`,
so that a faulty model opens in the editor.
"""

import gc
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from itertools import repeat
from typing import Any, get_args, get_origin

from sojourn.files import json_values as read
from sojourn.files.json_text import read_json, shown
from sojourn.files.versions import FORMAT
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import Value
from sojourn.model.keys import FARTHEST, REQUIRED, DeclaredField, Key, fields_of
from sojourn.model.model import Activity, Initial, Model, Point, Speeds, Unknown
from sojourn.model.spreads import SPREADS

Reader = Callable[[Any, str], Any]
"""From a JSON value and what messages call it, to what the model holds."""

_FAMILY_FIELDS = frozenset().union(*(family.fields for family in FAMILIES.values()))
_PLAIN: dict[Any, set[type]] = {str: {str}, Value: {str, int, float}}
"""The JSON types that stand in the model as they are, if they are finite."""
_LARGE = 1_000_000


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
    known, unknown = read.fields(data, ["format", *fields_of(Model)])
    version = _version(known.pop("format", None))
    for name in ("states", "transitions"):
        if name not in known and "system" not in known:
            raise ModelError(f"The model has no '{name}'.{_misspelt(name, unknown)}")
    try:
        model: Model = _record(Model, known | dict(unknown), FORMAT)
    except ModelError:
        # In an older file, a key that came later was its author's own, and may hold anything.
        with suppress(ModelError):
            if version < FORMAT:
                return _record(Model, known | dict(unknown), version)  # type: ignore[no-any-return]
        raise
    return model


def _version(version: Any) -> int:
    if version is None:
        raise ModelError('This is not a Sojourn model: it lacks "format": 1.')
    written = str(version).strip().removesuffix(".0")
    if not (written.isascii() and written.isdigit() and float(written)):
        read.refuse("'format'", f"1 to {FORMAT}", version)
    if float(written) > FORMAT:
        raise ModelError(
            f"The file has format {written[:20]}, and this Sojourn reads up to {FORMAT}. Update Sojourn."
        )
    return int(float(written))


def _misspelt(name: str, unknown: Unknown) -> str:
    return next((f" Is '{other}' misspelt?" for other, _ in unknown if did_you_mean(other, [name])), "")


def _fields(record: type, version: int) -> dict[str, DeclaredField]:
    return {name: field for name, field in fields_of(record).items() if field.key.since <= version}


def _reader(kind: Any, key: Key, version: int) -> Reader:
    origin, inner = get_origin(kind), get_args(kind)
    simple: dict[Any, Reader] = {
        str: lambda value, what: read.keyword(read.text(value, what), key.choices),
        int: read.whole,
        bool: read.truth,
        float: read.distance if key.coordinate else read.number,
        Value: read.number_or_formula,
        Point: lambda value, what: read.pair(value, what, FARTHEST if key.coordinate else sys.float_info.max),
        tuple[str, ...]: read.names,
        Speeds: lambda value, what: tuple(_entries(value, what, Value, key, version).items()),
        Initial: lambda value, what: (
            _entries(value, what, Value, key, version) if isinstance(value, dict) else read.text(value, what)
        ),
        Mapping[str, Any]: lambda value, what: _entries(value, what, Any, key, version),
        dict[str, Any]: lambda value, _: _uncertainty(value),
        Any: lambda value, _: read.kept(value),
    }
    if kind in simple:
        return simple[kind]
    if origin is Mapping:
        return lambda value, what: _entries(value, what, inner[1], key, version)
    if origin is tuple and key.by_name:
        return lambda value, what: tuple(
            item._replace(name=name) for name, item in _entries(value, what, inner[0], key, version).items()
        )
    if origin is tuple:
        return lambda value, what: _items(value, what, inner[0], key.noun, version)
    return lambda value, _: _record(kind, value, version)


@cache
def _readers(record: type, version: int) -> dict[str, Reader]:
    return {name: _reader(field.type, field.key, version) for name, field in _fields(record, version).items()}


def _record(record: Any, item: Any, version: int) -> Any:
    fields, readers = _fields(record, version), _readers(record, version)
    data, unknown = read.fields(item, [*fields, *_FAMILY_FIELDS] if record is Activity else fields)
    given = {
        fields[name].attribute: readers[name](data[name], f"'{name}'") for name in fields if name in data
    }
    if record is Activity:
        rest = {
            name: _family_field(name, value)
            for name, value in (*data.items(), *unknown)
            if name not in fields
        }
        return Activity(**{"distribution": "", **given, "fields": rest})
    for name, field in fields.items():
        if field.default is REQUIRED and name not in data:
            others = "".join(f" It has the unknown field '{other}'." for other, _ in unknown[:1])
            raise ModelError(f"'{name}' is missing.{_misspelt(name, unknown) or others}")
    return record(**given, unknown=unknown)


def _family_field(name: str, content: Any) -> Value | tuple[Value, ...]:
    if isinstance(content, list | tuple):
        return tuple(read.number_or_formula(value, f"each of '{name}'") for value in content)
    return read.number_or_formula(content, f"'{name}'")


def _items(items: Any, what: str, record: Any, noun: str, version: int) -> tuple[Any, ...]:
    if not isinstance(items, list | tuple):
        read.refuse(what, "a list in [ ]", items)
    with suppress(ModelError):
        if by_columns := _by_columns(items, record, version):
            return by_columns
    done: list[Any] = []
    try:
        done.extend(_record(record, item, version) for item in items)
    except ModelError as error:
        raise ModelError(f"{noun} number {len(done) + 1}: {error}") from error
    return tuple(done)


def _by_columns(items: Any, record: Any, version: int) -> tuple[Any, ...]:
    """A tidy list is read a field at a time, so that built-in loops do most of the work. Else, nothing."""
    fields, readers = _fields(record, version), _readers(record, version)
    present = set().union(*items) if set(map(type, items)) == {dict} else set()
    if not present or not present <= fields.keys():
        return ()
    columns: dict[str, Iterable[Any]] = {
        name: repeat(value) for name, value in record._field_defaults.items()
    }
    for name, field in fields.items():
        if name in present or field.default is REQUIRED:
            column = list(map(dict.get, items, repeat(name)))
            if field.default is REQUIRED and None in column:
                return ()
            if not _is_plain(column, field):
                convert, default = readers[name], field.default
                column = [default if value is None else convert(value, "") for value in column]
            columns[field.attribute] = column
    return tuple(map(tuple.__new__, repeat(record), zip(*map(columns.get, record._fields), strict=False)))


def _is_plain(column: list[Any], field: DeclaredField) -> bool:
    types = set(map(type, column)) - ({type(None)} if field.default is None else set())
    if not types <= _PLAIN.get(field.type, set()):
        return False
    if field.key.choices:
        return set(column) <= set(field.key.choices)
    numbers = (
        (value for value in set(column) if value and not isinstance(value, str)) if types - {str} else ()
    )
    return all(abs(number) <= sys.float_info.max for number in numbers)


def _entries(given: Any, what: str, kind: Any, key: Key, version: int) -> dict[str, Any]:
    if not isinstance(given, dict):
        read.refuse(what, "an object in { }", given)
    entries, convert = {}, _reader(kind, key, version)
    for name, content in given.items():
        try:
            entries[name] = convert(content, "its formula" if key.noun == "Measure" else "its value")
        except ModelError as error:
            raise ModelError(f"{key.noun} {name}: {error}") from error
    return entries


def _uncertainty(item: Any) -> dict[str, Any]:
    """It is checked when it is used, by `uncertainty_errors`."""
    known = {"distribution", "correlations"}.union(*(spread.fields for spread in SPREADS.values()))
    data, unknown = read.fields(read.kept(item), known)
    if isinstance(data.get("distribution"), str):
        data["distribution"] = read.keyword(data["distribution"], SPREADS)
    return data | dict(unknown)
