"""Long-run shares and counts by simulation.

Independent runs go on side by side, in ever longer windows, and the early windows are dropped. Each run has
a pace of its own, so that a fixed cycle is cut at all its phases. The runs stop when the interval,
allowances included, is narrow enough. Where the allowances prevail, fewer runs go further.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.solver.numerics.arrays import closed_classes, sum_by
from sojourn.solver.quantities import SIMULATION, Known, Quantities
from sojourn.solver.simulation.allowances import MOST_STATES, SAFETY, ObservedChain
from sojourn.solver.simulation.confidence_intervals import (
    FEWEST_SIGHTINGS,
    directions,
    quantile,
    rare_extremes,
)
from sojourn.solver.simulation.engine import Budget, Engine, OutOfTime
from sojourn.solver.simulation.lanes import Lanes
from sojourn.solver.terms import Terms

# Measured: a step costs as much for its calls as for about 500 lanes.
_LANES, _FEWEST_LANES = 4096, 512
# Each run has only one fate, however long it goes on.
_LANES_FOR_SEVERAL_FATES = 65536
_FEWEST_EVENTS_A_LANE, _EVENTS_BEFORE_THINNING = 100, 1500
# The share of the time so far that is dropped, and that the next window adds.
_WARM_UP, _GROWTH = 0.2, 0.3
_SPREAD_OF_PACES = 0.12
_SECONDS_TO_SETTLE = 5.0


class _Window(NamedTuple):
    """`totals` is [key, lane]; `dwelt` and `taken` are by state and by move."""

    began: float
    length: float
    totals: Floats
    dwelt: Floats
    taken: Floats


def simulate_shares(engine: Engine, terms: Terms, budget: Budget) -> Quantities:
    return _Run(engine, terms).until_precise(budget)


class _Run:
    def __init__(self, engine: Engine, terms: Terms) -> None:
        self.engine, self.terms, net = engine, terms, engine.net
        _, closed = closed_classes(net.size, net.moves.source, net.moves.target, net.starts)
        self.settled, self.several_fates = closed >= 0, bool(closed.max())
        lasting = self.settled & (net.instant_winners()[0] < 0) if net.clocks else self.settled
        counted = net.moves.counts[self.settled[net.moves.source]].sum(axis=0)
        possible = np.append(np.bincount(net.origin, lasting, len(net.names)), counted)
        self.possible: Bools = terms.reduce(possible[:, None])[:, 0] > 0
        self.lanes = Lanes(engine, _LANES_FOR_SEVERAL_FATES if self.several_fates else _LANES)
        self.pace = np.exp(_SPREAD_OF_PACES * engine.random.standard_normal(len(self.lanes.state)))
        self.windows: list[_Window] = []
        self.doubt = self.half_width = np.inf
        """The allowances and the part due to chance, as shares of the value aimed at."""

    def until_precise(self, budget: Budget) -> Quantities:
        engine, now, length, steps = self.engine, 0.0, float(self.engine.time_scales().min()), 0.0
        shares = None
        try:
            while now < 1e290:
                before = engine.events
                self._run_window(now, length, budget, patient=shares is None)
                now, steps = now + length, steps + (engine.events - before) / len(self.pace)
                state = self.lanes.state
                idle = engine.events == before and np.isinf(engine.mean_stay[state]).all()
                idle = idle and not engine.net.speeds()[state].any()
                self.windows = [
                    w for w in self.windows[:-1] if w.began >= _WARM_UP * now and not idle
                ] + self.windows[-1:]
                length = now * (3 if steps < 10 and not idle else _GROWTH)
                if not idle and steps < _FEWEST_EVENTS_A_LANE and not self._are_all_absorbed():
                    continue
                shares = self._estimate(now)
                balanced = self.doubt <= max(self.half_width, budget.precision / 10)
                if (budget.is_met_by(shares.error[0]) and balanced) or idle:
                    break
                if not balanced and steps > _EVENTS_BEFORE_THINNING and len(self.pace) > _FEWEST_LANES:
                    self._thin_out()
        except OutOfTime:
            pass
        if shares is None:
            note = "The simulation did not reach the long run in time, so those results are undefined."
            values, states = (
                np.full((len(self.terms.keys), 1), np.nan),
                np.full((len(engine.net.names), 1), np.nan),
            )
            return Quantities(
                self.terms.named(values), SIMULATION, np.array([np.inf]), (note,), states=states
            )
        notes = shares.notes or budget.notes
        if self.doubt > max(2 * self.half_width, budget.precision):
            notes += (
                "The runs were too short to be sure of the long run. Rely on the intervals, not on "
                "the values.",
            )
        return replace(shares, notes=notes)

    def _are_all_absorbed(self) -> bool:
        """Whether the windows saw only closed classes, each of one state."""
        net, dwelt = self.engine.net, sum(window.dwelt for window in self.windows)
        return (
            not np.asarray(dwelt)[net.moves.source[net.moves.source != net.moves.target]].any()
            and not net.moves.counts.any()
        )

    def _thin_out(self) -> None:
        if not self.several_fates or not self.settled[self.lanes.state].all():
            self.pace, self.windows = self.pace[: len(self.pace) // 2], []
            self.lanes.keep(len(self.pace))

    def _run_window(self, now: float, length: float, budget: Budget, patient: bool) -> None:
        lanes = self.lanes
        lanes.clear_record()
        lanes.advance(length * self.pace, partial(budget.check, _SECONDS_TO_SETTLE * patient))
        self.windows.append(_Window(now, length, lanes.record(), lanes.dwelt, lanes.taken))

    def _estimate(self, now: float) -> Quantities:
        terms, net, runs, down = self.terms, self.engine.net, len(self.pace), self.terms.shares // 2
        _, length, totals, dwelt, taken = (
            np.sum(column, axis=0) for column in zip(*self.windows, strict=True)
        )
        time = length * self.pace.mean()
        states = sum_by(net.origin, dwelt[:, None], len(net.names)) / dwelt.sum()
        values = terms.reduce(np.vstack([states, totals[terms.shares :].mean(axis=1, keepdims=True) / time]))
        # The residuals of a ratio of two means.
        residuals = (totals - values * totals[[0, down]].sum(axis=0)) / time
        sightings = (totals > 0).sum(axis=1, keepdims=True)
        unseen = self.possible / runs / np.where(np.arange(len(values)) < terms.shares, 1, time)
        allowances = self._allowances(values, dwelt, taken, now)
        aimed = [down] if self.possible[down] and self.possible[0] else np.flatnonzero(self.possible).tolist()
        scale = np.maximum(values[aimed, 0], 1e-300)
        self.half_width = float((quantile(runs) * residuals[aimed].std(axis=1) / np.sqrt(runs) / scale).max())
        self.doubt = float(
            (abs(np.array(allowances) - values).max(axis=1).sum(axis=0)[aimed, 0] / scale).max()
        )
        rare, notes = (sightings[aimed] < FEWEST_SIGHTINGS).any(), []
        if rare and aimed == [down]:
            notes.append(
                f"Down time is too rare to simulate: it was seen in {sightings[down, 0]} of {runs:,} runs. "
                "Rely on the interval, not on the value."
            )
            self.doubt = 0.0
        extremes: list[tuple[Known, Known]] = [
            (terms.named(low), terms.named(high)) for low, high in allowances
        ]
        return Quantities(
            terms.named(values),
            SIMULATION,
            np.array([np.inf if rare else self.half_width + self.doubt / 2]),
            tuple(notes),
            tuple(terms.named(shift[:, None]) for shift in directions(np.cov(residuals), runs)),
            (*extremes, *rare_extremes(terms, values, sightings, unseen[:, None])),
            states,
        )

    def _allowances(
        self, values: Floats, dwelt: Floats, taken: Floats, now: float
    ) -> list[tuple[Floats, Floats]]:
        terms, net = self.terms, self.engine.net

        def towards(other: Floats, factor: float) -> Floats:
            moved = np.maximum(values + factor * other, 0)
            moved[: terms.shares] = np.minimum(moved[: terms.shares], 1)
            return moved

        if net.size > MOST_STATES:
            # The change from the first window to the last stands in for the chain.
            first, last = (
                w.totals.mean(axis=1, keepdims=True) / w.length for w in (self.windows[0], self.windows[-1])
            )
            return [
                (
                    values,
                    towards((last - first) / self.pace.mean() + (len(self.windows) == 1) * values, SAFETY),
                )
            ]
        chain = ObservedChain(net, dwelt, taken)

        def change(rates: Floats, base: Floats) -> Floats:
            return terms.reduce(chain.long_run(rates)) - base

        low, high = (change(rates, values) for rates in chain.limits)
        slowed = [change(rates, values + (low + high) / 2) for rates in chain.slowed(now, cycles=True)]
        return [
            (towards(low, SAFETY), towards(high, SAFETY)),
            *((towards(d, -1), towards(d, SAFETY)) for d in slowed),
        ]
