"""The known instants at which the tensors jump, or their equations change."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Bools
from sojourn.solver.net import Net
from sojourn.solver.staggered.dated_clocks import Dated

_MOST_JUMPS = 400
# Instants that differ by less than this share differ only by rounding.
SLACK = 1e-11


def schedule_of(net: Net, instant: Bools, horizon: float) -> list[tuple[float, int]]:
    """The instants at which a clock surely ends, up to the first after the horizon; none if there is no such
    sequence."""
    rigid, fresh = net.rigid_clocks(net.reached()), net.fresh()
    if any(len(net.clocks[clock].law().atoms) > 1 for clock in np.flatnonzero(rigid)):
        return []
    held, by_rigid = net.running & rigid, (net.moves.clock >= 0) & rigid[net.moves.clock]
    if (
        held.sum(axis=1).max() != 1
        or (net.speeds()[held] != 1).any()
        or instant[net.moves.target[by_rigid]].any()
    ):
        return []
    now, schedule, following = 0.0, list[tuple[float, int]](), np.flatnonzero(held[net.starts].any(axis=0))
    while len(following) == 1 and now <= horizon * (1 + SLACK) and len(schedule) <= _MOST_JUMPS:
        clock = int(following[0])
        now += net.clocks[clock].law().longest
        schedule.append((now, clock))
        following = np.flatnonzero(fresh[net.moves.clock == clock].any(axis=0) & rigid)
    return [] if len(following) > 1 or len(schedule) > _MOST_JUMPS else schedule


class Event(NamedTuple):
    """The `share` of the survivors of `clock` that ends at this time. -1 is only a break."""

    time: float
    rank: int = 0
    clock: int = -1
    share: float = 0.0


def events_of(net: Net, schedule: list[tuple[float, int]], dated: Mapping[int, Dated]) -> list[Event]:
    """In order of time, and then of priority."""
    events = [Event(time, -net.clocks[clock].priority, clock, 1.0) for time, clock in schedule]
    for clock, (law, date) in dated.items():
        for age in (age for age in law.breaks if age > 0 or age in law.atoms):
            share = (
                law.atoms[age] / (law.atoms[age] + float(law.sf(np.array([age]))[0])) if law.atoms else 0.0
            )
            events.append(Event(date + age, -net.clocks[clock].priority, clock if share else -1, share))
    return sorted(event._replace(time=float(f"{event.time:.13g}")) for event in events)
