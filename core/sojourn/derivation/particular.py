"""The section on the exponential case."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

from sojourn.derivation.algebra import TooLarge
from sojourn.derivation.expression import (
    EXP,
    Expr,
    Symbol,
    add,
    call,
    divide,
    from_value,
    leaves,
    multiply,
    named,
    negate,
    parts_of,
    size,
    unsigned,
)
from sojourn.derivation.moves import exponential_rates
from sojourn.derivation.notation import MTSF, Notation
from sojourn.derivation.page import Page
from sojourn.derivation.quantities import KernelQuantities
from sojourn.derivation.typeset.layout import fits_as_fraction
from sojourn.model.formula.expression import names_in
from sojourn.model.model import measure_names

_LONGEST_READABLE = 700


def write_particular_case(
    page: Page, notation: Notation, quantities: KernelQuantities | None, formulas: Mapping[str, Expr]
) -> None:
    model = notation.model
    page.heading("Particular case: exponential times" if model.activities else "In terms of the parameters")
    used_by = quantities.all().values() if quantities else ()
    if quantities and (clocks := {clock for quantity in used_by for clock in quantity.kernel.clocks}):
        _exponential_quantities(page, quantities, clocks)
    fractions = _Fractions(notation)
    symbols: dict[str | None, Expr] = {"mtsf": MTSF}
    symbols |= {subject.measure: notation.long_run(subject) for subject in notation.subjects}
    shown = {name: fractions.equations(symbols.get(name, named(name)), formulas[name]) for name in formulas}
    sides = [pair for equations in shown.values() for pair in equations]
    if sides:
        page.say("The measures are")
    for pair in sides:
        page.equation(*pair)
    used = {leaf for _, formula in sides for leaf in leaves(formula)}
    derived = [name for name, value in model.parameters.items() if names_in(value) and named(name) in used]
    if derived:
        page.say("where")
    for name in derived:
        page.equation(named(name), from_value(model.parameters[name]))
    if missing := [name for name in measure_names(model) if name not in formulas]:
        page.note(f"The model is too large for a formula of the parameters for {', '.join(missing)}.")
    if unread := [name for name in formulas if not shown[name]]:
        page.say(
            f"The formulas for {', '.join(unread)} are too long to read. "
            "The command 'sojourn derive --format json' writes them out."
        )


def _exponential_quantities(page: Page, quantities: KernelQuantities, clocks: set[str]) -> None:
    notation, ring = quantities.notation, quantities.transforms.ring
    rates = {name: rate for name, rate in exponential_rates(notation.model).items() if name in clocks}
    page.say("With")
    for name, rate in rates.items():
        density = multiply(rate, call(EXP, negate(multiply(rate, notation.t))))
        page.equation(notation.at_t(notation.law(name)), density)
    page.say("the probabilities and mean times become")
    ring.afresh(ring.progress)
    with suppress(TooLarge):
        ratios = {name: ring.ratio(rate) for name, rate in rates.items()}
        for symbol, quantity in quantities.all().items():
            if quantity.kernel.period.by_paths and quantity.kernel.clocks and quantity.value != 1:
                page.equation(symbol, quantity.kernel.exponential_total(quantity.events, ratios))


class _Fractions:
    """Writes a fraction that is too wide for the page as N/D, numbered on from the general formulas."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self._tops: dict[Symbol, Expr] = {}
        self._bottoms: dict[Expr, Symbol] = {}

    def equations(self, name: Expr, formula: Expr) -> list[tuple[Expr, Expr]]:
        """None if the formula is too long to read."""
        top, *below = parts_of(formula, "quotient")
        if not below or fits_as_fraction(top, below[0]):
            return [(name, formula)] if size(formula) <= _LONGEST_READABLE else []
        short, bottom = add(*map(self._abbreviated, parts_of(top, "sum"))), below[0]
        if size(short) + size(bottom) > _LONGEST_READABLE:
            return []
        numerator = Symbol(self.notation.top, str(len(self.notation.subjects) + len(self._tops) + 1))
        self._tops[numerator] = top
        definitions: list[tuple[Expr, Expr]] = [(numerator, short)]
        if bottom not in self._bottoms:
            self._bottoms[bottom] = Symbol(self.notation.bottom, str(len(self._bottoms) + 2))
            definitions.append((self._bottoms[bottom], bottom))
        return [(name, divide(numerator, self._bottoms[bottom])), *definitions]

    def _abbreviated(self, term: Expr) -> Expr:
        """A term of the profit is a price times an earlier numerator."""
        negative, magnitude = unsigned(term)
        factors = Counter(parts_of(magnitude, "product"))
        for name, top in sorted(self._tops.items(), key=lambda pair: -size(pair[1])):
            if size(top) > 1 and (part := Counter(parts_of(top, "product"))) <= factors:
                short = multiply(*(factors - part).elements(), name)
                return negate(short) if negative else short
        return term
