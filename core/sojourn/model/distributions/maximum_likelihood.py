"""The peak of a log-likelihood and its curvature there."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from sojourn.model.arrays import Floats

# Near the fifth root of the rounding error, where differences of fourth order err least.
_STEP = 2e-3
# A peak flatter than this leaves a standard error of 100 units: it is no estimate.
_LEAST_CURVATURE = 1e-4
# Newton's method squares the error, so a step this small leaves about 1e-12.
_SETTLED = 1e-6


class NoFit(Exception):
    """The family cannot be fitted. The text continues "... is not fitted: "."""


def maximum(
    height: Callable[[Floats], float], starts: list[list[float]], units: Callable[[Floats], Floats]
) -> tuple[Floats, Floats]:
    """The highest point, and the inverse of the observed information there.

    `units(x)` are the distances along each axis over which the distribution changes markedly.
    A simplex search finds the peak, and Newton's method then makes it exact.
    """
    from scipy import optimize

    def depth(x: Floats) -> float:
        value = -height(x)
        return value if np.isfinite(value) else np.inf

    def search(start: Floats) -> Floats:
        scale = units(start)
        simplex = np.vstack([np.zeros(len(start)), np.eye(len(start)) / 2])
        options = {"initial_simplex": simplex, "xatol": 1e-2, "fatol": 1e-2, "maxfev": 600}
        result = optimize.minimize(
            lambda y: depth(start + scale * y), simplex[0], method="Nelder-Mead", options=options
        )
        return np.asarray(start + scale * result.x)

    with np.errstate(all="ignore"):
        point = min((search(np.array(start)) for start in starts), key=depth)
        for _ in range(12):
            scale = units(point)
            slope, curvature = _derivatives(depth, point, scale)
            if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] < _LEAST_CURVATURE:
                break
            step = np.linalg.solve(curvature, slope)
            point = point - scale * step
            if abs(step).max() < _SETTLED:
                return point, np.linalg.inv(curvature) * np.outer(scale, scale)
    raise NoFit("its likelihood has no peak for these data.")


def _derivatives(depth: Callable[[Floats], float], point: Floats, scale: Floats) -> tuple[Floats, Floats]:
    """Central differences of fourth order, in the given units."""
    centre, axes = depth(point), np.eye(len(point))

    def along(direction: Floats) -> tuple[float, float]:
        far_back, back, on, far_on = (
            depth(point + k * _STEP * scale * direction) - centre for k in (-2, -1, 1, 2)
        )
        return (8 * (on - back) - (far_on - far_back)) / (12 * _STEP), (
            16 * (on + back) - (far_on + far_back)
        ) / (12 * _STEP**2)

    slope, bends = np.array([along(axis) for axis in axes]).T
    curvature = np.diag(bends)
    for one, other in combinations(range(len(point)), 2):
        both = along(axes[one] + axes[other])[1]
        curvature[one, other] = curvature[other, one] = (both - bends[one] - bends[other]) / 2
    return slope, curvature
