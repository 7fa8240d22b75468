"""The methods that follow a net through time."""

from dataclasses import dataclass

from sojourn.model.compiled import Floats


@dataclass(frozen=True)
class Timeline:
    """A column for each time. `totals` has the time spent so far in each of the model's states, followed
    by the count of each tag. `error` estimates the absolute error of `probabilities`."""

    probabilities: Floats
    totals: Floats
    error: float
