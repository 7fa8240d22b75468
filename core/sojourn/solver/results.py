"""What the solvers return. An undefined number is NaN."""

import math
from collections.abc import Callable, Mapping
from dataclasses import InitVar, dataclass, field
from functools import cached_property

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.model import BUILT_IN_MEASURES, STANDARD_MEASURES
from sojourn.model.notebook import ShownInNotebook

Interval = tuple[float, float]


@dataclass(frozen=True)
class Solution(ShownInNotebook):
    """Long-run results. `solution["profit"]` and `solution["mtsf"]` look a measure up by name.

    `error` estimates the relative error of the probabilities, counts and MTSF, and `errors` that of any
    measure that is less accurate. After a simulation `error` is the widest relative half-width of
    unavailability and MTSF, and `intervals` holds a 95% interval for every measure. `notes` are warnings
    that must be shown with the numbers. A system that is solved in independent groups has no
    `probabilities`.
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
    failure_frequency: float = math.nan
    mtbf: float = math.nan
    mean_up_time: float = math.nan
    mean_down_time: float = math.nan
    errors: Mapping[str, float] = field(default_factory=dict)
    _deviation: InitVar[float | Callable[[], float]] = math.nan

    def __post_init__(self, _deviation: float | Callable[[], float]) -> None:
        vars(self)["_deviation"] = _deviation

    @cached_property
    def ttf_deviation(self) -> float:
        """The standard deviation of the time to failure. It is computed when it is first read."""
        deviation = vars(self)["_deviation"]
        return float(deviation() if callable(deviation) else deviation)

    def __getitem__(self, name: str) -> float:
        if name not in self.measures and name in (*BUILT_IN_MEASURES, *STANDARD_MEASURES):
            return float(getattr(self, name))
        return self.measures[name]


@dataclass(frozen=True)
class Batch:
    """Long-run results at many points; every array has one entry for each point.

    `values` and `intervals` are keyed by measure, the built-in ones included. Where the model is
    invalid the values are NaN and `faults` gives the reason, by point. `intervals` is empty unless
    some point was simulated.
    """

    method: str
    error: Floats
    values: Mapping[str, Floats]
    intervals: Mapping[str, tuple[Floats, Floats]]
    faults: Mapping[int, str]
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Transient(ShownInNotebook):
    """Results over time; every array has one entry for each time.

    `error` estimates the absolute error of the probabilities. After a simulation, `intervals` holds
    95% bands under each curve's name, "cumulative.NAME" and "states.ID". `cumulative` has what each measure
    adds up to by each time. Those named in `ratios` do not add up, and have their value over that span.
    `failure_frequency` and `hazard` leave out failures that fall on single instants.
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
    unreliability: Floats = field(default_factory=lambda: np.empty(0))
    failure_frequency: Floats = field(default_factory=lambda: np.empty(0))
    hazard: Floats = field(default_factory=lambda: np.empty(0))
    ratios: tuple[str, ...] = ()
