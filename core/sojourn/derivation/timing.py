"""Which moves can happen at all: a fixed time of 2 always ends before one of 5."""

import math
from bisect import bisect_right
from collections.abc import Mapping

from sojourn.derivation.moves import Move, SymbolicNet
from sojourn.model.distributions.laws import Law

Age = tuple[float, float]
"""A time since regeneration, and a rank that orders the events of one instant."""

BEGINNING: Age = (0.0, -math.inf)


class Timing:
    def __init__(self, net: SymbolicNet, laws: Mapping[str, Law]) -> None:
        self.net = net
        self._atoms = {
            name: [(at, -float(net.model.activities[name].priority)) for at in sorted(law.atoms)]
            for name, law in laws.items()
        }
        self._ranges = {name: (min(law.breaks, default=0.0), law.longest) for name, law in laws.items()}

    def earliest(self, move: Move, entered: Age) -> Age | None:
        """The least age at which the move can follow on entering its source at that age; None if never."""
        others = self.net.running[move.source] - {move.clock}
        latest = min(map(self._latest, others), default=(math.inf, math.inf))
        if move.clock and (atoms := self._atoms[move.clock]):
            later = atoms[bisect_right(atoms, entered) :]
            return later[0] if later and later[0] < latest else None
        low, high = self._ranges[move.clock] if move.clock else (0.0, math.inf)
        first = max(low, entered[0])
        return (first, math.inf) if first < min(high, latest[0]) else None

    def _latest(self, clock: str) -> Age:
        return self._atoms[clock][-1] if self._atoms[clock] else (self._ranges[clock][-1], -math.inf)
