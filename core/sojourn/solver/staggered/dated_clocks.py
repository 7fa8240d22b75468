"""Clocks whose age is known, because they began at time 0 or when another such clock of fixed length ended.

Their age is a point mass, which piecewise polynomials in the age follow badly. But such a clock needs no
axis of ages at all: between two breaks its survival is a known function of time. So each becomes a clock of
its own, with its date, and the states in which it runs become copies.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sojourn.model.arrays import Bools
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import Delayed
from sojourn.solver.net import Net
from sojourn.solver.staggered.representation import Representation

# Later clocks are left to the polynomials. Chance has mostly spread their ages by then.
_MOST_CLOCKS, _MOST_STATES, _MOST_BREAKS = 60, 3000, 40
STANDING = Representation(np.ones(1), np.zeros((1, 1)), np.ones(1), np.zeros(1))
_Dates = frozenset[tuple[int, float]]


class Dated(NamedTuple):
    law: Law
    date: float

    @property
    def end(self) -> float:
        return self.date + self.law.longest

    def between(self, begin: float, end: float, tail: Representation | None) -> Representation:
        """For survivors at `begin`, with no break before `end`. `tail` stands for a law after its delay."""
        age, width = begin - self.date, min(end, self.end) - begin
        if self.law.atoms or width <= 0 or self.law.cdf(np.array([age + width / 2]))[0] == 0:
            return STANDING
        if tail and isinstance(self.law, Delayed):
            from scipy.linalg import expm

            start = tail.start @ expm(tail.generator * max(age - self.law.delay, 0))
            return replace(tail, start=start / (start @ tail.mass)) if start @ tail.mass > 0 else STANDING
        # The survival is at most quadratic in x = (t − begin)/width, and the vector is (1, x, x²).
        nodes = np.array([0, 0.5, 1])
        survival = self.law.sf(age + width * nodes)
        mass = np.linalg.solve(np.vander(nodes, increasing=True), survival / survival[0])
        generator = np.diag([1, 2], 1) / width
        return Representation(np.eye(3)[0], generator, mass, -generator @ mass)


def with_dates(
    net: Net, instant: Bools, horizon: float, left_out: Collection[int]
) -> tuple[Net, Bools, dict[int, Dated]]:
    """The net with those copies and clocks, its states of no duration, and the new clocks."""
    moves, speeds, laws = net.moves, net.speeds(), [clock.law() for clock in net.clocks]
    datable = {
        clock
        for clock, law in enumerate(laws)
        if 0 < len(law.breaks) <= _MOST_BREAKS
        and (law.longest < np.inf or isinstance(law, Delayed))
        and clock not in left_out
        and (speeds[net.running[:, clock], clock] == 1).all()
        and not (law.atoms and instant[moves.target[moves.clock == clock]].any())
    }
    numbers: dict[tuple[int, float], int] = {}
    states: dict[tuple[int, _Dates], int] = {}

    def entered(state: int, kept: _Dates, fresh: Bools, date: float | None) -> int:
        if date is not None and date < horizon and len(numbers) < _MOST_CLOCKS and len(states) < _MOST_STATES:
            kept |= {(clock, date) for clock in datable if fresh[clock]}
        for dated in sorted(kept):
            numbers.setdefault(dated, len(laws) + len(numbers))
        if (state, kept) not in states:
            queue.append((state, kept))
        return states.setdefault((state, kept), len(states))

    queue: list[tuple[int, _Dates]] = []
    starts = [entered(state, frozenset(), net.running[state], 0.0) for state in net.starts.tolist()]
    if not numbers:
        return net, instant, {}
    fresh, rows = net.fresh(), []
    for source, (state, dates) in enumerate(queue):  # The list grows while it is read.
        for move in np.flatnonzero(moves.source == state).tolist():
            clock, date = int(moves.clock[move]), dict(dates).get(int(moves.clock[move]))
            end = date + laws[clock].longest if date is not None and len(laws[clock].atoms) == 1 else None
            # A fixed time cannot end here if the others have not begun by then, or are over.
            if end is None or all(
                d - 1e-9 * end <= end <= (d + laws[c].longest) * (1 + 1e-9) for c, d in dates
            ):
                kept = frozenset(dated for dated in dates if moves.carried[move, dated[0]])
                target = entered(int(moves.target[move]), kept, fresh[move], end and float(f"{end:.14g}"))
                rows.append((move, source, target, clock if date is None else numbers[clock, date]))
    dated = {number: Dated(laws[clock], date) for (clock, date), number in numbers.items()}
    return _unfolded(net, queue, numbers, starts, rows), instant[[state for state, _ in queue]], dated


def _unfolded(
    net: Net,
    states: list[tuple[int, _Dates]],
    numbers: Mapping[tuple[int, float], int],
    starts: list[int],
    rows: list[tuple[int, int, int, int]],
) -> Net:
    origin, copied = (
        np.array([state for state, _ in states]),
        [*range(len(net.clocks)), *(c for c, _ in numbers)],
    )
    running = np.c_[net.running[origin], np.zeros((len(states), len(numbers)), bool)]
    for place, (_, dates) in enumerate(states):
        for dated in dates:
            running[place, [dated[0], numbers[dated]]] = False, True
    move, source, target, clock = np.array(rows, np.intp).reshape(-1, 4).T
    carried = net.moves.carried[move][:, copied] & running[source]
    return net.copied(
        origin,
        starts=np.array(starts),
        clocks=tuple(net.clocks[number] for number in copied),
        running=running,
        speed=None if net.speed is None else net.speed[origin][:, copied],
        moves=replace(net.moves[move], source=source, target=target, clock=clock, carried=carried),
    )
