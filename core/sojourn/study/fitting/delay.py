"""A family fitted together with a delay, as in the three-parameter Weibull distribution.

The profile likelihood P(d) is the greatest log-likelihood with the delay d. It may rise without bound as d
nears the first end, so the estimate is its highest local peak (Smith, Biometrika 72, 1985). With θ(d) the
other estimates, var(d) = −1/P″, cov(θ, d) = θ′·var(d), and cov(θ) gains θ′·θ′ᵀ·var(d).
"""

import math
from functools import cache

import numpy as np
from scipy import optimize, special

from sojourn.model.arrays import Floats
from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.family import Family
from sojourn.model.distributions.likelihood import FieldEstimate, scalars
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample

# The delay is searched, and has its interval, on the logit of its share of the first end.
_LOGITS = np.arange(-6.0, 15.0)
_STEP = 0.01


def fit_with_delay(family: type[Family], sample: Sample) -> FieldEstimate:
    first = sample.positive().different().first_end

    @cache
    def given(logit: float) -> FieldEstimate:
        delay = float(first * special.expit(logit))
        try:
            estimate = family.fit(sample.after(delay))
        except NoFit:
            return FieldEstimate({}, -math.inf, 0)
        return estimate._replace(fields={**estimate.fields, "delay": delay}, free=estimate.free + 1)

    def height(logit: float) -> float:
        return given(logit).log_likelihood

    def linked(logit: float, names: tuple[str, ...]) -> Floats:
        values = scalars(given(logit).fields)
        return np.array([family.fields[name.partition("[")[0]].link(values[name]) for name in names])

    heights = np.array([height(logit) for logit in _LOGITS])
    rises = np.diff(heights)
    peaks = np.flatnonzero((rises[:-1] > 1e-7) & (rises[1:] < 0) & np.isfinite(rises[:-1] - rises[1:])) + 1
    peaks = peaks[heights[peaks] > height(-math.inf)]
    if not len(peaks):
        if not heights[np.isfinite(heights)][-1:].max(initial=-math.inf) > height(-math.inf):
            raise NoFit("the data show none.")
        # A density that starts with a jump, as the exponential does, is likeliest at the very edge.
        if len(sample.inspected.counts) or not math.isclose(height(math.inf), heights[-1], abs_tol=0.1):
            raise NoFit("the likelihood only rises as the delay nears the shortest duration.")
        return given(math.inf)
    near = _LOGITS[peaks[np.argmax(heights[peaks])]]
    best = optimize.minimize_scalar(
        lambda x: -height(x), bounds=(near - 1, near + 1), options={"xatol": 1e-6}
    ).x
    estimate, bend = given(best), height(best - _STEP) - 2 * height(best) + height(best + _STEP)
    if not -math.inf < bend < 0:
        raise NoFit("the data do not pin it down.")
    names = estimate.varying
    slopes = np.append((linked(best + _STEP, names) - linked(best - _STEP, names)) / (2 * _STEP), 1)
    domain = NOT_NEGATIVE._replace(
        link=lambda delay: special.logit(delay / first), unlink=lambda logit: first * special.expit(logit)
    )
    return estimate._replace(
        varying=(*names, "delay"),
        covariance=np.pad(estimate.covariance, (0, 1)) - np.outer(slopes, slopes) * _STEP**2 / bend,
        domains={"delay": domain},
    )
