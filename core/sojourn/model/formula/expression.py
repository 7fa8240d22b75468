"""Formulas: parsed into a small tree and evaluated on numbers or arrays, never run as code."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np

from sojourn.model import limits
from sojourn.model.distributions import special
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.tokens import TERM_FUNCTIONS, Token, continues_name, tokens_of

Value = float | str
"""A number of the model: a number, or a formula as it was typed."""


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Term:
    """A result of the solver, such as `time(subject)`. In `at(x, t)` and its kin, the subject is the text
    of the `arguments`."""

    function: str
    subject: str
    arguments: tuple["Node", ...] = ()


@dataclass(frozen=True, slots=True)
class Sum:
    """Each part comes with its sign, "+" or "-". A lone "-" part is a negation."""

    parts: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True, slots=True)
class Product:
    """Each part comes with "*" or "/"; the first always with "*"."""

    parts: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True, slots=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Name | Term | Sum | Product | Power | Call

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "gamma": lambda x: special.gamma(x),
    "erfc": lambda x: special.erfc(x),
    "expint": lambda x: special.exp1(x),
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}

NOT_ANALYTIC = re.compile(r"\b(abs|min|max)\s*\(")
QUESTIONS = {
    "reliability": "t",
    "unreliability": "t",
    "life": "p",
    "at": "x, t",
    "average": "x, t",
    "discounted": "x, r",
}
"""The terms that take formulas, with their arguments."""
_ROUNDING = 2 * np.finfo(float).eps


class FormulaError(ModelError):
    """A formula that cannot be read."""


def is_name(text: str) -> bool:
    """Whether a formula can refer to a parameter or measure of this name."""
    return text[:1].isidentifier() and all(map(continues_name, text))


def as_reciprocal(value: Value) -> str:
    """The rate of a 24-hour repair reads 1/24. Empty unless that is far shorter than the decimal."""
    if isinstance(value, str) or not 0 < value < 1:
        return ""
    reciprocal = f"1/{1 / value:.12g}"
    return reciprocal if 2 * len(reciprocal) < len(f"{value:.12g}") else ""


def term_text(function: str, subject: str) -> str:
    """Write `time(subject)` or `count(subject)`, quoting a subject that would be misread."""
    misread = subject != subject.strip() or not subject or any(mark in subject for mark in '()"')
    if misread and function not in QUESTIONS:
        subject = '"' + subject.replace('"', '""') + '"'
    return f"{function}({subject})"


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, list(tokens_of(text))
        self.at = 0
        self.depth = 0

    def take(self, *kinds: str) -> Token | None:
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def refuse(self, wanted: str) -> NoReturn:
        token = self.tokens[self.at]
        if token.kind == "end":
            raise FormulaError(f"it ends where {wanted} should follow.")
        hint = ""
        if token.kind == "," and self.tokens[self.at - 1].kind == "number":
            hint = " Write decimals with a point, as in 0.5, and no thousands separator."
        elif token.kind in ("name", "(") and self.at:
            hint = " Write a product with *, as in 2*lambda."
        met = f"'{token.text[:40]}' at character {token.start + 1}"
        raise FormulaError(f"{met} stands where {wanted} should.{hint}")

    def whole(self) -> Node:
        node = self.sum()
        if not self.take("end"):
            self.refuse("an operator")
        return node

    def sum(self) -> Node:
        parts = [("+", self.product())]
        while sign := self.take("+", "-"):
            parts.append((sign.kind, self.product()))
        return Sum(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def product(self) -> Node:
        parts = [("*", self.signed())]
        while sign := self.take("*", "/"):
            parts.append((sign.kind, self.signed()))
        return Product(tuple(parts)) if len(parts) > 1 else parts[0][1]

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            raise FormulaError(f"it is nested more than {limits.FORMULA_DEPTH} deep.")
        if sign := self.take("+", "-"):
            node = self.signed() if sign.kind == "+" else Sum((("-", self.signed()),))
        else:
            node = self.atom()
            if self.take("^"):
                node = Power(node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if token := self.take("number"):
            return Number(float(token.text.replace("−", "-")))
        if token := self.take(*TERM_FUNCTIONS):
            return Term(token.kind, token.text)
        if token := self.take("name"):
            return self.call(token.text) if self.take("(") else Name(token.text)
        if not self.take("("):
            self.refuse("a number or a name")
        node = self.sum()
        if not self.take(")"):
            self.refuse("')'")
        return node

    def call(self, function: str) -> Node:
        if function in TERM_FUNCTIONS:
            raise FormulaError(f"{function}() takes one name and a closing bracket, as in {function}(busy).")
        if function not in FUNCTIONS and function not in QUESTIONS:
            hint = did_you_mean(function, [*FUNCTIONS, *TERM_FUNCTIONS, *QUESTIONS])
            raise FormulaError(f"'{function[:40]}' is not one of the functions {', '.join(FUNCTIONS)}.{hint}")
        start, arguments = self.tokens[self.at].start, [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if not self.take(")"):
            self.refuse("')'")
        if function in QUESTIONS:
            if len(arguments) != 1 + QUESTIONS[function].count(","):
                raise FormulaError(f"it must be written {function}({QUESTIONS[function]}).")
            return Term(function, self.text[start : self.tokens[self.at - 1].start].strip(), tuple(arguments))
        if function not in ("min", "max") and len(arguments) > 1:
            raise FormulaError(f"{function}() takes one value, not {len(arguments)}.")
        return Call(function, tuple(arguments))


@lru_cache(maxsize=20_000)
def parse(value: Value) -> Node:
    """Read a value into a tree. The text of a `FormulaError` continues "... cannot be read: "."""
    if not isinstance(value, str):
        return Number(float(value))
    if not value.strip():
        raise FormulaError("it is empty.")
    if len(value) > limits.FORMULA_LENGTH:
        raise FormulaError(f"it is longer than {limits.FORMULA_LENGTH:,} characters.")
    return _Parser(value).whole()


def leaves(node: Node, *, nested: bool = True) -> Iterator[Name | Term]:
    """The names and terms that a formula uses, in order. `nested` ones stand in a term's brackets."""
    if isinstance(node, Name | Term):
        yield node
    if isinstance(node, Sum | Product):
        for _, part in node.parts:
            yield from leaves(part, nested=nested)
    elif isinstance(node, Power):
        yield from leaves(node.base, nested=nested)
        yield from leaves(node.exponent, nested=nested)
    elif isinstance(node, Call) or (nested and isinstance(node, Term)):
        for argument in node.arguments:
            yield from leaves(argument, nested=nested)


