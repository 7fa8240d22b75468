"""The survival curve that the durations give by themselves."""

from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.sample import Sample
from sojourn.model.spreads import SCORE_95


class SurvivalCurve(NamedTuple):
    """Steps: each value holds from its time to the next. `low` and `high` bound it at 95%."""

    times: Floats
    survival: Floats
    low: Floats
    high: Floats


def kaplan_meier(sample: Sample) -> SurvivalCurve:
    """The product-limit estimate, with Greenwood's variance on the scale log(-log S)."""
    (times, ended), running = sample.ended, sample.running
    # One that is censored at the very time of an end was still at risk then.
    later = np.append(np.cumsum(running.counts[::-1])[::-1], 0)[np.searchsorted(running.times, times)]
    at_risk = np.cumsum(ended[::-1])[::-1] + later
    survival = np.cumprod(1 - ended / at_risk)
    with np.errstate(all="ignore"):
        spread = np.sqrt(np.cumsum(ended / (at_risk * (at_risk - ended)))) / -np.log(survival)
        low, high = (np.nan_to_num(survival ** np.exp(sign * SCORE_95 * spread)) for sign in (1, -1))
    steps = [np.concatenate([[1], values, values[-1:]]) for values in (survival, low, high)]
    return SurvivalCurve(np.concatenate([[0], times, [sample.everything.times.max()]]), *steps)
