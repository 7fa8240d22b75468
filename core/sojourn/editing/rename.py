"""Renaming. Every use of a name follows it, and everything keeps its place in the file."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from sojourn.editing.edits import with_values, without
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import is_name, names_in, renamed
from sojourn.model.formula.tokens import TERM_FUNCTIONS
from sojourn.model.model import STANDARD_MEASURES, Model, measure_names
from sojourn.model.system.description import System, UnitKind, unable_tag

_Item = TypeVar("_Item")

_OF_STATES = ("time", "first")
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
    _require_free(new, _spans_of_time(model))
    swap, initial = _swap(old, new), model.initial
    # Where a tag shares the name, time() means the tag.
    subjects = () if old in state_tags(model) else _OF_STATES
    return replace(
        _in_references(model, "state", old, new, subjects),
        states=tuple(s._replace(id=new) if s.id == old else s for s in model.states),
        transitions=tuple(
            t._replace(source=swap(t.source), target=swap(t.target)) if old in t[:2] else t
            for t in model.transitions
        ),
        initial=_rekeyed(initial, old, new) if isinstance(initial, Mapping) else swap(initial),
        phases=tuple(phase._replace(kinds=_rekeyed(phase.kinds, old, new)) for phase in model.phases),
    )


def rename_parameter(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_new_name(model, new)
    model = with_values(model, lambda value: renamed(value, old, new))
    return replace(
        _in_references(model, "parameter", old, new),
        parameters=_rekeyed(model.parameters, old, new),
        details=_rekeyed(model.details, old, new),
        uncertainty={
            name: _in_spread(entry, old, new) for name, entry in _rekeyed(model.uncertainty, old, new).items()
        },
        phases=tuple(p._replace(parameters=_rekeyed(p.parameters, old, new)) for p in model.phases),
    )


def rename_measure(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_new_name(model, new)
    model = _in_references(model, "measure", old, new, ["name"])
    return replace(
        model, measures=_rekeyed(model.measures, old, new), details=_rekeyed(model.details, old, new)
    )


def rename_activity(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    require_identifier(new)
    _require_free(new, {"an activity": model.activities, "a parameter": model.parameters})
    return replace(_with_clock_replaced(model, old, new), activities=_rekeyed(model.activities, old, new))


def merge_activities(model: Model, old: str, new: str) -> Model:
    """Let the clock `new` do the work of `old` too, so that it keeps its age from the one's states to the
    other's."""
    for state in {t.source for t in model.transitions if t.activity == old}:
        branches = [t for t in model.transitions if t.source == state and t.activity in (old, new)]
        if any(t.activity == new for t in branches) and any(t.probability is None for t in branches):
            raise ModelError(f"{old} and {new} both run in {state}, so they cannot be one clock.")
    return replace(_with_clock_replaced(model, old, new), activities=without(model.activities, [old]))


def _with_clock_replaced(model: Model, old: str, new: str) -> Model:
    swap = _swap(old, new)

    def in_diagram(diagram: Model | UnitKind) -> dict[str, Any]:
        states = (
            s._replace(speed=tuple(_rekeyed(dict(s.speed), old, new).items())) if s.speed else s
            for s in diagram.states
        )
        transitions = (
            t._replace(activity=swap(t.activity), restart=tuple(dict.fromkeys(map(swap, t.restart))))
            if old == t.activity or old in t.restart
            else t
            for t in diagram.transitions
        )
        return {"states": tuple(states), "transitions": tuple(transitions)}

    if system := model.system:
        units = (k._replace(life=swap(k.life), repair=swap(k.repair), **in_diagram(k)) for k in system.units)
        crews = (crew._replace(travel=swap(crew.travel)) for crew in system.crews)
        system = system._replace(units=tuple(units), crews=tuple(crews))
    return replace(_in_references(model, "activity", old, new), **in_diagram(model), system=system)


