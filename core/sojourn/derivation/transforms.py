"""Integrals over a period with one general clock, in terms of the transform g*(s) of its density.

The convolution of exp(-Λ₀t) … exp(-Λₙt), integrated against g(t), is (-1)ⁿ times the divided
difference of g* at Λ₀ … Λₙ. Against the survival function it has one more point, at 0.
Repeated points turn into derivatives.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import factorial

from sojourn.derivation.algebra import Ratio
from sojourn.derivation.expression import Expr, Symbol, call, divide, multiply, negate, parts_of
from sojourn.derivation.factoring import Factoring, signed_sum
from sojourn.derivation.notation import marked

Form = dict[tuple[Ratio, int], Ratio]
"""A sum of multiples of derivatives of the transform, keyed by their point and order."""


def combined(first: Form, second: Form, factor: Ratio) -> Form:
    """The first form plus `factor` times the second."""
    total = dict(first)
    for key, multiple in second.items():
        total[key] = total.get(key, factor.ring.zero) + factor * multiple
    return {key: multiple for key, multiple in total.items() if multiple}


class Transforms:
    def __init__(self, factoring: Factoring, value_of: Callable[[Expr], float]) -> None:
        self.factoring, self.ring, self._value_of = factoring, factoring.ring, value_of
        self._known: dict[tuple[Ratio, ...], Form] = {}

    def are_apart(self, points: Sequence[Ratio]) -> bool:
        """Whether points that differ as formulas differ in value too, so that none of this divides by 0."""
        values = sorted(self._value_of(self.factoring.formula(point)) for point in set(points))
        return all(high - low > 1e-12 * high for low, high in pairwise(values))

    def difference(self, points: Sequence[Ratio]) -> Form:
        """(-1)ⁿ times the divided difference at n + 1 points."""
        key = tuple(sorted(points, key=points.index))
        if key not in self._known:
            order, one = len(key) - 1, self.ring.one
            if key[0] == key[-1]:
                multiple = one / self.ring.whole(one.top * ((-1) ** order * factorial(order)))
                self._known[key] = {(key[0], order): multiple}
            else:
                gap = combined(self.difference(key[:-1]), self.difference(key[1:]), -one)
                self._known[key] = combined({}, gap, one / (key[-1] - key[0]))
        return self._known[key]

    def formula(self, form: Form, density: Symbol) -> Expr:
        if not form:
            return 0
        keys = sorted(form, key=lambda key: (key[1], bool(key[0])))
        multiples, common = self.ring.without_denominators([form[key] for key in keys])
        terms = [
            multiply(self.factoring.written(self.factoring.shortened(multiple)), self._value(*key, density))
            for key, multiple in zip(keys, multiples, strict=True)
        ]
        if len(terms) > 1 and all(multiple.leading_coefficient() < 0 for multiple in multiples):
            terms, common = list(map(negate, terms)), -common
        top, *bottom = parts_of(self.factoring.formula(common), "quotient")
        return divide(multiply(top, signed_sum(terms)), multiply(*bottom))

    def _value(self, point: Ratio, order: int, density: Symbol) -> Expr:
        if not point and not order:
            return 1
        primes = "′" * order if order < 4 else f"({order})"
        return call(marked(density, "*" + primes), self.factoring.formula(point))
