"""Why a state is or is not regenerative, and where an activity runs, in words."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sojourn.editing.speeds import clocks_in, speed_text
from sojourn.model.model import Model
from sojourn.model.names import listed

_MOST_NAMED = 6


class Reason(NamedTuple):
    """`carriers` holds, for each clock that keeps its age on a way into the state, those transitions."""

    sentence: str
    carriers: dict[str, list[int]]


def carried_clocks(model: Model, indices: Collection[int]) -> dict[int, frozenset[str]]:
    """The clocks that keep their age on each of these transitions."""
    from sojourn.model.graph import carried_over

    held = clocks_in(model, {end for index in indices for end in model.transitions[index][:2]})
    return {index: carried_over(model.transitions[index], held) for index in indices}


def why(model: Model, state: str) -> Reason:
    ways_in = carried_clocks(model, [at for at, t in enumerate(model.transitions) if t.target == state])
    carriers: dict[str, list[int]] = {}
    for index, clocks in ways_in.items():
        for clock in sorted(clocks):
            carriers.setdefault(clock, []).append(index)
    if not carriers:
        return Reason(f"{state} is regenerative: no clock keeps its age on the way in.", {})
    paused = {clock for clock, speed in model.states[model.state_index[state]].speed if speed == 0}
    causes = "; ".join(
        f"{clock} {'was left unfinished' if clock in paused else 'is already under way'} on coming from "
        f"{_listed(_sources(model, indices), 'or')}"
        for clock, indices in carriers.items()
    )
    afresh = _sources(model, [index for index, clocks in ways_in.items() if not clocks])
    fresh_ways = [f"on coming from {_listed(afresh, 'or')}"] if afresh else []
    fresh_ways += ["at the start"] * (state in model.initial_chances)
    if fresh_ways:
        return Reason(f"{state} is mixed: {causes}, but all is new {' and '.join(fresh_ways)}.", carriers)
    return Reason(f"{state} is non-regenerative: {causes}, so the future depends on its age.", carriers)


def where_it_runs(model: Model, activity: str) -> str:
    states = dict.fromkeys(arrow.source for arrow in model.transitions if arrow.activity == activity)
    if model.system:
        users = [kind.name for kind in model.system.units if activity in kind.activities]
        users += [crew.name for crew in model.system.crews if crew.travel == activity]
        return (
            f"It times {_listed(users, 'and')}; each has a clock of its own."
            if users
            else "Nothing uses it yet."
        )
    if not states:
        return "No transition uses it yet."
    speeds = {state.id: speed for state in model.states for clock, speed in state.speed if clock == activity}
    held = states.keys() | speeds.keys()
    within = [at for at, t in enumerate(model.transitions) if t.source in held and t.target in held]
    carried = carried_clocks(model, within)
    carrying = [model.transitions[at] for at in within if activity in carried[at]]
    arrows = list(dict.fromkeys(f"{arrow.source} → {arrow.target}" for arrow in carrying))
    ageing = f"keeps its age on {_listed(arrows, 'and')}" if arrows else "always starts afresh"
    running = [state for state in states if speeds.get(state) != 0]
    sentence = f"It runs in {_listed(running, 'and')}, and {ageing}." if running else "It never runs."
    places: dict[str, list[str]] = {}
    for state, speed in speeds.items():
        places.setdefault("is paused" if speed == 0 else speed_text(speed), []).append(state)
    return " ".join([sentence, *(f"It {how} in {_listed(where, 'and')}." for how, where in places.items())])


def _sources(model: Model, indices: Iterable[int]) -> list[str]:
    return list(dict.fromkeys(model.transitions[index].source for index in indices))


def _listed(names: list[str], word: str) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return listed(names, word)
