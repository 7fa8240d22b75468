"""A net over time by simulation: independent runs, all looked at at the same times."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from sojourn.model.compiled import Bools, Floats
from sojourn.model.errors import ModelError
from sojourn.solver.measures import Terms
from sojourn.solver.simulation.confidence_intervals import (
    FEWEST_SIGHTINGS,
    UNSEEN,
    directions,
    rare_range,
    wilson,
)
from sojourn.solver.simulation.engine import Budget, Engine, Lanes, OutOfTime

_FIRST_RUNS = 256
_MOST_RUNS_AT_ONCE = 32768
_MOST_ENTRIES = 20_000_000
_SECONDS_FOR_FIRST_RUNS = 40.0


@dataclass
class Tally:
    """Sums over the runs, a column for each time. `averages` are those of the terms since time 0,
    less `centre`, and `products` is [time, term, term]."""

    runs: int
    visits: Floats
    centre: Floats
    averages: Floats
    products: Floats
    sightings: Floats

    @property
    def probabilities(self) -> Floats:
        return self.visits / self.runs

    @property
    def means(self) -> Floats:
        return self.centre + self.averages / self.runs

    def shifts(self) -> Floats:
        mean = self.averages.T / self.runs
        covariance = (self.products - self.runs * mean[:, :, None] * mean[:, None]) / (self.runs - 1)
        return directions(covariance, self.runs)

    def extremes(self, terms: Terms, times: Floats) -> list[tuple[Floats, Floats]]:
        """For each term that was too rarely seen, the values that cannot be ruled out."""
        found, means = [], self.means
        for key in np.flatnonzero((self.sightings[:, 1:] < FEWEST_SIGHTINGS).any(axis=1)).tolist():
            low, high = means[key].copy(), means[key].copy()
            for column in np.flatnonzero((self.sightings[key] < FEWEST_SIGHTINGS) & (times > 0)).tolist():
                unseen = UNSEEN / self.runs / (1 if key < terms.shares else times[column])
                low[column], high[column] = rare_range(low[column], int(self.sightings[key, column]), unseen)
            found.append((terms.moved(means, key, low), terms.moved(means, key, high)))
        return found


def simulate_timeline(
    engine: Engine, terms: Terms, times: Floats, watched: Bools, precision: float, budget: Budget
) -> Tally:
    """Run until the chance of the `watched` states is known within `precision` of its largest value.

    `times` are sorted and begin with 0.
    """
    tally = None
    size, most = _FIRST_RUNS, max(_FIRST_RUNS, min(_MOST_RUNS_AT_ONCE, _MOST_ENTRIES // engine.net.size))
    while True:
        try:
            tally = _with_more_runs(tally, engine, terms, times, size, budget)
        except OutOfTime:
            if tally:
                return tally
            raise ModelError(
                f"This model must be simulated, and time {times[-1]:g} holds too many events for that. "
                "Choose earlier times, or use the long-run results."
            ) from None
        share = watched @ tally.probabilities
        low, high = wilson(share.clip(0, 1), tally.runs)
        budget.precision_done = min(1.0, float(2 * precision * share.max() / (high - low).max()) ** 2)
        size = int(min(8 * size, most, 0.9 * tally.runs * (budget.seconds / budget.spent - 1)))
        if budget.precision_done == 1 or size < _FIRST_RUNS:
            return tally


def _with_more_runs(
    earlier: Tally | None, engine: Engine, terms: Terms, times: Floats, size: int, budget: Budget
) -> Tally:
    states, keys = len(engine.net.names), len(terms.keys)
    lanes = Lanes(engine, size, engine.net.origin, states)
    visits, products = np.zeros((states, len(times))), np.zeros((len(times), keys, keys))
    centre, averages, sightings = np.zeros((3, keys, len(times)))
    check = partial(budget.check, 0.0 if earlier else _SECONDS_FOR_FIRST_RUNS)
    for column, wait in enumerate(np.diff(times, prepend=0).tolist()):
        lanes.advance(wait, check)
        visits[:, column] = np.bincount(engine.net.origin[lanes.state], minlength=states)
        if column == 0:
            lanes.clear_record()
            continue
        own = terms.reduce(lanes.record() / times[column])
        sightings[:, column] = np.count_nonzero(own, axis=1)
        centre[:, column] = earlier.centre[:, column] if earlier else own.mean(axis=1)
        own -= centre[:, column, None]
        averages[:, column], products[column] = own.sum(axis=1), own @ own.T
    if not earlier:
        return Tally(size, visits, centre, averages, products, sightings)
    return Tally(
        earlier.runs + size,
        earlier.visits + visits,
        centre,
        earlier.averages + averages,
        earlier.products + products,
        earlier.sightings + sightings,
    )
