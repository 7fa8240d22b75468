"""Numerators and denominators in terms of the embedded chain's probabilities, as short as can be found."""

from collections.abc import Collection, Iterable, Mapping

from sojourn.derivation.algebra import Polynomial, Ratio, Ring, TooLarge
from sojourn.derivation.expression import Expr, Symbol, add, is_a, leaves, multiply, parts_of, size
from sojourn.derivation.factoring import Factoring
from sojourn.derivation.quantities import Rows
from sojourn.derivation.rewriting import short_forms
from sojourn.model.progress import Progress

_MOST_TERMS = 1500
_MOST_TERMS_SEARCHED = 150
_MOST_ROWS_SEARCHED = 14
_LONGEST_READABLE = 600


class Embedded:
    """`edges` is the chain, in which the states `ends` have no way out. Any step may raise `TooLarge`."""

    def __init__(self, rows: Rows, ends: Collection[int], progress: Progress) -> None:
        choices = [row.steps for row in rows.values() if row.steps[1:]]
        self.ring = Ring((step.chance for steps in choices for step in steps), progress)
        self._factoring = Factoring(self.ring)
        for steps in choices:
            self._factoring.know(self.ring.ratio(add(*(step.chance for step in steps))), self.ring.one)
        place = {atom: index for index, atom in enumerate(self.ring.atoms)}
        self._choices = [
            {place[step.chance]: -1 if step.target in ends else step.target for step in steps}
            for steps in choices
        ]
        self.edges: dict[int, dict[int, Ratio]] = {state: {} for state in (*rows, *ends)}
        for start, row in rows.items():
            for step in row.steps:
                so_far = self.edges[start].get(step.target, self.ring.zero)
                # The only step out of a state is certain.
                self.edges[start][step.target] = so_far + self.ring.ratio(step.chance if row.steps[1:] else 1)

    def weighted(self, visits: Mapping[int, Polynomial], rewards: Mapping[int, Iterable[Expr]]) -> Expr:
        """The sum of each state's rewards times its visits. A reward is a duration, a count or a chance."""
        multiples: dict[Expr, Polynomial] = {}
        for state, weight in visits.items():
            for reward in rewards.get(state, ()):
                variable = self.ring.variables.get(reward)
                key, factor = (reward, 1) if variable is None else (1, variable)
                multiples[key] = weight * factor + multiples.get(key, 0)
        shared: dict[Expr, list[Expr]] = {}
        for key, multiple in multiples.items():
            factors = parts_of(self.shortest(multiple), "product")
            brackets = [term for term in factors if is_a(term, "sum")] or factors
            rest = multiply(*(term for term in factors if term not in brackets), key)
            shared.setdefault(multiply(*brackets), []).append(rest)
            if sum(size(multiply(common, *parts)) for common, parts in shared.items()) > _LONGEST_READABLE:
                raise TooLarge
        pairs = [(factor, add(*keys)) for factor, keys in shared.items()]
        return add(*(multiply(b, a) if is_a(a, "sum") else multiply(a, b) for a, b in pairs))

    def shortest(self, polynomial: Polynomial) -> Expr:
        """Each row of probabilities adds up to 1, so there are many ways to write the same thing."""
        if len(polynomial) > _MOST_TERMS:
            raise TooLarge
        positive = self._factoring.shortened(polynomial)
        forms = [positive]
        if len(positive) <= _MOST_TERMS_SEARCHED and len(self._choices) <= _MOST_ROWS_SEARCHED:
            forms = short_forms(self.ring, positive, self._choices)
        written = min(map(self._factoring.written, forms), key=_symbols)
        if size(written) > _LONGEST_READABLE:
            raise TooLarge
        return written


def _symbols(expr: Expr) -> int:
    return sum(isinstance(leaf, Symbol) for leaf in leaves(expr))
