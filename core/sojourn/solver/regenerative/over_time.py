"""Choosing how to follow the Markov renewal equations through time."""

from contextlib import suppress
from dataclasses import replace

from sojourn.model.arrays import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.interface import Timeline
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.numerics.radau_mesh import Radau
from sojourn.solver.regenerative.instants import find_instants
from sojourn.solver.regenerative.kernel import build_kernel
from sojourn.solver.regenerative.lattice import lattice_timeline
from sojourn.solver.regenerative.renewal_equations import March

# Where bends are everywhere, as with a long empirical list, a low degree does more with the same work.
_ATTEMPTS = ((Radau(10), 3e-8), (Radau(5), 5e-7))
_SECOND_OPINION = Radau(13), 3e-10
_MOST_TIMES_CHECKED = 6


def renewal_timeline(net: Net, times: Floats, progress: Progress) -> Timeline:
    """`times` are sorted and end above 0."""
    try:
        timeline = _attempt(net, times, *_ATTEMPTS[0], progress)
    except NoExactMethod:
        return _attempt(net, times, *_ATTEMPTS[1], progress)
    chances = timeline.probabilities
    if len(times) <= _MOST_TIMES_CHECKED and (chances[chances > 0] < 1e7 * timeline.error).any():
        # A small chance is mostly far more accurate than the absolute error says. A finer run shows how far.
        with suppress(NoExactMethod):
            finer = _attempt(net, times, *_SECOND_OPINION, part_of(progress, 1, 1))
            errors = abs(finer.probabilities - chances) + 1e-10 * chances
            return replace(finer, errors=errors)
    return timeline


def _attempt(net: Net, times: Floats, rule: Radau, tolerance: float, progress: Progress) -> Timeline:
    kernel = build_kernel(net, float(times[-1]), rule, tolerance / 3, progress)
    instants = find_instants(kernel, float(times[-1]), tolerance / 1000, progress)
    marching = part_of(progress, 0, 0.9)
    if timeline := lattice_timeline(kernel, instants, rule, tolerance, times, len(net.names), marching):
        return timeline
    march = March(kernel, instants, rule, tolerance)
    march.run(times, marching)
    return march.timeline(times, len(net.names), part_of(progress, 0.9, 1))
