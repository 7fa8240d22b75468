"""Maximum likelihood for the families that have a location and a spread on a logarithmic axis.

The search is over that location and the logarithm of the spread. Those two are nearly independent,
and free of the unit of time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from sojourn.model.compiled import Floats
from sojourn.study.fitting.estimate import Estimate, Fields, require_different, require_positive
from sojourn.study.fitting.maximum_likelihood import maximum
from sojourn.study.fitting.sample import Sample

_LOG_ROOT_TAU = math.log(math.tau) / 2

_Logs = Callable[[Floats, float], Floats]


class _Shifted:
    """A family in which log(duration) - location has a law that depends on the spread alone."""

    def __init__(self, sample: Sample, log_density: _Logs, log_survival: _Logs) -> None:
        require_positive(sample)
        require_different(sample)
        self.sample, self.log_density, self.log_survival = sample, log_density, log_survival
        self.reference = float(np.median(sample.ended.times))
        self.ended = np.log(sample.ended.times / self.reference)
        self.running = np.log(sample.running.times / self.reference)
        self.jacobian = sample.ended.total(np.log(sample.ended.times))

    def height(self, x: Floats) -> float:
        location, spread = x[0], np.exp(x[1])
        densities = self.sample.ended.total(self.log_density(self.ended - location, spread))
        return densities + self.sample.running.total(self.log_survival(self.running - location, spread))

    def log_mean(self) -> float:
        return math.log(self.sample.exposure / self.sample.ended.total() / self.reference)

    def peak(self, names: tuple[str, str], slopes: list[list[float]], of_mean: bool = False) -> "_Peak":
        """`slopes` are the derivatives of the named quantities by location and log(spread)."""
        logs = np.concatenate([self.ended, self.running[self.running > self.ended[0]]])
        width = math.log(logs.std())
        starts = [[logs.mean(), width], [logs.max(), width], [self.log_mean(), 0.0]]
        start = max(starts, key=lambda x: np.nan_to_num(self.height(np.array(x)), nan=-np.inf))

        def units(x: Floats) -> Floats:
            return np.array([np.exp(min(x[1], 0) if of_mean else x[1]), 1])

        best, covariance = maximum(self.height, [start], units)
        covariance = np.array(slopes) @ covariance @ np.array(slopes).T
        estimate = Estimate({}, self.height(best) - self.jacobian, 2, names, covariance)
        return _Peak(best[0] + math.log(self.reference), float(np.exp(best[1])), estimate)


class _Peak(NamedTuple):
    location: float
    spread: float
    estimate: Estimate

    def with_fields(self, *values: float) -> Estimate:
        return self.estimate._replace(
            fields=dict(zip(self.estimate.varying, map(float, values), strict=True))
        )


def weibull(sample: Sample) -> Estimate:
    family = _Shifted(sample, lambda u, s: u / s - np.exp(u / s) - np.log(s), lambda u, s: -np.exp(u / s))
    peak = family.peak(("shape", "scale"), [[0, -1], [1, 0]])
    return peak.with_fields(1 / peak.spread, np.exp(peak.location))


def lognormal(sample: Sample) -> Estimate:
    family = _Shifted(
        sample,
        lambda u, s: -((u / s) ** 2) / 2 - np.log(s) - _LOG_ROOT_TAU,
        lambda u, s: special.log_ndtr(-u / s),
    )
    peak = family.peak(("mu", "sigma"), [[1, 0], [0, 1]])
    return peak.with_fields(peak.location, peak.spread)


def _gamma_density(u: Floats, spread: float) -> Floats:
    k = spread**-2
    # Stirling's series: the plain form subtracts numbers of size k log k.
    stirling = np.log(k) / 2 - _LOG_ROOT_TAU - 1 / (12 * k) + 1 / (360 * k**3) - 1 / (1260 * k**5)
    return np.asarray(
        k * (u - np.expm1(u)) + (stirling if k > 100 else k * np.log(k) - k - special.gammaln(k))
    )


def _gamma_survival(u: Floats, spread: float) -> Floats:
    return np.asarray(np.log(special.gammaincc(spread**-2, spread**-2 * np.exp(u))))


def gamma(sample: Sample) -> Estimate:
    peak = _Shifted(sample, _gamma_density, _gamma_survival).peak(
        ("shape", "rate"), [[0, -2], [-1, -2]], True
    )
    return peak.with_fields(peak.spread**-2, peak.spread**-2 * np.exp(-peak.location))


def erlang(sample: Sample) -> Estimate:
    """The better of the two whole shapes around the gamma's. The rate's variance is for that shape."""
    free = gamma(sample).fields
    shape, rate = np.array([free["shape"], free["rate"]])
    family = _Shifted(sample, _gamma_density, _gamma_survival)

    def with_stages(stages: int) -> Estimate:
        def height(x: Floats) -> float:
            return family.height(np.array([x[0], -math.log(stages) / 2]))

        starts = [[math.log(shape / rate / family.reference)], [family.log_mean()]]
        best, covariance = maximum(height, starts, lambda x: np.array([stages**-0.5]))
        fields: Fields = {"shape": stages, "rate": float(stages * np.exp(-best[0]) / family.reference)}
        return Estimate(fields, height(best) - family.jacobian, 2, ("rate",), covariance)

    estimates = map(with_stages, {max(math.floor(shape), 1), math.ceil(shape)})
    return max(estimates, key=lambda estimate: estimate.log_likelihood)


def _inverse_gaussian_density(u: Floats, spread: float) -> Floats:
    return np.asarray(-2 * (np.sinh(u / 2) / spread) ** 2 - u / 2 - np.log(spread) - _LOG_ROOT_TAU)


def _inverse_gaussian_survival(u: Floats, spread: float) -> Floats:
    below, above = math.sqrt(2) * np.sinh(u / 2) / spread, math.sqrt(2) * np.cosh(u / 2) / spread
    late = np.log((special.erfcx(abs(below)) - special.erfcx(above)) / 2) - below**2
    early = np.log((special.erfc(below) - np.exp(-(below**2)) * special.erfcx(above)) / 2)
    return np.asarray(np.where(below > 0, late, early))


def inverse_gaussian(sample: Sample) -> Estimate:
    family = _Shifted(sample, _inverse_gaussian_density, _inverse_gaussian_survival)
    if not len(sample.running.times):
        # The closed form holds where very skewed data leave the peak too flat to be searched for.
        count, mean = sample.ended.total(), sample.exposure / sample.ended.total()
        ratios = sample.ended.times / mean
        variance = sample.ended.total((ratios - 1) ** 2 / ratios) / count
        height = family.height(np.array([family.log_mean(), math.log(variance) / 2])) - family.jacobian
        covariance = np.diag([variance / count, 2 / count])
        return Estimate({"mean": mean, "shape": mean / variance}, height, 2, ("mean", "shape"), covariance)
    peak = family.peak(("mean", "shape"), [[1, 0], [1, -2]], True)
    return peak.with_fields(np.exp(peak.location), np.exp(peak.location) / peak.spread**2)
