"""A search for short ways to write a polynomial in probabilities, each row of which adds up to 1."""

from collections.abc import Mapping, Sequence

from sojourn.derivation.algebra import Polynomial, Ring

_MOST_TERMS = 1000
_FORMS_KEPT = 3

Rewrite = Mapping[int, int]
"""The variables of one row, each with the state that it leads to."""


def short_forms(ring: Ring, polynomial: Polynomial, choices: Sequence[Rewrite]) -> list[Polynomial]:
    """Cramer's rule gives the forms that lack the steps into one state, so those are tried."""
    degrees = polynomial.degrees()
    choices = [choice for choice in choices if any(degrees[variable] > 0 for variable in choice)]
    targets = sorted({target for choice in choices for target in choice.values()})
    starts = sorted((_avoiding(ring, polynomial, choices, target) for target in targets), key=len)
    return [polynomial, *(form for form in starts[:_FORMS_KEPT] if len(form) <= 2 * len(polynomial))]


def _without(ring: Ring, polynomial: Polynomial, index: int, choice: Rewrite) -> Polynomial:
    variable = ring.context.gen(index)
    multiple, rest = divmod(polynomial, variable)
    return rest + ring.product(multiple, variable + 1 - sum(map(ring.context.gen, choice)))


def _avoiding(ring: Ring, polynomial: Polynomial, choices: Sequence[Rewrite], target: int) -> Polynomial:
    """With one step of each row written by the others: that into `target`, or else whichever is shortest."""
    for choice in sorted(choices, key=lambda row: target not in row.values()):
        if len(polynomial) <= _MOST_TERMS:
            steps = [index for index in choice if choice[index] == target] or list(choice)
            polynomial = min((_without(ring, polynomial, index, choice) for index in steps), key=len)
    return polynomial
