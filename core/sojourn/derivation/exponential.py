"""The particular case in which every activity is exponential: each measure as a formula of the parameters."""

import math
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

from sojourn.derivation.algebra import Ratio, TooLarge, is_arithmetic
from sojourn.derivation.chain import failure_is_certain, recurrent_classes, visits_to_failure
from sojourn.derivation.expression import Expr, Operation, Symbol, add, call, from_value, leaves, named, size
from sojourn.derivation.moves import SymbolicNet, build_net
from sojourn.derivation.notation import AVAILABILITY, Measured, Notation
from sojourn.derivation.rates import rate_factoring
from sojourn.model import limits
from sojourn.model.formula.expression import Term
from sojourn.model.model import Model, all_measure_names, measure_names
from sojourn.model.progress import Progress, part_of
from sojourn.model.validation.structure import evaluation_order

# Beyond this the variance fills pages.
_MOST_STATES_FOR_VARIANCE = 5


class _NotARatio(Exception):
    """A formula that is no quotient of polynomials, or is shorter when not multiplied out."""


def exponential_formulas(
    notation: Notation, left_out: Collection[int], progress: Progress
) -> dict[str, Expr]:
    """By measure. Those that would be too long are missing."""
    try:
        return _Case(notation, left_out, progress).formulas()
    except TooLarge:
        return {}


def formula_names(model: Model) -> list[str]:
    return [name for name in all_measure_names(model) if name in (*measure_names(model), "ttf_deviation")]


