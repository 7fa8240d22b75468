"""A net over time by simulation: independent runs, all looked at at the same times."""

from functools import partial

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.solver.quantities import SIMULATION, Quantities
from sojourn.solver.simulation.confidence_intervals import directions, rare_extremes, wilson
from sojourn.solver.simulation.engine import Budget, Engine, OutOfTime
from sojourn.solver.simulation.lanes import Lanes
from sojourn.solver.simulation.lifetimes import too_many_events
from sojourn.solver.terms import Terms

_FIRST_RUNS = 256
_MOST_RUNS_AT_ONCE = 32768
_SECONDS_FOR_FIRST_RUNS = 40.0
RATE_WINDOW = 0.02
"""A rate at the time t is the mean over at most this share of t, before it."""


def with_rate_windows(times: Floats) -> Floats:
    """The sorted times, and one shortly before each that has no near predecessor."""
    earlier = times[1:] * (1 - RATE_WINDOW)
    return np.union1d(times, earlier[earlier > times[:-1]])


def simulate_timeline(
    engine: Engine, terms: Terms, times: Floats, budget: Budget
) -> tuple[Quantities, Quantities]:
    """The terms at each time, and their averages until then. `times` are sorted and begin with 0.

    It stops when the unavailability is known within the precision of its largest value.
    """
    grid, size = with_rate_windows(times), _FIRST_RUNS
    tally = _Tally(engine, terms, grid)
    while size >= _FIRST_RUNS:
        try:
            tally.add(size, budget)
        except OutOfTime:
            if tally.runs:
                break
            raise too_many_events(times) from None
        down = tally.means[0, terms.shares // 2].clip(0, 1)
        low, high = wilson(down, tally.runs)
        if budget.is_met_by(float((high - low).max()) / 2 / max(down.max(), 1e-12)):
            break
        size = int(min(8 * size, _MOST_RUNS_AT_ONCE, 0.9 * tally.runs * (budget.seconds / budget.spent - 1)))
    notes = budget.notes
    if not tally.sightings[0, terms.shares // 2].any() and not terms.members[0].all():
        notes = ("No simulated run was down at any of the times. Rely on the band, not on the value.",)
    chosen = np.searchsorted(grid, times)
    return tally.quantities(0, chosen, notes), tally.quantities(1, chosen, notes)


class _Tally:
    """Sums over the runs, less `centre`. The arrays are [now or average, key, time]."""

    def __init__(self, engine: Engine, terms: Terms, times: Floats) -> None:
        self.engine, self.terms, self.times, self.runs = engine, terms, times, 0
        keys = len(terms.keys)
        self.centre, self.sums, self.sightings = np.zeros((3, 2, keys, len(times)))
        self.products = np.zeros((2, len(times), keys, keys))
        self.visits = np.zeros((len(engine.net.names), len(times)))

    @property
    def means(self) -> Floats:
        return np.maximum(self.centre + self.sums / self.runs, 0) * (self.sightings > 0)

    def add(self, size: int, budget: Budget) -> None:
        engine, shares, lanes = self.engine, self.terms.shares, Lanes(self.engine, size)
        totals = self.sums, self.sightings, self.products, self.visits
        sums, sightings, products, visits = more = [np.zeros_like(total) for total in totals]
        check = partial(budget.check, 0.0 if self.runs else _SECONDS_FOR_FIRST_RUNS)
        for column, wait in enumerate(np.diff(self.times, prepend=0).tolist()):
            before = lanes.counted.copy()
            lanes.advance(wait, check)
            if column == 0:
                lanes.clear_record()
            visits[:, column] = np.bincount(engine.net.origin[lanes.state], minlength=len(visits))
            both = np.array([lanes.record() / (self.times[column] or 1)] * 2)
            both[0, :shares] = engine.shares[:, engine.column[lanes.state]]
            both[0, shares:] = (lanes.counted - before) / (wait or 1)
            sightings[..., column] = np.count_nonzero(both, axis=2)
            if not self.runs:
                self.centre[..., column] = both.mean(axis=2)
            both -= self.centre[..., column, None]
            sums[..., column], products[:, column] = both.sum(axis=2), both @ both.swapaxes(1, 2)
        for total, part in zip(totals, more, strict=True):
            total += part
        self.runs += size

    def quantities(self, which: int, chosen: np.ndarray, notes: tuple[str, ...]) -> Quantities:
        terms, runs, times = self.terms, self.runs, self.times[chosen]
        mean, values = self.sums[which].T[chosen] / runs, self.means[which][:, chosen]
        covariance = (self.products[which, chosen] - runs * mean[:, :, None] * mean[:, None]) / (runs - 1)
        spans = np.where(times > 0, times if which else np.diff(self.times, prepend=0)[chosen], np.inf)
        unseen = np.where(np.arange(len(values))[:, None] < terms.shares, times > 0, 1 / spans) / runs
        states = self.visits[:, chosen] / runs
        if not which:
            values[terms.shares :, times == 0] = np.nan
        low, high = wilson(states, runs)
        return Quantities(
            terms.named(values),
            SIMULATION,
            (high - low).max(axis=0) / 2,
            notes,
            tuple(map(terms.named, directions(covariance, runs))),
            tuple(rare_extremes(terms, values, self.sightings[which][:, chosen], unseen)),
            states,
            runs,
        )
