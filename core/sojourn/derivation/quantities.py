"""The named quantities of the periods: kernel, probabilities, sojourn times, lengths and rewards."""

import math
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sojourn.derivation.expression import Expr, Symbol
from sojourn.derivation.kernel import Event, SymbolicKernel
from sojourn.derivation.moves import SymbolicNet
from sojourn.derivation.notation import Notation
from sojourn.derivation.periods import Stay, periods
from sojourn.derivation.transforms import Transforms
from sojourn.model.distributions.laws import Law


@dataclass(frozen=True)
class Quantity:
    """`value` is the total of `events` over a period of `kernel`."""

    symbol: Symbol
    value: Expr
    kernel: SymbolicKernel
    events: Sequence[Event]


@dataclass(frozen=True)
class Step:
    """A move of the embedded chain, with the symbols of its probability and of its density."""

    target: int
    chance: Symbol
    density: Symbol
    events: Sequence[Event]


@dataclass(frozen=True)
class EmbeddedState:
    """A state of the embedded chain. With no steps, it is never left."""

    kernel: SymbolicKernel
    steps: list[Step]
    length: Symbol


Rows = dict[int, EmbeddedState]


class KernelQuantities:
    """Gives each quantity one symbol. One that changes when a failure ends the period has a tilde."""

    def __init__(self, notation: Notation, transforms: Transforms, laws: Mapping[str, Law]) -> None:
        self.notation, self.transforms, self.laws = notation, transforms, laws
        self.functions: dict[Symbol, Expr] = {}
        """The kernel and the named courses, as functions of t."""
        self.chances: dict[Symbol, Quantity] = {}
        self.sojourns: dict[Symbol, Quantity] = {}
        self.lengths: dict[Symbol, Quantity] = {}
        self.rewards: dict[Symbol, Quantity] = {}
        self.has_named_courses = False

    def all(self) -> Mapping[Symbol, Quantity]:
        return ChainMap(self.rewards, self.lengths, self.sojourns, self.chances)

    def rows(self, net: SymbolicNet, *, until_failure: bool = False) -> Rows:
        """Call it for the whole net first."""
        second, failed = bool(self.sojourns), net.failed if until_failure else set()
        rows = {}
        for start, period in periods(net, self.laws, self.transforms.ring.progress).items():
            if start not in failed:
                tilde = second and any(arc.target in failed for arc in period.arcs)
                kernel = SymbolicKernel(net, period, self.notation, self.transforms, tilde=tilde)
                rows[start] = EmbeddedState(kernel, self._steps(kernel), self._length(kernel))
        return rows

    def shortest_name(self, symbol: Symbol) -> Symbol:
        """Periods that last equally long share the symbol of the first."""
        value = self.all()[symbol].value
        return next((name for name, length in self.lengths.items() if length.value == value), symbol)

    def reward(self, row: EmbeddedState, symbol: Symbol, events: Sequence[Event]) -> Symbol:
        """The symbol for the total of `events`: `symbol`, unless the total has one already."""
        value = row.kernel.total(events)
        for name in (row.length, self.notation.of_state(self.notation.mu, row.kernel.period.start)):
            if self.all()[name].value == value:
                return name
        self.rewards[symbol] = Quantity(symbol, value, row.kernel, events)
        return symbol

    def _steps(self, kernel: SymbolicKernel) -> list[Step]:
        notation, period, steps = self.notation, kernel.period, []
        for stay in () if period.by_paths else period.stays:
            self.functions[kernel.course_symbol(stay)] = kernel.course_definition(stay)
            self.has_named_courses = True
        for arc in period.arcs:
            function = kernel.function(arc.exits)
            density = notation.of_arc(notation.q, period, arc)
            if self.functions.setdefault(density, function) != function:
                density = replace(density, accent="tilde")
                self.functions[density] = function
            chance = replace(density, stem=notation.p)
            if chance not in self.chances:
                value = kernel.total(arc.exits) if len(period.arcs) > 1 else 1
                self.chances[chance] = Quantity(chance, value, kernel, arc.exits)
            steps.append(Step(arc.target, chance, density, arc.exits))
        return steps

    def _length(self, kernel: SymbolicKernel) -> Symbol:
        notation, period = self.notation, kernel.period
        sojourn = notation.of_state(notation.mu, period.start)
        # Until failure, a pause in a failed state ends a stay that otherwise goes on.
        if sojourn in self.sojourns and _targets(self.sojourns[sojourn].kernel) != _targets(kernel):
            sojourn = replace(sojourn, accent="tilde")
        if sojourn not in self.sojourns:
            first = Stay(period.start, ())
            alone = replace(period, stays=[first, *period.stays[1:]], by_paths=True)
            first_stay = SymbolicKernel(kernel.net, alone, notation, self.transforms, tilde=False)
            value = first_stay.total([(first, None)]) if period.arcs else math.inf
            self.sojourns[sojourn] = Quantity(sojourn, value, first_stay, [(first, None)])
        if len(period.stays) == 1:
            return sojourn
        events = [(stay, None) for stay in period.stays]
        length = Quantity(notation.of_state(notation.k, period.start), kernel.total(events), kernel, events)
        if self.lengths.setdefault(length.symbol, length).value != length.value:
            length = replace(length, symbol=replace(length.symbol, accent="tilde"))
            self.lengths[length.symbol] = length
        return length.symbol


def _targets(kernel: SymbolicKernel) -> list[int]:
    return [move.target for move in kernel.net.leaving[kernel.period.start]]
