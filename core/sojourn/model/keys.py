"""The keys of a model file. Each is declared once, as a field `Annotated[type, Key(...)]` of a record.

The reader, the writer, the format number, the check for unknown keys and the JSON Schema follow from it.
"""

import dataclasses
from collections.abc import Collection, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

REQUIRED: Any = object()
FARTHEST = 1e9
"""How far from the origin anything is drawn."""


class Key(NamedTuple):
    meaning: str = ""
    name: str = ""
    """In the file, if that is not the field's name."""
    since: int = 1
    """The format that brought it."""
    cosmetic: bool = False
    """Whether it has no bearing on any result."""
    noun: str = ""
    """What messages call an entry of a list or mapping."""
    choices: Collection[str] = ()
    """Keywords, which are read in any letter case."""
    domain: str = "value"
    """The schema's name for the numbers that it takes."""
    coordinate: bool = False
    by_name: bool = False
    """Whether a tuple of records is an object in the file, keyed by their `name`. Their order counts."""
    always: bool = False
    """Whether it is written even when it has its default."""
    place: int = 0
    """Keys are written in this order, and then in that of their declaration."""


class DeclaredField(NamedTuple):
    """`type` is without None."""

    attribute: str
    type: Any
    default: Any
    key: Key


def fields_of(record: Any) -> Mapping[str, DeclaredField]:
    """By name in the file; empty for a type that is no record."""
    return _fields_of(record)


@cache
def _fields_of(record: type) -> Mapping[str, DeclaredField]:
    defaults = dict(getattr(record, "_field_defaults", {}))
    for field in dataclasses.fields(record) if dataclasses.is_dataclass(record) else ():
        default = field.default_factory() if callable(field.default_factory) else field.default
        defaults[field.name] = REQUIRED if default is dataclasses.MISSING else default
    fields = {}
    for name, hint in get_type_hints(record, include_extras=True).items() if isinstance(record, type) else ():
        if get_origin(hint) is Annotated:
            kind, key = get_args(hint)
            if get_origin(kind) in (Union, UnionType):
                kind = Union[tuple(part for part in get_args(kind) if part is not NoneType)]  # noqa: UP007
            fields[key.name or name] = DeclaredField(name, kind, defaults.get(name, REQUIRED), key)
    return dict(sorted(fields.items(), key=lambda item: item[1].key.place))


def same_mathematics(one: Any, other: Any) -> bool:
    """Whether two models, or two parts of them, differ at most in what has no bearing on any result."""
    if one is other or one == other:
        return True
    if type(one) is type(other) and (fields := fields_of(type(one))):
        cosmetic = {field.attribute for field in fields.values() if field.key.cosmetic}
        names = (name for name in type(one).__annotations__ if name not in cosmetic)
        return all(same_mathematics(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, Mapping) and isinstance(other, Mapping) and list(one) == list(other):
        return all(map(same_mathematics, one.values(), other.values()))
    sequences = type(one) is type(other) is tuple and len(one) == len(other)
    return sequences and all(map(same_mathematics, one, other))
