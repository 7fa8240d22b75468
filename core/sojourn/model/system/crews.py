"""Whom a crew attends."""

from collections.abc import Sequence
from typing import NamedTuple

from sojourn.model.system.description import INTERRUPTING_ORDERS, Crew
from sojourn.model.system.fleet import Fleet, Slot, attended, waiting
from sojourn.model.system.fleet_moves import FleetMoves
from sojourn.model.system.structure import MOST_UNITS


class Duty(NamedTuple):
    """What a crew is doing. Under the order `arrival`, `line` has the kinds that wait, first come first."""

    at_work: int = 0
    line: tuple[int, ...] = ()
    travelling: bool = False


class Dispatcher:
    def __init__(self, crew: Crew, size: int, kinds: Sequence[FleetMoves]) -> None:
        self.crew, self.size, self.kinds = crew, size, kinds
        self.clients = [
            (at, kind.fleets.crews.index(crew.name))
            for at, kind in enumerate(kinds)
            if crew.name in kind.fleets.crews
        ]
        """Each kind that the crew attends, and the crew's number among the crews of that kind."""
        self._places = [(at, attended(number), waiting(number)) for at, number in self.clients]
        self._most_seen = MOST_UNITS if crew.order == "arrival" and len(self.clients) > 1 else max(size, 1)
        self._plans: dict[
            tuple[Duty, tuple[tuple[int, int], ...]], tuple[Duty, list[tuple[int, int, int]]]
        ] = {}

    def dispatch(self, fleets: list[Fleet], duty: Duty) -> tuple[Duty, tuple[Slot, ...]]:
        """Set the members to work, changing `fleets`. Also returns the clocks of work that is lost."""
        # Beyond the size of the crew, the length of a queue matters only to the order of arrival.
        most = self._most_seen
        needs = tuple(
            [
                ((sizes := fleets[at].sizes)[busy], most if sizes[idle] > most else sizes[idle])
                for at, busy, idle in self._places
            ]
        )
        if (plan := self._plans.get((duty, needs))) is None:
            plan = self._plans[duty, needs] = self._plan(duty, needs)
        freed: tuple[Slot, ...] = ()
        for at, number, members in plan[1]:
            fleets[at], lost = self.kinds[at].attending(
                fleets[at], number, members, self.crew.order == "restart"
            )
            freed += lost
        return plan[0], freed

    def _plan(self, duty: Duty, needs: Sequence[tuple[int, int]]) -> tuple[Duty, list[tuple[int, int, int]]]:
        """`needs` has, for each client, the units attended and waiting."""
        travelling = bool(self.crew.travel) and not duty.at_work and any(idle for _, idle in needs)
        members = [0 if self.crew.order in INTERRUPTING_ORDERS else busy for busy, _ in needs]
        free = 0 if travelling else self.size - sum(members)
        line = duty.line
        if self.crew.order == "arrival" and len(needs) > 1:
            for client, (_, idle) in enumerate(needs):
                line += (client,) * (idle - duty.line.count(client))
            for client in line[:free]:
                members[client] += 1
            line = line[free:]
        else:
            for client, need in enumerate(needs):
                sent = min(free, sum(need) - members[client])
                members[client] += sent
                free -= sent
        changes = zip(self.clients, members, needs, strict=True)
        return Duty(sum(members), line, travelling), [
            (*c, now) for c, now, (busy, _) in changes if now != busy
        ]
