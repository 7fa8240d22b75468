"""What a method or a simulation has computed, with its uncertainty, and how that reaches a formula."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.formula.expression import Term
from sojourn.model.model import Model

QuantityKey = str | Term
Known = Mapping[Any, Any]
"""By `QuantityKey`."""
Band = tuple[Floats, Floats]
SIMULATION = "simulation"


@dataclass(frozen=True)
class Quantities:
    """Each of `values` has an entry for each point of a sweep, or for each time. `error` is relative
    in the long run, and absolute over time.

    `shifts` are independent changes of some values, each to the edge of its 95% interval. `extremes` are
    pairs of other values that cannot be ruled out. `states` has a row for each state of the model, which over
    time was counted in so many `runs`.
    """

    values: Known
    method: str
    error: Floats
    notes: tuple[str, ...] = ()
    shifts: tuple[Known, ...] = ()
    extremes: tuple[tuple[Known, Known], ...] = ()
    states: Floats | None = None
    runs: int = 0

    @staticmethod
    def between(key: QuantityKey, value: Any, low: Any, high: Any, method: str, *notes: str) -> "Quantities":
        """One quantity with its bounds."""
        value, low, high = np.atleast_1d(value, low, high)
        with np.errstate(all="ignore"):
            error = np.where(
                low == high, 0, np.nan_to_num((high - low) / 2 / abs(value), nan=np.inf, posinf=np.inf)
            )
        return Quantities({key: value}, method, error, notes, extremes=(({key: low}, {key: high}),))

    @property
    def is_simulated(self) -> bool:
        return "simula" in self.method

    def by_state(self, diagram: Model) -> dict[str, Floats]:
        """The probabilities by state id, summed over any phases."""
        if self.states is None:
            return {}
        rows = self.states.reshape(-1, len(diagram.states), self.states.shape[1]).sum(axis=0)
        return dict(zip(diagram.state_index, np.minimum(rows, 1), strict=True))

    def __add__(self, other: "Quantities") -> "Quantities":
        partly = other.is_simulated and not self.is_simulated
        return Quantities(
            {**self.values, **other.values},
            self.method + ", partly simulated" * partly if self.method else other.method,
            np.maximum(self.error, other.error),
            tuple(dict.fromkeys(self.notes + other.notes)),
            self.shifts + other.shifts,
            self.extremes + other.extremes,
            other.states if self.states is None else self.states,
        )

    def intervals(self, function: Callable[[Known], Mapping[str, Any]]) -> dict[str, Band]:
        """Of each result of `function`. The effects of shifts add in squares (the delta method), and those
        of extremes in full."""

        def at(changes: Known) -> Floats:
            return np.array(
                np.broadcast_arrays(self.error, *function({**self.values, **changes}).values())[1:]
            )

        def change(changes: Known) -> Floats:
            other = at(changes)
            return np.where((other == centre) | (np.isnan(other) & np.isnan(centre)), 0, other - centre)

        def shifted(shift: Known, sign: int) -> Floats:
            return change({key: self.values[key] + sign * step for key, step in shift.items()})

        with np.errstate(all="ignore"):
            centre = at({})
            half = np.sqrt(sum((shifted(shift, 1) - shifted(shift, -1)) ** 2 for shift in self.shifts)) / 2
            low, high = centre - half, centre + half
            for pair in self.extremes:
                changes = [change(extreme) for extreme in pair]
                low = low + np.minimum(np.minimum(*changes), 0)
                high = high + np.maximum(np.maximum(*changes), 0)
            for pair in self.extremes if np.isnan(centre).any() else ():
                # A value that is unknown may still have bounds.
                ends = np.sort([at(extreme) for extreme in pair], axis=0)
                low, high = np.where(np.isnan(low), ends[0], low), np.where(np.isnan(high), ends[1], high)
        return {name: (low[row], high[row]) for row, name in enumerate(function(self.values))}
