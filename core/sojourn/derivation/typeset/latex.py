"""Formulas and pages in LaTeX. They need the packages of `PACKAGES`, and no commands of their own."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from sojourn.derivation.expression import Expr
from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase, Picture
from sojourn.derivation.typeset.columns import column_shares
from sojourn.derivation.typeset.latex_text import MATHEMATICS, escaped
from sojourn.derivation.typeset.layout import (
    Fraction,
    Glyph,
    Item,
    Row,
    Scripts,
    equation_row,
    is_short,
    lines,
    pieces,
    row_of,
    width,
)

PACKAGES = "amsmath, amssymb, array, booktabs, graphicx, longtable"

_WIDEST_DISPLAY = 62
_LONG_WORD = re.compile(r"(\S{13,})")
_UNBROKEN = 7
_MOST_ROWS_KEPT_TOGETHER = 12


def row_latex(row: Row) -> str:
    written = ""
    for item in row:
        following = _item(item)
        # A letter must not run into the name of a command.
        parted = following[0].isalnum() and re.search(r"\\[a-zA-Z]+$", written[-20:])
        written += " " + following if parted else following
    return written


def _item(item: Item) -> str:
    match item:
        case Glyph():
            return _token(item)
        case Scripts(base, sub, sup):
            scripts = (f"{mark}{{{row_latex(row)}}}" for mark, row in (("_", sub), ("^", sup)) if row)
            return _item(base) + "".join(scripts)
        case Fraction(top, bottom):
            return f"\\frac{{{row_latex(top)}}}{{{row_latex(bottom)}}}"
    return f"\\left({row_latex(item.row)}\\right)"


def _token(token: Glyph) -> str:
    text, role = token.text, token.role
    if role in ("space", "gap"):
        return "\\," if role == "space" else "\\qquad "
    if text == "lim" and role == "large":
        return "\\lim"
    if role != "word" and text in MATHEMATICS:
        text = MATHEMATICS[text]
    elif role == "word" or not text.isascii() or text == "^":
        text = f"\\text{{{escaped(text)}}}"
    if token.accent:
        text = f"\\{'overline' if token.accent == 'bar' else 'tilde'}{{{text}}}"
    if role == "operator" and token.text in "©Ⓢ":
        text = f"\\mathbin{{{text}}}"
    return f" {text} " if role in ("operator", "relation") else text


def _breakable(row: Row) -> str:
    """TeX breaks after operators by itself; within a long term it needs leave."""
    first, *others = pieces(row)
    text = row_latex(first)
    for piece in others:
        free = isinstance(piece[0], Glyph) and piece[0].role in ("operator", "relation")
        text += ("" if free else "\\allowbreak ") + row_latex(piece)
    return text


def _equations(equations: Iterable[Equation]) -> str:
    """They are set as running text, so that TeX breaks the long ones. Short ones share a line."""
    rows = [equation_row(equation) for equation in equations]
    paragraphs = []
    for short, group in groupby(rows, is_short):
        formulas = [f"$\\displaystyle {row_latex(row) if short else _breakable(row)}$" for row in group]
        if short:
            paragraphs.append(",\\qquad\n".join(f"\\mbox{{{formula}}}" for formula in formulas))
        else:
            paragraphs += [f"\\hangindent=2em {formula}" for formula in formulas]
    spacing = "\\leftskip=1.5em \\parskip=3pt \\lineskip=5pt \\lineskiplimit=2pt"
    return f"\\begin{{flushleft}}{spacing}\n" + "\n\n".join(paragraphs) + "\n\\end{flushleft}\n"


def _alone(equation: Equation) -> str:
    """One equation alone, as a display if it fits on a line."""
    row = equation_row(equation)
    return f"\\[ {row_latex(row)} \\]\n" if width(row) <= _WIDEST_DISPLAY else _equations([equation])


def _numbered(equation: Equation) -> str:
    broken = list(map(row_latex, lines(equation_row(equation), _WIDEST_DISPLAY)))
    if not broken[1:]:
        return f"\\begin{{equation}}\n{broken[0]}\n\\end{{equation}}\n"
    body = " \\notag \\\\\n&\\qquad ".join(broken)
    return f"\\begin{{align}}\n&{body}\n\\end{{align}}\n"


def _words(text: str) -> str:
    """A long word may break, but only where it would not fit otherwise."""
    parts = (
        [part[at : at + _UNBROKEN] for at in range(0, len(part), _UNBROKEN)] if place % 2 else [part]
        for place, part in enumerate(_LONG_WORD.split(text))
    )
    return "".join("\\penalty9000{}".join(map(escaped, chunks)) for chunks in parts)


def inline_latex(expr: Expr) -> str:
    return f"${_breakable(row_of(expr, flat=True))}$"


def _phrase(phrase: Phrase) -> str:
    return "".join(_words(part) if isinstance(part, str) else inline_latex(part) for part in phrase)


def _grid(grid: Grid) -> str:
    columns = "".join(
        f">{{\\raggedright\\arraybackslash}}p{{\\dimexpr {share:.3f}\\linewidth-2\\tabcolsep\\relax}}"
        for share in column_shares(grid)
    )
    head = " & ".join(map(_words, grid.columns))
    body = "".join(" & ".join(map(_phrase, row)) + " \\\\\n" for row in grid.rows)
    body = body.replace("\n*", "\n{}*")
    top, bottom = f"\\toprule\n{head} \\\\\n\\midrule\n", f"{body}\\bottomrule\n"
    caption = f"\\caption{{{_phrase(grid.caption)}}}\n" * bool(grid.number)
    if len(grid.rows) > _MOST_ROWS_KEPT_TOGETHER or len(body) >= 2000:
        first = caption and f"{caption}\\\\\n{top}\\endfirsthead\n"
        return f"\\begin{{longtable}}{{{columns}}}\n{first}{top}\\endhead\n{bottom}\\end{{longtable}}\n"
    table = f"\\begin{{tabular}}{{{columns}}}\n{top}{bottom}\\end{{tabular}}"
    if caption:
        return f"\\begin{{table}}[H]\\centering\n{caption}\\smallskip{table}\\end{{table}}\n"
    return f"\\begin{{flushleft}}{table}\\end{{flushleft}}\n"


def _block(block: Block, folder: str) -> str:
    match block:
        case Heading(text, 0):
            return f"\\begin{{center}}\\LARGE {_words(text)}\\end{{center}}\n"
        case Heading(text, level):
            return f"\n\\{'sub' * (level - 1)}section*{{{_words(text)}}}\n"
        case Paragraph(phrase):
            return f"\n\\noindent {_phrase(phrase)}\n"
        case Grid():
            return _grid(block)
        case Picture(name):
            size = "width=0.9\\linewidth, height=0.36\\textheight, keepaspectratio"
            graphic = (
                f"\\includegraphics[{size}]{{{folder}/{name}.pdf}}\n\\caption{{{_phrase(block.caption)}}}"
            )
            return f"\\begin{{figure}}[H]\\centering\n{graphic}\n\\end{{figure}}\n"
    return _numbered(block)


def blocks_latex(blocks: Sequence[Block], folder: str = ".") -> str:
    """The body of a document. Its pictures lie in `folder`; numbered tables and figures need `float` too."""
    if len(blocks) == 1 and isinstance(blocks[0], Equation):
        return _alone(blocks[0])
    parts = [f"% Needs \\usepackage{{{PACKAGES}}}\n"]
    for are_equations, group in groupby(
        blocks, lambda block: isinstance(block, Equation) and not block.number
    ):
        if are_equations:
            parts.append(_equations(block for block in group if isinstance(block, Equation)))
        else:
            parts += [_block(block, folder) for block in group]
    return "".join(parts)
