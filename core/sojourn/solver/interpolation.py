"""Many points along one parameter, from a few solutions.

The results are analytic in the parameter, so polynomials through Chebyshev points converge geometrically
(Trefethen, Approximation Theory and Approximation Practice, 2013, chapters 5 and 8). The nodes are doubled
until the last polynomial foretells the new ones as well as the solver knows them. Logarithms are
interpolated, which keeps the relative accuracy of small values.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sojourn.model.arrays import Floats, Ints
from sojourn.solver.quantities import Quantities

FEWEST_POINTS = 40
_FIRST_STEPS, _MOST_STEPS = 8, 64
# Doubling the nodes squares the error, so the finer polynomial then errs by rounding alone.
_TOLERANCE = 1e-11


def interpolated(
    solve: Callable[[Floats], Quantities | None], x: Floats
) -> Iterator[tuple[Ints, Quantities]]:
    """The results at some of the distinct values `x`. The others must be solved one by one.

    `solve` gives None where it meets a fault or a simulation.
    """
    waiting = [np.argsort(x)]
    while waiting:
        if len(chosen := waiting.pop()) >= FEWEST_POINTS:
            if result := _over_one_range(solve, x[chosen]):
                yield chosen, result
            elif len(chosen) >= 4 * _MOST_STEPS:
                waiting += np.array_split(chosen, 2)


def _over_one_range(solve: Callable[[Floats], Quantities | None], x: Floats) -> Quantities | None:
    place = np.log(x) if x[0] > 0 else x
    low, width = place[0], place[-1] - place[0]
    nodes, logs, error, steps = np.empty(0), np.empty((0, 0)), 0.0, _FIRST_STEPS
    while width > 1e-6 * abs(place).max() and steps <= min(_MOST_STEPS, len(x) // 2):
        new = (1 - np.cos(np.pi * np.arange(steps + 1) / steps)) / 2
        new = new[1::2] if len(nodes) else new
        solved = solve(np.clip((np.exp if x[0] > 0 else np.asarray)(low + width * new), x[0], x[-1]))
        if not (solved and solved.values):
            return None
        values = np.array(list(solved.values.values()))
        level = (values == values[:, :1]).all(axis=1) & np.isin(values[:, 0], (0, np.inf))
        if not ((values > 0) & (values < np.inf))[~level].all():
            return None
        more, error = np.log(np.where(level[:, None], np.e, values)), max(error, float(solved.error.max()))
        change = float(abs(_through(nodes, logs, new) - more).max()) if len(nodes) else np.inf
        order = np.argsort(nodes := np.append(nodes, new))
        nodes, logs = nodes[order], (np.hstack([logs, more]) if logs.size else more)[:, order]
        if change <= max(error, _TOLERANCE):
            curves = np.where(
                level[:, None], values[:, :1], np.exp(_through(nodes, logs, (place - low) / width))
            )
            rounding = 4e-15 * (1 + abs(logs).max())
            errors = np.full(len(x), error + change + rounding)
            return replace(solved, values=dict(zip(solved.values, curves, strict=True)), error=errors)
        steps *= 2
    return None


def _through(nodes: Floats, values: Floats, places: Floats) -> Floats:
    """The barycentric formula."""
    weights = (-1.0) ** np.arange(len(nodes)) * np.r_[0.5, np.ones(len(nodes) - 2), 0.5]
    gaps = places - nodes[:, None]
    terms = weights[:, None] / np.where(gaps == 0, 1e-200, gaps)
    return np.asarray(values @ (terms / terms.sum(axis=0)))
