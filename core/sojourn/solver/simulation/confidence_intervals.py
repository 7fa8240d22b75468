"""95% intervals for simulated quantities, and for the measures computed from them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from sojourn.model.compiled import Floats
from sojourn.model.model import Model
from sojourn.solver.measures import Key, all_measures

FEWEST_SIGHTINGS = 30
"""An event seen in fewer runs than this is too rare for the normal approximation."""

UNSEEN = 3.7
"""The mean number of events that goes unseen 2.5% of the time."""


def quantile(runs: int) -> float:
    return float(special.stdtrit(runs - 1, 0.975))


def directions(covariance: Floats, runs: int) -> Floats:
    """Independent shifts [shift, key, ...] of the means, each to the edge of its 95% interval."""
    spread = np.sqrt(np.maximum(np.einsum("...ii->...i", covariance), 0))
    safe = np.where(spread > 0, spread, 1)
    variances, axes = np.linalg.eigh(covariance / safe[..., None] / safe[..., None, :])
    shifts = axes * spread[..., None] * np.sqrt(np.maximum(variances, 0) / runs)[..., None, :]
    return np.asarray(quantile(runs) * shifts.T)


def rare_range(mean: float, sightings: int, unseen: float) -> tuple[float, float]:
    """Poisson limits, widened for events whose sizes vary as exponential ones do."""
    if not sightings:
        return 0.0, unseen
    reach = 2.8 / np.sqrt(sightings)
    return mean / (1 + reach + 36 / sightings**2), mean * (1 + reach + 36 / sightings**2)


def wilson(share: Floats, runs: int) -> tuple[Floats, Floats]:
    """Wilson's interval for a proportion, which has a width even where nothing was seen."""
    square = quantile(runs) ** 2 / runs
    half = np.sqrt(square * share * (1 - share) + square**2 / 4)
    low, high = ((share + square / 2 + sign * half) / (1 + square) for sign in (-1, 1))
    return np.clip(low, 0, share), np.clip(high, share, 1)


def measure_intervals(
    model: Model,
    parameters: Mapping[str, Any],
    keys: Sequence[Key],
    values: Floats,
    shifts: Floats,
    extremes: Sequence[tuple[Floats, Floats]],
) -> dict[str, tuple[Any, Any]]:
    """The effects of `shifts` add in squares (the delta method); those of `extremes`, pairs of other
    values that cannot be ruled out, add in full."""

    def at(point: Floats) -> Floats:
        measures = all_measures(model, parameters, dict(zip(keys, point, strict=True)))
        return np.array(np.broadcast_arrays(*measures.values()), float)

    with np.errstate(all="ignore"):
        centre = at(values)

        def change(point: Floats) -> Floats:
            other = at(point)
            return np.where((other == centre) | (np.isnan(other) & np.isnan(centre)), 0, other - centre)

        half = np.sqrt(sum((change(values + shift) - change(values - shift)) ** 2 for shift in shifts)) / 2
        low, high = centre - half, centre + half
        for pair in extremes:
            changes = [0 * half + change(point) for point in pair]
            low = low + np.minimum(np.minimum(*changes), 0)
            high = high + np.maximum(np.maximum(*changes), 0)
    names = all_measures(model, parameters, dict(zip(keys, values, strict=True)))
    return {name: (low[row], high[row]) for row, name in enumerate(names)}
