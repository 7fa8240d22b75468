"""What the uncertainty of the parameters does to the measures."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.model.spreads import SCORE_95
from sojourn.model.uncertainty import sample_parameters, uncertain_parameters
from sojourn.solver.batch import solve_many
from sojourn.solver.results import Interval
from sojourn.study.cost import cost_at
from sojourn.study.sweep import nowhere_valid, with_standard

SEED = 1
FEWEST_SAMPLES = 20


@dataclass(frozen=True)
class Uncertainty(ShownInNotebook):
    """`samples` holds each measure's value for every valid draw, and `parameters` the draws.

    `intervals` holds the middle 95% of each measure's values. `notes` are warnings that must be
    shown with the numbers.
    """

    parameters: Mapping[str, Floats]
    samples: Mapping[str, Floats]
    medians: Mapping[str, float]
    intervals: Mapping[str, Interval]
    notes: tuple[str, ...]

    def chance_below(self, measure: str, target: float = 0.0) -> float:
        """The share of draws in which the measure is below the target, as a profit is below zero."""
        values = _defined(self.samples[measure])
        return float(np.mean(values < target)) if len(values) else math.nan


def uncertainty(
    model: Model,
    *,
    samples: int | None = None,
    seed: int = SEED,
    also: Sequence[str] = (),
    progress: Progress = quietly,
) -> Uncertainty:
    """Solve a model for many draws of its uncertain parameters.

    Args:
        model: A model whose `uncertainty` says how well some parameters are known.
        samples: The number of draws. By default, as many as the model's cost allows.
        seed: The same seed gives the same draws.
        also: Standard measures to add, such as "mtbf".
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> from dataclasses import replace
        >>> vague = replace(unit, uncertainty={"lam": {"distribution": "uniform", "low": 0.01, "high": 0.03}})
        >>> round(sojourn.uncertainty(vague).medians["mtsf"])
        50
    """
    if not model.uncertainty:
        raise ModelError(
            "No parameter is uncertain yet. Give one a range or a distribution, or fit it to data."
        )
    if seed < 0:
        raise ModelError(f"The seed must be 0 or more, not {seed}.")
    names = with_standard(model, also)
    if samples is None:
        samples = cost_at(model, sample_parameters(model, 5, seed), names).pick(20_000, 1000, 60)
    if not FEWEST_SAMPLES <= samples <= limits.SWEEP_POINTS:
        raise ModelError(f"The number of samples must be from {FEWEST_SAMPLES} to {limits.SWEEP_POINTS:,}.")
    draws = sample_parameters(model, samples, seed)
    batch = solve_many(model, draws, names, progress=progress)
    valid = np.delete(np.arange(samples), list(batch.faults))
    notes = list(batch.notes)
    if batch.faults:
        reason = next(iter(batch.faults.values()))
        if not len(valid):
            raise nowhere_valid(reason)
        notes.append(
            f"{len(batch.faults):,} of {samples:,} draws make the model invalid and are left out. {reason}"
        )
    if batch.intervals:
        notes.append("Each draw is simulated, and that noise widens the intervals.")
    if len(valid) < 400:
        notes.append(f"With {len(valid)} draws, the ends of the intervals are rough.")
    values = {name: column[valid] for name, column in batch.values.items()}
    for name, drawn in values.items():
        if undefined := int(np.isnan(drawn).sum()):
            notes.append(f"{name} is undefined in {undefined:,} draws, which are left out of its interval.")
    quantiles = {name: _quantiles(column) for name, column in values.items()}
    return Uncertainty(
        parameters={name: draws[name][valid] for name in uncertain_parameters(model)},
        samples=values,
        medians={name: median for name, (_, median, _) in quantiles.items()},
        intervals={name: (low, high) for name, (low, _, high) in quantiles.items()},
        notes=tuple(notes),
    )


def chance_interval(chance: float, count: int) -> Interval:
    """Wilson's 95% interval of a chance that was estimated from `count` draws."""
    weight = SCORE_95**2 / count
    middle = (chance + weight / 2) / (1 + weight)
    half = math.sqrt(weight * chance * (1 - chance) + weight * weight / 4) / (1 + weight)
    return max(0.0, middle - half), min(1.0, middle + half)


def _defined(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _quantiles(values: Floats) -> list[float]:
    """Draws themselves, since there is nothing between a finite and an infinite one."""
    values = _defined(values)
    if not len(values):
        return [math.nan] * 3
    return [float(level) for level in np.quantile(values, [0.025, 0.5, 0.975], method="inverted_cdf")]
