"""Derivatives of the solver's results by differences over a ladder of steps (Richardson's method)."""

from typing import NamedTuple

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.solver.numerics.arrays import EPSILON

_HIGHEST_ORDER = 6
_CONVINCING = 1e-3


class Slope(NamedTuple):
    """`error` is absolute."""

    value: float
    error: float

    def agrees_with(self, other: "Slope") -> bool:
        return abs(self.value - other.value) <= 4 * (self.error + other.error) + 1e-9 * abs(self.value)


JUMP = Slope(np.nan, np.inf)


class Sides(NamedTuple):
    """The slope towards lower and higher values, and from both. None where the model is invalid."""

    left: Slope | None
    right: Slope | None
    both: Slope | None

    @property
    def known(self) -> list[Slope]:
        return [slope for slope in self if slope]

    @property
    def corner(self) -> bool:
        return bool(self.left and self.right and not self.left.agrees_with(self.right))

    @property
    def best(self) -> Slope:
        slope = min(self.known, key=lambda slope: slope.error)
        return slope if abs(slope.value) > slope.error else Slope(0.0, slope.error + abs(slope.value))


def slopes_from(
    steps: Floats, below: Floats, here: float, above: Floats, error: float, usual: float
) -> Sides:
    """`below` and `above` are the values at each of the rising `steps` from `here`; NaN if invalid.

    `error` bounds their relative error. A step beyond `usual` counts only where it clearly converges.
    """
    with np.errstate(all="ignore"):
        return Sides(
            _extrapolated(steps, np.full_like(below, here), below, 1, error, usual),
            _extrapolated(steps, above, np.full_like(above, here), 1, error, usual),
            _extrapolated(steps, above / 2, below / 2, 2, error, usual),
        )


def _extrapolated(
    steps: Floats, upper: Floats, lower: Floats, power: int, error: float, usual: float
) -> Slope | None:
    """The quotients' error runs in powers of `steps ** power`; Neville's scheme takes them to step 0."""
    count = int(np.argmin(np.r_[np.isfinite(upper - lower), False]))
    if count < 3:
        return JUMP if np.isinf(upper[0] - lower[0]) else None
    steps, upper, lower = steps[:count], upper[:count], lower[:count]
    quotients, size = (upper - lower) / steps, np.maximum(abs(upper), abs(lower)) / steps
    # A smooth curve's quotients settle as the step shrinks. At a jump or a vertical tangent they grow.
    first = int(np.argmax(abs(quotients) > 100 * error * size))
    three, spacing = abs(quotients[first : first + 3]), steps[first : first + 3]
    telling = three[0] > 100 * error * size[first] and (first == 0 or steps[first] < 1e-6 * usual)
    if telling and len(three) == 3 and (np.diff(three * spacing**0.1) < 0).all():
        return JUMP
    nodes = (steps / steps[0]) ** power
    values, errors = np.zeros(count), np.full(count, np.inf)
    column = quotients
    for order in range(1, min(count - 1, _HIGHEST_ORDER + 1)):
        near, far = nodes[:-order], nodes[order:]
        previous, column = column, column[:-1] + (column[:-1] - column[1:]) * near / (far - near)
        # The neighbour with smaller steps is a second witness, against a chance agreement.
        change = np.maximum(abs(column - previous[:-1]), abs(np.diff(column, prepend=column[1])))
        doubt = change + 4 * EPSILON * size[:-order]
        better = np.flatnonzero(doubt < errors[:-order])
        values[better], errors[better] = column[better], doubt[better]
    best, low, high = Slope(values[0], errors[0]), -np.inf, np.inf
    for step, value, doubt, noise in zip(steps, values, errors, error * size, strict=True):
        # A large step may pass over a bend; what the smaller ones have shown must stand.
        if not (low - doubt <= value <= high + doubt and np.isfinite(doubt)):
            break
        if doubt < best.error and (step <= usual or doubt < _CONVINCING * abs(value)):
            best = Slope(float(value), float(doubt))
        low, high = max(low, value - 8 * (doubt + noise)), min(high, value + 8 * (doubt + noise))
    return best
