"""The units of one kind: where each can be, and how that changes.

Units are told apart only by their state and their clocks. A clock keeps its slot while it is held, and a
new one takes the lowest free slot of its activity, at the moment when it first ages.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from sojourn.model.formula.expression import Value
from sojourn.model.model import AVAILABLE_KINDS, Activity
from sojourn.model.system.description import INTERRUPTING_ORDERS, UnitKind
from sojourn.model.system.queues import Queue, Unit, length, merged
from sojourn.model.system.structure import Structure
from sojourn.model.system.values import product

SERVING, STANDING_BY, UNATTENDED = range(3)
"""Places of a fleet. Two more follow for each of its crews: `attended` and `waiting`."""

FleetSpeeds = tuple[Value, Value]
"""Of the units in service, and of those that stand by."""


def attended(crew: int) -> int:
    return 3 + 2 * crew


def waiting(crew: int) -> int:
    return 4 + 2 * crew


class Slot(NamedTuple):
    """A clock of the diagram. `owner` is a kind or a crew; `number` is 0 for an exponential activity."""

    owner: str
    activity: str
    number: int


class Fleet:
    """One arrangement of a kind's units. There is one object for each, so that they compare by identity."""

    __slots__ = ("places", "sizes", "unable")

    def __init__(self, places: tuple[Queue, ...]) -> None:
        self.places = places
        self.sizes = [length(queue) for queue in places]
        self.unable = sum(self.sizes[UNATTENDED:])


class Fleets:
    """The arrangements of one kind, and the clocks that they hold."""

    def __init__(self, kind: UnitKind, structure: Structure, activities: Mapping[str, Activity]) -> None:
        self.is_simple = kind.is_simple
        self.kind = kind = kind.with_diagram()
        self.activities = activities
        self.count = structure.count(kind)
        self.crews = kind.crews
        self.ageing = [name for name in kind.activities if not activities[name].is_exponential]
        self.index = {state.id: at for at, state in enumerate(kind.states)}
        self.outgoing = [[move for move in kind.transitions if move.source == s.id] for s in kind.states]
        self.working = [{move.activity for move in moves} for moves in self.outgoing]
        self.speed = [dict(state.speed) for state in kind.states]
        self.able = [state.kind in AVAILABLE_KINDS for state in kind.states]
        self.ordered = [structure.varies(kind), True, False]
        for crew in self.crews:
            self.ordered += [_may_be_interrupted(kind, crew, structure), True]
        self._known: dict[tuple[Queue, ...], Fleet] = {}
        self._started: dict[tuple[Fleet, FleetSpeeds], Fleet] = {}

    def fleet(self, places: Sequence[Queue]) -> Fleet:
        """Where the order of units has no effect they are sorted, so that fewer arrangements differ."""
        key = tuple(
            queue if len(queue) < 2 else merged(queue if ordered else sorted(queue))
            for queue, ordered in zip(places, self.ordered, strict=True)
        )
        if key not in self._known:
            self._known[key] = Fleet(key)
        return self._known[key]

    def new(self) -> Fleet:
        places: list[Queue] = [() for _ in self.ordered]
        places[self.entrance(0)] = merged([(Unit(0, (0,) * len(self.ageing)), self.count)])
        return self.fleet(places)

    def entrance(self, state: int) -> int:
        """The place whose end a unit joins when it comes into this state from another place."""
        if self.able[state]:
            return STANDING_BY
        crew = self.kind.states[state].crew
        return UNATTENDED if crew is None else waiting(self.crews.index(crew))

    def moved(
        self, unit: Unit, target: int, restarted: Sequence[str | None]
    ) -> tuple[Unit, tuple[Slot, ...]]:
        """The unit in another state, and the clocks that it gives up."""
        held = self.working[target].union(self.speed[target]).difference(restarted)
        slots = list(zip(self.ageing, unit.slots, strict=True))
        freed = tuple(Slot(self.kind.name, name, slot) for name, slot in slots if slot and name not in held)
        return Unit(target, tuple(slot if name in held else 0 for name, slot in slots)), freed

    def units(self, fleet: Fleet, speeds: FleetSpeeds) -> Iterator[tuple[int, int, Unit, int, Value]]:
        """Each run of equal units: its place, its rank there, the unit, their number and their speed."""
        for place, queue in enumerate(fleet.places):
            speed = speeds[place] if place < UNATTENDED else 1 if place == UNATTENDED else place % 2
            for run, (unit, number) in enumerate(queue):
                yield place, run, unit, number, speed

    def clock_speed(self, unit: Unit, activity: str, speed: Value) -> Value:
        usual = int(activity in self.working[unit.state])
        return product(speed, self.speed[unit.state].get(activity, usual))

    def clocks(self, fleet: Fleet, speeds: FleetSpeeds) -> list[tuple[Slot, Value]]:
        """The clocks that are held, with their speeds."""
        return [
            (Slot(self.kind.name, name, slot), self.clock_speed(unit, name, speed))
            for _, _, unit, _, speed in (self.units(fleet, speeds) if self.ageing else ())
            for name, slot in zip(self.ageing, unit.slots, strict=True)
            if slot
        ]

    def started(self, fleet: Fleet, speeds: FleetSpeeds, *, at_first: bool = False) -> Fleet:
        """With a slot for each clock that now ages, or that has an age from the beginning."""
        if not self.ageing:
            return fleet
        if at_first or (fleet, speeds) not in self._started:
            self._started[fleet, speeds] = self._with_slots(fleet, speeds, at_first)
        return self._started.pop((fleet, speeds)) if at_first else self._started[fleet, speeds]

    def _with_slots(self, fleet: Fleet, speeds: FleetSpeeds, at_first: bool) -> Fleet:
        taken = {slot[1:] for slot, _ in self.clocks(fleet, speeds)}
        free = {name: _free_slots(name, taken) for name in self.ageing}
        places: list[list[tuple[Unit, int]]] = [[] for _ in fleet.places]
        for place, _, unit, number, speed in self.units(fleet, speeds):
            held = self.working[unit.state].union(self.speed[unit.state])
            aged = [
                name
                for name in self.ageing
                if at_first and name in held and self.activities[name].initial_age
            ]
            slots = list(zip(self.ageing, unit.slots, strict=True))
            starting = [
                n for n, slot in slots if not slot and (n in aged or self.clock_speed(unit, n, speed) != 0)
            ]
            if not starting:
                places[place].append((unit, number))
                continue
            for _ in range(number):
                numbered = tuple(next(free[name]) if name in starting else slot for name, slot in slots)
                places[place].append((Unit(unit.state, numbered), 1))
        return self.fleet([tuple(runs) for runs in places])


def _free_slots(activity: str, taken: set[tuple[str, int]]) -> Iterator[int]:
    return (number for number in count(1) if (activity, number) not in taken)


def _may_be_interrupted(kind: UnitKind, crew: str, structure: Structure) -> bool:
    system = structure.system
    if next(other.order for other in system.crews if other.name == crew) not in INTERRUPTING_ORDERS:
        return False
    before = system.units[: system.kind_names.index(kind.name)]
    rivals = sum(structure.count(other) for other in before if crew in other.crews)
    return rivals > 0 and rivals + structure.count(kind) > structure.size(crew)
