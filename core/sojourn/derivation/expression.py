"""Formulas of a derivation as trees. The constructors drop ones and zeros and nothing else."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from sojourn.model.formula import expression as formula
from sojourn.model.names import split_name

Kind = Literal[
    "sum", "negative", "product", "quotient", "power", "call", "©", "Ⓢ", "integral", "limit", "series"
]


@dataclass(frozen=True, slots=True)
class Symbol:
    """A letter or word with its marks. `typed` is the name of a parameter or measure in the model."""

    stem: str
    sub: str = ""
    sup: str = ""
    accent: Literal["", "bar", "tilde"] = ""
    typed: str = ""


@dataclass(frozen=True, slots=True)
class Operation:
    """The parts of a call are the function and its arguments; of an integral from 0, its integrand,
    variable and upper end; of a limit at 0 and of a series, the body and the variable."""

    kind: Kind
    parts: tuple["Expr", ...]


Expr = float | Symbol | Operation | formula.Term
"""A number in a tree is never negative."""


def is_a(expr: Expr, kind: Kind) -> bool:
    return isinstance(expr, Operation) and expr.kind == kind


def parts_of(expr: Expr, kind: Kind) -> tuple[Expr, ...]:
    """The terms of a sum or the factors of a product; anything else is its own only part."""
    return expr.parts if isinstance(expr, Operation) and expr.kind == kind else (expr,)


def unsigned(expr: Expr) -> tuple[bool, Expr]:
    """Whether it has a minus sign, and what follows the sign."""
    return is_a(expr, "negative"), parts_of(expr, "negative")[0]


def _joined(kind: Kind, parts: Iterable[Expr], neutral: Expr) -> Expr:
    flat = [term for part in parts for term in parts_of(part, kind) if term != neutral]
    return Operation(kind, tuple(flat)) if len(flat) > 1 else flat[0] if flat else neutral


def add(*terms: Expr) -> Expr:
    return _joined("sum", terms, 0)


def negate(expr: Expr) -> Expr:
    negative, rest = unsigned(expr)
    return rest if negative or rest == 0 else Operation("negative", (expr,))


def multiply(*factors: Expr) -> Expr:
    signed = [unsigned(factor) for factor in factors]
    if any(factor == 0 for _, factor in signed):
        return 0
    product = _joined("product", (factor for _, factor in signed), 1)
    return negate(product) if sum(negative for negative, _ in signed) % 2 else product


def divide(top: Expr, bottom: Expr) -> Expr:
    return top if bottom == 1 else Operation("quotient", (top, bottom))


def power(base: Expr, exponent: Expr) -> Expr:
    return base if exponent == 1 else Operation("power", (base, exponent))


def call(function: Symbol, *arguments: Expr) -> Expr:
    return Operation("call", (function, *arguments))


def convolve(first: Expr, second: Expr, sign: Literal["©", "Ⓢ"] = "©") -> Expr:
    return Operation(sign, (*parts_of(first, sign), second))


def integral(integrand: Expr, variable: Symbol, end: Expr = math.inf) -> Expr:
    return 0 if integrand == 0 else Operation("integral", (integrand, variable, end))


def limit(body: Expr, variable: Symbol) -> Expr:
    return Operation("limit", (body, variable))


def series(body: Expr, variable: Symbol) -> Expr:
    return Operation("series", (body, variable))


EXP = Symbol("exp")


def named(name: str) -> Symbol:
    """The symbol of a parameter or measure."""
    return Symbol(*split_name(name), typed=name)


def from_value(value: formula.Value) -> Expr:
    return _from_node(formula.parse(value))


def _from_node(node: formula.Node) -> Expr:
    match node:
        case formula.Number(value):
            return negate(-value) if value < 0 else value
        case formula.Name(name):
            return named(name)
        case formula.Sum(parts):
            return add(*(_from_node(x) if sign == "+" else negate(_from_node(x)) for sign, x in parts))
        case formula.Product(parts):
            above, below = ([_from_node(part) for sign, part in parts if sign == wanted] for wanted in "*/")
            return divide(multiply(*above), multiply(*below))
        case formula.Power(base, exponent):
            return power(_from_node(base), _from_node(exponent))
        case formula.Call(function, arguments):
            return call(Symbol(function), *map(_from_node, arguments))
    return node


def leaves(expr: Expr) -> Iterator[Expr]:
    if isinstance(expr, Operation):
        for part in expr.parts:
            yield from leaves(part)
    else:
        yield expr


def size(expr: Expr) -> int:
    """How many symbols and numbers are written."""
    return sum(1 for _ in leaves(expr))


def substituted(expr: Expr, replacements: dict[Expr, Expr]) -> Expr:
    """Replace symbols and terms."""
    if not isinstance(expr, Operation):
        return replacements.get(expr, expr)
    parts = [substituted(part, replacements) for part in expr.parts]
    if expr.kind == "sum":
        return add(*parts)
    if expr.kind == "negative":
        return negate(parts[0])
    # A zero factor stays, since another factor may be infinite.
    if expr.kind == "product" and 0 not in parts:
        return multiply(*parts)
    return Operation(expr.kind, tuple(parts))
