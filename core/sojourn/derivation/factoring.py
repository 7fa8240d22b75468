"""From polynomials to short formulas that keep their accuracy in floating point."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from operator import add as plus
from operator import sub as minus

from flint import fmpq_mpoly_ctx

from sojourn.derivation.algebra import Polynomial, Ratio, Ring, TooLarge
from sojourn.derivation.expression import Expr, add, divide, is_a, multiply, negate, power

_MOST_TERMS_FACTORED = 1500
_HIGHEST_DEGREE_FACTORED = 30
_DEEPEST = 10
_LONGEST_WHOLE_NUMBER = 10**15
_LARGEST_COEFFICIENT = 10**150

Monomial = tuple[int, ...]


def terms_of(polynomial: Polynomial) -> dict[Monomial, int]:
    return {tuple(map(int, powers)): int(factor) for powers, factor in polynomial.terms()}


def _signs(polynomial: Polynomial) -> set[bool]:
    return {factor > 0 for factor in polynomial.coeffs()}


def _irreducible_factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Each with its multiplicity, and without the constant."""
    try:
        return list(polynomial.factor()[1])
    except OverflowError:
        # python-flint 0.9 sorts integer factors by coefficients cast to 32 bits. Over the rationals it
        # does not, and gives the same primitive factors.
        integers = polynomial.context()
        rational = fmpq_mpoly_ctx.get(integers.names(), "lex").from_dict(terms_of(polynomial))
        return [
            (integers.from_dict({powers: int(number) for powers, number in factor.terms()}), times)
            for factor, times in rational.factor()[1]
        ]


