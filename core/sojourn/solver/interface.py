"""What a numerical method must provide, and what it returns. `methods` lists the methods."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress

PROMISED_ERROR = 1e-8
"""The relative error that the manual promises in the long run, unless a method promises another."""


@dataclass(frozen=True)
class Estimate:
    """`values` is [quantity, point]. `error`, [point], is relative and covers each of the quantities."""

    values: Floats
    error: Floats


@dataclass(frozen=True)
class Timeline:
    """A column for each time. `totals` has the time spent so far in each of the model's states, followed
    by the count of each tag. `error` estimates the absolute error of `probabilities`.

    `rates` are those of the tags, without what happens at single instants. A method may also give closer
    `errors` of the single probabilities.
    """

    probabilities: Floats
    totals: Floats
    error: float
    rates: Floats
    errors: Floats | None = None


class Method(ABC):
    """A method, set up for one net.

    Setting it up is quick, for studies do so only to read `seconds`. Where the method does not apply,
    that raises `NoExactMethod` with the reason. So may any later step, and the next method is then tried.
    """

    name: str
    """As results name it."""
    seconds: float
    """The rough cost of the long run at one point of a sweep."""
    promised_error = PROMISED_ERROR
    """A long-run result with a larger error gets a note."""
    covers_mtsf = False
    """Whether to ask this object for the MTSF too. If not, the list is asked with `net.until_failure()`."""

    @abstractmethod
    def long_run(self, progress: Progress) -> Estimate:
        """The share of time in each of the model's states, followed by the rate of each counted tag."""

    @abstractmethod
    def mtsf(self, progress: Progress) -> Estimate:
        """One row: infinite where failure is not certain, and NaN where the mean is too large to hold."""

    @abstractmethod
    def ttf_deviation(self, progress: Progress) -> Estimate:
        """One row, for a net of one point that is sure to fail and stays failed."""

    @abstractmethod
    def over_time(self, times: Floats, progress: Progress) -> Timeline:
        """At distinct, sorted times from 0 on, for a net of one point."""
