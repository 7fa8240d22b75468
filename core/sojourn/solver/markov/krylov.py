"""A large, stiff chain over time, by the shift-and-invert Krylov method.

The resolvent (I - γQ)⁻¹ damps the fast rates, so a few dozen of its powers span the solution for all
times near γ, however stiff the chain is (van den Eshof and Hochbruck, 2006).
"""

from typing import Any

import numpy as np
from scipy import sparse

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.net import NoExactMethod
from sojourn.solver.numerics.arrays import diagonal_lu
from sojourn.solver.numerics.uniformisation import Propagator

_TOLERANCE = 1e-11
_WORST_ERROR = 1e-5
_SPAN = 16
_MOST_VECTORS = 120
_VECTORS_BETWEEN_CHECKS = 6


def by_krylov(
    chain: Propagator, start: int, times: Floats, progress: Progress
) -> tuple[Floats, Floats, float]:
    """The probabilities and the time spent in each state, a row for each of the sorted times; the error."""
    rates = chain.jump[:-1, :-1] * chain.speed
    rates.setdiag(-chain.exits[:-1])
    probabilities, spent = np.zeros((2, len(times), chain.size))
    probabilities[:, start] = 1
    error, first = 0.0, int(np.searchsorted(times, 0, "right"))
    while first < len(times):
        end = int(np.searchsorted(times, _SPAN * times[first], "right"))
        share = part_of(progress, first / len(times), end / len(times))
        probabilities[first:end], spent[first:end], own = _projected(rates, start, times[first:end], share)
        error, first = max(error, own), end
    error = max(error, float(abs(probabilities.sum(axis=1) - 1).max()), _TOLERANCE)
    if not error <= _WORST_ERROR:
        raise NoExactMethod(f"The {chain.size:,} states change on too many time scales for the exact method.")
    return np.maximum(probabilities, 0), np.maximum(spent, 0), error


def _projected(rates: Any, start: int, times: Floats, progress: Progress) -> tuple[Floats, Floats, float]:
    size, shift = rates.shape[0], float(np.sqrt(times[0] * times[-1])) / 20
    try:
        factors = diagonal_lu((sparse.eye_array(size) - shift * rates).T.tocsc())
    except RuntimeError as error:
        raise NoExactMethod("The rates are too fast beside the times for the exact method.") from error
    basis, hessenberg = np.zeros((_MOST_VECTORS + 1, size)), np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    basis[0, start] = 1
    ends = times[[0, len(times) // 2, -1]] / shift
    last, best = np.zeros((len(ends), size)), (np.inf, 1)
    for count in range(1, _MOST_VECTORS + 1):
        progress(count / _MOST_VECTORS)
        vector = factors.solve(basis[count - 1])
        for _ in range(2):
            overlaps = basis[:count] @ vector
            hessenberg[:count, count - 1] += overlaps
            vector -= overlaps @ basis[:count]
        hessenberg[count, count - 1] = length = np.linalg.norm(vector)
        if length < 1e-15:
            best = 0.0, count
            break
        basis[count] = vector / length
        if count % _VECTORS_BETWEEN_CHECKS == 0:
            found = _coordinates(hessenberg[:count, :count], ends)[0] @ basis[:count]
            change = float(np.nan_to_num(abs(found - last).sum(axis=1).max(), nan=np.inf))
            last, best = found, min(best, (change, count))
            if change <= _TOLERANCE:
                break
    change, count = best
    now, so_far = _coordinates(hessenberg[:count, :count], times / shift)
    return now @ basis[:count], shift * so_far @ basis[:count], change


def _coordinates(hessenberg: Floats, times: Floats) -> tuple[Floats, Floats]:
    """The solution and its integral in the Krylov basis, with time in units of the shift."""
    from scipy.linalg import expm

    size = len(hessenberg)
    generator = np.zeros((size + 1, size + 1))
    generator[:size, :size] = np.eye(size) - np.linalg.pinv(hessenberg, rcond=0)
    generator[0, size] = 1
    columns = np.array([expm(time * generator)[:size, [0, size]] for time in times])
    return columns[..., 0], columns[..., 1]
