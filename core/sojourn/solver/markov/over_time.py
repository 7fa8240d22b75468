"""A net of constant rates over time."""

from typing import Any

import numpy as np
from scipy import sparse

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress
from sojourn.solver.interface import Timeline
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.numerics.arrays import EPSILON, diagonal_lu, sum_by
from sojourn.solver.numerics.krylov import by_krylov
from sojourn.solver.numerics.uniformisation import Propagator, jumps_needed

_MOST_STATES_SQUARED = 1000
_FEWEST_STATES_UNIFORMISED = 200
_MOST_JUMPS = 20_000
_MOST_WEIGHTS = 10_000_000
_MOST_PRODUCTS = 2e9
# A tenth of the 1e-10 that the manual promises.
_TOLERANCE = 1e-11
# By judgement: beyond this the iteration has not converged, and its estimate means little.
_WORST_ERROR = 1e-5


def markov_timeline(net: Net, times: Floats, progress: Progress) -> Timeline:
    moves = net.moves
    moving = moves.source != moves.target
    chain = Propagator(net.size, moves.source[moving], moves.target[moving], moves.weight[moving, 0])
    relative = True
    jumps = jumps_needed(min(chain.speed * float(times[-1]), 1e18), net.size)
    error = 4 * EPSILON * min(net.size + 64, 1000)
    if (
        net.size >= _FEWEST_STATES_UNIFORMISED
        and jumps <= min(_MOST_JUMPS, _MOST_WEIGHTS / len(times))
        and jumps * len(moves.source) <= _MOST_PRODUCTS
    ):
        probabilities, spent = chain.by_jumps(net.initial, times, jumps, progress)
        error += 10 * EPSILON * jumps
    elif net.size <= _MOST_STATES_SQUARED:
        probabilities, spent = chain.with_integral(net.initial, times, progress)
    else:
        probabilities, spent, error = _by_krylov(chain, net.initial, times, progress)
        relative = False
    counting = sum_by(moves.source, moves.weight * moves.counts, net.size).T
    now, so_far = (sum_by(net.origin, part.T, len(net.names)) for part in (probabilities, spent))
    totals, rates = np.vstack([so_far, counting @ spent.T]), counting @ probabilities.T
    return Timeline(now, totals, error, rates, error * now if relative else None)


def _by_krylov(
    chain: Propagator, initial: Floats, times: Floats, progress: Progress
) -> tuple[Floats, Floats, float]:
    rates = chain.jump[:-1, :-1] * chain.speed
    rates.setdiag(-chain.exits[:-1])

    def resolvent(shift: float) -> Any:
        try:
            return diagonal_lu((sparse.eye_array(chain.size) - shift * rates).T.tocsc()).solve
        except RuntimeError as error:
            raise NoExactMethod("The rates are too fast beside the times for the exact method.") from error

    probabilities, spent, error, _ = by_krylov(
        resolvent, initial, lambda vector: vector, times, _TOLERANCE, progress
    )
    error = max(error, float(abs(probabilities.sum(axis=1) - 1).max()), _TOLERANCE)
    if not error <= _WORST_ERROR:
        raise NoExactMethod(f"The {chain.size:,} states change on too many time scales for the exact method.")
    return np.maximum(probabilities, 0), np.maximum(spent, 0), error
