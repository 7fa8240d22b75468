"""The clocks of a system's diagram: their names, their order at a tie, and where their work goes on."""

from collections import Counter
from collections.abc import Iterable, Mapping

from sojourn.model.model import Activity
from sojourn.model.system.description import System
from sojourn.model.system.exploration import Exploration
from sojourn.model.system.fleet import UNATTENDED, Slot

_MOST_CLASSICAL_STATES = 40


def clock_names(slots: Iterable[Slot], system: System, activities: Mapping[str, Activity]) -> dict[Slot, str]:
    """In the order in which they go at a tie. A name says no more than is needed: `fix`, `wear_pump_2`."""
    owners = [*system.kind_names, *(crew.name for crew in system.crews)]
    listing = list(activities)
    ordered = sorted(
        set(slots),
        key=lambda s: (
            owners.index(s.owner),
            -activities[s.activity].priority,
            s.number,
            listing.index(s.activity),
        ),
    )
    numbered = Counter(slot[:2] for slot in ordered)
    shared = Counter(activity for _, activity in numbered)
    names: dict[Slot, str] = {}
    taken = set(activities)
    for slot in ordered:
        name = slot.activity + f"_{slot.owner}" * (shared[slot.activity] > 1)
        name += f"_{slot.number}" * (numbered[slot[:2]] > 1)
        while name != slot.activity and name in taken:
            name += "_"
        names[slot] = name
        taken.add(name)
    return names


def is_classical(search: Exploration, held: list[set[Slot]]) -> bool:
    """Whether the system is small and has one clock at a time, exponential work included.

    The papers then treat all work as general, and draw a state twice if work can begin or go on in it.
    """
    if len(search.states) > _MOST_CLASSICAL_STATES:
        return False
    for state in search.states:
        fleets = (
            f
            for g, at in zip(search.groups, state.arrangements, strict=True)
            for f in g.arrangements[at].fleets
        )
        if sum(fleet.sizes[UNATTENDED] + sum(fleet.sizes[UNATTENDED + 1 :: 2]) for fleet in fleets) > 1:
            return False
    return all(len(clocks) <= 1 for clocks in with_exponential_work(search, held))


def with_exponential_work(search: Exploration, held: list[set[Slot]]) -> list[set[Slot]]:
    held = [clocks.copy() for clocks in held]
    for source, label in zip(search.sources, search.labels, strict=True):
        if slot := search.effects[label].cause.slot:
            held[source].add(slot)
    return held


def carried_clocks(search: Exploration, held: list[set[Slot]]) -> list[frozenset[Slot]]:
    """For each transition, the clocks that keep their age."""
    return [
        frozenset((held[source] & held[target]).difference(effect.freed, [effect.cause.slot]))
        for source, target, effect in zip(
            search.sources, search.targets, map(search.effects.__getitem__, search.labels), strict=True
        )
    ]
