"""A large, stiff linear system x' = xQ over time, by the shift-and-invert Krylov method.

The resolvent (I − γQ)⁻¹ damps the fast rates, so a few dozen of its powers span the solution for all
times near γ, however stiff Q is (van den Eshof and Hochbruck, SIAM J. Scientific Computing 27, 2006).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.progress import Progress, part_of

Linear = Callable[[Any], Any]
# Times within this ratio share one basis, whose shift is a twentieth of their middle. Both are by trial.
_SPAN, _SHIFT = 16, 0.05
_MOST_VECTORS = 120
_MOST_ENTRIES = 40_000_000
_VECTORS_BETWEEN_CHECKS = 6
_ALL_BUT_SPANNED = 1e-5


def by_krylov(
    resolvent: Callable[[float], Linear],
    initial: Any,
    read: Linear,
    times: Floats,
    tolerance: float,
    progress: Progress,
) -> tuple[Floats, Floats, float, Any]:
    """What `read` gives of x and of its integral, a row for each of the sorted times; the error; the last x.

    `resolvent(γ)` multiplies a vector by (I − γQ)⁻¹.
    """
    now = np.tile(read(initial).real, (len(times), 1))
    so_far = np.zeros_like(now)
    error, last, first = 0.0, initial, int(np.searchsorted(times, 0, "right"))
    while first < len(times):
        end = int(np.searchsorted(times, _SPAN * times[first], "right"))
        # A power of two, so that callers can keep their resolvents.
        shift = 2.0 ** round(np.log2(_SHIFT * np.sqrt(times[first]) * np.sqrt(times[end - 1])))
        steps, share = times[first:end] / shift, part_of(progress, first / len(times), end / len(times))
        hessenberg, basis, readings, change = _arnoldi(
            resolvent(shift), initial, read, steps, tolerance, share
        )
        values, integrals = _coordinates(hessenberg, steps)
        now[first:end], so_far[first:end] = (values @ readings).real, shift * (integrals @ readings).real
        error, last, first = max(error, change), np.linalg.norm(initial) * values[-1] @ basis, end
    return now, so_far, error, last


def _arnoldi(
    apply: Linear, initial: Any, read: Linear, steps: Floats, tolerance: float, progress: Progress
) -> tuple[Any, Any, Any, float]:
    """The projected resolvent, the basis, the reading of each of its vectors, and the last change of the
    result.
    """
    most = max(12, min(_MOST_VECTORS, _MOST_ENTRIES // len(initial)))
    basis, hessenberg = (
        np.zeros((most + 1, len(initial)), initial.dtype),
        np.zeros((most + 1, most), initial.dtype),
    )
    scale, readings = np.linalg.norm(initial), []
    basis[0] = initial / scale
    last, best = 0.0, (np.inf, 1)
    for count in range(1, most + 1):
        progress(count / most)
        readings.append(scale * read(basis[count - 1]))
        vector = apply(basis[count - 1])
        for _ in range(2):
            overlaps = (basis[:count] @ vector.conj()).conj()
            hessenberg[:count, count - 1] += overlaps
            vector -= overlaps @ basis[:count]
        hessenberg[count, count - 1] = length = np.linalg.norm(vector)
        if length < 1e-15:
            best = 0.0, count
            break
        basis[count] = vector / length
        if count % _VECTORS_BETWEEN_CHECKS == 0 or length < _ALL_BUT_SPANNED:
            probes = steps[sorted({0, len(steps) // 2, len(steps) - 1})]
            result = _coordinates(hessenberg[:count, :count], probes)[0] @ np.array(readings)
            change = float(np.nan_to_num(abs(result - last).sum(axis=1).max(), nan=np.inf))
            last, best = result, min(best, (change, count))
            if change <= tolerance:
                break
    change, count = best
    return hessenberg[:count, :count], basis[:count], np.array(readings[:count]), change


def _coordinates(hessenberg: Any, steps: Floats) -> tuple[Any, Any]:
    """The solution and its integral in the Krylov basis, with time in units of the shift."""
    from scipy.linalg import expm

    size = len(hessenberg)
    generator = np.zeros((size + 1, size + 1), hessenberg.dtype)
    generator[:size, :size] = np.eye(size) - np.linalg.pinv(hessenberg, rcond=0)
    generator[0, size] = 1
    # Evenly spaced times share one exponential.
    columns, gap, step = [np.eye(size + 1)[:, [0, size]]], np.inf, generator
    for wait in np.diff(steps, prepend=0).tolist():
        if abs(wait - gap) > 1e-12 * wait:
            gap, step = wait, expm(wait * generator)
        columns.append(step @ columns[-1])
    both = np.array(columns[1:])[:, :size]
    return both[..., 0], both[..., 1]
