"""Formulas and pages in LaTeX. They need the packages of `PACKAGES`, and no commands of their own."""

import re
from collections.abc import Iterable
from itertools import groupby

from sojourn.derivation.expression import Expr
from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase, Picture
from sojourn.derivation.typeset.columns import LONG_WORD, column_shares
from sojourn.derivation.typeset.latex_text import MATHEMATICS, escaped
from sojourn.derivation.typeset.layout import (
    Fraction,
    Item,
    Row,
    Scripts,
    Token,
    equation_row,
    pieces,
    row_of,
    width,
)

PACKAGES = "amsmath, amssymb, array, booktabs, graphicx, longtable"

_WIDEST_DISPLAY = 62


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
        case Token():
            return _token(item)
        case Scripts(base, sub, sup):
            return _item(base) + "".join(
                f"{mark}{{{row_latex(own)}}}" for mark, own in (("_", sub), ("^", sup)) if own
            )
        case Fraction(top, bottom):
            return f"\\frac{{{row_latex(top)}}}{{{row_latex(bottom)}}}"
    return f"\\left({row_latex(item.row)}\\right)"


def _token(token: Token) -> str:
    text, role = token.text, token.role
    if role == "space":
        return "\\,"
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
    starts_term = [isinstance(own[0], Token) and own[0].role in ("operator", "relation") for own in others]
    return row_latex(first) + "".join(
        ("" if free else "\\allowbreak ") + row_latex(own)
        for own, free in zip(others, starts_term, strict=True)
    )


def equations_latex(equations: Iterable[Equation]) -> str:
    """Short ones are displayed one below the other; TeX breaks the long ones into lines."""
    rows = [equation_row(equation.sides) for equation in equations]
    parts = []
    for short, group in groupby(rows, lambda row: width(row) <= _WIDEST_DISPLAY):
        if short:
            lines = " \\\\\n".join(f"  &\\quad {row_latex(row)}" for row in group)
            parts.append(f"\\begin{{flalign*}}\n{lines} &\n\\end{{flalign*}}\n")
            continue
        parts += [
            "\\begin{flushleft}\\leftskip=3em\\hspace*{-2em}\\lineskip=4pt\\lineskiplimit=2pt\n"
            f"$\\displaystyle {_breakable(row)}$\n\\end{{flushleft}}\n"
            for row in group
        ]
    return "".join(parts)


def _words(text: str) -> str:
    """A word too long for a column may break anywhere."""
    return "\\allowbreak{}".join(escaped(part) for part in LONG_WORD.split(text) if part)


def _inline(expr: Expr) -> str:
    return f"${_breakable(row_of(expr, flat=True))}$"


def _phrase(phrase: Phrase) -> str:
    return "".join(_words(part) if isinstance(part, str) else _inline(part) for part in phrase)


def _grid(grid: Grid) -> str:
    columns = "".join(
        f">{{\\raggedright\\arraybackslash}}p{{\\dimexpr {share:.3f}\\linewidth-2\\tabcolsep\\relax}}"
        for share in column_shares(grid)
    )
    head = " & ".join(map(_words, grid.columns))
    body = "".join(" & ".join(map(_phrase, row)) + " \\\\\n" for row in grid.rows)
    return (
        f"\\begin{{longtable}}[l]{{{columns}}}\n\\toprule\n{head} \\\\\n\\midrule\n\\endhead\n"
        f"{body}\\bottomrule\n\\end{{longtable}}\n"
    ).replace("\n*", "\n{}*")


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
            return f"\\begin{{center}}\n\\includegraphics[{size}]{{{folder}/{name}}}\n\\end{{center}}\n"
    return equations_latex([block])


def blocks_latex(blocks: Iterable[Block], folder: str = ".") -> str:
    """The body of a document. Its pictures lie in `folder`."""
    parts = [f"% Needs \\usepackage{{{PACKAGES}}}\n"]
    for are_equations, group in groupby(blocks, lambda block: isinstance(block, Equation)):
        if are_equations:
            parts.append(equations_latex(block for block in group if isinstance(block, Equation)))
        else:
            parts += [_block(block, folder) for block in group]
    return "".join(parts)
