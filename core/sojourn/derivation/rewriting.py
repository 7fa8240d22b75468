"""A search for short ways to write a polynomial in probabilities, each row of which adds up to 1."""

from collections.abc import Mapping, Sequence

from sojourn.derivation.algebra import Polynomial, Ring
from sojourn.derivation.factoring import Monomial, terms_of

_MOST_TERMS = 1000
_FORMS_POLISHED = 3

Choice = Mapping[int, int]
"""The variables of one row, each with the state that it leads to."""


def short_forms(ring: Ring, polynomial: Polynomial, choices: Sequence[Choice]) -> list[Polynomial]:
    """Cramer's rule gives the forms that lack the steps into one state, so the search begins with those."""
    degrees = polynomial.degrees()
    choices = [choice for choice in choices if any(degrees[variable] > 0 for variable in choice)]
    targets = sorted({target for choice in choices for target in choice.values()})
    starts = sorted((_avoiding(ring, polynomial, choices, target) for target in targets), key=len)
    forms = [polynomial, *(form for form in starts[:_FORMS_POLISHED] if len(form) <= 2 * len(polynomial))]
    return [_polished(ring, form, choices) for form in forms]


def _without(ring: Ring, polynomial: Polynomial, index: int, choice: Choice) -> Polynomial:
    variable = ring.context.gen(index)
    multiple, rest = divmod(polynomial, variable)
    return rest + ring.product(multiple, variable + 1 - sum(map(ring.context.gen, choice)))


def _avoiding(ring: Ring, polynomial: Polynomial, choices: Sequence[Choice], target: int) -> Polynomial:
    """With one step of each row written by the others: that into `target`, or else whichever is shortest."""
    for choice in sorted(choices, key=lambda row: target not in row.values()):
        if len(polynomial) <= _MOST_TERMS:
            steps = [index for index in choice if choice[index] == target] or list(choice)
            polynomial = min((_without(ring, polynomial, index, choice) for index in steps), key=len)
    return polynomial


def _polished(ring: Ring, polynomial: Polynomial, choices: Sequence[Choice]) -> Polynomial:
    """Replace single probabilities by 1 minus the others, for as long as that cancels more than it adds."""
    terms, improved = terms_of(polynomial), True
    rows = {index: choice for choice in choices for index in choice}
    while improved:
        ring.spend(len(terms) * len(choices))
        improved = False
        for powers in list(terms):
            for index in (variable for variable in rows if powers[variable]):
                factor, rest = terms[powers], _times(powers, index, -1)
                changes = {rest: factor} | {_times(rest, variable, 1): -factor for variable in rows[index]}
                changed = {term: terms.get(term, 0) + change for term, change in changes.items()}
                if factor and _length(changed) < _length({term: terms.get(term, 0) for term in changes}):
                    terms |= changed
                    improved = True
        terms = {powers: factor for powers, factor in terms.items() if factor}
    return ring.context.from_dict(terms)


def _times(powers: Monomial, index: int, exponent: int) -> Monomial:
    return (*powers[:index], powers[index] + exponent, *powers[index + 1 :])


def _length(terms: Mapping[Monomial, int]) -> int:
    return sum(abs(factor) * (1 + sum(powers)) for powers, factor in terms.items())
