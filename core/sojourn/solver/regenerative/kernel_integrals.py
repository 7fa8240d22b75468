"""What one regeneration period adds up to: the time in each state, and where each clock ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from sojourn.model.compiled import Floats, Ints
from sojourn.model.distributions.laws import Law
from sojourn.model.progress import Progress, part_of
from sojourn.solver.markov.embedded_chain import Yields
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.numerics.arrays import EPSILON
from sojourn.solver.numerics.radau_mesh import Radau, first_mesh, split
from sojourn.solver.numerics.uniformisation import Propagator, jumps_needed, poisson
from sojourn.solver.regenerative.period import Period, periods
from sojourn.solver.regenerative.subordinated_process import Ageing, ClockBlock, Course

_RULE = Radau(20)
# The middle and the last terms of a panel's series give its rate of decay, and so its error.
_CHECKED_TERMS = _RULE.to_series[[9, 10, 18, 19]]
# Four digits inside the promised 1e-8, to leave room for growth in the embedded chain.
_TOLERANCE = 1e-12
# Just above underflow.
_TINY = 1e-290
# Totals above 1e-24 lose nothing by ending there. For smaller ones the integral goes on to _TINY.
_USUAL_TAIL = 1e-36
_MOST_ROUNDS = 30
_MOST_PANELS = 4000
_MOST_HALVINGS = 4
_MOST_STATES_SQUARED = 600
_FEWEST_STATES_UNIFORMISED = 24
_MOST_JUMPS = 6000
_MOST_STATES_DENSE = 500
_MOST_ENTRIES = 5000


@dataclass(frozen=True)
class _Totals:
    """`values` has a row for each start. Its columns run through the blocks; within one, through the
    time in each state and then each clock's chance of ending in each state.

    `error` is relative and covers every entry, apart from those that have an `absolute_error`.
    """

    values: Any
    error: float
    absolute_error: Floats | None = None


def period_yields(net: Net, progress: Progress) -> Yields:
    """What every period of a net in step yields, at each of its points."""
    parts, kinds = [Yields.of_rates(net)], list(periods(net))
    for number, period in enumerate(kinds):
        parts.append(_yields(period, part_of(progress, number / len(kinds), (number + 1) / len(kinds))))
    *entries, errors = zip(*(vars(part).values() for part in parts), strict=True)
    start, state, clock, value, absolute_error = map(np.concatenate, entries)
    return Yields(start, state, clock, value, absolute_error, np.max(errors, axis=0))


def _yields(period: Period, progress: Progress) -> Yields:
    """Points at which the period has the same distributions and rates share one integration."""
    points, known, by_point = period.net.points, dict[object, _Totals](), []
    for point in range(points):
        key = *period.laws(point).values(), period.inputs(point)
        if key not in known:
            known[key] = _totals(period, point, part_of(progress, point / points, (point + 1) / points))
        by_point.append(known[key])
    present: Any = sum(
        t.values if t.absolute_error is None else t.values + t.absolute_error for t in known.values()
    )
    row, column = sparse.find(present)[:2] if sparse.issparse(present) else np.nonzero(present)
    value = np.column_stack([totals.values[row, column] for totals in by_point])
    absolute_error = np.zeros(value.shape)
    for point, totals in enumerate(by_point):
        if totals.absolute_error is not None:
            absolute_error[:, point] = totals.absolute_error[row, column]
    state, clock = _columns(period)
    error = np.array([totals.error + 16 * EPSILON for totals in by_point])
    return Yields(period.starts[row], state[column], clock[column], value, absolute_error, error)


def _columns(period: Period) -> tuple[Ints, Ints]:
    """The state and the clock (-1 for time) of each column of `_Totals.values`."""
    parts = [(layout.states, clock) for layout in period.layouts for clock in (-1, *layout.clocks)]
    return (
        np.concatenate([states for states, _ in parts]),
        np.concatenate([np.full(len(states), clock) for states, clock in parts]),
    )


def _totals(period: Period, point: int, progress: Progress) -> _Totals:
    laws, blocks = period.laws(point), period.blocks(point)
    totals = _Integration(period, laws, blocks, _USUAL_TAIL, progress).run()
    if period.end(laws, _TINY) > period.end(laws, _USUAL_TAIL) and _needs_far_tail(period, totals.values):
        return _Integration(period, laws, blocks, _TINY, progress).run()
    return totals


def _needs_far_tail(period: Period, values: Any) -> bool:
    """Whether the neglected tail could matter beside the least likely ending."""
    if not sparse.issparse(values) and values.min() > _USUAL_TAIL / _TOLERANCE:
        return False
    _, clock = _columns(period)
    endings = values[:, clock >= 0]
    chances = endings.data if sparse.issparse(endings) else endings[endings > 0]
    if chances.min(initial=1) < _USUAL_TAIL / _TOLERANCE:
        return True
    by_clock = np.bincount(clock[clock >= 0], endings.sum(axis=0))
    return not by_clock[list(period.layouts[0].clocks)].all()


@dataclass
class _Integration:
    period: Period
    laws: dict[int, Law]
    blocks: Sequence[ClockBlock]
    tail: float
    progress: Progress

    def run(self) -> _Totals:
        chain, places = self.blocks[0].chain, self.period.places
        if len(self.blocks) == 1 and chain.size >= _FEWEST_STATES_UNIFORMISED:
            jumps = jumps_needed(chain.speed * self.period.end(self.laws, self.tail), chain.size)
            if jumps <= _MOST_JUMPS:
                return self._uniformised(chain, jumps)
            if chain.size > _MOST_STATES_SQUARED:
                name = self.period.net.clocks[self.blocks[0].clocks[0]].name
                raise NoExactMethod(
                    f"'{name}' runs through more than {_MOST_STATES_SQUARED} states, "
                    "with rates far faster than itself."
                )
        groups = np.array_split(places, min(len(places), 1 + len(places) * chain.size // _MOST_ENTRIES))
        parts = [self._checked(partial(chain.at, group)) for group in groups]
        values, absolute_error = (np.vstack(column) for column in zip(*parts, strict=True))
        sure = absolute_error <= 100 * _TOLERANCE * values
        error = float((absolute_error[sure] / np.maximum(values[sure], _TINY)).max(initial=0))
        return _Totals(values, error, None if sure.all() else absolute_error * ~sure)

    def _checked(self, first: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        edges, values, absolute_error = self._adapted(first)
        if len(self.blocks) > 1 and (values[values > 0] < 1e-6 * values.max()).any():
            # A tiny total of a later block may stem from a stretch that was too faint to be refined.
            for _ in range(_MOST_HALVINGS):
                edges, coarse = split(edges, np.ones(len(edges) - 1, bool)), values
                values = self._on(edges, first)[0]
                absolute_error = abs(values - coarse)
                if (absolute_error <= 100 * _TOLERANCE * values).all() or len(edges) > _MOST_PANELS:
                    break
        return values, absolute_error

    def _adapted(self, first: Callable[[Floats], Floats]) -> tuple[Floats, Floats, Floats]:
        fastest = max(block.chain.fastest for block in self.blocks)
        finer = first_mesh(list(self.laws.values()), fastest, self.period.end(self.laws, self.tail))
        most = len(finer) + _MOST_PANELS
        for _ in range(_MOST_ROUNDS):
            edges = finer
            values, errors = self._on(edges, first)
            finer = split(edges, np.any(errors > _TOLERANCE * values + _TINY, axis=(1, 2)))
            if not len(edges) < len(finer) <= most:
                break
        return edges, values, errors.sum(axis=0)

    def _on(self, edges: Floats, first: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """The totals on one mesh, and each panel's error in each of them."""
        self.progress(0.0)
        courses = Ageing(_RULE, edges, self.laws, self.period.net.clocks).follow(self.blocks, first)
        widths = np.diff(edges)[:, None]
        parts = [
            _integral(course, clock, widths)
            for block, course in zip(self.blocks, courses, strict=True)
            for clock in (-1, *block.clocks)
        ]
        values, errors = (np.concatenate(column, axis=-1) for column in zip(*parts, strict=True))
        return values, errors

    def _uniformised(self, chain: Propagator, jumps: int) -> _Totals:
        """For many states: weigh the number of jumps once, then sum the powers of a sparse matrix."""
        _, values, absolute_error = self._adapted(lambda ages: poisson(chain.speed * ages, jumps)[:, None])
        weights = values.reshape(-1, jumps)
        matters = values > self.tail / _TOLERANCE
        error = float((absolute_error[matters] / values[matters]).max(initial=0)) + EPSILON * jumps
        weights = weights[:, : 1 + np.flatnonzero(weights.any(axis=0))[-1]]
        if chain.size <= _MOST_STATES_DENSE:
            places = self.period.places
            if 2 * len(places) > chain.size:
                mixed = chain.mixed_powers(weights, self.progress)[:, places]
            else:
                mixed = chain.mix(chain.starting_in(places), weights, self.progress)
            return _Totals(np.hstack(list(mixed[..., :-1])), error)
        power = sparse.eye_array(chain.size, format="csr")[self.period.places]
        jump = chain.jump[:-1, :-1]
        sums = [0 * power] * len(weights)
        for column in weights.T:
            self.progress(0.0)
            sums = [total + weight * power for total, weight in zip(sums, column, strict=True)]
            power = power @ jump
        return _Totals(sparse.hstack(sums, format="csr"), error)


def _integral(course: Course, clock: int, widths: Floats) -> tuple[Floats, Floats]:
    if clock in course.instants:
        total = course.instants[clock].sum(axis=0)
        return total, np.zeros((len(widths), *total.shape))
    density = course.presence if clock < 0 else course.endings[clock]
    panels, nodes, starts, size = density.shape
    flat = density.reshape(panels, nodes, starts * size)
    terms = abs(_CHECKED_TERMS @ flat)
    middle, last = terms[:, 0] + terms[:, 1], terms[:, 2] + terms[:, 3]
    # The rule is exact up to twice the degree of the last terms; half of their decay is counted on.
    errors = widths * last * (last / np.maximum(np.maximum(middle, last), _TINY))
    total = (widths * (_RULE.weights @ flat)).sum(axis=0)
    return total.reshape(starts, size), errors.reshape(panels, starts, size)
