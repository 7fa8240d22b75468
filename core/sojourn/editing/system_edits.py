"""Changes to a described system. Each returns a new model."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal

from sojourn.editing.definition_text import as_typed, closed, define_activity, read_value, split_definition
from sojourn.editing.definitions import remove_definition, set_parameter, unused_name
from sojourn.editing.edits import only, without
from sojourn.editing.rename import rename_activity, rename_part
from sojourn.editing.structure_tree import Gate, Leaf, read_tree, tree_text
from sojourn.editing.uses import where_used
from sojourn.model.compiled import number_of
from sojourn.model.errors import ModelError
from sojourn.model.formula.conditions import condition_names, parse_condition
from sojourn.model.formula.expression import Value, is_name, names_in
from sojourn.model.model import Activity, Model, activity_values
from sojourn.model.system.description import Crew, Shock, System, UnitKind

Listing = Literal["units", "crews", "shocks"]


def system_of(model: Model) -> System:
    return model.system or System()


def change_system(model: Model, **fields: Any) -> Model:
    return replace(model, system=system_of(model)._replace(**fields))


def change_part(model: Model, listing: Listing, at: int, **fields: Any) -> Model:
    parts = list(getattr(system_of(model), listing))
    parts[at] = parts[at]._replace(**fields)
    return change_system(model, **{listing: tuple(parts)})


def add_unit(model: Model) -> Model:
    """One more link of a chain. It has no times yet: made-up ones would pass for results."""
    system, name = system_of(model), unused_name(model, "unit")
    works = f"{name} >= 1"
    if system.units and system.works is not None:
        tree = read_tree(system.works, system.kind_names)
        parts = tree.parts if tree and tree.needed == "all" else (tree,) if tree else ()
        works = tree_text(Gate("all", (*parts, Leaf(name, 1)))) if tree else f"({system.works}) and {works}"
    return change_system(model, units=(*system.units, UnitKind(name)), works=works)


def with_part_named(model: Model, old: str, new: str) -> Model:
    """The times that were named after a unit or crew follow its name."""
    model = rename_part(model, old, new := "_".join(new.split()))
    for key in ("life", "repair", "travel"):
        if f"{key}_{old}" in model.activities:
            with suppress(ModelError):
                model = rename_activity(model, f"{key}_{old}", f"{key}_{new}")
    return model


def add_crew(model: Model) -> Model:
    return change_system(model, crews=(*system_of(model).crews, Crew(unused_name(model, "crew"))))


def add_shock(model: Model) -> Model:
    system = system_of(model)
    return change_system(
        model, shocks=(*system.shocks, Shock(unused_name(model, "shock"), units=tuple(system.kind_names)))
    )


def remove_part(model: Model, listing: Listing, at: int) -> Model:
    """Whatever named it lets go, and the activities that only it used go with it."""
    old = system_of(model)
    name = getattr(old, listing)[at].name
    others = tuple(part for part in getattr(old, listing) if part.name != name)
    system = system_of(change_system(model, **{str(listing): others}))

    def freed(part: Any) -> Any:
        return part._replace(crew=None) if part.crew == name else part

    def pruned(condition: Value | None) -> Value | None:
        tree = read_tree(condition, old.kind_names) if name in condition_names(condition) else None
        return condition if tree is None else tree_text(tree.without(name)) or None

    system = system._replace(
        units=tuple(freed(kind)._replace(states=tuple(map(freed, kind.states))) for kind in system.units),
        shocks=tuple(
            shock._replace(units=tuple(u for u in shock.units if u != name)) for shock in system.shocks
        ),
        works=pruned(system.works),
        full=pruned(system.full),
    )
    return _tidied(model, replace(model, system=system))


def _tidied(before: Model, model: Model) -> Model:
    dropped = set(system_of(before).activities).difference(system_of(model).activities)
    return replace(model, activities=without(model.activities, dropped))


def set_time(model: Model, listing: Listing, at: int, key: str, text: str) -> Model:
    """A life, repair or travel, as an activity's name or as a distribution is typed elsewhere."""
    part = getattr(system_of(model), listing)[at]
    if key == "repair" and text and part.repair is None and len(crews := system_of(model).crews) == 1:
        model = change_part(model, listing, at, crew=crews[0].name)
    if not text or text in model.activities:
        lost = {"crew": None} if key == "repair" and not text else {}
        return _tidied(model, change_part(model, listing, at, **{key: text or None}, **lost))
    name = getattr(part, key) or unused_name(model, f"{key}_{part.name}" if is_name(part.name) else key)
    timed = define_activity(model, name, duration_text(text))
    return without_leftovers(model, change_part(timed, listing, at, **{key: name}))


