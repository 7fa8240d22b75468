"""The shares of time and the counts that are followed in a diagram."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.model.formula.expression import Term
from sojourn.model.model import AVAILABLE_KINDS, Model, kinds_by_phase
from sojourn.solver.measures import OF_THE_FREQUENCIES, complement_of
from sojourn.solver.net_building import FAILURES, OUTAGES
from sojourn.solver.quantities import Known, QuantityKey


class Terms:
    """`keys` name the rows of `members` [share, state], sets first and then their complements; and then the
    counts of `tags`. The states are the model's, once for each phase."""

    def __init__(self, sets: dict[QuantityKey, Bools], tags: Sequence[str]) -> None:
        inside = np.array(list(sets.values()))
        self.members, self.tags, self.shares = np.vstack([inside, ~inside]), list(tags), 2 * len(sets)
        outside = [complement_of(key) or Term("outside", repr(key)) for key in sets]
        self.keys: list[QuantityKey] = [*sets, *outside, *(Term("count", tag) for tag in tags)]

    def reduce(self, values: Floats) -> Floats:
        """From rows for the states and then the counted tags, to a row for each key."""
        states = self.members.shape[1]
        shares = self.members @ values[:states]
        # Dividing by the total makes a share of all states exactly 1, and none larger.
        half = self.shares // 2
        total = np.tile(shares[:half] + shares[half:], (2, 1))
        return np.vstack([shares / np.where(total == 0, 1, total), values[states:]])

    def named(self, rows: Floats) -> Known:
        return dict(zip(self.keys, rows, strict=True))

    def moved(self, row: int, value: Any) -> Known:
        """Another value for one key; a share's complement follows."""
        if row >= self.shares:
            return {self.keys[row]: value}
        value = np.clip(value, 0, 1)
        return {self.keys[row]: value, self.keys[(row + self.shares // 2) % self.shares]: 1 - value}


def terms_of(model: Model, used: Iterable[QuantityKey]) -> Terms:
    """For a drawn model. `first(x)` is followed as the time in the failed states of x."""
    kinds, phases = kinds_by_phase(model), [phase.name for phase in model.phases] or [""]
    sets: dict[QuantityKey, Bools] = {"availability": np.array([kind in AVAILABLE_KINDS for kind in kinds])}
    tags = []
    for key in used:
        if not isinstance(key, Term):
            tags += [FAILURES, OUTAGES] * (key in OF_THE_FREQUENCIES)
        elif key.function == "count":
            tags.append(key.subject)
        elif key.function in ("time", "first"):
            marked = np.array(
                [key.subject == state.id or key.subject in state.tags for state in model.states]
            )
            sets[key] = np.concatenate([marked | (phase == key.subject) for phase in phases])
            if key.function == "first":
                sets[key] &= np.array(kinds) == "failed"
    return Terms(sets, list(dict.fromkeys(tags)))
