"""The one ordered list of numerical methods. The first that succeeds is used; if none does, simulation."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.progress import Progress, part_of
from sojourn.solver.each_point import EachPoint
from sojourn.solver.interface import PROMISED_ERROR, Estimate, Exact, Method, Timeline
from sojourn.solver.markov.method import MarkovChain
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.regenerative.method import regenerative_method
from sojourn.solver.staggered.method import StaggeredClocks

Result = TypeVar("Result")

METHODS: tuple[Callable[[Net], Method], ...] = (
    MarkovChain,
    regenerative_method,
    partial(EachPoint, regenerative_method),
    partial(EachPoint, StaggeredClocks),
)


def first_to_succeed(net: Net, task: Callable[[Method], Result]) -> tuple[Method, Result]:
    """Raises `NoExactMethod` with the reason of the first method that gave up, or else of the last."""
    reasons, tried = list[str](), list[str]()
    declined = ""
    for set_up in METHODS:
        method = None
        try:
            with np.errstate(all="ignore"):
                method = set_up(net)
                if method.name in tried:
                    continue
                return method, task(method)
        except NoExactMethod as reason:
            if method:
                reasons.append(str(reason))
                tried.append(method.name)
            declined = str(reason)
    raise NoExactMethod(reasons[0] if reasons else declined)


def seconds_per_point(net: Net) -> float | None:
    """The rough cost of the long run, without solving. None where it must be simulated."""
    with suppress(NoExactMethod):
        return first_to_succeed(net, lambda method: method.seconds)[1]
    return None


def solve_exactly(net: Net, progress: Progress) -> Exact:
    """The long run and the MTSF, each by its own method: clocks may be staggered only after a failure."""
    used, obstacle, long_run = [], "", None
    mtsf = Estimate(np.zeros((1, net.points)), np.zeros(net.points)) if net.failed[net.starts].all() else None
    first, second = part_of(progress, 0, 0.6), part_of(progress, 0.6, 1)
    try:
        method, long_run = first_to_succeed(net, lambda method: method.long_run(first))
        used.append(method)
        if mtsf is None and method.covers_mtsf:
            with np.errstate(all="ignore"):
                mtsf = method.mtsf(second)
    except NoExactMethod as reason:
        obstacle = str(reason)
    if mtsf is None:
        try:
            method, mtsf = first_to_succeed(net.until_failure(), lambda method: method.mtsf(second))
            used.append(method)
        except NoExactMethod as reason:
            obstacle = obstacle or str(reason)
    promised = max((method.promised_error for method in used), default=PROMISED_ERROR)
    return Exact(used[0].name if used else "", long_run, mtsf, obstacle, promised)


def exact_timeline(net: Net, times: Floats, progress: Progress) -> tuple[str, Timeline]:
    """The method's name and its result at sorted times. Raises `NoExactMethod` where there is none."""
    method, timeline = first_to_succeed(net, lambda method: method.over_time(times, progress))
    return method.name, timeline
