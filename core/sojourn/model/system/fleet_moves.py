"""What can happen to the units of one kind: a transition, a shock, a call into service, a crew's coming."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from sojourn.model.formula.expression import Value
from sojourn.model.model import Transition
from sojourn.model.system.fleet import (
    SERVING,
    STANDING_BY,
    Fleet,
    Fleets,
    FleetSpeeds,
    Slot,
    attended,
    waiting,
)
from sojourn.model.system.queues import Queue, Unit, changed, length, split
from sojourn.model.system.values import binomial, product, run_of


class Cause(NamedTuple):
    """A `rate`, or the end of the clock `slot`. One unit's exponential work has both."""

    rate: Value | None
    slot: Slot | None
    probability: Value = 1
    tags: tuple[str, ...] = ()


class FleetChange(NamedTuple):
    """A fleet after some change. `newcomer` says that the last unit standing by has only now become able."""

    fleet: Fleet
    chance: Value = 1
    failures: int = 0
    freed: tuple[Slot, ...] = ()
    newcomer: bool = False


class FleetMoves:
    """Each answer is remembered, for one arrangement occurs in many states."""

    def __init__(self, fleets: Fleets) -> None:
        self.fleets, self.kind = fleets, fleets.kind
        self.failed = next((at for at, s in enumerate(self.kind.states) if s.kind == "failed"), -1)
        self.transitions = cache(self._transitions)
        self.served = cache(self._served)
        self.attending = cache(self._attending)
        self.struck = cache(self._struck)

    def _transitions(self, fleet: Fleet, speeds: FleetSpeeds) -> list[tuple[Cause, FleetChange]]:
        return [
            event
            for place, run, unit, number, speed in self.fleets.units(fleet, speeds)
            if speed != 0
            for move in self.fleets.outgoing[unit.state]
            for event in self._taking(fleet, place, run, move, speed)
        ]

    def _taking(
        self, fleet: Fleet, place: int, run: int, move: Transition, speed: Value
    ) -> Iterator[tuple[Cause, FleetChange]]:
        fleets = self.fleets
        unit, number = fleet.places[place][run]
        if move.activity and (speed := fleets.clock_speed(unit, move.activity, speed)) == 0:
            return
        target = fleets.index[move.target]
        after, freed = fleets.moved(unit, target, (move.activity, *move.restart))
        entrance = fleets.entrance(target)
        stays = entrance == fleets.entrance(unit.state)
        failures = int(fleets.able[unit.state] and self.kind.states[target].kind == "failed")
        # Which unit of a run changes matters only if it keeps its place in a line.
        one_by_one = stays and fleets.ordered[place] and after != unit
        cause = self._cause(unit, 1 if one_by_one else number, move, speed)
        for before in range(number if one_by_one else 1):
            places = list(fleet.places)
            places[place] = changed(places[place], run, before, after if stays else None)
            if not stays:
                places[entrance] += ((after, 1),)
            yield (
                cause,
                FleetChange(fleets.fleet(places), 1, failures, freed, not stays and fleets.able[target]),
            )

    def _cause(self, unit: Unit, number: int, move: Transition, speed: Value) -> Cause:
        fleets, name = self.fleets, move.activity
        probability = 1 if move.probability is None else move.probability
        if name is None:
            return Cause(product(number, speed, move.rate or 0), None, probability, move.tags)
        if name in fleets.ageing:
            slot = Slot(self.kind.name, name, unit.slots[fleets.ageing.index(name)])
            return Cause(None, slot, probability, move.tags)
        rate = fleets.activities[name].fields["rate"]
        assert not isinstance(rate, tuple)
        is_work = not fleets.is_simple and not fleets.able[unit.state] and number == 1 and speed == 1
        work = Slot(self.kind.name, name, 0) if is_work else None
        return Cause(product(number, speed, rate), work, probability, move.tags)

    def _failing(self, places: list[Queue], unit: Unit, number: int) -> tuple[Slot, ...]:
        """Put units that were taken from elsewhere into the first failed state."""
        after, freed = self.fleets.moved(unit, self.failed, ())
        places[self.fleets.entrance(self.failed)] += ((after, number),)
        return freed

    def _served(self, fleet: Fleet, running: int, untried: int) -> list[FleetChange]:
        """With `running` in service if there are enough. The last `untried` spares cannot fail to start."""
        places = list(fleet.places)
        risk = self.kind.start_failure
        if risk == 0 or fleet.sizes[SERVING] >= running or fleet.sizes[STANDING_BY] <= untried:
            places[SERVING], places[STANDING_BY] = split(places[SERVING] + places[STANDING_BY], running)
            return [FleetChange(self.fleets.fleet(places))]
        ((spare, _),), places[STANDING_BY] = split(places[STANDING_BY], 1)
        started = [(*places[SERVING], (spare, 1)), *places[1:]]
        freed = self._failing(places, spare, 1)
        tries = (started, run_of(0, 1, risk), 0, ()), (places, risk, 1, freed)
        return [
            FleetChange(then.fleet, product(chance, then.chance), failures + then.failures, lost + then.freed)
            for tried, chance, failures, lost in tries
            if chance != 0
            for then in self.served(self.fleets.fleet(tried), running, untried)
        ]

    def _attending(
        self, fleet: Fleet, crew: int, number: int, restart: bool
    ) -> tuple[Fleet, tuple[Slot, ...]]:
        """With `number` units attended by the kind's crew `crew`, and the clocks of work that is lost."""
        places = list(fleet.places)
        kept, interrupted = split(places[attended(crew)], number)
        freed: tuple[Slot, ...] = ()
        line = []
        for unit, size in interrupted:
            work = [*self.fleets.working[unit.state]] if restart else []
            after, lost = self.fleets.moved(unit, unit.state, work)
            line.append((after, size))
            freed += lost
        taken, places[waiting(crew)] = split((*line, *places[waiting(crew)]), number - length(kept))
        places[attended(crew)] = kept + taken
        return self.fleets.fleet(places), freed

    def _struck(self, fleet: Fleet, probability: Value) -> list[FleetChange]:
        """After a shock that fails each able unit with this probability."""
        spared: list[Queue] = [(), (), *fleet.places[STANDING_BY + 1 :]]
        branches: list[tuple[list[Queue], Value, int, tuple[Slot, ...]]] = [(spared, 1, 0, ())]
        for place in (SERVING, STANDING_BY):
            for unit, size in fleet.places[place]:
                earlier, branches = branches, []
                for hit in range(size + 1) if probability != 1 else [size]:
                    if (share := binomial(size, hit, probability)) == 0:
                        continue
                    for before, chance, failures, freed in earlier:
                        places = before.copy()
                        places[place] += ((unit, size - hit),) if hit < size else ()
                        lost = self._failing(places, unit, hit) if hit else ()
                        branches.append((places, product(chance, share), failures + hit, freed + lost))
        return [FleetChange(self.fleets.fleet(places), *rest) for places, *rest in branches]  # type: ignore[arg-type]
