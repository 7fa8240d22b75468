"""Distributions with their numbers filled in.

Survival and distribution functions are each computed directly, never as one minus the other,
so both keep their relative accuracy far into the tails. Times passed in must be above 0.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from sojourn.model.compiled import Floats


class Law(ABC):
    """The distribution of an activity's duration."""

    @abstractmethod
    def pdf(self, t: Floats) -> Floats:
        """The density; zero where all the mass is in `atoms`."""

    @abstractmethod
    def sf(self, t: Floats) -> Floats:
        """The chance of lasting longer than t."""

    @abstractmethod
    def cdf(self, t: Floats) -> Floats:
        """The chance of having ended by t."""

    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""

    @abstractmethod
    def sample(self, random: np.random.Generator, size: int) -> Floats:
        """Independent draws."""

    @property
    def atoms(self) -> dict[float, float]:
        """The durations that have a positive probability of their own."""
        return {}

    @property
    def breaks(self) -> tuple[float, ...]:
        """The times at which the survival function jumps or bends."""
        return tuple(self.atoms)


@dataclass(frozen=True)
class Gamma(Law):
    shape: float
    rate: float

    def pdf(self, t: Floats) -> Floats:
        x, k = self.rate * t, self.shape
        if k < 100:
            return np.asarray(self.rate * np.exp(special.xlogy(k - 1, x) - x - special.gammaln(k)))
        # Stirling's form: the plain one subtracts numbers of size k log k.
        correction = 1 / (12 * k) - 1 / (360 * k**3) + 1 / (1260 * k**5)
        ratio = x / k
        return np.asarray(
            math.sqrt(k / math.tau) / t * np.exp(k * (np.log(ratio) - (ratio - 1)) - correction)
        )

    def sf(self, t: Floats) -> Floats:
        return np.asarray(special.gammaincc(self.shape, self.rate * t))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(special.gammainc(self.shape, self.rate * t))

    def moments(self) -> tuple[float, float]:
        if self.rate == 0:
            return math.inf, math.inf
        return self.shape / self.rate, math.sqrt(self.shape) / self.rate

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.standard_gamma(self.shape, size) / self.rate


@dataclass(frozen=True)
class Weibull(Law):
    shape: float
    scale: float

    def _hazard_so_far(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.minimum((t / self.scale) ** self.shape, 1e4)

    def pdf(self, t: Floats) -> Floats:
        hazard = self._hazard_so_far(t)
        return self.shape * hazard * np.exp(-hazard) / t

    def sf(self, t: Floats) -> Floats:
        return np.exp(-self._hazard_so_far(t))

    def cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self._hazard_so_far(t))

    def moments(self) -> tuple[float, float]:
        first, second = special.gammaln([1 + 1 / self.shape, 1 + 2 / self.shape])
        with np.errstate(over="ignore"):
            mean = self.scale * np.exp(first)
            return float(mean), float(mean * np.sqrt(max(np.expm1(second - 2 * first), 0.0)))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return self.scale * random.standard_exponential(size) ** (1 / self.shape)


@dataclass(frozen=True)
class Lognormal(Law):
    mu: float
    sigma: float

    def _score(self, t: Floats) -> Floats:
        return (np.log(t) - self.mu) / self.sigma

    def pdf(self, t: Floats) -> Floats:
        return np.exp(-0.5 * self._score(t) ** 2) / (t * self.sigma * math.sqrt(math.tau))

    def sf(self, t: Floats) -> Floats:
        return np.asarray(special.ndtr(-self._score(t)))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(special.ndtr(self._score(t)))

    def moments(self) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            variance = np.square(self.sigma)
            mean = np.exp(self.mu + variance / 2)
            return float(mean), float(mean * np.sqrt(np.expm1(variance)))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return np.exp(self.mu + self.sigma * random.standard_normal(size))


@dataclass(frozen=True)
class Uniform(Law):
    low: float
    high: float

    def pdf(self, t: Floats) -> Floats:
        return ((t > self.low) & (t < self.high)) / (self.high - self.low)

    def sf(self, t: Floats) -> Floats:
        return np.clip((self.high - t) / (self.high - self.low), 0, 1)

    def cdf(self, t: Floats) -> Floats:
        return np.clip((t - self.low) / (self.high - self.low), 0, 1)

    def moments(self) -> tuple[float, float]:
        return (self.low + self.high) / 2, (self.high - self.low) / math.sqrt(12)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.uniform(self.low, self.high, size)

    @property
    def breaks(self) -> tuple[float, ...]:
        return self.low, self.high


