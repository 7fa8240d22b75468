"""Maximum likelihood from censored and truncated durations, for any family.

    log L = Σ log f(t) over the durations that ended + Σ log S(t) over those that had not
          + Σ log(S(lower) − S(upper)) over those found ended at an inspection − Σ log S(entry)

The covariance of the estimates is the inverse of the observed information, carried from the search's
coordinates to the fields by the delta method (Meeker and Escobar, Statistical Methods for Reliability
Data, 1998, chapters 2, 8 and 11 and appendix B).
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import Domain
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.maximum_likelihood import NoFit, maximum
from sojourn.model.distributions.sample import Sample

Fields = dict[str, Any]

# The maps from coordinates to linked fields are linear or nearly so, and a wide step keeps their digits.
_STEP = 1e-4


class FieldEstimate(NamedTuple):
    """`covariance` is of the `varying` fields, each through its domain's link. `free` counts for the AIC.

    `domains` are those of fields that the family does not have.
    """

    fields: Fields
    log_likelihood: float
    free: int
    varying: tuple[str, ...] = ()
    covariance: Floats = np.zeros((0, 0))
    domains: Mapping[str, Domain] = {}


def scalars(fields: Mapping[str, Any]) -> dict[str, float]:
    """The fields with their lists taken apart. An item is named like `rates[0]`."""
    return {
        f"{name}[{at}]" if isinstance(content, tuple) else name: value
        for name, content in fields.items()
        for at, value in enumerate(content if isinstance(content, tuple) else [content])
    }


class Likelihood(NamedTuple):
    sample: Sample
    law_of: Callable[..., Law]
    domains: Mapping[str, Domain]

    def logarithm(self, fields: Fields) -> float:
        law, (ended, running) = self.law_of(**fields), (self.sample.ended, self.sample.running)
        total = ended.total(law.log_pdf(ended.times)) + running.total(law.log_sf(running.times))
        if not self.sample.is_right_censored_only:
            (lower, upper, counts), entries = self.sample.inspected, self.sample.entries
            total += float(counts @ _log_chance(law, lower, upper)) - entries.total(law.log_sf(entries.times))
        return total

    def highest(
        self, fields_at: Callable[..., Fields], start: list[float], tolerance: float = 1e-10
    ) -> tuple[list[float], float]:
        """The best coordinates and their log-likelihood, where it has edges and cusps and so no curvature."""
        from scipy import optimize

        def depth(x: Floats) -> float:
            height = self.logarithm(fields_at(*x))
            return -height if math.isfinite(height) else 1e300

        simplex = start + 0.1 * np.vstack([np.zeros(len(start)), np.eye(len(start))])
        options = {"initial_simplex": simplex, "xatol": tolerance, "fatol": tolerance, "maxfev": 2000}
        result = optimize.minimize(depth, start, method="Nelder-Mead", options=options)
        if abs(result.x).max() > 1e3 or result.fun == 1e300:
            raise NoFit("its likelihood has no peak for these data.")
        return result.x.tolist(), -float(result.fun)

    def peak(
        self,
        fields_at: Callable[..., Fields],
        starts: list[list[float]],
        units: Callable[[Floats], Floats] = np.ones_like,
        varying: tuple[str, ...] = (),
    ) -> FieldEstimate:
        """`fields_at` takes the coordinates of the search. All fields vary unless some are named."""
        names = varying or tuple(self.domains)

        def linked(x: Floats) -> Floats:
            values = scalars(fields_at(*x))
            return np.array([self.domains[name.partition("[")[0]].link(values[name]) for name in names])

        best, covariance = maximum(lambda x: self.logarithm(fields_at(*x)), starts, units)
        slopes = (
            np.array([linked(best + h) - linked(best - h) for h in _STEP * np.eye(len(best))]) / _STEP / 2
        )
        fields = {name: np.asarray(value).tolist() for name, value in fields_at(*best).items()}
        fields = {name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()}
        return FieldEstimate(fields, self.logarithm(fields), len(best), names, slopes.T @ covariance @ slopes)

    def by_location_and_spread(
        self, fields_at: Callable[[float, float], Fields], of_mean: bool = False
    ) -> FieldEstimate:
        """Searches a location on the axis of log(t), and the logarithm of a spread there.

        Those two are nearly independent, and free of the unit. `of_mean` says that the location is log(mean).
        """
        sample = self.sample.positive().different()
        logs = np.log(sample.everything.times[sample.everything.times >= sample.ends.times[0]])
        width = math.log(logs.std())

        def searched(location: float, log_spread: float) -> Fields:
            return fields_at(location, np.exp(log_spread))

        def height(x: list[float]) -> float:
            return float(np.nan_to_num(self.logarithm(searched(*x)), nan=-np.inf))

        start = max([logs.mean(), width], [logs.max(), width], [math.log(sample.mean), 0.0], key=height)
        return self.peak(
            searched, [start], lambda x: np.array([np.exp(min(x[1], 0) if of_mean else x[1]), 1])
        )


def _log_chance(law: Law, lower: Floats, upper: Floats) -> Floats:
    """Of ending between the two ages, from whichever tail keeps its digits."""
    begun, start = lower > 0, np.where(lower > 0, lower, upper)
    by_upper, log_reached = law.cdf(upper), np.where(begun, law.log_sf(start), 0)
    late = log_reached + np.log(-np.expm1(law.log_sf(upper) - log_reached))
    return np.where(by_upper < 0.5, np.log(by_upper - begun * law.cdf(start)), late)
