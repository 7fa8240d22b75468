"""The one ordered list of numerical methods. The first that succeeds is used; if none does, simulation."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

import numpy as np

from sojourn.solver.each_point import EachPoint
from sojourn.solver.interface import Method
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
