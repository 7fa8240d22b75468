"""A page as the body of an HTML document, with its formulas in MathML and its pictures inside it."""

import base64
import re
from collections.abc import Iterable
from html import escape

from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase
from sojourn.derivation.typeset.layout import Row, equation_row, is_short, pieces, row_of
from sojourn.derivation.typeset.mathml import markup_text, row_mathml

_LONGEST_UNBROKEN = 18
_BARRED = re.compile(r'<mover accent="true">(<mi[^<]*</mi>)<mo>‾</mo></mover>')


def _formula(row: Row) -> str:
    """Browsers do not break a line within an element of MathML, so each piece is one of its own."""
    markup = "<wbr>".join(f'<math displaystyle="true">{row_mathml(piece)}</math>' for piece in pieces(row))
    # Few typefaces have the circled S or a bar as wide as a letter, so the style sheet draws them.
    markup = _BARRED.sub(r'<mrow class="barred">\1</mrow>', markup)
    return markup.replace(">Ⓢ</mo>", '><span class="circled">S</span></mo>')


def _phrase(phrase: Phrase) -> str:
    return "".join(
        markup_text(part) if isinstance(part, str) else _formula(row_of(part, flat=True)) for part in phrase
    )


def _cell(phrase: Phrase) -> str:
    """A word too long for a column may break anywhere."""
    words = [word for part in phrase if isinstance(part, str) for word in re.split(r"[\s-]", part)]
    wide = any(len(word) > _LONGEST_UNBROKEN for word in words)
    return ('<td class="wide">' if wide else "<td>") + _phrase(phrase) + "</td>"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level + 1}>{markup_text(text)}</h{level + 1}>"
        case Paragraph(phrase):
            return f"<p>{_phrase(phrase)}</p>"
        case Equation(sides):
            row = equation_row(sides)
            return f'<div class="equation{" short" * is_short(row)}">{_formula(row)}</div>'
        case Grid(columns, rows):
            head = "".join(f"<th>{markup_text(column)}</th>" for column in columns)
            body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>\n" for row in rows)
            return f"<table>\n<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>"
    source = f"data:image/svg+xml;base64,{base64.b64encode(block.content).decode()}"
    return f'<figure><img alt="{escape(block.description)}" src="{source}"></figure>'


def blocks_html(blocks: Iterable[Block]) -> str:
    """The pictures must be SVG."""
    return "".join(_block(block) + "\n" for block in blocks)
