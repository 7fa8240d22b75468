"""Choosing and running the exact method for the long run, at points that share one structure."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import CompiledModel, Floats, Ints
from sojourn.model.progress import Progress, part_of
from sojourn.solver.net import Clock, Net, NoExactMethod
from sojourn.solver.numerics.arrays import column_groups
from sojourn.solver.regenerative.long_run import Estimate, renewal, serves_for_mtsf
from sojourn.solver.regenerative.phase_expansion import in_step, stage_count

_MOST_ENTRIES = 2_000_000
_MOST_GENERAL_POINTS = 200


@dataclass(frozen=True)
class Exact:
    """A part is None where no exact method covers it; `obstacle` then says why."""

    method: str
    long_run: Estimate | None
    mtsf: Estimate | None
    obstacle: str = ""


def method_name(original: Net, solved: Net) -> str:
    method = "regeneration periods" if solved.running.any() else "Markov chain"
    return f"{method} with stages" if solved.size > original.size else method


def solve_exactly(net: Net, progress: Progress) -> Exact:
    method, obstacle, long_run = "", "", None
    mtsf = Estimate(np.zeros((1, net.points)), np.zeros(net.points)) if net.failed[net.start] else None
    with np.errstate(all="ignore"):
        try:
            whole = in_step(net)
            periods = renewal(whole, part_of(progress, 0, 0.6))
            method, long_run = method_name(net, whole), periods.long_run()
            if mtsf is None and serves_for_mtsf(whole):
                mtsf = periods.mtsf()
        except NoExactMethod as error:
            obstacle = str(error)
        if mtsf is None:
            try:
                before = in_step(net.until_failure())
                mtsf = renewal(before, part_of(progress, 0.6, 1)).mtsf()
                method = method or method_name(net, before)
            except NoExactMethod as error:
                obstacle = obstacle or str(error)
    return Exact(method, long_run, mtsf, obstacle)


def alike_points(compiled: CompiledModel, table: Floats) -> Iterator[Ints]:
    """The points in groups that have the same moves and stages, and are small enough to solve at once."""
    if table.shape[1] == 1:
        yield np.zeros(1, np.intp)
        return
    model = compiled.model
    stages = [
        stage_count(Clock(name, activity.distribution, 0, compiled.fields(name, table)))
        for name, activity in model.activities.items()
        if activity.distribution != "exponential"
    ]
    size, most = len(model.states) + len(model.transitions), _MOST_ENTRIES
    if stages:
        size, most = size * len(model.states), _MOST_GENERAL_POINTS
    for group in column_groups(np.vstack([table != 0, *stages]) if stages else table != 0):
        growth = np.prod([max(own[group[0]], 1.0) for own in stages]) if stages else 1
        step = int(min(most, max(1, _MOST_ENTRIES // (size * growth))))
        for first in range(0, len(group), step):
            yield group[first : first + step]
