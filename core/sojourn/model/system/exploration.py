"""Breadth-first search for the states that a system can reach."""

from collections.abc import Mapping
from typing import NamedTuple

from sojourn.model import limits
from sojourn.model.model import Activity
from sojourn.model.progress import Progress
from sojourn.model.system.decision import Decision
from sojourn.model.system.group import Effect, Group
from sojourn.model.system.size import too_large
from sojourn.model.system.structure import Structure, linked_kinds
from sojourn.model.system.values import product, total

# A state is one integer, with so many bits for the arrangement of each group. A move adds to it.
_BITS = 26
_STATES_BETWEEN_CHECKS = 2048


class Reached(NamedTuple):
    """A state: the arrangement of each group, and what follows from them."""

    arrangements: tuple[int, ...]
    kind: str
    resting: bool


class Exploration:
    """Transition i leads from `states[sources[i]]` to `states[targets[i]]`, with `effects[labels[i]]`."""

    def __init__(
        self, structure: Structure, activities: Mapping[str, Activity], most: int, progress: Progress
    ) -> None:
        self.structure, system = structure, structure.system
        self.groups = [Group(kinds, structure, activities) for kinds in linked_kinds(system)]
        self.states: list[Reached] = []
        self.sources: list[int] = []
        self.targets: list[int] = []
        self.labels: list[int] = []
        self._effects: dict[Effect, int] = {}
        self._works = Decision(structure.formula(system.works or 0), "works")
        self._full = None if system.full is None else Decision(structure.formula(system.full), "full")
        self._shifts = [_BITS * at for at in range(len(self.groups))]
        self._ageing = [(at, group) for at, group in enumerate(self.groups) if group.ages]
        self._codes: list[int] = []
        self._numbers: dict[int, int] = {}
        self._enter(sum(g.first() << shift for g, shift in zip(self.groups, self._shifts, strict=True)), True)
        self._search(most, progress)
        self.effects = list(self._effects)

    def _search(self, most: int, progress: Progress) -> None:
        known: list[list[dict[int, tuple[list[int], list[int]]]]] = [[{} for _ in self.groups] for _ in "01"]
        numbers, targets, labels = self._numbers, self.targets, self.labels
        for source, (arrangements, _, resting) in enumerate(self.states):
            if source % _STATES_BETWEEN_CHECKS == 0:
                progress(source / len(self.states))
            code, before = self._codes[source], len(targets)
            for at, events in enumerate(known[resting]):
                if (moves := events.get(arrangements[at])) is None:
                    moves = events[arrangements[at]] = self._moves(at, arrangements[at], resting)
                for step in moves[0]:
                    target = numbers.get(code + step)
                    targets.append(self._enter(code + step) if target is None else target)
                labels += moves[1]
            self.sources += [source] * (len(targets) - before)
            if len(self.states) > most or len(targets) > limits.SYSTEM_TRANSITIONS:
                size = (
                    f"{most:,} states"
                    if len(self.states) > most
                    else f"{limits.SYSTEM_TRANSITIONS:,} transitions"
                )
                raise too_large(self.structure, f"more than {size}")

    def _moves(self, at: int, arrangement: int, resting: bool) -> tuple[list[int], list[int]]:
        """What each event of a group adds to the state's integer, and the number of its effect."""
        events = self.groups[at].events(arrangement, resting)
        if len({target for target, _ in events}) < len(events):
            events = _merged(events)
        shift, effects = self._shifts[at], self._effects
        steps = [(target - arrangement) << shift for target, _ in events]
        return steps, [effects.setdefault(effect, len(effects)) for _, effect in events]

    def _enter(self, code: int, at_first: bool = False) -> int:
        """Which clocks start depends on whether the whole system works, so they get their slots here."""
        arrangements = [code >> shift & (1 << _BITS) - 1 for shift in self._shifts]
        in_service = [group.in_service[at] for group, at in zip(self.groups, arrangements, strict=True)]
        kind = "failed"
        if self._works.holds_with(in_service):
            kind = "up" if self._full is None or self._full.holds_with(in_service) else "degraded"
        resting = kind == "failed" and self.structure.system.while_failed == "stop"
        started = code
        for at, group in self._ageing:
            arrangement = group.started(arrangements[at], resting, at_first=at_first)
            started += (arrangement - arrangements[at]) << self._shifts[at]
            arrangements[at] = arrangement
        number = self._numbers.setdefault(started, len(self.states))
        if number == len(self.states):
            self.states.append(Reached(tuple(arrangements), kind, resting))
            self._codes.append(started)
        if not at_first:
            self._numbers[code] = number
        return number


def _merged(events: list[tuple[int, Effect]]) -> list[tuple[int, Effect]]:
    """Events that differ only in their rates, or only in their chances, become one."""
    alike: dict[tuple[int, object], list[Effect]] = {}
    for at, (target, (cause, _, counted, freed)) in enumerate(events):
        # Exponential work may stay an activity, whose branches must add up to 1.
        apart = at if cause.slot and cause.rate is not None else None
        key = cause.slot, cause.tags, counted, frozenset(freed), apart
        alike.setdefault((target, key), []).append(events[at][1])
    return [(target, _sum(effects)) for (target, _), effects in alike.items()]


def _sum(effects: list[Effect]) -> Effect:
    first = effects[0]
    if len(effects) == 1:
        return first
    if first.cause.rate is None:
        chance = total(product(effect.cause.probability, effect.chance) for effect in effects)
        return first._replace(cause=first.cause._replace(probability=1), chance=chance)
    rate = total(product(e.cause.probability, e.chance, e.cause.rate or 0) for e in effects)
    return first._replace(cause=first.cause._replace(rate=rate, probability=1), chance=1)
