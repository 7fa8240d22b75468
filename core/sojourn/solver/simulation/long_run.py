"""Long-run results by simulation: the user's independent check, and the method of last resort."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.solver.interface import Exact
from sojourn.solver.measures import Key, Terms, all_measures
from sojourn.solver.net import Net
from sojourn.solver.net_building import build_net
from sojourn.solver.results import Solution
from sojourn.solver.simulation.confidence_intervals import measure_intervals
from sojourn.solver.simulation.engine import Budget, Engine
from sojourn.solver.simulation.mtsf import Mtsf, simulate_mtsf
from sojourn.solver.simulation.steady_state import Shares, simulate_shares

SEED = 1
PRECISION = 0.005
SECONDS = 20.0


def simulate(
    model: Model,
    *,
    seed: int = SEED,
    precision: float = PRECISION,
    seconds: float = SECONDS,
    progress: Progress = quietly,
) -> Solution:
    """The results of `solve` by simulation, with 95% intervals.

    Args:
        model: Raises `ModelError` if it has mistakes.
        seed: The same seed gives the same result, unless time runs out.
        precision: Stop when the intervals of unavailability and MTSF are within this share of their values.
        seconds: Stop after about this long in any case.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> low, high = sojourn.simulate(unit, precision=0.02).intervals["mtsf"]
        >>> 90 < low < high < 110
        True
    """
    if not 0 < precision < 1:
        raise ModelError(f"The precision must lie between 0 and 1, such as 0.01 for 1%, not {precision:g}.")
    if not 0 < seconds < math.inf:
        raise ModelError(f"The time allowed must be a positive number of seconds, not {seconds:g}.")
    if seed < 0:
        raise ModelError(f"The seed must be 0 or more, not {seed}.")
    compiled = CompiledModel(model)
    numbers, terms = compiled.valid_numbers(), Terms(model)
    net = build_net(compiled, numbers.table, terms.tags)
    found = estimate_by_simulation(
        net, terms, Exact("", None, None), seed=seed, precision=precision, seconds=seconds, progress=progress
    )
    return found.solution(model, numbers.parameters)


@dataclass(frozen=True)
class Simulated:
    method: str
    keys: list[Key]
    shares: Shares
    mtsf: Mtsf
    notes: tuple[str, ...]

    @property
    def values(self) -> Floats:
        return np.append(self.shares.values, self.mtsf.value)

    @property
    def error(self) -> float:
        return max(self.shares.error, self.mtsf.error)

    def intervals(self, model: Model, parameters: Mapping[str, Any]) -> dict[str, tuple[Any, Any]]:
        shares, mtsf = self.shares, self.mtsf
        shifts = np.zeros((1, len(shares.values))) if shares.shifts is None else shares.shifts
        extremes = [
            (np.append(low, mtsf.value), np.append(high, mtsf.value)) for low, high in shares.extremes
        ]
        extremes.append((np.append(shares.values, mtsf.low), np.append(shares.values, mtsf.high)))
        shifts = np.pad(shifts, ((0, 0), (0, 1)))
        found = measure_intervals(model, parameters, self.keys, self.values, shifts, extremes)
        for name in {"availability", "unavailability"}.difference(model.measures):
            low, high = found[name]
            found[name] = np.fmax(low, 0), np.fmin(high, 1)
        return found | {"mtsf": (mtsf.low, mtsf.high)}

    def solution(self, model: Model, parameters: Mapping[str, Any]) -> Solution:
        found = dict(zip(self.keys, self.values, strict=True))
        measures = all_measures(model, parameters, found)
        intervals = self.intervals(model, parameters)
        return Solution(
            method=self.method,
            error=self.error,
            mtsf=self.mtsf.value,
            availability=float(found["availability"]),
            unavailability=float(found["unavailability"]),
            measures={name: float(measures[name]) for name in model.measures},
            probabilities=dict(zip(model.state_index, self.shares.probabilities.tolist(), strict=True)),
            intervals={name: (float(low), float(high)) for name, (low, high) in intervals.items()},
            notes=self.notes,
        )


def estimate_by_simulation(
    net: Net,
    terms: Terms,
    exact: Exact,
    *,
    seed: int = SEED,
    precision: float = PRECISION,
    seconds: float = SECONDS,
    progress: Progress = quietly,
) -> Simulated:
    """Simulate whatever `exact` lacks."""
    first, second = np.random.default_rng(seed).spawn(2)
    method, share = "simulation", 0.5
    mtsf = Mtsf(0.0, 0.0, 0.0) if net.failed[net.start] else None
    if exact.mtsf is not None and not np.isnan(value := float(exact.mtsf.values[0, 0])):
        method, mtsf = "simulation, with an exact MTSF", Mtsf(value, value, value)
    if mtsf is not None:
        share = 1.0
    budget = Budget(seconds * share, part_of(progress, 0, share))
    if exact.long_run is None:
        shares = simulate_shares(Engine(net, first), terms, precision, budget)
    else:
        shares = Shares(terms.reduce(exact.long_run.values)[:, 0], exact.long_run.values[: net.size, 0])
    if mtsf is None:
        budget = Budget(max(seconds - budget.spent, seconds / 2), part_of(progress, share, 1))
        mtsf = simulate_mtsf(Engine(net.until_failure(), second), precision, budget)
    notes = [*shares.notes, *mtsf.notes]
    if exact.obstacle:
        notes.insert(0, f"{exact.obstacle} The results are simulated.")
    if precision < max(shares.error, mtsf.error) < np.inf:
        notes.append(f"Time ran out before the intervals had narrowed to {100 * precision:g}%.")
    return Simulated(method, [*terms.keys, "mtsf"], shares, mtsf, tuple(notes))
