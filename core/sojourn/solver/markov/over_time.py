"""A net of constant rates over time."""

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress
from sojourn.solver.interface import Timeline
from sojourn.solver.markov.krylov import by_krylov
from sojourn.solver.net import Net
from sojourn.solver.numerics.arrays import EPSILON, sum_by
from sojourn.solver.numerics.uniformisation import Propagator, jumps_needed

_MOST_STATES_SQUARED = 1000
_FEWEST_STATES_UNIFORMISED = 200
_MOST_JUMPS = 20_000
_MOST_WEIGHTS = 10_000_000
_MOST_PRODUCTS = 2e9


def markov_timeline(net: Net, times: Floats, progress: Progress) -> Timeline:
    moves = net.moves
    moving = moves.source != moves.target
    chain = Propagator(net.size, moves.source[moving], moves.target[moving], moves.weight[moving, 0])
    jumps = jumps_needed(min(chain.speed * float(times[-1]), 1e18), net.size)
    error = 4 * EPSILON * min(net.size + 64, 1000)
    if (
        net.size >= _FEWEST_STATES_UNIFORMISED
        and jumps <= min(_MOST_JUMPS, _MOST_WEIGHTS / len(times))
        and jumps * len(moves.source) <= _MOST_PRODUCTS
    ):
        probabilities, spent = chain.by_jumps(net.start, times, jumps, progress)
        error += 10 * EPSILON * jumps
    elif net.size <= _MOST_STATES_SQUARED:
        probabilities, spent = chain.with_integral(net.start, times, progress)
    else:
        probabilities, spent, error = by_krylov(chain, net.start, times, progress)
    counts = sum_by(moves.source, moves.weight * moves.counts, net.size).T @ spent.T
    states = len(net.names)
    return Timeline(
        sum_by(net.origin, probabilities.T, states),
        np.vstack([sum_by(net.origin, spent.T, states), counts]),
        error,
    )
