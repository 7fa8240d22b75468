"""Changes to the drawing. Each returns a new model and keeps the order of what it does not touch."""

import re
from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from sojourn.model.formula.expression import names_in
from sojourn.model.model import Model, Point, State, Transition, field_values

_Item = TypeVar("_Item")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})?", re.DOTALL)


def fresh_name(like: str, taken: Container[str]) -> str:
    """`like` if it is free, or else its stem with the next free number: S3 gives S4, idle gives idle2."""
    if like not in taken:
        return like
    match = _NUMBERED.fullmatch(like)
    assert match
    return next(name for n in count(int(match[2] or 1)) if (name := f"{match[1]}{n}") not in taken)


def only(mapping: Mapping[str, _Item], names: Container[str]) -> dict[str, _Item]:
    return {name: item for name, item in mapping.items() if name in names}


def without(mapping: Mapping[str, _Item], names: Container[str]) -> dict[str, _Item]:
    return {name: item for name, item in mapping.items() if name not in names}


def add_state(model: Model, position: Point) -> Model:
    """The new state comes last, and its id continues the numbering of the one before."""
    last = model.states[-1].id if model.states else ""
    name = fresh_name(last if last[-1:].isdigit() else "S0", _used_ids(model))
    return replace(model, states=(*model.states, State(name, position=position)))


def add_transition(model: Model, transition: Transition) -> Model:
    return replace(model, transitions=(*model.transitions, transition))


def change_states(model: Model, states: Container[str], **fields: Any) -> Model:
    return replace(model, states=tuple(s._replace(**fields) if s.id in states else s for s in model.states))


def change_transitions(model: Model, indices: Iterable[int], **fields: Any) -> Model:
    transitions = list(model.transitions)
    for index in indices:
        transitions[index] = transitions[index]._replace(**fields)
    return replace(model, transitions=tuple(transitions))


def move_states(model: Model, positions: Mapping[str, Point]) -> Model:
    moved = (s._replace(position=positions[s.id]) if s.id in positions else s for s in model.states)
    return replace(model, states=tuple(moved))


def reconnect(model: Model, index: int, source: str, target: str) -> Model:
    """Give an arrow other ends. Its bend and its label's place were chosen for the old ones, and go."""
    if model.transitions[index][:2] == (source, target):
        return model
    return change_transitions(model, [index], source=source, target=target, bend=None, label_offset=None)


def set_restart(model: Model, indices: Iterable[int], clock: str, restarts: bool) -> Model:
    for index in indices:
        old = model.transitions[index].restart
        if restarts != (clock in old):
            new = (*old, clock) if restarts else tuple(other for other in old if other != clock)
            model = change_transitions(model, [index], restart=new)
    return model


def remove(model: Model, states: Container[str], transitions: Container[int]) -> Model:
    """Arrows go with their states. Parameters, activities and measures stay."""
    return replace(
        model,
        states=tuple(state for state in model.states if state.id not in states),
        transitions=tuple(
            transition
            for index, transition in enumerate(model.transitions)
            if not (index in transitions or transition.source in states or transition.target in states)
        ),
        initial=None if isinstance(model.initial, str) and model.initial in states else model.initial,
    )


def fragment(model: Model, states: Collection[str], transitions: Collection[int]) -> Model:
    """States with the arrows among them and the definitions that those use. Lone arrows bring their ends."""
    if states:
        arrows = [t for t in model.transitions if t.source in states and t.target in states]
    else:
        arrows = [model.transitions[index] for index in sorted(transitions)]
        states = {end for arrow in arrows for end in arrow[:2]}
    clocks = {clock for arrow in arrows for clock in (arrow.activity, *arrow.restart)}
    names = set(parameters_used(model, arrows))
    return Model(
        states=tuple(state for state in model.states if state.id in states),
        transitions=tuple(arrows),
        parameters=only(model.parameters, names),
        activities=only(model.activities, clocks),
        details=only(model.details, names),
    )


def parameters_used(model: Model, transitions: Iterable[Transition]) -> list[str]:
    """The names behind arrows, through activities and other parameters too, whether defined or not."""
    values = []
    for transition in transitions:
        values += [value for value in (transition.rate, transition.probability) if value is not None]
        for clock in (transition.activity, *transition.restart):
            if clock is not None and clock in model.activities:
                values += [value for _, value in field_values(model.activities[clock])]
    names: dict[str, None] = {}
    for value in values:  # The list grows while it is read.
        for name in names_in(value):
            if name not in names and name in model.parameters:
                values.append(model.parameters[name])
            names[name] = None
    return list(names)


def paste(model: Model, piece: Model) -> Model:
    """Append a fragment, with new ids where its own are taken. What `model` defines keeps its meaning."""
    taken, ids, states = _used_ids(model), {}, []
    for state in piece.states:
        ids[state.id] = fresh_name(state.id, taken)
        taken.add(ids[state.id])
        states.append(state._replace(id=ids[state.id]))
    arrows = [
        arrow._replace(source=ids[arrow.source], target=ids[arrow.target])
        for arrow in piece.transitions
        if arrow.source in ids and arrow.target in ids
    ]
    parameters = without(piece.parameters, model.parameters)
    return replace(
        model,
        states=(*model.states, *states),
        transitions=(*model.transitions, *arrows),
        parameters={**model.parameters, **parameters},
        activities={**model.activities, **without(piece.activities, model.activities)},
        details={**model.details, **only(piece.details, parameters)},
    )


def conflicts(model: Model, piece: Model) -> list[str]:
    """The parameters and activities that both define, but differently."""
    return [
        *(name for name, value in piece.parameters.items() if model.parameters.get(name, value) != value),
        *(name for name, clock in piece.activities.items() if model.activities.get(name, clock) != clock),
    ]


def _used_ids(model: Model) -> set[str]:
    """A new state must not catch the loose arrows of a missing one, nor the time of a tag."""
    return {
        *model.state_index,
        *(end for transition in model.transitions for end in transition[:2]),
        *(tag for state in model.states for tag in state.tags),
    }
