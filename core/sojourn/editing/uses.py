"""Where something is in use, so that the user hears of it before it is changed or deleted."""

from collections.abc import Iterator
from dataclasses import fields

from sojourn.editing.definitions import measured_parts, unused_name
from sojourn.editing.rename import rename_activity, rename_measure, rename_parameter
from sojourn.model.model import Model
from sojourn.model.names import listed

_MOST_NAMED = 6
_SINGULAR = {"parameters": "parameter", "activities": "activity", "measures": "measure", "studies": "study"}
_SINGULAR |= {"uncertainty": "uncertainty of"}


def where_used(model: Model, name: str) -> str:
    """The places that refer to a parameter, measure or activity, as a phrase; empty if there are none.

    They are whatever a renaming changes, so no place that a file can hold is missed.
    """
    kinds = (
        (model.parameters, rename_parameter),
        (model.measures, rename_measure),
        (model.activities, rename_activity),
    )
    rename = next(rename for names, rename in kinds if name in names)
    places = list(
        dict.fromkeys(_differences(model, rename(model, name, unused_name(model, "unused1")), name))
    )
    if len(places) > _MOST_NAMED:
        places[_MOST_NAMED - 1 :] = [f"{len(places) - _MOST_NAMED + 1:,} more places"]
    return listed(places) if places else ""


def emptied_measures(before: Model, after: Model) -> list[str]:
    """The measures that lose the last state, or the last transition, that they refer to."""
    return [
        name
        for name in after.measures
        if any(
            old and not new
            for old, new in zip(measured_parts(before, name), measured_parts(after, name), strict=True)
        )
    ]


def _differences(model: Model, renamed: Model, name: str) -> Iterator[str]:
    for old, new in zip(model.transitions, renamed.transitions, strict=True):
        if old != new:
            yield f"{old.source} → {old.target}"
    yield from (
        f"state {old.id}" for old, new in zip(model.states, renamed.states, strict=True) if old != new
    )
    for part in (field.name for field in fields(model)):
        before, after = getattr(model, part), getattr(renamed, part)
        if part in _SINGULAR:
            changed = (key for key in before if key != name and before[key] != after.get(key))
            yield from (f"the {_SINGULAR[part]} '{key}'" for key in changed)
        elif before != after and part not in ("states", "transitions", "details", "dismissed"):
            yield "the start" if part == "initial" else f"the {part}"
