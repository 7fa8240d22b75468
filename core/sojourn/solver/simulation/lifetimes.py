"""The time to failure by simulation: independent runs, each until its first failure."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from scipy import special

from sojourn.model.arrays import Bools, Floats
from sojourn.model.errors import ModelError
from sojourn.solver.net import Net
from sojourn.solver.numerics.arrays import reachable
from sojourn.solver.quantities import SIMULATION, Quantities
from sojourn.solver.simulation.allowances import MOST_STATES, SAFETY, ObservedChain
from sojourn.solver.simulation.confidence_intervals import FEWEST_SIGHTINGS, UNSEEN, quantile, wilson
from sojourn.solver.simulation.engine import Budget, OutOfTime
from sojourn.solver.simulation.lanes import Lanes

_FIRST_RUNS = 2048
_MOST_RUNS_AT_ONCE = 32768
_SECONDS_FOR_FIRST_RUNS = 40.0


class Runs(Protocol):
    """Copies of a system that stay failed once they fail."""

    @property
    def failed(self) -> Bools: ...

    @property
    def lived(self) -> Floats: ...

    def advance(self, durations: float, check: Callable[[], None]) -> None: ...


@dataclass
class Lifetimes:
    """`new` begins so many runs, and `first_step` is a short time. `net` is theirs, if they have one."""

    new: Callable[[int], Runs]
    first_step: float
    net: Net | None = None
    times: Floats = field(default_factory=lambda: np.empty(0))
    """Of the batches in which every run failed. Keeping the first to finish would favour short lives."""

    def mtsf(self, budget: Budget) -> Quantities:
        net, dwelt, taken = self.net, np.zeros(1), np.zeros(1)
        hopeless = (
            ~reachable(net.size, net.moves.target, net.moves.source, np.flatnonzero(net.failed))
            if net
            else None
        )
        while True:
            size = len(self.times) * min(2, 1.05 / max(budget.precision_done, 1e-9) - 1)
            runs = self.new(int(np.clip(size, _FIRST_RUNS, _MOST_RUNS_AT_ONCE)))
            length = 4 * (float(self.times.mean()) if self.times.any() else self.first_step)
            try:
                while not runs.failed.all():
                    if isinstance(runs, Lanes) and hopeless is not None and hopeless[runs.state].any():
                        return Quantities.between("mtsf", np.inf, np.inf, np.inf, SIMULATION)
                    runs.advance(length, budget.check)
                    length = min(4 * length, 1e290)
            except OutOfTime:
                return self._mean(dwelt, taken, *budget.notes) if len(self.times) else _of_unfinished(runs)
            self.times = np.append(self.times, runs.lived)
            if isinstance(runs, Lanes):
                dwelt, taken = dwelt + runs.dwelt * ~runs.engine.net.failed, taken + runs.taken
            mtsf = self._mean(dwelt, taken)
            if budget.is_met_by(float(mtsf.error[0])):
                return mtsf

    def _mean(self, dwelt: Floats, taken: Floats, *notes: str) -> Quantities:
        mean, low, high = _mean_and_bounds(self.times)
        if self.net and self.net.size <= MOST_STATES and mean:
            chain = ObservedChain(self.net, dwelt, taken)
            others = [*chain.limits, *chain.slowed(2 * float(self.times.max()), cycles=False)]
            changes = [SAFETY * (chain.mtsf(rates) - mean) for rates in others]
            changes = [change for change in changes if abs(change) > 1e-9 * mean]
            low, high = max(low + min([0, *changes]), 0), high + max([0, *changes])
            if high == np.inf:
                notes += (
                    "The drawing has states from which no failure follows. No run got there, but if "
                    "one can, the MTSF is infinite.",
                )
        return Quantities.between("mtsf", mean, low, high, SIMULATION, *notes)

    def deviation(self) -> Quantities:
        """After `mtsf`, as is `quantile`."""
        if not len(self.times):
            return Quantities.between("ttf_deviation", np.nan, 0, np.inf, SIMULATION)
        scale = float(self.times.max()) or 1.0
        variances = _mean_and_bounds(((self.times - self.times.mean()) / scale) ** 2)
        return Quantities.between("ttf_deviation", *(scale * np.sqrt(variances)), SIMULATION)

    def quantile(self, chance: float) -> tuple[float, float, float]:
        """With its bounds, which are order statistics."""
        times = np.r_[0, np.sort(self.times), np.inf]
        rank, reach = chance * len(self.times), 1 + 1.96 * np.sqrt(len(self.times) * chance * (1 - chance))
        value, low, high = times[
            np.clip(np.ceil([rank, rank - reach, rank + reach]), 0, len(times) - 1).astype(int)
        ]
        return value if 1 <= rank <= len(self.times) - 1 else np.nan, low, high

    def failed_by(self, times: Floats, budget: Budget) -> tuple[Floats, int]:
        """The share of runs that had failed by each of the sorted times, and the number of runs."""
        failures, count, size = np.zeros(len(times)), 0, 256
        while size >= 256:
            runs = self.new(size)
            try:
                runs.advance(float(times[-1]), lambda: budget.check(0 if count else _SECONDS_FOR_FIRST_RUNS))  # noqa: B023
            except OutOfTime:
                if count:
                    break
                raise too_many_events(times) from None
            failures += np.searchsorted(np.sort(runs.lived[runs.failed]), times * (1 + 1e-11), "right")
            count += size
            low, high = wilson(failures / count, count)
            if budget.is_met_by(float((high - low).max()) / 2 / max(failures[-1] / count, 1e-12)):
                break
            size = int(min(8 * size, _MOST_RUNS_AT_ONCE, 0.9 * count * (budget.seconds / budget.spent - 1)))
        return failures / count, count


def too_many_events(times: Floats) -> ModelError:
    return ModelError(
        f"This model must be simulated, and time {times[-1]:g} holds too many events for that. "
        "Choose earlier times, or use the long-run results."
    )


def _mean_and_bounds(sample: Floats) -> tuple[float, float, float]:
    """A heavy tail is under-represented in most samples, so values like the largest may have gone unseen."""
    mean, scale = float(sample.mean()), float(sample.max()) or 1.0
    half = quantile(len(sample)) * scale * float((sample / scale).std(ddof=1) / np.sqrt(len(sample)))
    return mean, max(mean - half, 0.0), mean + half + (float(sample.max()) - mean) / len(sample) * UNSEEN / 2


def _of_unfinished(runs: Runs) -> Quantities:
    lived, failures = runs.lived, int(runs.failed.sum())
    least = max(_mean_and_bounds(lived)[1], 0.0)
    if failures < FEWEST_SIGHTINGS:
        note = (
            f"Failures are too rare to simulate: {failures} of {len(lived):,} runs failed in the time "
            "allowed. "
        )
        least = max(least - UNSEEN * float(lived.max()) / len(lived), 0.0)
        return Quantities.between(
            "mtsf", np.nan, least, np.inf, SIMULATION, note + "Only a lower bound for the MTSF is known."
        )
    note = (
        f"Only {failures:,} of {len(lived):,} runs failed in the time allowed. The MTSF and its interval "
        "assume that failures go on at the same rate."
    )
    exposure = float(lived.sum())
    low, high = exposure / special.gammaincinv([failures + 1, failures], [0.975, 0.025])
    return Quantities.between("mtsf", exposure / failures, low, high, SIMULATION, note)
