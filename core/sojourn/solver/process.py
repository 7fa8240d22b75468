"""What can be asked of a system's behaviour, and a net's answers: by a method, or else by simulation."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.errors import ModelError
from sojourn.model.progress import Progress
from sojourn.solver.interface import Estimate, Method, Timeline
from sojourn.solver.methods import first_to_succeed, seconds_per_point
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.quantities import Quantities
from sojourn.solver.simulation.engine import Effort, Engine
from sojourn.solver.simulation.over_time import simulate_timeline
from sojourn.solver.simulation.steady_state import simulate_shares
from sojourn.solver.terms import Terms

Result = TypeVar("Result")
PROMISED_OVER_TIME = 1e-6
_OUT_OF_RANGE = "The rates differ by too many orders of magnitude to compute with."


class Process(ABC):
    """At several points at once only `long_run` may be asked, and it raises `NoExactMethod` instead of
    simulating."""

    @abstractmethod
    def long_run(self, progress: Progress) -> Quantities:
        """The shares of time and the counts."""

    @abstractmethod
    def over_time(self, times: Floats, progress: Progress) -> tuple[Quantities, Quantities]:
        """The same at each of the sorted times, which begin with 0; and their averages until then."""

    @abstractmethod
    def discounted(self, rate: float, progress: Progress) -> Quantities:
        """Their averages over all time, with the weight rate·exp(−rate·t)."""

    @abstractmethod
    def seconds(self) -> float | None:
        """The rough cost of the long run. None where it must be simulated."""


class NetProcess(Process):
    def __init__(self, net: Net, terms: Terms, effort: Effort) -> None:
        self.net, self.terms, self.effort = net, terms, effort
        self.method: Method | None = None
        """The last that succeeded."""
        self._timelines: dict[bytes, tuple[Method, Timeline]] = {}

    def numerically(self, task: Callable[[Method], Result]) -> tuple[Method, Result]:
        if self.effort.always:
            raise NoExactMethod("")
        self.method, result = first_to_succeed(self.net, task)
        return self.method, result

    def timeline(self, times: Floats, progress: Progress) -> tuple[Method, Timeline]:
        if (key := times.tobytes()) not in self._timelines:
            self._timelines = {key: self.numerically(lambda method: method.over_time(times, progress))}
        return self._timelines[key]

    def engine(self, purpose: int) -> Engine:
        return Engine(self.net, self.effort.random(purpose))

    def seconds(self) -> float | None:
        return seconds_per_point(self.net)

    def long_run(self, progress: Progress) -> Quantities:
        try:
            method, estimate = self.numerically(lambda method: method.long_run(progress))
        except NoExactMethod as obstacle:
            if self.net.points > 1:
                raise
            with np.errstate(all="ignore"):
                shares = simulate_shares(self.engine(0), self.terms, self.effort.budget(0.5, progress))
            return because_of(obstacle, shares)
        if not np.isfinite(estimate.values).all():
            raise ModelError(_OUT_OF_RANGE)
        values, states = (
            self.terms.named(self.terms.reduce(estimate.values)),
            estimate.values[: len(self.net.names)],
        )
        return Quantities(
            values, method.name, estimate.error, hard_to_integrate(method, estimate), states=states
        )

    def discounted(self, rate: float, progress: Progress) -> Quantities:
        net = self.net.with_restarts(np.array([rate]), self.net.reached())
        return NetProcess(net, self.terms, self.effort).long_run(progress)

    def over_time(self, times: Floats, progress: Progress) -> tuple[Quantities, Quantities]:
        try:
            method, timeline = self.timeline(times, progress)
        except NoExactMethod as obstacle:
            with np.errstate(all="ignore"):
                now, averages = simulate_timeline(
                    self.engine(2), self.terms, times, self.effort.budget(0.5, progress)
                )
            return because_of(obstacle, now), because_of(obstacle, averages)
        # What happens at the instant 0 is not part of (0, t].
        averages_so_far = (timeline.totals - timeline.totals[:, :1]) / np.where(times > 0, times, 1)
        present = np.vstack([timeline.probabilities, timeline.rates])
        return self._followed(method, timeline, present), self._followed(method, timeline, averages_so_far)

    def _followed(self, method: Method, timeline: Timeline, rows: Floats) -> Quantities:
        terms, error, down = self.terms, timeline.error, self.terms.shares // 2
        values, shares = terms.reduce(rows), terms.members @ timeline.probabilities
        errors = (
            np.full(shares.shape, error)
            if timeline.errors is None
            else np.minimum(terms.members @ timeline.errors, error)
        )
        # Averages and counts are taken to be as accurate, for their size, as the chances are at their
        # largest.
        relative = errors.max(axis=1) / np.maximum(
            shares.max(axis=1), np.maximum(values[: terms.shares].max(axis=1), 1e-300)
        )
        relative = np.append(relative, np.full(len(terms.tags), max(10 * error, min(relative[down], 1e-3))))
        doubt = values * np.minimum(relative, 1)[:, None]
        doubt[: terms.shares] = np.maximum(doubt[: terms.shares], errors * (shares > 0))
        notes = hard_to_follow(error)
        extremes = [({key: v - d}, {key: v + d}) for key, v, d in zip(terms.keys, values, doubt, strict=True)]
        states = np.minimum(timeline.probabilities, 1)
        return Quantities(
            terms.named(values),
            method.name,
            np.full(rows.shape[1], error),
            notes,
            (),
            tuple(extremes),
            states,
        )


def because_of(obstacle: NoExactMethod, simulated: Quantities) -> Quantities:
    reason = (f"{obstacle} The results are simulated.",) * bool(str(obstacle))
    return replace(simulated, notes=reason + simulated.notes)


def hard_to_integrate(method: Method, estimate: Estimate) -> tuple[str, ...]:
    if (error := estimate.error.max()) <= method.promised_error:
        return ()
    return (f"This model is hard to integrate: results may be off by {error:.0e} of their size.",)


def hard_to_follow(error: float) -> tuple[str, ...]:
    if error <= PROMISED_OVER_TIME:
        return ()
    return (f"This model is hard to follow in time: probabilities may be off by {error:.0e}.",)
