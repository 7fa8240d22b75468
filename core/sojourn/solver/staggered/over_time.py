"""The tensors over time. Fixed times that follow one another from time 0, such as phases and periodic
tests, end at known instants. They need no representation: the tensors jump there."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.model.progress import quietly
from sojourn.solver.net import Net
from sojourn.solver.numerics.arrays import sum_by
from sojourn.solver.numerics.krylov import by_krylov
from sojourn.solver.staggered.balance import Balance
from sojourn.solver.staggered.layout import Layout
from sojourn.solver.staggered.representation import Representation

_MOST_JUMPS = 400
_SLACK = 1e-11
# The most unknown flows for which one inverse is cheaper than iterating at each Krylov step.
_MOST_DIRECT = 1200
_STANDING = Representation(np.ones(1), np.zeros((1, 1)), np.ones(1), np.zeros(1))


def schedule_of(net: Net, instant: Bools, horizon: float) -> list[tuple[float, int]]:
    """The instants at which a clock surely ends, up to the first after the horizon; none if there is no such
    sequence."""
    rigid, fresh = net.rigid_clocks(net.reached()), net.fresh()
    if any(len(net.clocks[clock].law().atoms) > 1 for clock in np.flatnonzero(rigid)):
        return []
    held, by_rigid = net.running & rigid, (net.moves.clock >= 0) & rigid[net.moves.clock]
    if (
        held.sum(axis=1).max() != 1
        or (net.speeds()[held] != 1).any()
        or instant[net.moves.target[by_rigid]].any()
    ):
        return []
    now, schedule, following = 0.0, list[tuple[float, int]](), np.flatnonzero(held[net.starts].any(axis=0))
    while len(following) == 1 and now <= horizon * (1 + _SLACK) and len(schedule) <= _MOST_JUMPS:
        clock = int(following[0])
        now += net.clocks[clock].law().longest
        schedule.append((now, clock))
        following = np.flatnonzero(fresh[net.moves.clock == clock].any(axis=0) & rigid)
    return [] if len(following) > 1 or len(schedule) > _MOST_JUMPS else schedule


class TensorCourse:
    """At one level of accuracy. Rates are multiplied by `time_scale`, so that they compare with chances."""

    def __init__(
        self,
        layout: Layout,
        laws: Mapping[int, Representation],
        tolerance: float,
        time_scale: float,
        spend: Callable[[float], None],
    ) -> None:
        self.layout, self.net, self.tolerance, self.spend = layout, layout.net, tolerance, spend
        diagonal = any(law.generator.ndim == 1 for law in laws.values())
        self.laws = {
            **laws,
            **dict.fromkeys(layout.scheduled, _STANDING.diagonal[0] if diagonal else _STANDING),
        }
        self.plain = Balance(layout, self.laws, 1.0, spend)
        self.ends = np.cumsum([0, *(block.size for block in self.plain.blocks)])
        self.scales = np.r_[np.ones(len(self.net.names)), np.full(self.net.moves.counts.shape[1], time_scale)]

    def at(self, times: Floats, schedule: list[tuple[float, int]]) -> Floats:
        """[present value, integral or error; state and then tag; time]"""
        moves, states = self.net.moves, len(self.net.names)
        vector, resolvent = _joined(self.plain.beginning(self.net.initial)), cache(self._resolvent)
        result, totals, begin, errors = (
            np.zeros((3, len(times), len(self.scales))),
            np.zeros(len(self.scales)),
            0.0,
            0.0,
        )
        for end, clock in [*schedule, (np.inf, -1)]:
            inside = (times >= begin * (1 - _SLACK)) & (times < end * (1 - _SLACK))
            goes_on = times[-1] >= end * (1 - _SLACK)
            ages = np.append(
                np.where(times[inside] > begin * (1 + _SLACK), times[inside] - begin, 0),
                [end - begin] * int(goes_on),
            )
            now, so_far, error, vector = by_krylov(
                resolvent, vector, self._read, ages, 30 * self.tolerance, quietly
            )
            count, errors = int(inside.sum()), max(errors, error)
            result[0, inside], result[1, inside] = (
                now[:count] / self.scales,
                totals + so_far[:count] / self.scales,
            )
            if not goes_on:
                break
            chances, ending = self.plain.read(self._tensors(vector))[0].real, moves.clock == clock
            totals, begin = totals + so_far[-1] / self.scales, end
            totals[states:] += (chances[moves.source] * moves.weight[:, 0] * ending) @ moves.counts
            vector = _joined(self.plain.jumped(self._tensors(vector), clock))
        result[2] = errors
        return result.swapaxes(1, 2)

    def _tensors(self, vector: Any) -> list[Any]:
        return [
            vector[a:b].reshape(1, *block.shape)
            for (a, b), block in zip(pairwise(self.ends), self.plain.blocks, strict=True)
        ]

    def _resolvent(self, shift: float) -> Callable[[Any], Any]:
        balance = Balance(self.layout, self.laws, 1 / shift, self.spend)
        # After a jump the system can be anywhere.
        usual = np.ones(self.net.size) if self.layout.scheduled else self.net.initial
        solver = balance.solver(usual, self.tolerance / 10, _MOST_DIRECT)
        return lambda vector: _joined(solver(self._tensors(vector / shift)))

    def _read(self, vector: Any) -> Any:
        chances, flows = self.plain.read(self._tensors(vector))
        shares = sum_by(self.net.origin, chances[:, None], len(self.net.names))
        return np.append(shares, flows @ self.net.moves.counts) * self.scales


def _joined(tensors: list[Any]) -> Any:
    return np.concatenate([tensor.ravel() for tensor in tensors])
