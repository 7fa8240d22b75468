"""Formulas on one line: in the syntax of the model file, or as plain text for reading."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from sojourn.derivation.expression import Expr, Operation, Symbol, is_a, unsigned
from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase
from sojourn.model.formula.expression import term_text

INFINITY = "1e999"
"""The syntax has no word for it."""

_SUM, _CONVOLUTION, _PRODUCT, _POWER, _ATOM = range(5)
_BINDING = {
    **dict.fromkeys(["sum", "negative"], _SUM),
    **dict.fromkeys(["©", "Ⓢ", "integral", "limit", "series"], _CONVOLUTION),
    **dict.fromkeys(["product", "quotient"], _PRODUCT),
    "power": _POWER,
    "call": _ATOM,
}


def formula_text(expr: Expr) -> str:
    return _Line(reading=False).text(expr)


def plain_text(expr: Expr) -> str:
    return _Line(reading=True).text(expr)


def number_digits(number: float) -> str:
    return repr(float(number)).removesuffix(".0")


@dataclass(frozen=True)
class _Line:
    """For `reading`, a product has a dot, since the star marks a transform."""

    reading: bool

    def text(self, expr: Expr, least: int = _SUM) -> str:
        if isinstance(expr, Operation):
            text = self._operation(expr)
            return f"({text})" if _BINDING[expr.kind] < least else text
        if isinstance(expr, Symbol):
            return expr.typed or (_marked(expr) if self.reading else _identifier(expr))
        if isinstance(expr, int | float):
            return number_digits(expr) if expr < math.inf else "∞" if self.reading else INFINITY
        return term_text(expr.function, expr.subject)

    def _operation(self, expr: Operation) -> str:
        text, (first, *rest) = self.text, expr.parts
        match expr.kind:
            case "sum":
                terms = (f" {'+-'[minus]} {text(term, _CONVOLUTION)}" for minus, term in map(unsigned, rest))
                return text(first) + "".join(terms)
            case "negative":
                return "-" + text(first, _PRODUCT)
            case "product":
                factors = (text(part, _POWER if is_a(part, "quotient") else _PRODUCT) for part in expr.parts)
                return ("·" if self.reading else "*").join(factors)
            case "quotient":
                return f"{text(first, _PRODUCT)}/{text(rest[0], _POWER)}"
            case "power":
                return f"{text(first, _ATOM)}^{text(rest[0], _ATOM)}"
            case "call":
                return f"{text(first)}({', '.join(map(text, rest))})"
            case "integral":
                return f"∫[0, {text(rest[1])}] {text(first, _PRODUCT)} d{text(rest[0])}"
            case "limit":
                return f"lim[{text(rest[0])}→0] {text(first, _PRODUCT)}"
            case "series":
                return f"Σ[{text(rest[0])}] {text(first, _CONVOLUTION)}"
        return f" {expr.kind} ".join(text(part, _PRODUCT) for part in expr.parts)


def _marked(symbol: Symbol) -> str:
    accent = {"": "", "bar": "\N{COMBINING MACRON}", "tilde": "\N{COMBINING TILDE}"}[symbol.accent]
    raised = symbol.sup.lstrip("*′")
    stars = symbol.sup.removesuffix(raised)
    return f"{symbol.stem}{accent}{symbol.sub and '_'}{symbol.sub}{stars}{raised and '^'}{raised}"


def _identifier(symbol: Symbol) -> str:
    raised = f"via_{symbol.sup[1:-1]}" if symbol.sup.startswith("(") else symbol.sup
    name = "_".join(filter(None, [symbol.stem, symbol.sub, raised, symbol.accent])).replace(",", "_")
    return "".join(char if f"a{char}".isidentifier() and char != "·" else f"x{ord(char):x}" for char in name)


def phrase_text(phrase: Phrase) -> str:
    return "".join(part if isinstance(part, str) else plain_text(part) for part in phrase)


def blocks_text(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        match block:
            case Heading(text):
                lines += ["", text, "-" * len(text)]
            case Paragraph(phrase):
                lines.append(phrase_text(phrase))
            case Equation(sides):
                lines.append("    " + " = ".join(map(plain_text, sides)))
            case Grid(columns, rows):
                cells = [columns, *([phrase_text(cell) for cell in row] for row in rows)]
                widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
                lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines).strip() + "\n"
