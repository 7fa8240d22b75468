"""Two activities with one distribution, where the user most likely means one clock."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import combinations, product

from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, parse
from sojourn.model.model import Activity, Model, Transition, field_values
from sojourn.model.validation.warning import ModelWarning


def twin_warnings(model: Model) -> Iterator[ModelWarning]:
    """A move drops one clock unfinished and starts its twin; or each is one branch out of a state."""
    laws = {name: _law(activity) for name, activity in model.activities.items()}
    if len(set(laws.values())) == len(laws):
        return
    ways_out: dict[str, dict[str, list[Transition]]] = defaultdict(dict)
    for arrow in model.transitions:
        if arrow.activity in laws:
            ways_out[arrow.source].setdefault(arrow.activity, []).append(arrow)
    held = {state.id: [*ways_out[state.id], *dict(state.speed).keys() & laws] for state in model.states}
    # Clocks that run side by side belong to different units.
    settled = set[frozenset[str]]()
    for state, clocks in held.items():
        for pair in combinations(dict.fromkeys(clocks), 2):
            if frozenset(pair) not in settled and laws[pair[0]] == laws[pair[1]]:
                settled.add(frozenset(pair))
                branches = [ways_out[state].get(clock, []) for clock in pair]
                if all(len(arrows) == 1 and arrows[0].probability not in (None, 1) for arrows in branches):
                    message = (
                        f"{pair[0]} and {pair[1]} have the same distribution but are two clocks, each with "
                        f"one branch out of {state}."
                    )
                    yield ModelWarning(message, "activity", pair[1], rule="twin-clocks", names=pair)
    links = {arrow[:2] for arrow in model.transitions}
    for index, move in enumerate(model.transitions):
        before, after = held.get(move.source, []), held.get(move.target, [])
        dropped = [
            c
            for c in before
            if c not in after and c != move.activity and not model.activities[c].is_exponential
        ]
        started = [clock for clock in after if clock not in before and clock not in move.restart]

        def closes_a_square(pair: tuple[str, str], move: Transition = move) -> bool:
            """Among identical units, the twin is the one that leads where the other order of events does."""
            ends = product(ways_out[move.source].get(pair[0], []), ways_out[move.target].get(pair[1], []))
            return any((first.target, second.target) in links for first, second in ends)

        paired = set[str]()
        for old, new in sorted(product(dropped, started), key=closes_a_square, reverse=True):
            if laws[old] == laws[new] and paired.isdisjoint((old, new)):
                paired.update((old, new))
                if frozenset((old, new)) not in settled:
                    settled.add(frozenset((old, new)))
                    message = (
                        f"{old} and {new} have the same distribution but are two clocks: on the move from "
                        f"{move.source} to {move.target}, {old} loses its age and {new} starts as new."
                    )
                    yield ModelWarning(message, "transition", index, rule="twin-clocks", names=(old, new))


def _law(activity: Activity) -> Hashable:
    fields = sorted(field_values(activity), key=lambda field: field[0])
    return (
        activity.distribution,
        _tree(activity.delay or 0),
        *((name, _tree(value)) for name, value in fields),
    )


def _tree(value: Value) -> Hashable:
    try:
        return parse(value)
    except ModelError:
        return value
