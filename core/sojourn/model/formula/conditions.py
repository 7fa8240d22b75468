"""Conditions: formulas with `>= > <= < == and or not`. True is 1, and a number is true unless it is 0.

They are trees of formulas in which a comparison or a logical word is a `Call`.
"""

import math
import operator
from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np

from sojourn.model import limits
from sojourn.model.formula.expression import (
    Call,
    FormulaError,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Value,
    _Parser,
    evaluate,
    leaves,
    parse,
)
from sojourn.model.formula.tokens import Token

COMPARISONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt, "==": operator.eq}
WORDS = ("and", "or", "not")
_SIGNS = {"≥": ">=", "≤": "<=", ">": ">", "<": "<", "=": "=="}
# So that 3*0.1 <= 0.3 holds.
_ROUNDING = 1e-12


def _with_comparisons(tokens: list[Token]) -> Iterator[Token]:
    skip = False
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if skip:
            skip = False
        elif token.kind == "unknown" and token.text in _SIGNS:
            skip = token.text in "<>=" and following.text == "=" and following.start == token.end
            sign = token.text + "=" if skip else _SIGNS[token.text]
            yield Token(sign, sign, token.start, token.end + skip)
        elif token.kind == "name" and token.text.lower() in WORDS:
            yield token._replace(kind=token.text.lower())
        else:
            yield token


class _ConditionParser(_Parser):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.tokens = list(_with_comparisons(self.tokens))

    def sum(self) -> Node:
        """The loosest level, which is what brackets and arguments hold."""
        return self.joined("or")

    def joined(self, word: str) -> Node:
        parts: list[Node] = []
        while not parts or self.take(word):
            parts.append(self.joined("and") if word == "or" else self.negation())
        return Call(word, tuple(parts)) if len(parts) > 1 else parts[0]

    def negation(self) -> Node:
        negations = 0
        while self.take("not"):
            negations += 1
        node = super().sum()
        if sign := self.take(*COMPARISONS):
            node = Call(sign.kind, (node, super().sum()))
        if self.take(*COMPARISONS):
            raise FormulaError("it chains two comparisons. Join them with 'and'.")
        for _ in range(negations and 2 - negations % 2):
            node = Call("not", (node,))
        return node


@lru_cache(maxsize=2000)
def parse_condition(value: Value) -> Node:
    """As `parse`, for a value that may hold conditions."""
    if isinstance(value, str) and value.strip() and len(value) <= limits.FORMULA_LENGTH:
        return _ConditionParser(value).whole()
    return parse(value)


def condition_names(value: Value | None) -> list[str]:
    """The names that a condition uses, once each; none if it is absent or cannot be read."""
    try:
        return [] if value is None else names_of(parse_condition(value))
    except FormulaError:
        return []


def names_of(node: Node) -> list[str]:
    return list(dict.fromkeys(leaf.name for leaf in leaves(node) if isinstance(leaf, Name)))


def is_logical(node: Node) -> bool:
    return isinstance(node, Call) and (node.function in COMPARISONS or node.function in WORDS)


def compared_names(node: Node) -> list[str]:
    """The names that stand inside a comparison or beside a logical word."""
    if is_logical(node):
        return names_of(node)
    return [name for part in _parts(node) for name in compared_names(part)]


def _parts(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Sum | Product):
        return tuple(part for _, part in node.parts)
    if isinstance(node, Power):
        return node.base, node.exponent
    return node.arguments if isinstance(node, Call) else ()


def substituted(node: Node, values: Mapping[str, float]) -> Node:
    """Partial evaluation: what is left of a condition once these names have values. It may be a `Number`."""
    match node:
        case Name(name) if name in values:
            return Number(float(values[name]))
        case Sum(parts):
            return _summed([(sign, substituted(part, values)) for sign, part in parts])
        case Product(parts):
            node = Product(tuple((sign, substituted(part, values)) for sign, part in parts))
        case Power(base, exponent):
            node = Power(substituted(base, values), substituted(exponent, values))
        case Call("and" | "or" as word, arguments):
            return _joined(word, [substituted(part, values) for part in arguments])
        case Call(function, arguments):
            node = Call(function, tuple(substituted(part, values) for part in arguments))
        case _:
            return node
    numbers = [part.value for part in _parts(node) if isinstance(part, Number)]
    if len(numbers) < len(_parts(node)):
        return node
    if isinstance(node, Call) and is_logical(node):
        return Number(float(not numbers[0] if node.function == "not" else compare(node.function, *numbers)))
    with np.errstate(all="ignore"):
        return Number(float(evaluate(node, {})))


def compare(sign: str, left: float, right: float) -> bool:
    return bool(COMPARISONS[sign](right if math.isclose(left, right, rel_tol=_ROUNDING) else left, right))


def _summed(parts: list[tuple[str, Node]]) -> Node:
    """The numbers are gathered, so that equal partial sums give equal trees."""
    total = sum((p.value if sign == "+" else -p.value for sign, p in parts if isinstance(p, Number)), 0.0)
    rest = [(sign, part) for sign, part in parts if not isinstance(part, Number)]
    if not rest:
        return Number(total)
    return Sum((("+", Number(total)), *rest) if total else tuple(rest))


def _joined(word: str, parts: list[Node]) -> Node:
    deciding = word == "or"
    if any(isinstance(part, Number) and bool(part.value) == deciding for part in parts):
        return Number(float(deciding))
    rest = tuple(part for part in parts if not isinstance(part, Number))
    return Call(word, rest) if rest else Number(float(not deciding))
