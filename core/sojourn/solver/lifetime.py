"""The time to the first failure: its mean, deviation, distribution, quantiles and cause."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Term
from sojourn.model.progress import Progress, part_of
from sojourn.solver.net import NoExactMethod
from sojourn.solver.net_building import FAILURES
from sojourn.solver.process import (
    NetProcess,
    because_of,
    hard_to_follow,
    hard_to_integrate,
)
from sojourn.solver.quantities import SIMULATION, Quantities
from sojourn.solver.simulation.confidence_intervals import wilson
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.simulation.lanes import Lanes
from sojourn.solver.simulation.lifetimes import Lifetimes
from sojourn.solver.simulation.over_time import with_rate_windows

_HUGE_MTSF = (
    "The MTSF is finite but above 1e290, beyond the range of the arithmetic. It is given as infinite."
)
_UNCERTAIN = "Some runs never fail, so simulation gives no life(p). Use unreliability(t) instead."
_MOST_ZOOMS, _MOST_WIDENINGS = 8, 30


class SimulatedLifetime:
    """`obstacle` says why no numerical method is used."""

    def __init__(self, sample: Lifetimes, effort: Effort, obstacle: str) -> None:
        self._sample, self.effort, self.obstacle = sample, effort, NoExactMethod(obstacle)
        self._mean: Quantities | None = None

    def seconds(self) -> float | None:
        return None

    def mtsf(self, progress: Progress) -> Quantities:
        with np.errstate(all="ignore"):
            self._mean = self._mean or self._sample.mtsf(self.effort.budget(0.5, progress))
        return because_of(self.obstacle, self._mean)

    def deviation(self, progress: Progress) -> Quantities:
        if np.isinf((mean := self.mtsf(progress)).values["mtsf"][0]):
            return Quantities({"ttf_deviation": mean.values["mtsf"]}, SIMULATION, np.zeros(1))
        return because_of(self.obstacle, self._sample.deviation())

    def quantile(self, term: Term, chance: float, progress: Progress) -> Quantities:
        if np.isinf(self.mtsf(progress).values["mtsf"][0]):
            return because_of(
                self.obstacle, Quantities.between(term, np.nan, 0, np.inf, SIMULATION, _UNCERTAIN)
            )
        return because_of(self.obstacle, Quantities.between(term, *self._sample.quantile(chance), SIMULATION))

    def curves(self, times: Floats, progress: Progress) -> Quantities:
        """ "reliability", "unreliability" and the "density" of the time to failure, at sorted times from 0
        on.
        """
        grid, budget = with_rate_windows(times), self.effort.budget(0.25, progress)
        with np.errstate(all="ignore"):
            failed, runs = self._sample.failed_by(grid, budget)
        chosen, spans = np.searchsorted(grid, times), np.diff(grid, prepend=-np.inf)
        lately = np.diff(failed, prepend=failed[0])
        rows = zip((failed, *wilson(failed, runs)), (lately, *wilson(lately, runs)), strict=True)
        values, low, high = (
            {"reliability": 1 - by[chosen], "unreliability": by[chosen], "density": (within / spans)[chosen]}
            for by, within in rows
        )
        error = (high["unreliability"] - low["unreliability"]) / 2
        return because_of(
            self.obstacle, Quantities(values, SIMULATION, error, budget.notes, extremes=((low, high),))
        )

    def causes(self, terms: Sequence[Term], progress: Progress) -> Quantities:
        raise ModelError(f"first({terms[0].subject}) needs the system's whole diagram. {self.obstacle}")


class Lifetime:
    """Of a net. At several points at once only `mtsf` may be asked."""

    def __init__(self, whole: NetProcess) -> None:
        self.whole = whole
        self._mean: Quantities | None = None
        self._simulated: SimulatedLifetime | None = None

    @cached_property
    def process(self) -> NetProcess:
        """Clocks may be staggered only after a failure, so this one is given to the methods anew."""
        net = self.whole.net
        if not net.failed[net.moves.source].any() and not net.running[net.failed].any():
            return self.whole
        return NetProcess(net.until_failure(), self.whole.terms, self.whole.effort)

    def _simulation(self, obstacle: NoExactMethod) -> SimulatedLifetime:
        if self.whole.net.points > 1:
            raise obstacle
        if self._simulated is None:
            engine = self.process.engine(1)
            sample = Lifetimes(partial(Lanes, engine), float(engine.time_scales().min()), engine.net)
            self._simulated = SimulatedLifetime(sample, self.whole.effort, str(obstacle))
        return self._simulated

    def seconds(self) -> float | None:
        return self.process.seconds()

    def mtsf(self, progress: Progress) -> Quantities:
        self._mean = self._mean or self._new_mean(progress)
        return self._mean

    def _new_mean(self, progress: Progress) -> Quantities:
        net, method, estimate = self.whole.net, self.whole.method, None
        if net.failed[net.starts].all():
            return Quantities({"mtsf": np.zeros(net.points)}, "", np.zeros(net.points))
        if method and method.covers_mtsf:
            with suppress(NoExactMethod), np.errstate(all="ignore"):
                estimate = method.mtsf(progress)
        try:
            if not (method and estimate):
                method, estimate = self.process.numerically(lambda method: method.mtsf(progress))
        except NoExactMethod as obstacle:
            return self._simulation(obstacle).mtsf(progress)
        huge = np.isnan(estimate.values[0])
        notes = hard_to_integrate(method, estimate) + (_HUGE_MTSF,) * bool(huge.any())
        return Quantities(
            {"mtsf": np.where(huge, np.inf, estimate.values[0])}, method.name, estimate.error, notes
        )

    def deviation(self, progress: Progress) -> Quantities:
        mean = self.mtsf(part_of(progress, 0, 0.3))
        if mean.values["mtsf"][0] in (0, np.inf):
            return Quantities({"ttf_deviation": mean.values["mtsf"]}, "", np.zeros(1))
        try:
            if self._simulated and mean.is_simulated:
                raise self._simulated.obstacle
            method, estimate = self.process.numerically(lambda m: m.ttf_deviation(part_of(progress, 0.3, 1)))
        except NoExactMethod as obstacle:
            return self._simulation(obstacle).deviation(progress)
        value, error = estimate.values[0], float(estimate.error[0])
        if not error < 0.03:
            note = "The deviation of the time to failure is infinite, or too hard to compute."
            return Quantities({"ttf_deviation": value * np.nan}, method.name, np.zeros(1), (note,))
        return Quantities.between(
            "ttf_deviation", value, value * (1 - error), value * (1 + error), method.name
        )

    def curves(self, times: Floats, progress: Progress) -> Quantities:
        try:
            return self._numerical_curves(times, progress)
        except NoExactMethod as obstacle:
            return self._simulation(obstacle).curves(times, progress)

    def _numerical_curves(self, times: Floats, progress: Progress) -> Quantities:
        net, tags = self.process.net, self.process.terms.tags
        method, timeline = self.process.timeline(times, progress)
        failed = np.bincount(net.origin, net.failed, len(net.names)) > 0
        sides, error = np.array([~failed, failed]), timeline.error
        chances = sides @ timeline.probabilities
        chances /= chances.sum(axis=0)
        errors = np.minimum(error if timeline.errors is None else sides @ timeline.errors, error) * (
            chances > 0
        )
        density = timeline.rates[tags.index(FAILURES)] if FAILURES in tags else times * np.nan
        values, low, high = (
            dict(zip(("reliability", "unreliability"), chances + sign * errors * [[-1], [1]], strict=True))
            for sign in (0, -1, 1)
        )
        notes = hard_to_follow(error)
        return Quantities(
            {**values, "density": density},
            method.name,
            np.full(len(times), error),
            notes,
            extremes=((low, high),),
        )

    def causes(self, terms: Sequence[Term], progress: Progress) -> Quantities:
        """The chance of ending in each set of failed states."""
        ends = self.process.long_run(progress)
        bands = ends.intervals(lambda known: {term.subject: known.get(term, 0.0) for term in terms})
        extremes = tuple(({term: bands[term.subject][0]}, {term: bands[term.subject][1]}) for term in terms)
        values = {term: ends.values.get(term, np.zeros(1)) for term in terms}
        return replace(ends, values=values, shifts=(), extremes=extremes, states=None)

    def quantile(self, term: Term, chance: float, progress: Progress) -> Quantities:
        try:
            return self._numerical_quantile(term, chance, progress)
        except NoExactMethod as obstacle:
            return self._simulation(obstacle).quantile(term, chance, progress)

    def _numerical_quantile(self, term: Term, chance: float, progress: Progress) -> Quantities:
        """A window is moved until the curve crosses the chance in it, and then narrowed."""
        rough = NetProcess(self.process.net.with_same_means(), self.process.terms, Effort())
        scale = Lifetime(rough).mtsf(progress).values["mtsf"][0]
        if not 0 < scale < 1e100:
            scale = 1 / (rough.net.moves.weight.max(initial=0) or 1)
        times = -scale * np.log1p(-chance) * np.geomspace(1 / 4, 4, 17)
        zooms, last = 0, np.nan
        for _ in range(_MOST_ZOOMS + _MOST_WIDENINGS):
            curves = self._numerical_curves(np.append(0, times), progress)
            # The smaller of the two chances has the more digits.
            key, level = ("unreliability", chance) if chance <= 0.5 else ("reliability", 1 - chance)
            above = (curves.values[key] - level) * (1 if chance <= 0.5 else -1)
            if above[0] >= 0:
                return Quantities.between(term, 0.0, 0.0, 0.0, curves.method)
            above, at = above[1:], int(np.argmax(above[1:] >= 0))
            if above[-1] < 0 and (above[-1] == last > -level or times[-1] > 1e100):
                break
            if at == 0 and not zooms:
                times, last = times * (15 if above[-1] < 0 else 1 / 15), above[-1]
                continue
            at = max(at, 1) if above[-1] >= 0 else len(times) - 1
            width, rise = times[at] - times[at - 1], max(above[at] - above[at - 1], 1e-300)
            bend = abs(np.diff(np.diff(above) / np.diff(times))[max(at - 2, 0) : at]).max() * width
            noise = abs(curves.extremes[0][1][key] - curves.values[key])[at + 1]
            time, zooms = times[at] - width * above[at] / rise, zooms + 1
            doubt = width * (min(bend / rise, 1) + noise / rise)
            if doubt < 1e-10 * time or bend < noise or zooms == _MOST_ZOOMS:
                return Quantities.between(
                    term, time, time - doubt, time + doubt, curves.method, *curves.notes
                )
            times = np.linspace(times[at - 1] - width / 32, times[at] + width / 32, 35)
        return Quantities.between(term, np.inf, np.inf, np.inf, curves.method)