def duration_text(text: str) -> str:
    """Asked for a life or a repair, people answer with a time, so a bare number is a mean and no rate."""
    with suppress(ModelError):
        if not isinstance(read_value(text), str):
            return f"mean {text}"
    return closed(text)


def duration_shown(model: Model, activity: Activity) -> str:
    """As it could be typed."""
    if activity.is_exponential and not names_in(rate := str(activity.fields.get("rate", ""))):
        with suppress(ModelError):
            if 0 < (number := float(number_of(rate, {}))) < math.inf:
                return f"mean {1 / number:.9g} {model.time_unit * model.time_unit.isalpha()}".strip()
    return as_typed(activity)


def without_leftovers(before: Model, model: Model) -> Model:
    """A template's failure rate would linger beside the life that replaces it, and pass for an input."""
    if model.system is None:
        return model
    changed = (old for name, old in before.activities.items() if model.activities.get(name) != old)
    former = {used for old in changed for value in activity_values(old) for used in names_in(value)}
    for parameter in former.intersection(model.parameters):
        model = model if where_used(model, parameter) else remove_definition(model, parameter)
    return model


def set_number(model: Model, listing: Listing, at: int, key: str, text: str) -> Model:
    """A count, size or speed. `n = 3`, or a new name, makes it a parameter, which studies can vary."""
    old = getattr(system_of(model), listing)[at]
    model = _with_number(model, listing, at, key, text)
    system = system_of(model)
    # Where all that ran were needed, they still are.
    if key == "running" and (tree := read_tree(system.works, system.kind_names)):
        running = system.units[at].running
        if isinstance(running, int) or (isinstance(running, str) and running in model.parameters):
            needed = tree.with_leaf(Leaf(old.name, old.running), Leaf(old.name, running))
            return model if needed == tree else change_system(model, works=tree_text(needed))
    return model


def _with_number(model: Model, listing: Listing, at: int, key: str, text: str) -> Model:
    part = getattr(system_of(model), listing)[at]
    if not text:
        return change_part(model, listing, at, **{key: type(part)._field_defaults[key]})
    name, rest = split_definition(text)
    if name:
        model, text = set_parameter(model, name, read_value(rest)), name
    elif is_name(text) and text not in (*model.parameters, *system_of(model).kind_names):
        present = getattr(part, "count" if key == "running" and part.running is None else key)
        model = set_parameter(model, text, "" if present is None else present)
    elif text.isdecimal() and is_name(old := str(getattr(part, key))) and old in model.parameters:
        # The field shows `n`, and a number typed over it is the new n.
        return set_parameter(model, old, int(text))
    try:
        value = read_value(text)
    except ModelError:
        parse_condition(value := text)
    return change_part(model, listing, at, **{key: value})


def with_unit_diagram(model: Model, at: int) -> Model:
    kind = system_of(model).units[at]
    if not kind.is_simple:
        return model
    drawn = kind.with_diagram()
    states = (state._replace(position=(220.0 * number, 0.0)) for number, state in enumerate(drawn.states))
    return change_part(model, "units", at, **drawn._replace(states=tuple(states))._asdict())


def unit_drawing(model: Model, at: int) -> Model:
    """One unit's diagram as a model that the canvas can edit."""
    kind = system_of(model).units[at]
    return replace(
        model,
        system=None,
        states=kind.states,
        transitions=kind.transitions,
        measures={},
        studies={},
        phases=(),
    )


def with_unit_drawing(model: Model, at: int, drawing: Model) -> Model:
    """The reverse. A unit starts in its first state, and other units keep the activities that they use."""
    states = tuple(sorted(drawing.states, key=lambda state: state.id != drawing.initial_state))
    model = change_part(model, "units", at, states=states, transitions=drawing.transitions)
    shared = {
        name: getattr(drawing, name)
        for name in ("parameters", "details", "uncertainty", "time_unit", "dismissed")
    }
    activities = {
        **drawing.activities,
        **without(only(model.activities, system_of(model).activities), drawing.activities),
    }
    return replace(model, activities=activities, **shared)
