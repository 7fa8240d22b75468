"""The tensors over time. Fixed times that follow one another from time 0, such as phases and periodic
tests, end at known instants. They need no representation: the tensors jump there."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from sojourn.model.arrays import Bools, Floats
from sojourn.model.progress import quietly
from sojourn.solver.net import Net, tie
from sojourn.solver.numerics.arrays import sum_by
from sojourn.solver.numerics.krylov import by_krylov
from sojourn.solver.staggered.balance import Balance
from sojourn.solver.staggered.blocks import along
from sojourn.solver.staggered.dated_clocks import STANDING, Dated
from sojourn.solver.staggered.events import SLACK, Event
from sojourn.solver.staggered.layout import Layout
from sojourn.solver.staggered.representation import Representation

# The most unknown flows for which one inverse is cheaper than iterating at each Krylov step.
_MOST_DIRECT = 1200


class TensorCourse:
    """At one level of accuracy. Rates are multiplied by `time_scale`, so that they compare with chances.

    From one event to the next is a `_Stretch`. At an event, each state has a tensor with an axis of length 1
    for each `scheduled` or `dated` clock. `laws` has the others, and what follows a dated clock's delay.
    """

    def __init__(
        self,
        net: Net,
        instant: Bools,
        scheduled: Collection[int],
        dated: Mapping[int, Dated],
        laws: Mapping[int, Representation],
        tolerance: float,
        time_scale: float,
        spend: Callable[[float], None],
    ) -> None:
        self.net, self.instant, self.dated, self.laws = net, instant, dated, laws
        self.tolerance, self.spend, self.known = tolerance, spend, {*scheduled, *dated}
        self.jumping = [*scheduled, *(clock for clock in dated if dated[clock].law.atoms)]
        self.scales = np.r_[np.ones(len(net.names)), np.full(net.moves.counts.shape[1], time_scale)]
        self._stretch: _Stretch | None = None

    def at(self, times: Floats, events: list[Event]) -> Floats:
        """[present value, integral or error; state and then tag; time]"""
        net, result = self.net, np.zeros((3, len(times), len(self.scales)))
        totals, begin, errors = np.zeros(len(self.scales)), 0.0, 0.0
        tensors = {
            state: self._entering(state, chance, ()) for state, chance in enumerate(net.initial) if chance
        }
        for place, event in enumerate([*events, Event(np.inf)]):
            inside = (times >= begin * (1 - SLACK)) & (times < event.time * (1 - SLACK))
            goes_on = times[-1] >= event.time * (1 - SLACK)
            if event.time > begin:
                ages = np.where(times[inside] > begin * (1 + SLACK), times[inside] - begin, 0)
                stretch, ages = (
                    self._between(begin, event.time),
                    np.append(ages, [event.time - begin] * int(goes_on)),
                )
                now, so_far, error, vector = by_krylov(
                    stretch.resolvent,
                    stretch.joined(tensors),
                    stretch.read,
                    ages,
                    30 * self.tolerance,
                    quietly,
                )
                count, errors = int(inside.sum()), max(errors, error)
                result[0, inside], result[1, inside] = (
                    now[:count] / self.scales,
                    totals + so_far[:count] / self.scales,
                )
                if not goes_on:
                    break
                totals, begin, tensors = totals + so_far[-1] / self.scales, event.time, stretch.parted(vector)
            rivals = [
                other.clock
                for other in events[place + 1 : place + 4]
                if other[:2] == event[:2] and other.share
            ]
            totals[len(net.names) :] += self._jump(tensors, event, rivals)
        result[2] = errors
        return result.swapaxes(1, 2)

    def _between(self, begin: float, end: float) -> "_Stretch":
        if self.dated or not self._stretch:
            middle, laws = (
                min((begin + end) / 2, 2 * begin + 1e-300 if end == np.inf else np.inf),
                dict(self.laws),
            )
            idle = [clock for clock, dated in self.dated.items() if not dated.date <= middle < dated.end]
            laws |= dict.fromkeys(self.known, STANDING)
            for clock in self.dated.keys() - idle:
                laws[clock] = self.dated[clock].between(begin, end, self.laws.get(clock))
            members = np.asarray(~self.net.running[:, idle].any(axis=1))
            starts = np.flatnonzero(members) if self.dated else self.net.starts
            self._stretch = _Stretch(
                self, Layout(self.net, members, starts, self.instant, self.jumping), laws
            )
        return self._stretch

    def _clocks(self, state: int) -> list[int]:
        return [int(clock) for clock in np.flatnonzero(self.net.running[state])]

    def _entering(self, state: int, flow: Any, carried: Collection[int]) -> Any:
        """From a tensor over the carried clocks."""
        for axis, clock in enumerate(self._clocks(state)):
            if clock not in carried:
                start = STANDING.start if clock in self.known else self.laws[clock].start
                flow = np.moveaxis(np.multiply.outer(flow, start), -1, axis)
        return np.asarray(flow)

    def _reduced(self, state: int, tensor: Any, carried: Collection[int]) -> Any:
        for axis, clock in reversed(list(enumerate(self._clocks(state)))):
            if clock not in carried:
                tensor = along(tensor, axis, STANDING.mass if clock in self.known else self.laws[clock].mass)
        return tensor

    def _jump(self, tensors: dict[int, Any], event: Event, rivals: list[int]) -> Floats:
        """Changes `tensors`, and returns what is counted."""
        net, moves, counts = self.net, self.net.moves, np.zeros(self.net.moves.counts.shape[1])
        ending = {
            s: event.share * x for s, x in tensors.items() if event.share and net.running[s, event.clock]
        }
        for state, tensor in ending.items():
            tensors[state] = tensors[state] - tensor
            for rival in rivals:
                if (
                    rival != event.clock
                    and net.running[state, rival]
                    and abs(self._reduced(state, tensor, ())) > SLACK
                ):
                    raise tie(net.clocks[event.clock], net.clocks[rival], f" in state {net.name(state)}")
        for move in np.flatnonzero((moves.clock == event.clock) & np.isin(moves.source, [*ending])).tolist():
            source, target, carried = (
                moves.source[move],
                moves.target[move],
                np.flatnonzero(moves.carried[move]),
            )
            flow = moves.weight[move, 0] * ending[source]
            counts += self._reduced(source, flow, ()).real * moves.counts[move]
            tensors[target] = tensors.get(target, 0) + self._entering(
                target, self._reduced(source, flow, carried), carried
            )
        return counts


class _Stretch:
    """While it lasts, the tensors of all blocks form one vector that follows constant equations."""

    def __init__(self, course: TensorCourse, layout: Layout, laws: Mapping[int, Representation]) -> None:
        self.course, self.layout, self.resolvent = course, layout, cache(self._resolvent)
        laws = {
            c: laws[c] for c in np.flatnonzero(layout.net.running[layout.block >= 0].any(axis=0)).tolist()
        }
        # A block takes its generators all as vectors, or all as matrices.
        if all(law.generator.ndim == 1 or law is STANDING for law in laws.values()):
            self.laws = {c: STANDING.diagonal[0] if law is STANDING else law for c, law in laws.items()}
        else:
            self.laws = {
                c: replace(law, generator=np.diag(law.generator)) if law.generator.ndim == 1 else law
                for c, law in laws.items()
            }
        self.plain = Balance(layout, self.laws, 1.0, course.spend)
        self.ends = np.cumsum([0, *(block.size for block in self.plain.blocks)])

    def joined(self, tensors: Mapping[int, Any]) -> Any:
        vector = np.zeros(self.ends[-1], self.plain.dtype)
        for block, whole in zip(self.plain.blocks, self._tensors(vector), strict=True):
            for place, state in enumerate(block.states.tolist()):
                if state in tensors:
                    carried = [clock for clock in block.laws if clock not in self.course.known]
                    part = tensors[state] * block.starts(carried)[1][0]
                    whole[0, place] = part if np.iscomplexobj(vector) else part.real
        return vector

    def parted(self, vector: Any) -> dict[int, Any]:
        tensors: dict[int, Any] = {}
        for block, whole in zip(self.plain.blocks, self._tensors(vector), strict=True):
            for axis, (clock, law) in enumerate(block.laws.items(), 2):
                whole = along(whole, axis, law.mass[:, None]) if clock in self.course.known else whole
            tensors |= dict(zip(block.states.tolist(), whole[0], strict=True))
        return tensors

    def read(self, vector: Any) -> Any:
        net, (chances, flows) = self.layout.net, self.plain.read(self._tensors(vector))
        shares = sum_by(net.origin, chances[:, None], len(net.names))
        return np.append(shares, flows @ net.moves.counts) * self.course.scales

    def _tensors(self, vector: Any) -> list[Any]:
        return [
            vector[a:b].reshape(1, *block.shape)
            for (a, b), block in zip(pairwise(self.ends), self.plain.blocks, strict=True)
        ]

    def _resolvent(self, shift: float) -> Callable[[Any], Any]:
        net, balance = self.layout.net, Balance(self.layout, self.laws, 1 / shift, self.course.spend)
        # After an event the system can be anywhere.
        solver = balance.solver(
            np.ones(net.size) if self.course.known else net.initial, self.course.tolerance / 10, _MOST_DIRECT
        )
        return lambda vector: np.concatenate([x.ravel() for x in solver(self._tensors(vector / shift))])
