"""The states and transitions of a system, with symbolic rates and speeds."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import repeat
from operator import add
from typing import NamedTuple

from sojourn.model.formula.expression import Value
from sojourn.model.model import Activity, State, Transition
from sojourn.model.system.clocks import carried_clocks, clock_names, is_classical, with_exponential_work
from sojourn.model.system.description import unable_tag
from sojourn.model.system.exploration import Exploration
from sojourn.model.system.fleet import SERVING, Fleet, Fleets, Slot
from sojourn.model.system.group import Effect, Group, InService
from sojourn.model.system.labels import Signs, fleet_label
from sojourn.model.system.values import product

_MOST_STATES_WITH_CAPITALS = 1000
_NONE: frozenset[Slot] = frozenset()


@dataclass(frozen=True)
class Expansion:
    """`clocks` gives each activity of the diagram the described one that it copies, first at a tie first.
    `unable` is the number of units that are out in each state, and `key` explains the labels."""

    states: tuple[State, ...]
    transitions: tuple[Transition, ...]
    clocks: Mapping[str, str]
    unable: tuple[int, ...]
    key: Mapping[str, str]
    state_tags: frozenset[str]
    transition_tags: frozenset[str]
    speeds: Mapping[tuple[str, str, Value], InService]


def level_tag(name: str, number: int) -> str:
    """The tag of the states in which so many units are in service, or members at work."""
    return f"{name}={number}"


def multiple_tag(name: str, number: int) -> str:
    """The tag of the transitions on which so many units fail at once."""
    return f"{name}×{number}"


class _Piece(NamedTuple):
    """What one group adds to a state."""

    label: str
    tags: tuple[str, ...]
    speed: tuple[tuple[str, Value], ...]
    unable: int


class DiagramAssembly:
    """`subjects` are the names whose time is measured, and `averaged` those whose mean is."""

    def __init__(
        self,
        search: Exploration,
        activities: Mapping[str, Activity],
        subjects: Collection[str],
        averaged: Collection[str],
    ) -> None:
        self.search, self.subjects, self.averaged = search, subjects, averaged
        self.key: Signs = {}
        self._clocks = cache(Group.clocks)
        self._piece = cache(self._new_piece)
        self._fleet_piece = cache(self._new_fleet_piece)
        self.origins = list(range(len(search.states)))
        """For each state of the diagram, the state of the search that it shows."""
        self.sources, self.targets, self.labels = search.sources, search.targets, search.labels
        self.continued = [_NONE] * len(search.states)
        self.classical = False
        self.held = (
            self._held() if any(group.ages for group in search.groups) else [set()] * len(search.states)
        )
        if len(search.states) <= _MOST_STATES_WITH_CAPITALS:
            self._mark_continued_work()
        slots = {
            slot
            for effect in search.effects
            if (slot := effect.cause.slot) and (slot.number or self.classical)
        }
        self.names = clock_names(slots.union(*self.held), search.structure.system, activities)

    def _held(self) -> list[set[Slot]]:
        groups = self.search.groups
        slots = cache(lambda group, at, resting: [slot for slot, _ in self._clocks(group, at, resting)])
        return [
            {
                slot
                for group, at in zip(groups, arrangements, strict=True)
                for slot in slots(group, at, resting)
            }
            for arrangements, _, resting in self.search.states
        ]

    def _mark_continued_work(self) -> None:
        search = self.search
        self.classical = is_classical(search, self.held)
        carried = carried_clocks(
            search, with_exponential_work(search, self.held) if self.classical else self.held
        )
        entries: list[dict[frozenset[Slot], None]] = [{} for _ in search.states]
        entries[0][_NONE] = None
        for target, clocks in zip(search.targets, carried, strict=True):
            entries[target][clocks] = None
        self.continued = [frozenset.intersection(*ways) for ways in entries]
        if not self.classical:
            return
        copies = {}
        for state, ways in enumerate(entries):
            if len({self._label(state, clocks) for clocks in ways}) > 1:
                self.continued[state], *others = ways
                for clocks in others:
                    copies[state, clocks] = len(self.origins)
                    self.origins.append(state)
                    self.continued.append(clocks)
        moves = [
            (copy, copies.get((target, clocks), target), label)
            for copy, origin in enumerate(self.origins)
            for source, target, label, clocks in zip(
                search.sources, search.targets, search.labels, carried, strict=True
            )
            if source == origin
        ]
        self.sources, self.targets, self.labels = ([move[at] for move in moves] for at in range(3))

    def _label(self, state: int, continued: frozenset[Slot]) -> tuple[str, ...]:
        return tuple(
            fleet_label(kind.fleets, fleet, continued, {})
            for group, at in zip(self.search.groups, self.search.states[state].arrangements, strict=True)
            for kind, fleet in zip(group.kinds, group.arrangements[at].fleets, strict=True)
        )

    def expansion(self) -> Expansion:
        search, ids = self.search, [f"S{number}" for number in range(len(self.origins))]
        states, unable = [], []
        for name, origin, continued in zip(ids, self.origins, self.continued, strict=True):
            arrangements, kind, resting = search.states[origin]
            pieces = map(self._piece, search.groups, arrangements, repeat(resting), repeat(continued))
            labels, tags, speeds, out = zip(*pieces, strict=True)
            label = "; ".join(filter(None, labels)) or "all well"
            states.append(
                State(name, kind, label, tuple(dict.fromkeys(sum(tags, ()))), speed=sum(speeds, ()))
            )
            unable.append(sum(out))
        timings = [self._timing(effect) for effect in search.effects]
        ends = zip(map(ids.__getitem__, self.sources), map(ids.__getitem__, self.targets), strict=True)
        rows = map(add, ends, map([timing[2:] for timing in timings].__getitem__, self.labels))
        transitions: Iterable[Transition] = map(tuple.__new__, repeat(Transition), rows)
        return Expansion(
            states=tuple(states),
            transitions=tuple(self._with_restarts(transitions) if any(self.held) else transitions),
            clocks={name: slot.activity for slot, name in self.names.items()},
            unable=tuple(unable),
            key=self.key,
            state_tags=frozenset().union(*{state.tags for state in states}),
            transition_tags=frozenset().union(*(timing.tags for timing in timings)),
            speeds={key: where for group in search.groups for key, where in group.speeds_met.items()},
        )

    def _timing(self, effect: Effect) -> Transition:
        cause = effect.cause
        activity = self.names.get(cause.slot) if cause.slot else None
        probability = product(cause.probability, effect.chance)
        tags = [*cause.tags, *(name for name, _ in effect.counted)]
        tags += [multiple_tag(name, number) for name, number in effect.counted if number > 1]
        rate = None if activity else cause.rate
        return Transition(
            "", "", rate, activity, None if probability == 1 else probability, tuple(dict.fromkeys(tags))
        )

    def _with_restarts(self, transitions: Iterable[Transition]) -> Iterator[Transition]:
        """A slot that is given up and taken again on one move begins afresh."""
        freed = [set(effect.freed) - {effect.cause.slot} for effect in self.search.effects]
        for transition, target, label in zip(transitions, self.targets, self.labels, strict=True):
            if freed[label] and (again := freed[label] & self.held[self.origins[target]]):
                yield transition._replace(restart=tuple(sorted(self.names[slot] for slot in again)))
            else:
                yield transition

    def _new_piece(self, group: Group, at: int, resting: bool, continued: frozenset[Slot]) -> _Piece:
        fleets, duties = group.arrangements[at]
        pieces = [
            self._fleet_piece(k.fleets, fleet, continued)
            for k, fleet in zip(group.kinds, fleets, strict=True)
        ]
        labels = [piece.label for piece in pieces if piece.label]
        tags = [tag for piece in pieces for tag in piece.tags]
        for dispatcher, duty in zip(group.crews, duties, strict=True):
            name = dispatcher.crew.name
            if duty.at_work:
                tags += [name, level_tag(name, duty.at_work)] if name in self.averaged else [name]
            if duty.travelling:
                labels.append(f"{name} coming")
            if len(set(duty.line)) > 1:
                labels.append(
                    "next " + ", ".join(group.names[dispatcher.clients[n][0]] for n in duty.line[:-1])
                )
        clocks = self._clocks(group, at, resting) if group.ages else []
        speed = tuple((self.names[slot], speed) for slot, speed in clocks if speed != 1)
        return _Piece("; ".join(labels), tuple(tags), speed, sum([fleet.unable for fleet in fleets]))

    def _new_fleet_piece(self, fleets: Fleets, fleet: Fleet, continued: frozenset[Slot]) -> _Piece:
        name, kinds = fleets.kind.name, len(self.search.structure.system.units)
        occupied = {unit.state for queue in fleet.places for unit, _ in queue}
        states = [fleets.kind.states[at] for at in sorted(occupied)]
        tags = [tag for state in states for tag in state.tags]
        asked = [
            *(state.id for state in states if not fleets.is_simple),
            *[unable_tag(name)] * bool(fleet.unable),
        ]
        if serving := fleet.sizes[SERVING]:
            asked.append(name)
            tags += [level_tag(name, serving)] * (name in self.averaged)
        tags += [tag for tag in asked if tag in self.subjects]
        label = fleet_label(fleets, fleet, continued, self.key)
        if kinds > 1:
            # With many kinds, a label names only those that have something the matter.
            label = (
                ""
                if not label or (kinds > 2 and occupied == {0} and not fleet.unable)
                else f"{name}: {label}"
            )
        return _Piece(label, tuple(tags), (), fleet.unable)
