"""The MTSF by simulation: independent runs, each until its first failure."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from sojourn.model.compiled import Floats
from sojourn.solver.numerics.arrays import reachable
from sojourn.solver.simulation.confidence_intervals import FEWEST_SIGHTINGS, UNSEEN, quantile
from sojourn.solver.simulation.engine import Budget, Engine, Lanes, OutOfTime

_FIRST_RUNS = 2048
_MOST_RUNS_AT_ONCE = 32768


@dataclass(frozen=True)
class Mtsf:
    value: float
    low: float
    high: float
    notes: tuple[str, ...] = ()

    @property
    def error(self) -> float:
        if self.low == self.high:
            return 0.0
        return (self.high - self.low) / 2 / self.value if self.value > 0 else np.inf


def simulate_mtsf(engine: Engine, precision: float, budget: Budget) -> Mtsf:
    """`engine` runs the net in which a failed state is never left."""
    net, moves = engine.net, engine.net.moves
    hopeless = ~reachable(net.size, moves.target, moves.source, np.flatnonzero(net.failed))
    if hopeless[net.start]:
        return Mtsf(np.inf, np.inf, np.inf)
    times: Floats = np.empty(0)
    size = _FIRST_RUNS
    while True:
        lanes = Lanes(engine, size, net.failed.astype(np.intp), 2)
        length = 4 * float(times.mean() if times.any() else engine.time_scales().min())
        try:
            while not net.failed[lanes.state].all():
                lanes.advance(length, budget.check)
                if hopeless[lanes.state].any():
                    return Mtsf(np.inf, np.inf, np.inf)
                length = min(4 * length, 1e300)
        except OutOfTime:
            # Keeping the runs of a batch that happened to finish would favour short lives.
            found = _of_complete_runs(times) if len(times) else _of_unfinished_runs(lanes)
            break
        times = np.append(times, lanes.spent[:, 0])
        found = _of_complete_runs(times)
        if found.error <= precision:
            break
        budget.precision_done = (precision / found.error) ** 2
        size = int(np.clip(len(times) * (1.05 / budget.precision_done - 1), _FIRST_RUNS, _MOST_RUNS_AT_ONCE))
        size = min(size, 2 * len(times))
    if hopeless[moves.target].any():
        note = "The drawing has states from which no failure follows. No run got there, but if one can, "
        found = replace(found, notes=(*found.notes, note + "the MTSF is infinite."))
    return found


def _of_complete_runs(times: Floats) -> Mtsf:
    mean = float(times.mean())
    half = quantile(len(times)) * float(times.std(ddof=1) / np.sqrt(len(times)))
    return Mtsf(mean, max(mean - half, 0.0), mean + half)


def _of_unfinished_runs(lanes: Lanes) -> Mtsf:
    runs, failures = len(lanes.state), int(lanes.engine.net.failed[lanes.state].sum())
    exposure = float(lanes.spent[:, 0].sum())
    if failures < FEWEST_SIGHTINGS:
        note = f"Failures are too rare to simulate: {failures} of {runs:,} runs failed in the time allowed. "
        lived = lanes.spent[:, 0]
        low = max(_of_complete_runs(lived).low - UNSEEN * float(lived.max()) / runs, 0.0)
        return Mtsf(np.nan, low, np.inf, (note + "Only a lower bound for the MTSF is known.",))
    note = (
        f"Only {failures:,} of {runs:,} runs failed in the time allowed. The MTSF and its interval assume "
        "that failures go on at the same rate."
    )
    low, high = exposure / special.gammaincinv([failures + 1, failures], [0.975, 0.025])
    return Mtsf(exposure / failures, float(low), float(high), (note,))