@dataclass(frozen=True)
class InverseGaussian(Law):
    mean: float
    shape: float

    def _scores(self, t: Floats) -> tuple[Floats, Floats]:
        root = np.sqrt(self.shape / 2) / np.sqrt(t)
        return np.clip(root * (t / self.mean - 1), -1e100, 1e100), root * (t / self.mean + 1)

    def pdf(self, t: Floats) -> Floats:
        below, _ = self._scores(t)
        return np.asarray(math.sqrt(self.shape / math.tau) * np.exp(-(below**2) - 1.5 * np.log(t)))

    def sf(self, t: Floats) -> Floats:
        below, above = self._scores(t)
        late = np.exp(-(below**2)) * (special.erfcx(abs(below)) - special.erfcx(above))
        early = special.erfc(below) - np.exp(-(below**2)) * special.erfcx(above)
        return np.asarray(np.maximum(np.where(below > 0, late, early), 0) / 2)

    def cdf(self, t: Floats) -> Floats:
        below, above = self._scores(t)
        return np.asarray((special.erfc(-below) + np.exp(-(below**2)) * special.erfcx(above)) / 2)

    def moments(self) -> tuple[float, float]:
        return self.mean, self.mean * math.sqrt(self.mean / self.shape)

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        return random.wald(self.mean, self.shape, size)


@dataclass(frozen=True)
class GammaMixture(Law):
    """The hyperexponential and Lindley distributions."""

    parts: tuple[tuple[float, Gamma], ...]

    def pdf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.pdf(t) for weight, part in self.parts))

    def sf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.sf(t) for weight, part in self.parts))

    def cdf(self, t: Floats) -> Floats:
        return np.asarray(sum(weight * part.cdf(t) for weight, part in self.parts))

    def moments(self) -> tuple[float, float]:
        each = [(weight, *part.moments()) for weight, part in self.parts]
        mean = sum(weight * own for weight, own, _ in each)
        return mean, math.hypot(*(math.sqrt(w) * math.hypot(sd, own - mean) for w, own, sd in each))

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        weights, shapes, rates = np.array([(w, part.shape, part.rate) for w, part in self.parts]).T
        chosen = np.searchsorted(np.cumsum(weights)[:-1], random.random(size), side="right")
        return np.asarray(random.standard_gamma(shapes[chosen]) / rates[chosen])


@dataclass(frozen=True)
class Discrete(Law):
    """Equally likely durations, sorted: the empirical distribution, or with one the deterministic."""

    samples: tuple[float, ...]

    @cached_property
    def _sorted(self) -> Floats:
        return np.array(self.samples)

    def pdf(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def sf(self, t: Floats) -> Floats:
        return (len(self.samples) - np.searchsorted(self._sorted, t, side="right")) / len(self.samples)

    def cdf(self, t: Floats) -> Floats:
        return np.searchsorted(self._sorted, t, side="right") / len(self.samples)

    def moments(self) -> tuple[float, float]:
        return float(self._sorted.mean()), float(self._sorted.std())

    def sample(self, random: np.random.Generator, size: int) -> Floats:
        if len(self.samples) == 1:
            return np.full(size, self.samples[0])
        return self._sorted[random.integers(len(self.samples), size=size)]

    @property
    def atoms(self) -> dict[float, float]:
        times, counts = np.unique(self._sorted, return_counts=True)
        return dict(zip(times.tolist(), (counts / len(self.samples)).tolist(), strict=True))


def _hyperexponential(probabilities: tuple[float, ...], rates: tuple[float, ...]) -> Law:
    total = sum(probabilities)
    return GammaMixture(tuple((p / total, Gamma(1, r)) for p, r in zip(probabilities, rates, strict=True)))


_MAKERS: dict[str, Callable[..., Law]] = {
    "exponential": lambda rate: Gamma(1, rate),
    "deterministic": lambda value: Discrete((value,)),
    "erlang": Gamma,
    "gamma": Gamma,
    "weibull": Weibull,
    "rayleigh": lambda sigma: Weibull(2, sigma * math.sqrt(2)),
    "lognormal": Lognormal,
    "uniform": lambda low, high: Uniform(low, high) if low < high else Discrete((low,)),
    "inverse_gaussian": InverseGaussian,
    "lindley": lambda theta: GammaMixture(
        ((theta / (1 + theta), Gamma(1, theta)), (1 / (1 + theta), Gamma(2, theta)))
    ),
    "hyperexponential": _hyperexponential,
    "empirical": lambda samples: Discrete(tuple(sorted(samples))),
}


def make_law(family: str, fields: Mapping[str, Any]) -> Law:
    """The law of a family whose fields hold valid numbers (tuples of them for the list fields)."""
    return _MAKERS[family](**fields)
