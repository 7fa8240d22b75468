"""Maximum likelihood for each family, from right-censored durations.

The likelihood is the product of the density at each ended duration and the survival at each
censored one. Each estimator is named like its family.
"""

import math

import numpy as np
from scipy import optimize, special

from sojourn.model.compiled import Floats
from sojourn.study.fitting.estimate import Estimate, Fields, require_different, require_positive
from sojourn.study.fitting.location_spread import erlang, gamma, inverse_gaussian, lognormal, weibull
from sojourn.study.fitting.maximum_likelihood import NoFit, maximum
from sojourn.study.fitting.sample import Sample


def exponential(sample: Sample) -> Estimate:
    ended = sample.ended.total()
    rate = ended / sample.exposure
    return Estimate({"rate": rate}, ended * (math.log(rate) - 1), 1, ("rate",), np.array([[1 / ended]]))


def rayleigh(sample: Sample) -> Estimate:
    require_positive(sample)
    ended, everything = sample.ended.total(), sample.everything
    variance = everything.total(everything.times**2) / (2 * ended)
    height = sample.ended.total(np.log(sample.ended.times)) - ended * (math.log(variance) + 1)
    return Estimate({"sigma": math.sqrt(variance)}, height, 1, ("sigma",), np.array([[0.25 / ended]]))


def lindley(sample: Sample) -> Estimate:
    ended, running, exposure = sample.ended, sample.running, sample.exposure

    def height(x: Floats) -> float:
        theta = np.exp(x[0])
        densities = ended.total(2 * x[0] - np.log1p(theta) + np.log1p(ended.times))
        return float(
            densities + running.total(np.log1p(theta / (1 + theta) * running.times)) - theta * exposure
        )

    best, covariance = maximum(height, [[math.log(ended.total() / exposure)]], np.ones_like)
    return Estimate({"theta": math.exp(best[0])}, height(best), 1, ("theta",), covariance)


def hyperexponential(sample: Sample) -> Estimate:
    """Two branches, the faster first."""
    require_positive(sample)
    require_different(sample)
    ended, running = sample.ended, sample.running
    mean = sample.exposure / ended.total()

    def height(x: Floats) -> float:
        weights, rates = special.log_expit([x[0], -x[0]]), np.exp(x[1:]) / mean
        densities = np.logaddexp(*((weights + x[1:])[:, None] - np.outer(rates, ended.times)))
        return ended.total(densities) + running.total(
            np.logaddexp(*(weights[:, None] - np.outer(rates, running.times)))
        )

    shortest = math.log(mean / np.quantile(ended.times, 0.1))
    starts = [[0.0, 1, -0.5], [2.0, 0.5, -2], [-2.0, shortest + 1, 0]]
    try:
        best, covariance = maximum(height, starts, np.ones_like)
    except NoFit:
        raise NoFit("the data show no second branch.") from None
    if best[1] < best[2]:
        swap = np.array([[-1.0, 0, 0], [0, 0, 1], [0, 1, 0]])
        best, covariance = swap @ best, swap @ covariance @ swap
    fields: Fields = {
        "probabilities": tuple(special.expit([best[0], -best[0]]).tolist()),
        "rates": tuple((np.exp(best[1:]) / mean).tolist()),
    }
    varying = ("probabilities[0]", "rates[0]", "rates[1]")
    return Estimate(fields, height(best) - ended.total() * math.log(mean), 3, varying, covariance)


def uniform(sample: Sample) -> Estimate:
    require_different(sample)
    low, high = sample.ended.times[0], sample.ended.times[-1]
    beyond = sample.running.times > low
    ages, counts = sample.running.times[beyond] - low, sample.running.counts[beyond]
    ended, width = sample.ended.total(), high - low
    if len(ages):
        # The share of the width that the oldest has used up; the likelihood rises with the width until here.
        def slope(share: float) -> float:
            return float(counts @ (ages * share / (ages[-1] - ages * share)) - ended)

        width = max(width, ages[-1] / optimize.brentq(slope, 0, 1 - 1e-12, xtol=1e-15))
    height = counts @ np.log1p(-ages / width) - ended * math.log(width)
    return Estimate({"low": float(low), "high": float(low + width)}, float(height), 2)


def deterministic(sample: Sample) -> Estimate:
    if sample.everything.times.max() > sample.ended.times[0]:
        raise NoFit("the durations differ.")
    return Estimate({"value": float(sample.ended.times[0])}, math.nan, 1)


def empirical(sample: Sample) -> Estimate:
    if len(sample.running.times):
        raise NoFit("it cannot hold durations that had not ended.")
    samples = np.repeat(sample.ended.times, sample.ended.counts.astype(int))
    return Estimate({"samples": tuple(samples.tolist())}, math.nan, len(samples))


RANKED = (
    exponential,
    weibull,
    lognormal,
    gamma,
    erlang,
    rayleigh,
    inverse_gaussian,
    lindley,
    hyperexponential,
)
UNRANKED = (uniform, deterministic, empirical)
"""The AIC does not hold for these: they have no density, or one whose ends are the data's own."""
