"""What happens within one regeneration period: as functions of its age, and in total."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from sojourn.derivation.algebra import Ratio
from sojourn.derivation.expression import (
    EXP,
    Expr,
    Operation,
    Symbol,
    add,
    call,
    convolve,
    integral,
    is_a,
    multiply,
    negate,
    parts_of,
)
from sojourn.derivation.moves import Move, SymbolicNet
from sojourn.derivation.notation import Notation
from sojourn.derivation.periods import PeriodPaths, Stay, is_idle
from sojourn.derivation.transforms import Form, Transforms, combined

_MOST_DISTINCT_POINTS = 4

Event = tuple[Stay, Move | None]
"""A move out of a stay, or with None the time spent in it."""


class SymbolicKernel:
    """The chance of being in a stay at age t is its `course` times the survival of its clocks.

    `tilde` marks the named courses, where they must be told from those of another kernel.
    """

    def __init__(
        self, net: SymbolicNet, period: PeriodPaths, notation: Notation, transforms: Transforms, tilde: bool
    ) -> None:
        self.net, self.period, self.notation, self.transforms = net, period, notation, transforms
        self.factoring, self.ring = transforms.factoring, transforms.ring
        self.clocks = net.running[period.start]
        self._tilde = tilde
        self._decays: dict[int, Ratio] = {}

    def function(self, events: Sequence[Event]) -> Expr:
        """The density of the moves at age t, or the chance of being in the stays."""
        if self._is_whole_clock(events):
            return self._survivals(self.clocks)[0]
        grouped: dict[tuple[Stay, str | None], list[Move | None]] = {}
        for stay, move in events:
            grouped.setdefault((stay, move.clock if move else None), []).append(move)
        terms = []
        for (stay, clock), moves in grouped.items():
            weight = self.factoring.formula(self._weight(moves))
            survivals = self._survivals(self.net.running[stay.state] - {clock})
            terms.append(multiply(weight, self.course(stay), *survivals, self._density(clock)))
        return add(*terms)

    def total(self, events: Sequence[Event]) -> Expr:
        """The integral of `function`: the mean number of the moves, or the mean time in the stays."""
        if not self.clocks:
            weight = self._weight(move for _, move in events)
            return self.factoring.formula(weight / self._decay(self.period.start))
        form = self._form(events)
        if form is None:
            return integral(self.function(events), self.notation.t)
        return self.transforms.formula(form, self.notation.law(min(self.clocks)))

    def exponential_total(self, events: Sequence[Event], rates: dict[str, Ratio]) -> Expr:
        """`total` where the clocks have constant `rates`. The period must be `by_paths`."""

        def flow(stay: Stay, moves: Iterable[Move | None]) -> Ratio:
            entering = next((flow(*feed) for feed in stay.feeds.items()), self.ring.one)
            leaving = sum((rates[clock] for clock in self.net.running[stay.state]), self._decay(stay.state))
            taken = (
                self._weight([move]) * rates.get((move and move.clock) or "", self.ring.one) for move in moves
            )
            return entering * sum(taken, self.ring.zero) / leaving

        return self.factoring.formula(sum((flow(stay, [move]) for stay, move in events), self.ring.zero))

    def course(self, stay: Stay) -> Expr:
        by_paths = self.period.by_paths
        return self.course_definition(stay) if by_paths else self.notation.at_t(self.course_symbol(stay))

    def course_symbol(self, stay: Stay) -> Symbol:
        symbol = self.notation.of_pair(self.notation.inside, self.period.start, stay.state)
        return replace(symbol, accent="tilde" if self._tilde else "")

    def course_definition(self, stay: Stay) -> Expr:
        decay = self.factoring.formula(self._decay(stay.state))
        staying = 1 if decay == 0 else call(EXP, negate(multiply(decay, self.notation.t)))
        entering = add(*(self._entering(before, moves) for before, moves in stay.feeds.items()))
        return add(staying if stay is self.period.stays[0] else 0, entering and convolve(entering, staying))

    def _entering(self, before: Stay, moves: list[Move]) -> Expr:
        course = self.course(before)
        terms: list[Expr] = []
        for clock in dict.fromkeys(move.clock for move in moves):
            weight = self.factoring.formula(self._weight(move for move in moves if move.clock == clock))
            forgotten = self.net.running[before.state] - moves[0].carried - {clock}
            if clock is None and not forgotten and is_a(course, "©"):
                *first, last = parts_of(course, "©")
                terms.append(Operation("©", (*first, multiply(weight, last))))
            else:
                terms.append(multiply(weight, course, *self._survivals(forgotten), self._density(clock)))
        return add(*terms)

    def _survivals(self, clocks: frozenset[str]) -> list[Expr]:
        names = (name for name in self.notation.model.activities if name in clocks)
        return [self.notation.at_t(self.notation.law(name, "survival")) for name in names]

    def _density(self, clock: str | None) -> Expr:
        return 1 if clock is None else self.notation.at_t(self.notation.law(clock))

    def _weight(self, moves: Iterable[Move | None]) -> Ratio:
        return sum((self.ring.ratio(move.weight if move else 1) for move in moves), self.ring.zero)

    def _decay(self, state: int) -> Ratio:
        """The sum of the constant rates that end a stay."""
        if state not in self._decays:
            moves = (move for move in self.net.leaving[state] if move.clock is None and not is_idle(move))
            self._decays[state] = self.factoring.simplified(self._weight(moves))
        return self._decays[state]

    @cached_property
    def _runs_out(self) -> bool:
        return len(self.clocks) == 1 and all(move.clock for arc in self.period.arcs for _, move in arc.exits)

    def _is_whole_clock(self, events: Sequence[Event]) -> bool:
        """Whether they are the whole length of a period that lasts as long as its one clock."""
        return self._runs_out and list(events) == [(stay, None) for stay in self.period.stays]

    def _form(self, events: Sequence[Event]) -> Form | None:
        zero = self.ring.zero
        if self._is_whole_clock(events):
            return self.transforms.difference([zero, zero])
        if len(self.clocks) > 1 or not self.period.by_paths:
            return None
        form: Form = {}
        for stay, move in events:
            factor, points = self._weight([move]), [self._decay(stay.state)]
            while stay.feeds:
                ((stay, moves),) = stay.feeds.items()
                factor *= self._weight(moves)
                points.append(self._decay(stay.state))
            if move is None or move.clock is None:
                points.append(zero)
            if len(set(points)) > _MOST_DISTINCT_POINTS or not self.transforms.are_apart(points):
                return None
            form = combined(form, self.transforms.difference(points), factor)
        return form
