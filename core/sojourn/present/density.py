"""The outline of a distribution, for a small sketch of it."""

import math
from typing import NamedTuple

import numpy as np

from sojourn.model.distributions.laws import Law
from sojourn.model.ranges import rounded_up

_POINTS = 240
_TAIL = 0.005
_MOST_SPIKES = 200


class Sketch(NamedTuple):
    """Points have both coordinates from 0 to 1; across, 1 is the time `end`. Spikes are single durations."""

    end: float
    mean: float
    curve: list[tuple[float, float]]
    spikes: list[tuple[float, float]]


def sketch(law: Law) -> Sketch | None:
    """None for a time that never ends."""
    mean, _ = law.moments()
    if not mean < 1e290:
        return None
    with np.errstate(all="ignore"):
        ends = (mean or 1) * np.geomspace(1.25, 8, 60)
        end = rounded_up(
            max(float(ends[min(int(np.sum(law.sf(ends) > _TAIL)), len(ends) - 1)]), *law.breaks, 0)
        )
        if atoms := law.atoms:
            tallest, step = max(atoms.values()), math.ceil(len(atoms) / _MOST_SPIKES)
            return Sketch(end, mean / end, [], [(t / end, p / tallest) for t, p in atoms.items()][::step])
        # The mass of each step, unlike the density, is finite at a pole and misses no narrow peak.
        edges = np.linspace(0, 1, _POINTS + 1)
        masses = np.diff(law.cdf(end * edges[1:]), prepend=0.0)
    heights = np.clip(np.nan_to_num(masses / (min(masses.max(), 1.5 * masses[2:].max()) or 1)), 0, 1)
    return Sketch(
        end, mean / end, list(zip((edges[1:] - 0.5 / _POINTS).tolist(), heights.tolist(), strict=True)), []
    )
