"""Formulas in decimal arithmetic of many digits, where an availability of 1 - 1e-20 is not 1."""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from decimal import Context, Decimal, localcontext
from typing import Any

from sojourn.model.distributions import special
from sojourn.model.formula.expression import Call, Name, Node, Number, Power, Product, Sum, Value, parse
from sojourn.model.validation.structure import evaluation_order

_FUNCTIONS: dict[str, Callable[..., Decimal]] = {
    "exp": Decimal.exp,
    "log": Decimal.ln,
    "sqrt": Decimal.sqrt,
    "abs": abs,
    "gamma": lambda x: _tangent(x, special.gamma, lambda y: special.gamma(y) * special.digamma(y)),
    "erfc": lambda x: _tangent(x, special.erfc, lambda y: -2 * math.exp(-y * y) / math.sqrt(math.pi)),
    "expint": lambda x: _tangent(x, special.exp1, lambda y: -math.exp(-y) / y if y > 0 else math.nan),
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def digits(count: int, smallest: float = 1.0) -> AbstractContextManager[Context]:
    """Keep `count` digits of `smallest` in 1 - `smallest`. What is undefined becomes NaN."""
    return localcontext(Context(prec=count - int(math.log10(smallest or 1)), traps=[]))


def as_typed(number: float) -> Decimal:
    """0.1 is a tenth, not the binary number nearest to it."""
    return Decimal(repr(float(number)))


def evaluate_all(definitions: Mapping[str, Value], known: Mapping[Any, Decimal]) -> dict[Any, Decimal]:
    """`known`, and the value of each definition. Call it under `digits`."""
    scope = dict(known)
    for name in evaluation_order(definitions):
        scope[name] = _evaluate(parse(definitions[name]), scope)
    return scope


def _evaluate(node: Node, known: Mapping[Any, Decimal]) -> Decimal:
    if isinstance(node, Name):
        return known[node.name]
    if isinstance(node, Number):
        return as_typed(node.value)
    if isinstance(node, Sum):
        signed = (_evaluate(part, known) * (1 if sign == "+" else -1) for sign, part in node.parts)
        return sum(signed, Decimal(0))
    if isinstance(node, Product):
        result = Decimal(1)
        for sign, part in node.parts:
            result = result * _evaluate(part, known) if sign == "*" else result / _evaluate(part, known)
        return result
    if isinstance(node, Power):
        base, exponent = _evaluate(node.base, known), _evaluate(node.exponent, known)
        return base**exponent if exponent else Decimal(1)
    if isinstance(node, Call):
        return _FUNCTIONS[node.function](*(_evaluate(argument, known) for argument in node.arguments))
    return known[node]


def _tangent(x: Decimal, function: Callable[[float], float], slope: Callable[[float], float]) -> Decimal:
    """The tangent at the nearest float, which is all that a slope needs."""
    near = float(x)
    return Decimal(float(function(near))) + Decimal(float(slope(near))) * (x - Decimal(near))
