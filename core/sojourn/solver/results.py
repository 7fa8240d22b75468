"""What the solvers return. An undefined number is NaN."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sojourn.model.compiled import Floats
from sojourn.model.formula.expression import Term

Interval = tuple[float, float]


@dataclass(frozen=True)
class Solution:
    """Long-run results. `solution["profit"]` and `solution["mtsf"]` look a measure up by name.

    `error` estimates the relative error of the probabilities, counts and MTSF. After a simulation
    it is the widest relative half-width of unavailability and MTSF, and `intervals` holds a 95%
    interval for every measure. `notes` are warnings that must be shown with the numbers.
    """

    method: str
    error: float
    mtsf: float
    availability: float
    unavailability: float
    measures: Mapping[str, float]
    probabilities: Mapping[str, float]
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> float:
        built_in = {
            "mtsf": self.mtsf,
            "availability": self.availability,
            "unavailability": self.unavailability,
        }
        return {**built_in, **self.measures}[name]


@dataclass(frozen=True)
class Batch:
    """Long-run results at many points; every array has one entry for each point.

    `values` and `intervals` are keyed by measure, the built-in ones included. Where the model is
    invalid the values are NaN and `faults` gives the reason, by point. `intervals` is empty unless
    some point was simulated. `terms` holds each `time()` and `count()` that the measures use, and
    for each `time(x)` its complement under `Term("outside", x)`.
    """

    method: str
    error: Floats
    values: Mapping[str, Floats]
    terms: Mapping[Term, Floats]
    intervals: Mapping[str, tuple[Floats, Floats]]
    faults: Mapping[int, str]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Transient:
    """Results over time; every array has one entry for each time.

    `error` estimates the absolute error of the probabilities. After a simulation, `intervals` holds
    95% bands under "reliability", "availability", "cumulative.NAME" and "states.ID".
    """

    method: str
    error: float
    times: Floats
    reliability: Floats
    availability: Floats
    unavailability: Floats
    cumulative: Mapping[str, Floats]
    probabilities: Mapping[str, Floats]
    intervals: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