def rename_part(model: Model, old: str, new: str) -> Model:
    """A system's kind of unit, crew or shock."""
    assert model.system is not None
    if new == old:
        return model
    require_new_name(model, new)
    if old in model.system.kind_names:
        model = replace(model, system=with_values(model, lambda value: renamed(value, old, new)).system)
    system, swap = model.system, _swap(old, new)
    assert system is not None
    units = (
        k._replace(
            name=swap(k.name),
            crew=swap(k.crew),
            states=tuple(s._replace(crew=swap(s.crew)) for s in k.states),
        )
        for k in system.units
    )
    system = system._replace(
        units=tuple(units),
        crews=tuple(crew._replace(name=swap(crew.name)) for crew in system.crews),
        shocks=tuple(s._replace(name=swap(s.name), units=tuple(map(swap, s.units))) for s in system.shocks),
    )
    model = _in_references(model, "unit", unable_tag(old), unable_tag(new), _OF_STATES)
    return replace(_in_references(model, "unit", old, new, TERM_FUNCTIONS), system=system)


def part_names(model: Model) -> list[str]:
    system = model.system or System()
    return [
        *system.kind_names,
        *(crew.name for crew in system.crews),
        *(shock.name for shock in system.shocks),
    ]


def rename_phase(model: Model, old: str, new: str) -> Model:
    if new == old:
        return model
    _require_free(new, _spans_of_time(model))
    phases = tuple(phase._replace(name=new) if phase.name == old else phase for phase in model.phases)
    return replace(_in_references(model, "phase", old, new, ["time"]), phases=phases)


def rename_tag(model: Model, old: str, new: str) -> Model:
    """The tag is renamed on states and on transitions alike."""
    if new == old:
        return model
    subjects, swap = list[str](), _swap(old, new)
    if old in state_tags(model):
        _require_free(new, _spans_of_time(model))
        subjects += _OF_STATES
    if old in transition_tags(model):
        _require_free(new, {"a tag of transitions": transition_tags(model)})
        subjects += ["count"]
    return replace(
        _in_references(model, "tag", old, new, subjects),
        states=tuple(s._replace(tags=tuple(map(swap, s.tags))) if old in s.tags else s for s in model.states),
        transitions=tuple(
            t._replace(tags=tuple(map(swap, t.tags))) if old in t.tags else t for t in model.transitions
        ),
    )


def _spans_of_time(model: Model) -> dict[str, Container[str]]:
    """All that `time()` can name."""
    phases = [phase.name for phase in model.phases]
    return {"a state": model.state_index, "a tag of states": state_tags(model), "a phase": phases}


def state_tags(model: Model) -> list[str]:
    return list(dict.fromkeys(tag for state in model.states for tag in state.tags))


def transition_tags(model: Model) -> list[str]:
    return list(dict.fromkeys(tag for transition in model.transitions for tag in transition.tags))


def require_new_name(model: Model, name: str) -> None:
    """Raise `ModelError` unless a new parameter or measure may have this name."""
    require_identifier(name)
    _require_free(
        name,
        {
            "a parameter": model.parameters,
            "a measure": measure_names(model),
            "a unit or crew": part_names(model),
        },
    )
    if name in STANDARD_MEASURES and any(name in names_in(formula) for formula in model.measures.values()):
        raise ModelError(
            f"A measure uses the built-in '{name}', and would change its meaning. Choose another name."
        )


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


def _in_references(model: Model, kind: str, old: str, new: str, subjects: Iterable[str] = ()) -> Model:
    """Follow a name in the studies and dismissed warnings, and as the subject of these terms in measures."""
    measures = model.measures
    for function in subjects:
        measures = {name: renamed(formula, old, new, function) for name, formula in measures.items()}
    # The names of a dismissed warning may be formulas.
    dismissed = tuple(
        entry._replace(
            names=tuple(new if name == old else str(renamed(name, old, new)) for name in entry.names)
        )
        for entry in model.dismissed
    )
    return replace(model, measures=measures, studies=_in_studies(model, kind, old, new), dismissed=dismissed)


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
        data = {
            key: item if key == "model" else visit(item, key in _KEYS.get(kind, ()))
            for key, item in data.items()
        }
        if kind in ("parameter", "measure") and isinstance(data.get("subject_to"), list):
            data["subject_to"] = [renamed(condition, old, new) for condition in data["subject_to"]]
        return data

    return {name: visit(study, False) for name, study in model.studies.items()}
