"""The survival curve that the durations give by themselves: Kaplan and Meier's, or Turnbull's."""

from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.sample import Durations, Sample
from sojourn.model.spreads import SCORE_95

_SETTLED = 1e-10
_MOST_WORK = 3e6


class SurvivalCurve(NamedTuple):
    """The survival falls to each value between `starts` and `times`, and holds it until the next start.

    `low` and `high` bound it at 95%, and are NaN where the method has no band.
    """

    method: str
    starts: Floats
    times: Floats
    survival: Floats
    low: Floats
    high: Floats


def survival_curve(sample: Sample) -> SurvivalCurve:
    return turnbull(sample) if len(sample.inspected.counts) else kaplan_meier(sample)


def _from(durations: Durations, ages: Floats) -> Floats:
    """How many are at least each age."""
    return np.append(np.cumsum(durations.counts[::-1])[::-1], 0)[np.searchsorted(durations.times, ages)]


def kaplan_meier(sample: Sample) -> SurvivalCurve:
    """The product-limit estimate, with Greenwood's variance on the scale log(-log S)."""
    times, ended = sample.ended
    # One that is censored at the very time of an end was still at risk then; one that enters then was not.
    at_risk = _from(sample.everything, times) - _from(sample.entries, times)
    survival: Floats = np.cumprod(1 - ended / at_risk, dtype=float)
    with np.errstate(all="ignore"):
        spread = np.sqrt(np.cumsum(ended / (at_risk * (at_risk - ended)))) / -np.log(survival)
        low, high = (np.nan_to_num(survival ** np.exp(sign * SCORE_95 * spread)) for sign in (1, -1))
    return SurvivalCurve("Kaplan–Meier", times, times, survival, low, high)


def turnbull(sample: Sample) -> SurvivalCurve:
    """The self-consistent estimate (Turnbull, JRSS B 38, 1976), as EM steps on the hazard of each cell.

    Only a cell from a lower bound to the next upper bound or entry can hold mass. Each step shares every
    duration among its cells, and sets a cell's hazard to its expected ends over those at risk in it.
    Each pair of steps is extrapolated (SQUAREM: Varadhan and Roland, Scand. J. Statist. 35, 2008).
    """
    ended, running, entries = sample.ended, sample.running, sample.entries
    lower = np.concatenate([np.nextafter(ended.times, -1), running.times, sample.inspected.lower])
    upper = np.concatenate([ended.times, np.full(len(running.times), np.inf), sample.inspected.upper])
    counts = np.concatenate([ended.counts, running.counts, sample.inspected.counts])
    bounds = np.unique(np.concatenate([lower, upper, entries.times]))
    is_cell = np.isin(bounds[:-1], lower) & np.isin(bounds[1:], np.append(upper, entries.times))
    starts, ends = bounds[:-1][is_cell], bounds[1:][is_cell]
    first, beyond, size = np.searchsorted(starts, lower), np.searchsorted(ends, upper, "right"), len(ends) + 1
    unseen = _from(entries, ends)

    def step(hazard: Floats) -> Floats:
        survival = np.append(1, np.cumprod(1 - hazard))
        weights = counts / np.maximum(survival[first] - survival[beyond], 1e-300)
        covering = np.cumsum(np.bincount(first, weights, size) - np.bincount(beyond, weights, size))[:-1]
        expected = survival[:-1] * hazard * covering
        at_risk = np.maximum(np.cumsum(expected[::-1])[::-1] - unseen, 1e-300)
        # Held just below 1, so that those who enter after everyone else has ended keep a chance.
        return np.asarray(np.clip(expected / at_risk, 0, 1 - 1e-12))

    hazard = step(1 / np.arange(size - 1.0, 0, -1).clip(2))
    for _ in range(max(int(_MOST_WORK / (len(counts) + 1000)), 100)):
        twice = step(once := step(hazard))
        move, bend = once - hazard, twice - 2 * once + hazard
        if abs(move).max() < _SETTLED or not bend.any():
            break
        stride = max(float(np.linalg.norm(move) / np.linalg.norm(bend)), 1)
        # A hazard that reached 0 or 1 could never leave it.
        leap = np.clip(hazard + 2 * stride * move + stride**2 * bend, twice / 2, (1 + twice) / 2)
        hazard = step(leap)
    survival = np.append(1, np.cumprod(1 - hazard))
    kept = np.isfinite(ends) & (-np.diff(survival) > 1e-7)
    no_band = np.full(kept.sum(), np.nan)
    return SurvivalCurve(
        "Turnbull", starts[kept].clip(0), ends[kept], survival[1:][kept].round(11), no_band, no_band
    )
