"""The normal distribution, cut off at 0 and scaled to 1: S(t) = Φ((mean − t)/sigma)/Φ(mean/sigma)."""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.domains import ANY, POSITIVE
from sojourn.model.distributions.family import Conflict, Family, Formulas, beyond_reach, shape_for
from sojourn.model.distributions.likelihood import FieldEstimate
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample

# Further below 0, what is left is an exponential tail whose moments cancel to few digits.
_LOWEST_SCORE = -20
_NODES, _WEIGHTS = np.array([-(0.6**0.5), 0, 0.6**0.5]) / 2 + 0.5, np.array([5, 8, 5]) / 18


@dataclass(frozen=True)
class Normal(Family):
    mean: float
    sigma: float

    name, title, usual_cv = "normal", "normal", 0.25
    fields = {"mean": ANY, "sigma": POSITIVE}
    meanings = {
        "mean": "The mean before the distribution is cut off at 0",
        "sigma": "The standard deviation before the distribution is cut off at 0",
    }

    @property
    def _log_kept(self) -> float:
        return float(special.log_ndtr(self.mean / self.sigma))

    def _score(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.clip((t - self.mean) / self.sigma, -1e100, 1e100)

    def log_pdf(self, t: Floats) -> Floats:
        return np.asarray(
            -(self._score(t) ** 2) / 2 - np.log(self.sigma * math.sqrt(math.tau)) - self._log_kept
        )

    def log_sf(self, t: Floats) -> Floats:
        return np.asarray(special.log_ndtr(-self._score(t)) - self._log_kept)

    def pdf(self, t: Floats) -> Floats:
        return np.exp(self.log_pdf(t))

    def sf(self, t: Floats) -> Floats:
        return np.exp(self.log_sf(t))

    def cdf(self, t: Floats) -> Floats:
        # Close to 0 the difference would cancel, and Gauss's rule on the density is exact to rounding.
        near = t < 0.03 * self.sigma / (1 + abs(self.mean / self.sigma))
        integral = t * (self.pdf(np.multiply.outer(t, _NODES)) @ _WEIGHTS)
        return np.where(near, integral, -np.expm1(self.log_sf(t)))

    def moments(self) -> tuple[float, float]:
        score = self.mean / self.sigma
        mills = math.sqrt(2 / math.pi) / float(special.erfcx(-score / math.sqrt(2)))
        return self.mean + self.sigma * mills, self.sigma * math.sqrt(max(1 - mills * (score + mills), 0))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        scores = special.ndtri_exp(self._log_kept - random.standard_exponential(size))
        return np.asarray(np.maximum(self.mean - self.sigma * scores, 0))

    @staticmethod
    def mean_formula(fields: Formulas) -> str:
        score = "({mean}/{sigma})".format(**fields)
        mills = f"{math.sqrt(2 / math.pi)!r}*exp(-({score}^2)/2)/erfc(-{score}/sqrt(2))"
        return f"{fields['mean']} + {fields['sigma']}*{mills}"

    @staticmethod
    def with_mean(mean: str, cv: float) -> Formulas:
        if cv > 0.97:
            raise beyond_reach("normal", "at most 0.97 times")
        score = shape_for(cv, lambda score: Normal(score, 1), 101, -8)
        unit_mean = Normal(score, 1).moments()[0]
        return {"mean": f"{score / unit_mean!r}*{mean}", "sigma": f"{1 / unit_mean!r}*{mean}"}

    @classmethod
    def fit(cls, sample: Sample) -> FieldEstimate:
        times = sample.different().everything.times
        times = times[times >= sample.ends.times[0]]
        centre, width = times.mean(), times.std()
        estimate = cls.likelihood(sample).peak(
            lambda shift, log_spread: {"mean": centre + width * shift, "sigma": width * np.exp(log_spread)},
            [[0.0, 0.0]],
            lambda x: np.array([np.exp(x[1]), 1]),
        )
        if estimate.fields["mean"] < _LOWEST_SCORE * estimate.fields["sigma"]:
            raise NoFit("the data do not pin it down.")
        return estimate

    @staticmethod
    def conflict(fields: Formulas) -> Conflict:
        mean, sigma = fields["mean"], fields["sigma"]
        return (
            mean < _LOWEST_SCORE * sigma,
            lambda at: f"its mean ({mean[at]:.10g}) is so far below 0 that the cut leaves next to nothing.",
        )
