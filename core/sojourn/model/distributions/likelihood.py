"""Maximum likelihood from right-censored durations, for any family.

    log L = Σ log f(t) over the durations that ended + Σ log S(t) over those that had not

The covariance of the estimates is the inverse of the observed information, carried from the search's
coordinates to the fields by the delta method (Meeker and Escobar, Statistical Methods for Reliability
Data, 1998, chapter 8 and appendix B).
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import Domain
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.maximum_likelihood import maximum
from sojourn.model.distributions.sample import Sample

Fields = dict[str, Any]

# The maps from coordinates to linked fields are linear or nearly so, and a wide step keeps their digits.
_STEP = 1e-4


class FieldEstimate(NamedTuple):
    """`covariance` is of the `varying` fields, each through its domain's link. `free` counts for the AIC."""

    fields: Fields
    log_likelihood: float
    free: int
    varying: tuple[str, ...] = ()
    covariance: Floats = np.zeros((0, 0))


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
        return ended.total(law.log_pdf(ended.times)) + running.total(law.log_sf(running.times))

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
        logs = np.log(sample.everything.times[sample.everything.times >= sample.ended.times[0]])
        width = math.log(logs.std())

        def searched(location: float, log_spread: float) -> Fields:
            return fields_at(location, np.exp(log_spread))

        def height(x: list[float]) -> float:
            return float(np.nan_to_num(self.logarithm(searched(*x)), nan=-np.inf))

        start = max([logs.mean(), width], [logs.max(), width], [math.log(sample.mean), 0.0], key=height)
        return self.peak(
            searched, [start], lambda x: np.array([np.exp(min(x[1], 0) if of_mean else x[1]), 1])
        )
