"""Renaming. Every use of a name follows it, and everything keeps its place in the file."""

from collections.abc import Callable, Container, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, is_name, renamed
from sojourn.model.model import Model, measure_names

_Item = TypeVar("_Item")

_KEYS = {
    "parameter": ("parameter", "parameters"),
    "measure": ("measure", "measures"),
    "activity": ("activity", "activities"),
    "state": ("state", "states"),
}
"""The keys under which studies and uncertainty entries hold each kind of name."""


def rename_state(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    _require_free(new, {"a state": model.state_index, "a tag of states": state_tags(model)})
    swap = _swap(old, new)
    return replace(
        model,
        states=tuple(s._replace(id=new) if s.id == old else s for s in model.states),
        transitions=tuple(
            t._replace(source=swap(t.source), target=swap(t.target)) if old in t[:2] else t
            for t in model.transitions
        ),
        initial=new if model.initial == old else model.initial,
        # Where a tag shares the name, time() means the tag.
        measures=model.measures
        if old in state_tags(model)
        else _in_formulas(model.measures, old, new, "time"),
        studies=_in_studies(model, "state", old, new),
    )


def rename_parameter(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_new_name(model, new)

    def follow(value: Any) -> Any:
        return tuple(map(follow, value)) if isinstance(value, tuple) else renamed(value, old, new)

    formulas = {
        value for t in model.transitions for value in (t.rate, t.probability) if isinstance(value, str)
    }
    changed: dict[Any, Value] = {value: text for value in formulas if (text := follow(value)) != value}
    return replace(
        model,
        parameters=_rekeyed(_in_formulas(model.parameters, old, new), old, new),
        activities={
            name: clock._replace(fields={field: follow(value) for field, value in clock.fields.items()})
            for name, clock in model.activities.items()
        },
        transitions=tuple(
            t._replace(
                rate=changed.get(t.rate, t.rate), probability=changed.get(t.probability, t.probability)
            )
            if t.rate in changed or t.probability in changed
            else t
            for t in model.transitions
        ),
        measures=_in_formulas(model.measures, old, new),
        details=_rekeyed(model.details, old, new),
        uncertainty={
            name: _in_spread(entry, old, new) for name, entry in _rekeyed(model.uncertainty, old, new).items()
        },
        studies=_in_studies(model, "parameter", old, new),
    )


def rename_measure(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_new_name(model, new)
    return replace(
        model,
        measures=_rekeyed(_in_formulas(model.measures, old, new), old, new),
        details=_rekeyed(model.details, old, new),
        studies=_in_studies(model, "measure", old, new),
    )


def rename_activity(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_identifier(new)
    _require_free(new, {"an activity": model.activities, "a parameter": model.parameters})
    return replace(
        model,
        activities=_rekeyed(model.activities, old, new),
        transitions=tuple(
            t._replace(
                activity=new if t.activity == old else t.activity,
                restart=tuple(map(_swap(old, new), t.restart)),
            )
            if old == t.activity or old in t.restart
            else t
            for t in model.transitions
        ),
        studies=_in_studies(model, "activity", old, new),
    )


def rename_tag(model: Model, old: str, new: str) -> Model:
    """The tag is renamed on states and on transitions alike."""
    if new == old:
        return model
    measures, swap = model.measures, _swap(old, new)
    if old in state_tags(model):
        _require_free(new, {"a tag of states": state_tags(model), "a state": model.state_index})
        measures = _in_formulas(measures, old, new, "time")
    if old in transition_tags(model):
        _require_free(new, {"a tag of transitions": transition_tags(model)})
        measures = _in_formulas(measures, old, new, "count")
    return replace(
        model,
        states=tuple(s._replace(tags=tuple(map(swap, s.tags))) if old in s.tags else s for s in model.states),
        transitions=tuple(
            t._replace(tags=tuple(map(swap, t.tags))) if old in t.tags else t for t in model.transitions
        ),
        measures=measures,
    )


def state_tags(model: Model) -> list[str]:
    return list(dict.fromkeys(tag for state in model.states for tag in state.tags))


def transition_tags(model: Model) -> list[str]:
    return list(dict.fromkeys(tag for transition in model.transitions for tag in transition.tags))


def require_new_name(model: Model, name: str) -> None:
    """Raise `ModelError` unless a new parameter or measure may have this name."""
    require_identifier(name)
    _require_free(name, {"a parameter": model.parameters, "a measure": measure_names(model)})


def require_identifier(name: str) -> None:
    if not is_name(name):
        raise ModelError(
            f"'{name[:40]}' cannot be a name: start with a letter, and use letters, digits and _."
        )


def _require_free(name: str, owners: Mapping[str, Container[str]]) -> None:
    if not name.strip():
        raise ModelError("A name cannot be empty.")
    for owner, names in owners.items():
        if name in names:
            raise ModelError(f"'{name[:40]}' is already the name of {owner}.")


def _swap(old: str, new: str) -> Callable[[Any], Any]:
    return lambda name: new if name == old else name


def _rekeyed(mapping: Mapping[str, _Item], old: str, new: str) -> dict[str, _Item]:
    stale = new if old in mapping else None
    return {new if name == old else name: item for name, item in mapping.items() if name != stale}


def _in_formulas(values: Mapping[str, Value], old: str, new: str, kind: str = "name") -> dict[str, Value]:
    return {name: renamed(value, old, new, kind) for name, value in values.items()}


def _in_spread(data: Any, old: str, new: str) -> Any:
    """All text in an uncertainty entry is a formula, but for the name of its distribution."""
    if isinstance(data, Mapping):
        return {
            key: item if key == "distribution" else _in_spread(item, old, new) for key, item in data.items()
        }
    if isinstance(data, list | tuple):
        return type(data)(_in_spread(item, old, new) for item in data)
    return renamed(data, old, new)


def _in_studies(model: Model, kind: str, old: str, new: str) -> dict[str, Any]:
    def visit(data: Any, holds_names: bool) -> Any:
        if isinstance(data, list | tuple):
            return type(data)(visit(item, holds_names) for item in data)
        if not isinstance(data, Mapping):
            return new if holds_names and data == old else data
        if holds_names:
            return _rekeyed(data, old, new)
        # A comparison keeps a whole other model under "model".
        return {
            key: item if key == "model" else visit(item, key in _KEYS[kind]) for key, item in data.items()
        }

    return {name: visit(study, False) for name, study in model.studies.items()}
