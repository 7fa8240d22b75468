"""Making a generated formula fit to read: `1/((2)*(1/(mu)))` becomes `0.5*mu`."""

import math
import re

from sojourn.model.compiled import number_of
from sojourn.model.formula.expression import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Term,
    Value,
    names_in,
    parse,
    term_text,
)

_SHORT_DIGITS = 9
_ROUNDING = 2e-13

Factors = list[tuple[str, Node]]


def tidied(formula: Value, *, digits: int = 15) -> Value:
    """The same value to `digits` digits, with constant factors gathered. A constant becomes a number.

    `gamma(1.5)` and `sqrt(2)` stay as they are, unless working them out leaves no longer number.
    """
    node = _folded(parse(formula), ())
    if isinstance(node, Number):
        return _rounded(node.value, digits)
    texts = (formula_text(tree, digits=digits) for tree in (node, _folded(parse(formula), ("gamma", "sqrt"))))
    return min(texts, key=lambda text: max(map(len, re.findall(r"\d*", text))))


def formula_text(node: Node, *, digits: int = 17) -> str:
    """Write a tree with no more brackets than it needs."""

    def part(child: Node, *bracketed: type) -> str:
        text = formula_text(child, digits=digits)
        return f"({text})" if isinstance(child, bracketed) or (bracketed and text.startswith("-")) else text

    match node:
        case Number(value):
            return repr(_rounded(value, digits)).replace("inf", "1e999")
        case Name(name):
            return name
        case Term(function, subject):
            return term_text(function, subject)
        case Call(function, arguments):
            return f"{function}({', '.join(map(part, arguments))})"
        case Power(base, exponent):
            return "^".join(part(child, Sum, Product, Power) for child in (base, exponent))
        case Product(parts):
            return "".join(sign + part(child, Sum, Product) for sign, child in parts)[1:]
        case Sum(parts):
            rest = "".join(f" {sign} {part(child, Sum)}" for sign, child in parts[1:])
            return parts[0][0].strip("+") + part(parts[0][1], Sum) + rest


def _rounded(number: float, digits: int) -> float:
    if digits < 17:
        short = float(f"{number:.{min(digits, _SHORT_DIGITS)}g}")
        number = short if math.isclose(short, number, rel_tol=_ROUNDING) else float(f"{number:.{digits}g}")
    return int(number) if abs(number) < 1e15 and number == int(number) else number


def _folded(node: Node, kept: tuple[str, ...]) -> Node:
    """`kept` names the functions that are not worked out."""
    match node:
        case Sum(parts):
            node = _summed([(sign, _folded(part, kept)) for sign, part in parts])
        case Power(base, exponent):
            node = Power(_folded(base, kept), _folded(exponent, kept))
        case Call("exp", (Call("log", (inner,)),)):
            return _folded(inner, kept)
        case Call(function, _) if function in kept:
            return node
        case Call(function, arguments):
            node = Call(function, tuple(_folded(argument, kept) for argument in arguments))
        case Product(parts):
            node = _gathered(
                [factor for sign, part in parts for factor in _factors(sign, _folded(part, kept))]
            )
        case _:
            return node
    text = formula_text(node)
    if names_in(text) or any(f"{function}(" in text for function in kept):
        return node
    return Number(number) if math.isfinite(number := float(number_of(text, {}))) else node


def _summed(terms: Factors) -> Node:
    """Multiples of one thing add up; any other sum stays as it is."""
    total, rests = 0.0, set()
    for sign, term in terms:
        (_, first), *rest = factors = _factors("*", term)
        total += (first.value if isinstance(first, Number) else 1.0) * (1 if sign == "+" else -1)
        rests.add(tuple(rest if isinstance(first, Number) else factors))
    if len(rests) > 1 or not total > 0:
        return Sum(tuple(terms))
    return _gathered([("*", Number(total)), *rests.pop()])


def _factors(sign: str, node: Node) -> Factors:
    if not isinstance(node, Product):
        return [(sign, node)]
    return [("*" if inner == sign else "/", part) for inner, part in node.parts]


def _gathered(factors: Factors) -> Node:
    constant = 1.0
    kept: Factors = []
    for sign, node in factors:
        if isinstance(node, Number) and node.value:
            constant = constant * node.value if sign == "*" else constant / node.value
        elif (opposite := ("/" if sign == "*" else "*", node)) in kept and not isinstance(node, Number):
            kept.remove(opposite)
        else:
            kept.append((sign, node))
    kept.sort(key=lambda factor: factor[0] == "/")
    if not (math.isclose(constant, 1, rel_tol=_ROUNDING) and kept and kept[0][0] == "*"):
        kept.insert(0, ("*", Number(constant)))
    return Product(tuple(kept)) if len(kept) > 1 else kept[0][1]
