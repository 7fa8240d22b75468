"""Distributions with their numbers filled in.

Survival and distribution functions are each computed directly, never as one minus the other,
so both keep their relative accuracy far into the tails. Times passed in must be above 0.
"""

from abc import abstractmethod
from typing import Protocol

import numpy as np

from sojourn.model.arrays import Floats


class Law(Protocol):
    """The distribution of an activity's duration."""

    def __hash__(self) -> int:
        """Laws are keys of caches. A frozen dataclass replaces this with the hash of its fields."""
        return id(self)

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

    def log_pdf(self, t: Floats) -> Floats:
        """For likelihoods. A law whose tails underflow gives this and `log_sf` directly."""
        return np.log(self.pdf(t))

    def log_sf(self, t: Floats) -> Floats:
        return np.log(self.sf(t))

    @property
    def atoms(self) -> dict[float, float]:
        """The durations that have a positive probability of their own."""
        return {}

    @property
    def breaks(self) -> tuple[float, ...]:
        """The times at which the survival function jumps or bends."""
        return tuple(self.atoms)

    @property
    def longest(self) -> float:
        """The end of its support: the last break, unless the law says otherwise."""
        return max(self.breaks, default=np.inf)