class _Case:
    def __init__(self, notation: Notation, left_out: Collection[int], progress: Progress) -> None:
        self.model, self.subjects, self.progress = notation.model, notation.subjects, progress
        self.net = build_net(self.model, left_out, plain_rates=True)
        self.names = formula_names(self.model)
        self.definitions = {name: from_value(value) for name, value in self.model.measures.items()}
        prices = [price for definition in self.definitions.values() for price in self._prices(definition)]
        self.factoring = rate_factoring(self.model, left_out, part_of(progress, 0, 0.3), prices)
        self.ring = self.factoring.ring
        self.ratios: dict[Expr, Ratio] = {}
        self.written: dict[Expr, Expr] = {}

    def formulas(self) -> dict[str, Expr]:
        with suppress(TooLarge):
            self.written[named("mtsf")] = self._mtsf()
        self.ring.afresh(part_of(self.progress, 0.3, 0.3))
        if "ttf_deviation" in self.names and "ttf_deviation" not in self.definitions:
            with suppress(TooLarge):
                self.written[named("ttf_deviation")] = self._deviation()
        self.ring.afresh(part_of(self.progress, 0.3, 0.6))
        with suppress(TooLarge):
            self._long_run()
        shares = {"availability": AVAILABILITY, "unavailability": Term("built-in", "unavailability")}
        definitions = shares | self.definitions
        built_in = [name for name in shares if name not in self.definitions]
        order = [*built_in, *evaluation_order(self.model.measures)]
        for place, name in enumerate(order):
            self.ring.afresh(part_of(self.progress, *[0.6 + 0.4 * place / len(order)] * 2))
            with suppress(TooLarge, _NotARatio, ZeroDivisionError):
                self.ratios[named(name)] = self._ratio(definitions[name])
            with suppress(TooLarge):
                self.written[named(name)] = self._formula(definitions[name])
        return {name: self.written[named(name)] for name in self.names if named(name) in self.written}

    def _edges(self, net: SymbolicNet) -> dict[int, dict[int, Ratio]]:
        edges: dict[int, dict[int, Ratio]] = {state: {} for state in net.leaving}
        for move in net.moves():
            row = edges[move.source]
            row[move.target] = row.get(move.target, self.ring.zero) + self.ring.ratio(move.weight)
        return edges

    def _mtsf(self) -> Expr:
        net = self.net.until_failure()
        if net.start in net.failed:
            return 0
        edges = self._edges(net)
        if not failure_is_certain(edges, net.failed):
            return math.inf
        times, common = visits_to_failure(self.ring, edges, net.start, net.failed)
        return self.factoring.formula(self.ring.quotient(sum(times.values(), self.ring.zero.top), common))

    def _deviation(self) -> Expr:
        """The mean square is twice the sum, over the states, of the time spent there times the MTSF from
        there.
        """
        net, ring = self.net.until_failure(), self.ring
        if (mtsf := self.written.get(named("mtsf"))) in (0, math.inf):
            return mtsf
        if mtsf is None or len(net.leaving) - len(net.failed) > _MOST_STATES_FOR_VARIANCE:
            raise TooLarge

        def times_from(start: int) -> dict[int, Ratio]:
            part = replace(net, start=start).reached()
            times, common = visits_to_failure(ring, self._edges(part), start, part.failed)
            return {state: ring.quotient(time, common) for state, time in times.items()}

        spent = times_from(net.start)
        half = sum(
            (time * sum(times_from(state).values(), ring.zero) for state, time in spent.items()), ring.zero
        )
        mean = sum(spent.values(), ring.zero)
        return call(Symbol("sqrt"), self.factoring.formula(half + half - mean * mean))

    def _long_run(self) -> None:
        ring, classes = self.ring, recurrent_classes(self.ring, self._edges(self.net), self.net.start)
        certain = sum((closed.chance for closed in classes), ring.zero.top)
        for subject in self.subjects:
            value = ring.zero
            for closed in classes:
                times = closed.visits
                gains = (ring.whole(times[state]) * self._gain(subject, state) for state in times)
                share = sum(gains, ring.zero) / ring.whole(sum(closed.visits.values(), ring.zero.top))
                value += ring.quotient(closed.chance, certain) * share
            self.ratios[subject.term] = value
            if subject.term == AVAILABILITY:
                self.ratios[Term("built-in", "unavailability")] = ring.one - value

    def _gain(self, subject: Measured, state: int) -> Ratio:
        """What a unit of time in the state adds."""
        if not subject.is_count:
            return self.ring.one if state in subject.states else self.ring.zero
        counted = (move.weight for move in self.net.leaving[state] if subject.term.subject in move.tags)
        return sum(map(self.ring.ratio, counted), self.ring.zero)

    def _is_price(self, expr: Expr) -> bool:
        """Whether it is made of parameters and numbers alone."""
        parts = (leaf.typed if isinstance(leaf, Symbol) else leaf for leaf in leaves(expr))
        return not any(isinstance(part, Term) or part in self.names for part in parts)

    def _prices(self, expr: Expr) -> Iterator[Expr]:
        if self._is_price(expr):
            yield expr
        elif isinstance(expr, Operation):
            for part in expr.parts[expr.kind == "call" :]:
                yield from self._prices(part)

    def _ratio(self, expr: Expr) -> Ratio:
        """Exact arithmetic cancels the subtraction in `1 - availability`."""
        if self._is_price(expr):
            return self.ring.ratio(expr)
        if isinstance(expr, Operation) and is_arithmetic(expr):
            return self.ring.combine(expr, [self._ratio(part) for part in expr.parts])
        if expr not in self.ratios:
            raise _NotARatio
        return self.ratios[expr]

    def _formula(self, expr: Expr) -> Expr:
        if self._is_price(expr):
            return expr
        if expr in self.written:
            return self.written[expr]
        with suppress(_NotARatio, ZeroDivisionError):
            return self.factoring.formula(self._ratio(expr))
        if not isinstance(expr, Operation):
            raise TooLarge
        if expr.kind != "sum":
            written: Expr = Operation(expr.kind, tuple(map(self._formula, expr.parts)))
        else:
            exact, others = self.ring.zero, []
            for part in expr.parts:
                try:
                    exact += self._ratio(part)
                except (_NotARatio, ZeroDivisionError):
                    others.append(self._formula(part))
            written = add(self.factoring.formula(exact), *others)
        if size(written) > limits.FORMULA_LENGTH // 2:
            raise TooLarge
        return written
