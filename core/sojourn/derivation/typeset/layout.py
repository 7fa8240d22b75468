"""Formulas as rows of tokens, scripts and fractions, cut into pieces between which a line may break.

Only a fraction or a script cannot be broken, so one that would be wide is written along the line instead.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from sojourn.derivation.expression import EXP, Expr, Operation, Symbol, is_a, unsigned
from sojourn.derivation.page import Equation
from sojourn.derivation.typeset.linear import number_digits, plain_text

_WIDEST_FRACTION = 50
_WIDEST_EXPONENT = 30
_WIDEST_PIECE = 24
_WIDEST_SHORT = 22
_SCRIPT_SIZE = 0.75
_WIDTHS = {"operator": 2.4, "relation": 2.6, "space": 0.3, "gap": 4, "sign": 0.8}
_SCRIPT_TOKEN = re.compile(r"\d+|[^\W\d]+|.", re.DOTALL)

GlyphRole = Literal["letter", "word", "number", "sign", "operator", "relation", "large", "space", "gap"]


@dataclass(frozen=True, slots=True)
class Glyph:
    """A `sign` has no space around it, unlike an `operator` or a `relation`."""

    text: str
    role: GlyphRole
    accent: str = ""


@dataclass(frozen=True, slots=True)
class Scripts:
    base: "Item"
    sub: "Row" = ()
    sup: "Row" = ()


@dataclass(frozen=True, slots=True)
class Fraction:
    top: "Row"
    bottom: "Row"


@dataclass(frozen=True, slots=True)
class Tall:
    """A short row with a fraction in it, in brackets that grow."""

    row: "Row"


Item = Glyph | Scripts | Fraction | Tall
Row = tuple[Item, ...]

_GAP = Glyph("\N{EM SPACE}", "gap")
_DEPTHS: dict[Item, int] = {Glyph(text, "sign"): 1 if text in "([" else -1 for text in "([)]"}
_THIN = Glyph(" ", "space")


def width(row: Iterable[Item]) -> float:
    """Roughly, in letters."""
    return sum(map(_width, row))


def _width(item: Item) -> float:
    if isinstance(item, Glyph):
        return _WIDTHS.get(item.role) or 1.1 * len(item.text)
    if isinstance(item, Scripts):
        return _width(item.base) + _SCRIPT_SIZE * max(width(item.sub), width(item.sup))
    if isinstance(item, Fraction):
        return max(width(item.top), width(item.bottom)) + 0.5
    return width(item.row) + 2


def fits_as_fraction(top: Expr, bottom: Expr) -> bool:
    return max(width(row_of(top)), width(row_of(bottom))) <= _WIDEST_FRACTION


def is_short(row: Row) -> bool:
    """Whether an equation may share a line with others."""
    is_relation = any(isinstance(item, Glyph) and item.text in ("©", "Ⓢ") for item in row)
    return width(row) <= _WIDEST_SHORT and not is_relation


def equation_row(equation: Equation) -> Row:
    chains = [
        _between(Glyph("=", "relation"), map(row_of, sides)) for sides in (equation.sides, *equation.beside)
    ]
    return _between(_GAP, [*((*chain, _sign(",")) for chain in chains[:-1]), chains[-1]])


def lines(row: Row, room: float) -> list[Row]:
    """For typesetters that do not break a formula themselves. `room` is in letters.

    A line ends where the fewest brackets are open, once it is half full, and not within a convolution.
    """
    broken, rest, depth = [], pieces(row), 0
    while rest:
        line: Row = ()
        ends = []
        for count, piece in enumerate(rest, 1):
            if line and width(line + piece) > room:
                break
            line += piece
            depth += sum(_DEPTHS.get(item.base if isinstance(item, Scripts) else item, 0) for item in piece)
            following = rest[count][0] if count < len(rest) else None
            within_term = isinstance(following, Glyph) and following.text in ("©", "Ⓢ")
            ends.append((count < len(rest), width(line) < room / 2, within_term, depth, -count, line))
        *_, depth, taken, line = min(ends, key=lambda end: end[:5])
        broken.append(line)
        rest = rest[abs(taken) :]
    return broken


def pieces(row: Row) -> list[Row]:
    """Cut before each operator and relation, and within a term only if it is wide."""
    cut: list[list[Item]] = [[]]
    filled = 0.0
    for item in row:
        role, wide = item.role if isinstance(item, Glyph) else "", _width(item)
        closing = role == "sign" or (isinstance(item, Scripts) and item.base in (_sign(")"), _sign("]")))
        opened = bool(cut[-1]) and cut[-1][-1] in (_sign("("), _sign("["))
        crowded = filled > max(_WIDEST_PIECE - wide, 4) and not closing and not opened
        if cut[-1] and (role in ("operator", "relation") or crowded):
            cut.append([])
            filled = 0
        cut[-1].append(item)
        filled += wide
    return [tuple(piece) for piece in cut]


def row_of(expr: Expr, *, flat: bool = False) -> Row:
    """`flat` writes quotients with a slash, for scripts and running text."""
    if isinstance(expr, Symbol):
        return _symbol(expr)
    if isinstance(expr, int | float):
        return _number(expr)
    if not isinstance(expr, Operation):
        return _words(plain_text(expr))

    def row(part: Expr, *bracketed: str) -> Row:
        inner = row_of(part, flat=flat)
        loose = isinstance(part, Operation) and part.kind in bracketed
        return _bracketed(inner) if loose else inner

    first, *rest = expr.parts
    loose = ("sum", "negative", "©", "Ⓢ")
    match expr.kind:
        case "sum":
            signed = [(Glyph("−" if minus else "+", "operator"), term) for minus, term in map(unsigned, rest)]
            return (*row(first), *(item for sign, term in signed for item in (sign, *row(term, "sum"))))
        case "negative":
            return _sign("−"), *row(first, *loose)
        case "product":
            factors = []
            for part in expr.parts:
                factor = row(part, *loose)
                factors.append(_bracketed(factor) if is_a(part, "quotient") and len(factor) > 1 else factor)
            return _product(factors)
        case "quotient":
            top, bottom = row(first), row(rest[0])
            if not flat and max(width(top), width(bottom)) <= _WIDEST_FRACTION:
                return (Fraction(top, bottom),)
            top = _bracketed(top) if any(is_a(first, kind) for kind in ("sum", "©", "quotient")) else top
            wrapped = len(bottom) > 1 or isinstance(rest[0], Operation)
            return *top, _sign("/"), *(_bracketed(bottom) if wrapped else bottom)
        case "power":
            base = row(first)
            simple = not isinstance(first, Operation) and len(base) == 1
            return _raised(base if simple else _bracketed(base), row_of(rest[0], flat=True))
        case "call":
            if first == EXP and width(exponent := row_of(rest[0], flat=True)) <= _WIDEST_EXPONENT:
                return (Scripts(Glyph("e", "letter"), sup=exponent),)
            first = Symbol("Γ") if first == Symbol("gamma") else first
            return *row(first), *_bracketed(_between(_sign(","), map(row, rest)), "()")
        case "integral":
            sign = Scripts(Glyph("∫", "large"), _number(0), row(rest[1]))
            return sign, *row(first, "sum", "©"), _THIN, Glyph("d", "letter"), *row(rest[0])
        case "limit":
            return Scripts(Glyph("lim", "large"), (*row(rest[0]), _sign("→"), *_number(0))), *row(first)
        case "series":
            return Scripts(Glyph("∑", "large"), row(rest[0])), *row(first)
    return _between(Glyph(expr.kind, "operator"), (row(part, *loose) for part in expr.parts))


@cache
def _sign(text: str) -> Glyph:
    return Glyph(text, "sign")


def _between(separator: Glyph, rows: Iterable[Row]) -> Row:
    return tuple(item for row in rows for item in (separator, *row))[1:]


def _bracketed(row: Row, pair: str = "") -> Row:
    if any(isinstance(item, Fraction | Tall) for item in row) and width(row) <= _WIDEST_FRACTION:
        return (Tall(row),)
    opening, closing = list(pair or ("[]" if _sign("(") in row and _sign("[") not in row else "()"))
    return _sign(opening), *row, _sign(closing)


def _raised(base: Row, exponent: Row) -> Row:
    if width(exponent) > _WIDEST_EXPONENT:
        return *base, _sign("^"), *_bracketed(exponent)
    last = base[-1]
    if isinstance(last, Scripts):
        return _raised(_bracketed(base), exponent) if last.sup else (Scripts(last.base, last.sub, exponent),)
    return *base[:-1], Scripts(last, sup=exponent)


def _role(item: Item) -> str:
    return _role(item.base) if isinstance(item, Scripts) else item.role if isinstance(item, Glyph) else ""


def _product(factors: list[Row]) -> Row:
    """A dot stands wherever two factors would otherwise read as one word or number."""
    row = list(factors[0])
    for factor in factors[1:]:
        before, after = _role(row[-1]), _role(factor[0])
        dotted = "word" in (before, after) or after == "number" or (before == "number" and not after)
        row += [Glyph("·", "sign") if dotted else _THIN, *factor]
    return tuple(row)


def _number(number: float) -> Row:
    if number == math.inf:
        return (_sign("∞"),)
    digits, _, exponent = number_digits(number).partition("e")
    if not exponent:
        return (Glyph(digits, "number"),)
    ten = Scripts(Glyph("10", "number"), sup=_script(str(int(exponent)).replace("-", "−")))
    return (ten,) if digits == "1" else (Glyph(digits, "number"), _sign("×"), ten)


def _words(text: str) -> Row:
    return tuple(Glyph(text[at : at + _WIDEST_PIECE], "word") for at in range(0, len(text), _WIDEST_PIECE))


def _script(text: str) -> Row:
    if text == "ij":
        return Glyph("i", "letter"), Glyph("j", "letter")
    return tuple(
        Glyph(run, "number" if run.isascii() and run.isdigit() else _name_role(run))
        for run in _SCRIPT_TOKEN.findall(text.replace("*", "∗"))
    )


def _name_role(text: str) -> GlyphRole:
    return "sign" if text in "∗′−,()…©Ⓢ" else "letter" if len(text) == 1 and text.isalpha() else "word"


@lru_cache(maxsize=5000)
def _symbol(symbol: Symbol) -> Row:
    *head, last = _words(symbol.stem)
    base = Glyph(symbol.stem, _name_role(symbol.stem), symbol.accent) if not head else last
    scripts = _script(symbol.sub), _script(symbol.sup)
    return *head, Scripts(base, *scripts) if any(scripts) else base
