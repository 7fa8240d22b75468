"""Exact quotients of polynomials, on FLINT, with a bound on the work so that nothing can hang."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from sojourn.derivation.expression import Expr, Operation, is_a, parts_of, unsigned
from sojourn.model.progress import Progress

Polynomial = fmpz_mpoly

_MOST_ATOMS = 150
_MOST_TERMS = 8000
_MOST_TERM_PAIRS = 1_000_000
_MOST_WORK = 1_500_000
_HIGHEST_DEGREE = 80
_MOST_BITS = 20_000
_COST_OF_A_STEP = 12
_HIGHEST_POWER = 8


class TooLarge(Exception):
    """The formula would be too long to read, or to find."""


def atoms_of(expr: Expr) -> Iterator[Expr]:
    """The parts of a formula that become variables: names, and all that is not a positive rational step.

    A difference stays whole, so that no result subtracts where the model itself does not.
    """
    subtracts = is_a(expr, "sum") and any(is_a(part, "negative") for part in parts_of(expr, "sum"))
    if isinstance(expr, Operation) and is_arithmetic(expr) and not subtracts:
        for part in expr.parts:
            yield from atoms_of(part)
    elif not isinstance(expr, int | float) or expr == float("inf"):
        yield expr


def is_arithmetic(expr: Operation) -> bool:
    """Whether `Ring.combine` can carry it out."""
    if expr.kind == "power":
        return unsigned(expr.parts[1])[1] in range(_HIGHEST_POWER + 1)
    return expr.kind in ("sum", "product", "quotient", "negative")


class Ring:
    """Polynomials in `atoms`. Each step reports progress, and raises `TooLarge` when the work is spent."""

    def __init__(self, atoms: Iterable[Expr], progress: Progress) -> None:
        self.atoms = list(dict.fromkeys(atoms))
        if len(self.atoms) > _MOST_ATOMS:
            raise TooLarge
        self.context = fmpz_mpoly_ctx.get(("x", max(len(self.atoms), 1)), "lex")
        self.variables = dict(zip(self.atoms, self.context.gens(), strict=False))
        self.progress = progress
        self.work = 0
        self.zero, self.one = self.ratio(0), self.ratio(1)

    def afresh(self, progress: Progress) -> None:
        """Begin another job, with the whole allowance of work."""
        self.progress, self.work = progress, 0

    def spend(self, work: int) -> None:
        self.work += work + _COST_OF_A_STEP
        self.progress(min(self.work / _MOST_WORK, 1))
        if self.work > _MOST_WORK:
            raise TooLarge

    def product(self, first: Polynomial, second: Polynomial) -> Polynomial:
        if len(first) * len(second) > _MOST_TERM_PAIRS:
            raise TooLarge
        result = first * second
        bits = result.leading_coefficient().bit_length()
        self.spend(len(result) * (1 + bits // 64))
        if len(result) > _MOST_TERMS or bits > _MOST_BITS or result.total_degree() > _HIGHEST_DEGREE:
            raise TooLarge
        return result

    def whole(self, polynomial: Polynomial) -> "Ratio":
        return Ratio(polynomial, self.context.constant(1), self)

    def quotient(self, top: Polynomial, bottom: Polynomial) -> "Ratio":
        """In lowest terms."""
        if bottom.is_zero():
            raise ZeroDivisionError
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        return Ratio(top / common, bottom / common, self)

    def ratio(self, expr: Expr) -> "Ratio":
        """The atoms of `expr` must be the ring's."""
        if expr in self.variables:
            return self.whole(self.variables[expr])
        if isinstance(expr, int | float):
            exact = Fraction(repr(expr))
            top, bottom = map(self.context.constant, exact.as_integer_ratio())
            return Ratio(top, bottom, self)
        assert isinstance(expr, Operation)
        return self.combine(expr, [self.ratio(part) for part in expr.parts])

    def combine(self, operation: Operation, parts: list["Ratio"]) -> "Ratio":
        """Carry out a sum, negative, product, quotient or small whole power."""
        if operation.kind == "sum":
            return sum(parts, self.zero)
        if operation.kind == "negative":
            return -parts[0]
        if operation.kind == "quotient":
            return parts[0] / parts[1]
        if operation.kind == "power":
            exponent = int(parts[1].top.leading_coefficient())
            parts = [parts[0] if exponent > 0 else self.one / parts[0] for _ in range(abs(exponent))]
        return reduce(Ratio.__mul__, parts, self.one)

    def without_denominators(self, ratios: list["Ratio"]) -> tuple[list[Polynomial], "Ratio"]:
        """Polynomials with no common factor, and the ratio that turns them into `ratios`."""
        bottom, top = self.one.top, self.zero.top
        for ratio in ratios:
            bottom = self.product(bottom, ratio.bottom / bottom.gcd(ratio.bottom))
            top = top.gcd(ratio.top)
        parts = [self.product(ratio.top / top, bottom / ratio.bottom) for ratio in ratios]
        return parts, self.quotient(top, bottom)


@dataclass(frozen=True, slots=True)
class Ratio:
    """In lowest terms, so that equal ratios compare equal."""

    top: Polynomial
    bottom: Polynomial
    ring: Ring = field(compare=False, repr=False)

    def __hash__(self) -> int:
        return hash((str(self.top), str(self.bottom)))

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom, self.ring)

    def __add__(self, other: "Ratio") -> "Ratio":
        if not self or not other:
            return self or other
        product, common = self.ring.product, self.bottom.gcd(other.bottom)
        left, others = self.bottom / common, other.bottom / common
        top = product(self.top, others) + product(other.top, left)
        return self.ring.quotient(top, product(left, other.bottom))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        first, second = self.ring.quotient(self.top, other.bottom), self.ring.quotient(other.top, self.bottom)
        product = self.ring.product
        return Ratio(product(first.top, second.top), product(first.bottom, second.bottom), self.ring)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        if not other:
            raise ZeroDivisionError
        return self * Ratio(other.bottom, other.top, self.ring)
