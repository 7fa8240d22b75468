"""Changes to the drawing. Each returns a new model and keeps the order of what it does not touch."""

import re
from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any, TypeVar

from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import (
    Model,
    Point,
    State,
    Transition,
    activity_values,
)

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


def with_values(model: Model, change: Callable[[Value], Value]) -> Model:
    """The model with every formula put through `change`."""
    changed = lru_cache(maxsize=None, typed=True)(change)

    def follow(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: follow(item) for name, item in value.items()}
        return (
            tuple(map(follow, value))
            if isinstance(value, tuple)
            else changed(value)
            if isinstance(value, str)
            else value
        )

    def followed(record: Any, *fields: str) -> Any:
        values = {field: follow(getattr(record, field)) for field in fields}
        return (
            record._replace(**values) if any(getattr(record, f) != v for f, v in values.items()) else record
        )

    def in_diagram(diagram: Any) -> dict[str, Any]:
        states = (
            s._replace(speed=tuple(follow(dict(s.speed)).items())) if s.speed else s for s in diagram.states
        )
        arrows = (followed(transition, "rate", "probability") for transition in diagram.transitions)
        return {"states": tuple(states), "transitions": tuple(arrows)}

    if system := model.system:
        numbers = "count", "running", "standby", "load", "start_failure"
        system = followed(system, "works", "full")._replace(
            units=tuple(followed(kind, *numbers)._replace(**in_diagram(kind)) for kind in system.units),
            crews=tuple(followed(crew, "size") for crew in system.crews),
            shocks=tuple(followed(shock, "rate", "probability") for shock in system.shocks),
        )
    return replace(
        model,
        **in_diagram(model),
        system=system,
        parameters=follow(model.parameters),
        activities={
            name: followed(a, "fields", "delay", "initial_age") for name, a in model.activities.items()
        },
        measures=follow(model.measures),
        initial=follow(model.initial) if isinstance(model.initial, Mapping) else model.initial,
        phases=tuple(followed(phase, "duration", "parameters") for phase in model.phases),
    )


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


def without_idle_speeds(model: Model) -> Model:
    """Drop the speeds of clocks that no longer run in their states. Pauses stay: they need no arrow."""
    if not any(state.speed for state in model.states):
        return model
    running = {(transition.source, transition.activity) for transition in model.transitions}

    def kept(state: State) -> State:
        speeds = tuple(entry for entry in state.speed if entry[1] == 0 or (state.id, entry[0]) in running)
        return state if speeds == state.speed else state._replace(speed=speeds)

    return replace(model, states=tuple(map(kept, model.states)))


def set_initial_chance(model: Model, state: str, chance: Value | None) -> Model:
    """The first of the other initial states takes up the difference, so that the chances add up to 1."""
    others = without(model.initial_chances, [state])
    if chance == 1 or not (others or chance):
        return model.with_initial(state)
    chances = {**model.initial_chances, state: chance} if chance else others
    if rest := next(iter(others), None):
        chances[rest] = complement(without(chances, [rest]).values())
    return replace(model, initial=rest if rest and len(chances) == 1 else chances)


def complement(shares: Iterable[Value]) -> Value:
    """One minus their sum, as a readable formula if they are formulas."""
    formula = " - ".join(["1", *(f"({share})" for share in shares)])
    try:
        return tidied(formula)
    except ModelError:
        return formula


def move_states(model: Model, positions: Mapping[str, Point]) -> Model:
    moved = (s._replace(position=positions[s.id]) if s.id in positions else s for s in model.states)
    return replace(model, states=tuple(moved))


def reconnect(model: Model, index: int, source: str, target: str) -> Model:
    """Give an arrow other ends. Its bend and its label's place were chosen for the old ones, and go."""
    if model.transitions[index][:2] == (source, target):
        return model
    return change_transitions(model, [index], source=source, target=target, bend=None, label_offset=None)


def set_restart(model: Model, indices: Iterable[int], clock: str, restarts: bool) -> Model:
    transitions = list(model.transitions)
    for index in indices:
        old = transitions[index].restart
        if restarts != (clock in old):
            new = (*old, clock) if restarts else tuple(other for other in old if other != clock)
            transitions[index] = transitions[index]._replace(restart=new)
    changed = tuple(transitions)
    return model if changed == model.transitions else replace(model, transitions=changed)


def remove(model: Model, states: Container[str], transitions: Container[int]) -> Model:
    """Arrows go with their states. Parameters, activities and measures stay."""
    for state in only(model.initial_chances, states) if model.initial is not None else ():
        model = (
            set_initial_chance(model, state, None)
            if len(model.initial_chances) > 1
            else replace(model, initial=None)
        )
    smaller = replace(
        model,
        states=tuple(state for state in model.states if state.id not in states),
        transitions=tuple(
            transition
            for index, transition in enumerate(model.transitions)
            if not (index in transitions or transition.source in states or transition.target in states)
        ),
        phases=tuple(phase._replace(kinds=without(phase.kinds, states)) for phase in model.phases),
    )
    return without_idle_speeds(smaller)


def fragment(model: Model, states: Collection[str], transitions: Collection[int]) -> Model:
    """States with the arrows among them and the definitions that those use. Lone arrows bring their ends."""
    if states:
        arrows = [t for t in model.transitions if t.source in states and t.target in states]
    else:
        arrows = [model.transitions[index] for index in sorted(transitions)]
        states = {end for arrow in arrows for end in arrow[:2]}
    piece = without_idle_speeds(Model(tuple(s for s in model.states if s.id in states), tuple(arrows)))
    names = set(parameters_used(model, arrows, piece.states))
    return replace(
        piece,
        parameters=only(model.parameters, names),
        activities=only(model.activities, _clocks_of(arrows, piece.states)),
        details=only(model.details, names),
    )


def _clocks_of(transitions: Iterable[Transition], states: Iterable[State]) -> list[str]:
    timing = [clock for t in transitions for clock in (t.activity, *t.restart) if clock is not None]
    return list(dict.fromkeys([*timing, *(clock for state in states for clock, _ in state.speed)]))


def parameters_used(
    model: Model, transitions: Sequence[Transition], states: Sequence[State] = ()
) -> list[str]:
    """The names behind arrows and speeds, through activities and other parameters too, defined or not."""
    values = [value for t in transitions for value in (t.rate, t.probability) if value is not None]
    values += [speed for state in states for _, speed in state.speed]
    for clock in _clocks_of(transitions, states):
        values += activity_values(model.activities[clock]) if clock in model.activities else []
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
        *(phase.name for phase in model.phases),
    }