class Factoring:
    """Writes the polynomials of one ring. `prices` are atoms that are taken out of brackets first."""

    def __init__(self, ring: Ring, prices: Collection[Expr] = ()) -> None:
        self.ring = ring
        self._prices = [index for index, atom in enumerate(ring.atoms) if atom in prices]
        self._identities: list[tuple[dict[Monomial, int], dict[Monomial, int]]] = []

    def know(self, parts: Ratio, whole: Ratio) -> None:
        """Use that a sum equals something shorter, as when probabilities add up to 1."""
        long, short = parts.top * whole.bottom, whole.top * parts.bottom
        identity = terms_of(long), terms_of(short)
        positive = _signs(long + short) == {True}
        if len(long) > len(short) == 1 and positive and identity not in self._identities:
            self._identities.append(identity)

    def shortened(self, polynomial: Polynomial) -> Polynomial:
        """With each known sum replaced wherever all its terms are present, so no minus sign arises."""
        degrees = polynomial.degrees()
        usable = [
            (long, short)
            for long, short in self._identities
            if all(degrees[index] > 0 for powers in long for index, used in enumerate(powers) if used)
        ]
        if not usable:
            return polynomial
        terms = terms_of(polynomial)
        for _ in range(int(polynomial.total_degree())):
            self.ring.spend(len(terms) * len(usable))
            if not sum(_replace(terms, long, short) for long, short in usable):
                break
        return self.ring.context.from_dict({powers: factor for powers, factor in terms.items() if factor})

    def simplified(self, ratio: Ratio) -> Ratio:
        return self.ring.quotient(self.shortened(ratio.top), self.shortened(ratio.bottom))

    def formula(self, ratio: Ratio) -> Expr:
        if not ratio:
            return 0
        ratio = self.simplified(ratio)
        (above, top), (below, bottom) = self._factors(ratio.top, 0), self._factors(ratio.bottom, 0)
        number = Fraction(above, below)
        if max(abs(number.numerator), number.denominator) > _LONGEST_WHOLE_NUMBER:
            if not 1e-300 < abs(number) < 1e300:
                raise TooLarge
            return divide(multiply(_number(number), *top), multiply(*bottom))
        return divide(multiply(_number(number.numerator), *top), multiply(number.denominator, *bottom))

    def written(self, polynomial: Polynomial, depth: int = 0) -> Expr:
        if polynomial.is_zero():
            return 0
        number, factors = self._factors(polynomial, depth)
        return multiply(_number(number), *factors)

    def _factors(self, polynomial: Polynomial, depth: int) -> tuple[int, list[Expr]]:
        self.ring.spend(len(polynomial))
        monomial = polynomial.term_content() * (-1 if _signs(polynomial) == {False} else 1)
        rest, factors = polynomial / monomial, []
        if 2 < len(rest) <= _MOST_TERMS_FACTORED and rest.total_degree() <= _HIGHEST_DEGREE_FACTORED:
            for factor, times in sorted(_irreducible_factors(rest), key=lambda pair: len(pair[0])):
                # 1 + x³ stays whole: its factor 1 - x + x² would bring in a subtraction.
                other = rest / factor**times
                if len(_signs(rest)) > 1 or len(_signs(factor)) == len(_signs(other)) == 1:
                    factors.append((factor, int(times)))
                    rest = other
        if rest.is_constant():
            monomial *= rest
        else:
            factors.append((rest, 1))
        ((powers, number),) = terms_of(monomial).items()
        for place, (base, times) in enumerate(factors):
            if number < 0 and times % 2 and len(_signs(base)) > 1:
                number, factors[place] = -number, (-base, times)
        sums = [power(self._sum(base, depth), times) for base, times in factors]
        return number, self._powers(powers) + sums

    def _powers(self, powers: Monomial) -> list[Expr]:
        order = sorted((i for i, used in enumerate(powers) if used), key=lambda i: i not in self._prices)
        return [power(self.ring.atoms[index], powers[index]) for index in order]

    def _sum(self, polynomial: Polynomial, depth: int) -> Expr:
        """Horner's scheme: the commonest variable is taken out of the terms that have it."""
        parts: list[Expr] = []
        while not polynomial.is_zero():
            terms = terms_of(polynomial)
            counts = [len(column) - column.count(0) for column in zip(*terms, strict=True)]
            priced = [index for index in self._prices if counts[index]]
            if not priced and (depth >= _DEEPEST or max(counts) < 2 or len(counts) - counts.count(0) < 3):
                parts += [multiply(_number(terms[powers]), *self._powers(powers)) for powers in terms]
                break
            variable = self.ring.context.gen(priced[0] if priced else counts.index(max(counts)))
            rest = polynomial % variable
            parts.append(self.written(polynomial - rest, depth + 1))
            polynomial = rest
        return signed_sum(parts)


def signed_sum(parts: Iterable[Expr]) -> Expr:
    """A sum that begins with its constant and ends with what it subtracts."""
    return add(*sorted(parts, key=lambda part: (is_a(part, "negative"), not isinstance(part, int | float))))


def _number(number: Fraction | int) -> Expr:
    if isinstance(number, int) and abs(number) > _LARGEST_COEFFICIENT:
        raise TooLarge
    exact = abs(Fraction(number))
    whole = exact.denominator == 1 and exact <= _LONGEST_WHOLE_NUMBER
    magnitude = exact.numerator if whole else float(exact)
    return magnitude if number > 0 else negate(magnitude)


def _replace(terms: dict[Monomial, int], long: dict[Monomial, int], short: dict[Monomial, int]) -> bool:
    """Take multiples of `long` out of `terms` and put in `short`. Says whether any was found."""
    changed, lead = False, next(iter(long))
    for powers in sorted(terms, reverse=True):
        shift = tuple(map(minus, powers, lead))
        if not terms[powers] or min(shift) < 0:
            continue
        sign = 1 if terms[powers] > 0 else -1
        places = {tuple(map(plus, shift, exponents)): factor for exponents, factor in long.items()}
        times = min(sign * terms.get(place, 0) // factor for place, factor in places.items())
        if times > 0:
            changed = True
            for place, factor in places.items():
                terms[place] -= sign * times * factor
            for exponents, factor in short.items():
                place = tuple(map(plus, shift, exponents))
                terms[place] = terms.get(place, 0) + sign * times * factor
    return changed