def names_in(value: Value) -> list[str]:
    """The names that a value uses, once each; none if it cannot be read."""
    try:
        return list(dict.fromkeys(leaf.name for leaf in leaves(parse(value)) if isinstance(leaf, Name)))
    except FormulaError:
        return []


def evaluate(node: Node, known: Mapping[Any, Any]) -> Any:
    """Evaluate on numbers or arrays. `known` is keyed by name, and by `Term` for terms.

    An undefined result is NaN; call it under `np.errstate(all="ignore")`.
    """
    if isinstance(node, Name):
        return known[node.name]
    if isinstance(node, Number):
        return np.float64(node.value)
    if isinstance(node, Product):
        result = evaluate(node.parts[0][1], known)
        for sign, part in node.parts[1:]:
            factor = evaluate(part, known)
            result = result * factor if sign == "*" else np.divide(result, factor)
        return result
    if isinstance(node, Sum):
        parts = [evaluate(part, known) * (1.0 if sign == "+" else -1.0) for sign, part in node.parts]
        total = sum(parts)
        # 1 - 0.9 - 0.1 must be zero: a leftover 1e-17 would open a transition that is meant to be shut.
        leftover = abs(total.real) < _ROUNDING * reduce(np.maximum, map(abs, parts))
        return total - np.where(leftover, total.real, 0.0)
    if isinstance(node, Power):
        return np.power(evaluate(node.base, known) * 1.0, evaluate(node.exponent, known))
    if isinstance(node, Call):
        return FUNCTIONS[node.function](*(evaluate(argument, known) for argument in node.arguments))
    return known[node]


def renamed(value: Value, old: str, new: str, kind: str = "name") -> Value:
    """Rename a name, or the subject of `time` or `count` (the `kind`), leaving the rest as typed."""
    if not isinstance(value, str):
        return value
    for token, following in reversed(list(pairwise(tokens_of(value)))):
        if (token.kind, token.text) == (kind, old) and following.kind != "(":
            text = new if kind == "name" else term_text(kind, new)
            value = value[: token.start] + text + value[token.end :]
    return value
