"""Laws moved along the axis of time: with a delay before them, or with some of their time already used."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.distributions.laws import Law

_TINY = 1e-300
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Delayed(Law):
    """X + delay."""

    law: Law
    delay: float

    def _since(self, t: Floats) -> Floats:
        return np.maximum(t - self.delay, _TINY)

    def pdf(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.where(t > self.delay, self.law.pdf(self._since(t)), 0.0)

    def sf(self, t: Floats) -> Floats:
        return np.where(t >= self.delay, self.law.sf(self._since(t)), 1.0)

    def cdf(self, t: Floats) -> Floats:
        return np.where(t >= self.delay, self.law.cdf(self._since(t)), 0.0)

    def moments(self) -> tuple[float, float]:
        mean, deviation = self.law.moments()
        return mean + self.delay, deviation

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self.law.sample(random, size) + self.delay

    @property
    def atoms(self) -> dict[float, float]:
        return {time + self.delay: chance for time, chance in self.law.atoms.items()}

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(time + self.delay for time in (0.0,) * (not self.atoms) + self.law.breaks)

    @property
    def longest(self) -> float:
        return self.law.longest + self.delay


@dataclass(frozen=True)
class Residual(Law):
    """X − age, given X > age: S(t) = S_X(age + t)/S_X(age)."""

    law: Law
    age: float

    @cached_property
    def _log_survived(self) -> float:
        return float(self.law.log_sf(np.array([self.age]))[0])

    def pdf(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.exp(self.law.log_pdf(self.age + t) - self._log_survived)

    def sf(self, t: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.minimum(np.exp(self.law.log_sf(self.age + t) - self._log_survived), 1)

    def cdf(self, t: Floats) -> Floats:
        # A difference of survivals loses the digits of a short time; the density's integral keeps them.
        ended = 1 - self.sf(t)
        smooth = min([self.age / 4, *(time for time in self.breaks if time > 0)])
        short = (t < smooth) & (ended < 1e-3)
        ended[short] = t[short] * (self.pdf(t[short][:, None] * (_NODES + 1) / 2) @ _WEIGHTS) / 2
        return ended

    def _ending_at(self, survival: Floats) -> Floats:
        """The inverse of `sf`, by bisection on the logarithm of the time."""
        low, high = np.full((2, len(survival)), np.log(self.age)) + np.array([[-40.0], [90.0]])
        for _ in range(48):
            middle = (low + high) / 2
            later = self.sf(np.exp(middle)) > survival
            low, high = np.where(later, middle, low), np.where(later, high, middle)
        return np.asarray(np.exp(high))

    def moments(self) -> tuple[float, float]:
        return self._moments

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """E X = ∫S and E X² = 2∫t·S, on panels over each of which the survival falls by a like step."""
        levels = np.r_[1 - np.geomspace(1e-9, 0.4, 30), np.geomspace(0.5, 1e-40, 130)]
        edges = np.unique(np.r_[0, self._ending_at(levels), self.breaks])
        halves = np.diff(edges)[:, None] / 2
        times = edges[:-1, None] + halves * (_NODES + 1)
        areas = self.sf(times) * halves * _WEIGHTS
        mean, (whole_mean, whole_deviation) = float(areas.sum()), self.law.moments()
        deviation = float(np.sqrt(max(2 * (areas * times).sum() - mean * mean, 0)))
        return mean if np.isfinite(whole_mean) else np.inf, deviation if np.isfinite(
            whole_deviation
        ) else np.inf

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self._ending_at(random.random(size))

    @property
    def breaks(self) -> tuple[float, ...]:
        return tuple(time - self.age for time in self.law.breaks if time > self.age)

    @property
    def longest(self) -> float:
        return self.law.longest - self.age


def shifted(law: Law, delay: float = 0.0, age: float = 0.0) -> Law:
    """What is left of law + delay at an age that it can reach. Atoms stay atoms."""
    from sojourn.model.distributions.families.empirical import Empirical

    if delay == age:
        return law
    if isinstance(law, Empirical):
        return Empirical(tuple(time + delay - age for time in law.samples if time + delay >= age))
    return Delayed(law, delay - age) if delay > age else Residual(law, age - delay)
