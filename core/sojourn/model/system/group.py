"""Kinds of unit that are linked by crews, shocks or formulas: their joint arrangements and events."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import product as combinations
from typing import NamedTuple

from sojourn.model.formula.conditions import compared_names, condition_names, parse_condition, substituted
from sojourn.model.formula.expression import Number, Value
from sojourn.model.formula.tidying import formula_text
from sojourn.model.model import Activity
from sojourn.model.system.crews import Dispatcher, Duty
from sojourn.model.system.description import Shock, UnitKind
from sojourn.model.system.fleet import SERVING, Fleet, Fleets, FleetSpeeds, Slot
from sojourn.model.system.fleet_moves import Cause, FleetChange, FleetMoves
from sojourn.model.system.structure import Structure
from sojourn.model.system.values import product

InService = tuple[tuple[str, int], ...]


class Arrangement(NamedTuple):
    fleets: tuple[Fleet, ...]
    duties: tuple[Duty, ...]


class Effect(NamedTuple):
    """All of a transition but its ends. `counted` has kinds that fail and crews that visit, and how often."""

    cause: Cause
    chance: Value
    counted: tuple[tuple[str, int], ...]
    freed: tuple[Slot, ...]


class Group:
    """Arrangements are known by their numbers. While `resting`, the able units stand still."""

    def __init__(
        self, kinds: Sequence[UnitKind], structure: Structure, activities: Mapping[str, Activity]
    ) -> None:
        system = structure.system
        self.structure, self.activities = structure, activities
        self.names = [kind.name for kind in kinds]
        self.kinds = [FleetMoves(Fleets(kind, structure, activities)) for kind in kinds]
        crews = [crew for crew in system.crews if any(crew.name in kind.crews for kind in kinds)]
        self.crews = [Dispatcher(crew, structure.size(crew.name), self.kinds) for crew in crews]
        self.shocks = [shock for shock in system.shocks if shock.units[0] in self.names]
        self.ages = any(kind.fleets.ageing for kind in self.kinds)
        self.arrangements: list[Arrangement] = []
        self.in_service: list[InService] = []
        self.speeds_met: dict[tuple[str, str, Value], InService] = {}
        """Each kind, key and value of a speed, with a situation in which it holds."""
        self._numbers: dict[tuple[tuple[Fleet, ...], tuple[Duty, ...]], int] = {}
        self._running = [None if structure.varies(kind) else structure.running(kind, {}) for kind in kinds]
        self._followers = [at for at, running in enumerate(self._running) if running is None]
        self._wanted = cache(lambda at, before: structure.running(kinds[at], dict(before)))
        self._speeds, self._alone = cache(self._speeds_with), cache(self._events_of_kind)
        used = {
            name for kind in kinds for value in (kind.load, kind.standby) for name in condition_names(value)
        }
        self._speeds_vary = not used.isdisjoint(self.names)
        self._crews_of = [[n for n, crew in enumerate(crews) if crew.name in kind.crews] for kind in kinds]

    def first(self) -> int:
        fleets: list[Fleet] = []
        for at, kind in enumerate(self.kinds):
            fleets.append(
                kind.served(kind.fleets.new(), self._running_of(at, fleets), kind.fleets.count)[0].fleet
            )
        duties = tuple(crew.dispatch(fleets, Duty())[0] for crew in self.crews)
        return self._number(tuple(fleets), duties)

    def _number(self, fleets: tuple[Fleet, ...], duties: tuple[Duty, ...]) -> int:
        number = self._numbers.setdefault((fleets, duties), len(self.arrangements))
        if number == len(self.arrangements):
            self.arrangements.append(Arrangement(fleets, duties))
            self.in_service.append(self._in_service(fleets))
        return number

    def _in_service(self, fleets: Sequence[Fleet]) -> InService:
        return tuple(zip(self.names, [fleet.sizes[SERVING] for fleet in fleets], strict=False))

    def _running_of(self, at: int, fleets: Sequence[Fleet]) -> int:
        running = self._running[at]
        return self._wanted(at, self._in_service(fleets[:at])) if running is None else running

    def speeds(self, number: int, resting: bool) -> list[FleetSpeeds]:
        if resting:
            return [(0, 0)] * len(self.kinds)
        return self._speeds(self.in_service[number] if self._speeds_vary else ())

    def _speeds_with(self, in_service: InService) -> list[FleetSpeeds]:
        return [
            (self._speed(k.kind, "load", in_service), self._speed(k.kind, "standby", in_service))
            for k in self.kinds
        ]

    def _speed(self, kind: UnitKind, key: str, in_service: InService) -> Value:
        speed: Value = getattr(kind, key)
        if key == "load" and (kind.name, 0) in in_service:
            return 0
        if isinstance(speed, str):
            node = parse_condition(speed)
            compared = {
                name: self.structure.values[name] for name in compared_names(node) if name not in self.names
            }
            node = substituted(node, {**compared, **dict(in_service)})
            speed = node.value if isinstance(node, Number) else formula_text(node)
        self.speeds_met.setdefault((kind.name, key, speed), in_service)
        return speed

    def started(self, number: int, resting: bool, *, at_first: bool = False) -> int:
        """The arrangement in which every clock that ages has its slot."""
        fleets, duties = self.arrangements[number]
        rows = zip(self.kinds, fleets, self.speeds(number, resting), strict=True)
        return self._number(
            tuple([k.fleets.started(f, speeds, at_first=at_first) for k, f, speeds in rows]), duties
        )

    def clocks(self, number: int, resting: bool) -> list[tuple[Slot, Value]]:
        """The clocks of units that are held, with their speeds."""
        rows = zip(self.kinds, self.arrangements[number].fleets, self.speeds(number, resting), strict=True)
        return [clock for kind, fleet, speeds in rows for clock in kind.fleets.clocks(fleet, speeds)]

    def events(self, number: int, resting: bool) -> list[tuple[int, Effect]]:
        """Each way out, with the arrangement that it leads to. That has yet to be `started`."""
        fleets, duties = before = self.arrangements[number]
        events: list[tuple[int, Effect]] = []
        for at, speeds in enumerate(self.speeds(number, resting)):
            if self._followers:
                for cause, outcome in self.kinds[at].transitions(fleets[at], speeds):
                    self._settle(before, cause, {at: outcome}, events)
            else:
                for fleet, effect in self._alone(at, fleets[at], speeds):
                    changed = list(fleets)
                    changed[at] = fleet
                    events.append(self._dispatched(changed, duties, self._crews_of[at], effect))
        for shock in () if resting else self.shocks:
            for outcomes in self._struck(shock, fleets):
                self._settle(before, Cause(shock.rate, None, 1, (shock.name,)), outcomes, events)
        for at, duty in enumerate(duties):
            if duty.travelling:
                events.append(self._arrival(before, at))
        return events

    def _events_of_kind(self, at: int, fleet: Fleet, speeds: FleetSpeeds) -> list[tuple[Fleet, Effect]]:
        """Up to the crews' answer. Where no `running` follows other kinds, these do not depend on them."""
        return [
            (fleets[at], effect)
            for cause, outcome in self.kinds[at].transitions(fleet, speeds)
            for fleets, effect in self._served([fleet] * len(self.kinds), cause, {at: outcome})
        ]

    def _struck(self, shock: Shock, fleets: Sequence[Fleet]) -> Iterator[dict[int, FleetChange]]:
        hit = [at for at, name in enumerate(self.names) if name in shock.units]
        for outcomes in combinations(*(self.kinds[at].struck(fleets[at], shock.probability) for at in hit)):
            if any(outcome.failures for outcome in outcomes):
                yield dict(zip(hit, outcomes, strict=True))

    def _arrival(self, before: Arrangement, at: int) -> tuple[int, Effect]:
        crew, fleets, duties = self.crews[at].crew, list(before.fleets), list(before.duties)
        assert crew.travel
        # A crew that has been at work is on the spot.
        duties[at], _ = self.crews[at].dispatch(fleets, duties[at]._replace(at_work=1))
        activity = self.activities[crew.travel]
        rate = activity.fields["rate"] if activity.is_exponential else None
        assert not isinstance(rate, tuple)
        cause = Cause(rate, Slot(crew.name, crew.travel, 1) if rate is None else None)
        visits = ((crew.name, 1),) if duties[at].at_work else ()
        return self._number(tuple(fleets), tuple(duties)), Effect(cause, 1, visits, ())

    def _settle(
        self,
        before: Arrangement,
        cause: Cause,
        outcomes: dict[int, FleetChange],
        events: list[tuple[int, Effect]],
    ) -> None:
        """After a change, spares are called in the order of listing, and then the crews set to work."""
        for fleets, effect in self._served(list(before.fleets), cause, outcomes):
            events.append(self._dispatched(fleets, before.duties, range(len(self.crews)), effect))

    def _served(
        self, start: list[Fleet], cause: Cause, outcomes: dict[int, FleetChange]
    ) -> list[tuple[list[Fleet], Effect]]:
        branches = [(start, Effect(cause, 1, (), ()))]
        for at in sorted({*outcomes, *self._followers}):
            fleet, share, failures, lost, newcomer = outcomes.get(at) or FleetChange(start[at])
            earlier, branches = branches, []
            for fleets, (_, chance, counted, freed) in earlier:
                for then in self.kinds[at].served(fleet, self._running_of(at, fleets), newcomer):
                    fleets = fleets.copy()
                    fleets[at] = then.fleet
                    failed = (
                        ((self.names[at], failures + then.failures),) if failures or then.failures else ()
                    )
                    joint = chance if share == 1 == then.chance else product(chance, share, then.chance)
                    branches.append(
                        (fleets, Effect(cause, joint, counted + failed, freed + lost + then.freed))
                    )
        return branches

    def _dispatched(
        self, fleets: list[Fleet], before: tuple[Duty, ...], crews: Iterable[int], effect: Effect
    ) -> tuple[int, Effect]:
        duties = list(before)
        for number in crews:
            duties[number], lost = self.crews[number].dispatch(fleets, before[number])
            if (visit := duties[number].at_work > before[number].at_work) or lost:
                visits = ((self.crews[number].crew.name, 1),) * visit
                effect = effect._replace(counted=effect.counted + visits, freed=effect.freed + lost)
        return self._number(tuple(fleets), tuple(duties)), effect
