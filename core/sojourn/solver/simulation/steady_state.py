"""Long-run shares and counts by simulation.

Independent runs go on side by side, in ever longer windows. The early windows are dropped,
and the spread between the runs gives the intervals.
"""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from sojourn.model.compiled import Bools, Floats
from sojourn.solver.measures import Terms
from sojourn.solver.numerics.arrays import closed_classes
from sojourn.solver.simulation.confidence_intervals import (
    FEWEST_SIGHTINGS,
    UNSEEN,
    directions,
    quantile,
    rare_range,
)
from sojourn.solver.simulation.engine import Budget, Engine, Lanes, OutOfTime

_LANES = 4096
_LANES_FOR_SEVERAL_FATES = 65536
_MOST_ENTRIES = 20_000_000
_FEWEST_EVENTS_A_LANE = 200
_EVENTS_TO_SEE_ALL = 20_000_000
_FEWEST_CYCLES = 10
_WARM_UP = 0.2
_GROWTH = 0.3
_SECONDS_TO_SETTLE = 10.0
_MOST_UNSETTLED = 0.05


@dataclass(frozen=True)
class Shares:
    """`values` has an entry for each key of the terms. `error` is the widest relative half-width aimed at."""

    values: Floats
    probabilities: Floats
    error: float = 0.0
    shifts: Floats | None = None
    extremes: list[tuple[Floats, Floats]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Window:
    """`totals` is [key, lane]. `unsettled` is the share of lanes that began it outside a closed class."""

    began: float
    length: float
    totals: Floats
    probabilities: Floats
    unsettled: float


def simulate_shares(engine: Engine, terms: Terms, precision: float, budget: Budget) -> Shares:
    return _Run(engine, terms, precision).until_precise(budget)


class _Run:
    def __init__(self, engine: Engine, terms: Terms, precision: float) -> None:
        self.engine, self.terms, self.precision = engine, terms, precision
        net = engine.net
        _, closed = closed_classes(net.size, net.moves.source, net.moves.target, net.start)
        self.settled = closed >= 0
        self.lasting = self.settled.copy()
        for clock, law in zip(engine.clocks, engine.laws, strict=True):
            self.lasting &= ~(net.running[:, clock] & (law.atoms.get(0) == 1))
        counted = net.moves.counts[self.settled[net.moves.source]].sum(axis=0)
        self.possible: Bools = terms.reduce(np.append(self.lasting, counted)[:, None] * 1.0)[:, 0] > 0
        size = _LANES_FOR_SEVERAL_FATES if closed.max() else _LANES
        size = max(FEWEST_SIGHTINGS + 2, min(size, _MOST_ENTRIES // net.size))
        self.lanes = Lanes(engine, size, net.origin, net.size)
        # Windows of unequal length keep a fixed cycle from being cut at the same phase in every run.
        self.pace = engine.random.uniform(0.85, 1.15, size)
        self.windows: list[_Window] = []
        self.events_before = engine.events

    def until_precise(self, budget: Budget) -> Shares:
        shortest = _FEWEST_CYCLES * max([0.0, *(law.moments()[0] for law in self.engine.laws)])
        now, length = 0.0, float(self.engine.time_scales().min())
        found = None
        try:
            while now < 1e300:
                before = self.engine.events
                self._run_window(now, length, budget, patient=found is None)
                now += length
                events = self.engine.events - self.events_before
                idle = (
                    self.engine.events == before and np.isinf(self.engine.mean_stay[self.lanes.state]).all()
                )
                if now < shortest or not (idle or events >= _FEWEST_EVENTS_A_LANE * len(self.pace)):
                    length = now * (3 if events < 10 * len(self.pace) else 2 * _GROWTH)
                    continue
                length = now * _GROWTH
                self.windows = [window for window in self.windows if window.began >= _WARM_UP * now]
                if len(self.windows) > 1:
                    found = self._estimate()
                    budget.precision_done = (self.precision / max(found.error, self.precision)) ** 2
                    seen_all = idle or not self._unseen(found).any() or events > _EVENTS_TO_SEE_ALL
                    if found.error <= self.precision and seen_all and not self._drifting():
                        return found
        except OutOfTime:
            pass
        if found is None or self.windows[0].unsettled > _MOST_UNSETTLED:
            note = "The simulation did not reach the long run in time, so those results are undefined."
            unknown = np.full(len(self.terms.keys), np.nan), np.full(self.engine.net.size, np.nan)
            return Shares(*unknown, np.inf, notes=[note])
        if self._drifting():
            found.notes.append(
                "The simulated shares were still drifting, so their intervals may be too narrow."
            )
        return found

    def _run_window(self, now: float, length: float, budget: Budget, patient: bool) -> None:
        unsettled = float((~self.settled[self.lanes.state]).mean())
        self.lanes.clear_record()
        self.lanes.advance(length * self.pace, partial(budget.check, _SECONDS_TO_SETTLE * patient))
        record = self.lanes.record() / self.pace
        totals = self.terms.reduce(record)
        totals[: self.terms.shares] *= length
        probabilities = record[: self.engine.net.size].mean(axis=1)
        self.windows.append(_Window(now, length, totals, probabilities, unsettled))

    def _averages(self, windows: list[_Window]) -> Floats:
        return np.asarray(sum(window.totals for window in windows) / sum(window.length for window in windows))

    def _drifting(self) -> bool:
        middle = len(self.windows) // 2
        if self.windows[0].unsettled or not middle:
            return True
        change = self._averages(self.windows[middle:]) - self._averages(self.windows[:middle])
        return bool(
            (abs(change.mean(axis=1)) > 4 * change.std(axis=1) / np.sqrt(len(self.pace)) + 1e-12).any()
        )

    def _unseen(self, found: Shares) -> Bools:
        return np.asarray(self.lasting & (found.probabilities == 0))

    def _estimate(self) -> Shares:
        terms, runs = self.terms, len(self.pace)
        averages, length = self._averages(self.windows), sum(window.length for window in self.windows)
        values, sightings = averages.mean(axis=1), (averages > 0).sum(axis=1)
        rare = self.possible & (sightings < FEWEST_SIGHTINGS)
        half = quantile(runs) * averages.std(axis=1, ddof=1) / np.sqrt(runs)
        error = np.where(rare, np.inf, half / np.where(values > 0, values, 1))
        down = terms.keys.index("unavailability")
        extremes = []
        for key in np.flatnonzero(rare).tolist():
            unseen = UNSEEN / runs / (1 if key < terms.shares else length)
            low, high = rare_range(values[key], int(sightings[key]), unseen)
            extremes.append((terms.moved(values, key, low), terms.moved(values, key, high)))
        if unsettled := self.windows[0].unsettled:
            for key in range(terms.shares // 2):
                low, high = max(values[key] - unsettled, 0), values[key] + unsettled
                extremes.append((terms.moved(values, key, low), terms.moved(values, key, high)))
        found = Shares(
            values=values,
            probabilities=np.asarray(sum(window.probabilities for window in self.windows)) / length,
            error=float(error[down] if self.possible[down] and self.possible[0] else error.max()),
            shifts=directions(np.cov(averages), runs),
            extremes=extremes,
        )
        if rare[down]:
            found.notes.append(
                f"Down time is too rare to simulate: it was seen in {sightings[down]} of {runs:,} runs. "
                "Rely on the interval, not on the value."
            )
        elif (unseen_states := np.flatnonzero(self._unseen(found))).size:
            names = ", ".join(map(self.engine.net.name, unseen_states[:5])) + ", ..." * (
                len(unseen_states) > 5
            )
            found.notes.append(
                f"The simulation never saw {names}. If the system can get there and stays long, "
                "the intervals do not allow for it."
            )
        return found
