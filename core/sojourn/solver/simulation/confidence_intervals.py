"""95% intervals for simulated quantities."""

import numpy as np
from scipy import special

from sojourn.model.compiled import Floats
from sojourn.solver.quantities import Known
from sojourn.solver.terms import Terms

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


def wilson(share: Floats, runs: int) -> tuple[Floats, Floats]:
    """Wilson's interval for a proportion, which has a width even where nothing was seen."""
    square = quantile(runs) ** 2 / runs
    half = np.sqrt(square * share * (1 - share) + square**2 / 4)
    low, high = ((share + square / 2 + sign * half) / (1 + square) for sign in (-1, 1))
    return np.clip(low, 0, share), np.clip(high, share, 1)


def rare_extremes(
    terms: Terms, means: Floats, sightings: Floats, unseen: Floats
) -> list[tuple[Known, Known]]:
    """For each key that few runs saw, the values that cannot be ruled out. The arrays are [key, column], and
    `unseen` is what one event would add to a mean."""
    extremes = []
    for row in np.flatnonzero(((sightings < FEWEST_SIGHTINGS) & (unseen > 0)).any(axis=1)).tolist():
        seen, mean = np.maximum(sightings[row], 1), means[row]
        # Poisson limits for events whose sizes vary as exponential ones do: 2.8 is 1.96·√2, and the
        # second term was fitted to the exact limits for one to five events.
        factor = np.where(seen < FEWEST_SIGHTINGS, 1 + 2.8 / np.sqrt(seen) + 36 / seen**2, 1)
        high = np.where(sightings[row] > 0, mean * factor, UNSEEN * unseen[row])
        extremes.append((terms.moved(row, mean / factor), terms.moved(row, high)))
    return extremes
