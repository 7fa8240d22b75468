"""Mixtures of gamma distributions, of which the hyperexponential and Lindley families are made."""

import math
from dataclasses import dataclass

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.families.gamma import Gamma
from sojourn.model.distributions.family import Family


@dataclass(frozen=True)
class GammaMixture(Family):
    """Each part has its probability."""

    parts: tuple[tuple[float, Gamma], ...]

    def pdf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.pdf(t) for weight, part in self.parts))

    def sf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.sf(t) for weight, part in self.parts))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.cdf(t) for weight, part in self.parts))

    def log_pdf(self, t: Floats) -> Floats:
        return np.asarray(np.logaddexp.reduce([np.log(w) + part.log_pdf(t) for w, part in self.parts]))

    def log_sf(self, t: Floats) -> Floats:
        return np.asarray(np.logaddexp.reduce([np.log(w) + part.log_sf(t) for w, part in self.parts]))

    def moments(self) -> tuple[float, float]:
        each = [(weight, *part.moments()) for weight, part in self.parts]
        mean = sum(weight * centre for weight, centre, _ in each)
        return mean, math.hypot(*(math.sqrt(w) * math.hypot(sd, centre - mean) for w, centre, sd in each))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        weights, shapes, rates = np.array([(w, part.shape, part.rate) for w, part in self.parts]).T
        chosen = np.searchsorted(np.cumsum(weights)[:-1], random.random(size), side="right")
        return np.asarray(random.standard_gamma(shapes[chosen]) / rates[chosen])
