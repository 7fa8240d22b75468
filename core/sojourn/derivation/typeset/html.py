"""A page as the body of an HTML document, with its formulas in MathML and its pictures inside it."""

import base64
import re
from collections.abc import Iterable
from html import escape

from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase, full_caption
from sojourn.derivation.typeset.layout import Row, equation_row, pieces, row_of
from sojourn.derivation.typeset.linear import phrase_text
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
        case Equation(number=number):
            formula = f'<div class="formula">{_formula(equation_row(block))}</div>'
            return f'<div class="equation">{formula}{f"<span>({number})</span>" * bool(number)}</div>'
        case Grid(columns, rows):
            caption = f"<caption>{_phrase(full_caption(block))}</caption>\n" * bool(block.number)
            head = "".join(f"<th>{markup_text(column)}</th>" for column in columns)
            body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>\n" for row in rows)
            return f"<table>\n{caption}<thead><tr>{head}</tr></thead>\n<tbody>\n{body}</tbody>\n</table>"
    image = svg_image(block.contents[".svg"], phrase_text(block.caption))
    return f"<figure>{image}<figcaption>{_phrase(full_caption(block))}</figcaption></figure>"


def svg_image(content: bytes, description: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(content).decode()}"
    return f'<img alt="{escape(description)}" src="{source}">'


def blocks_html(blocks: Iterable[Block]) -> str:
    """The pictures must be SVG."""
    return "".join(_block(block) + "\n" for block in blocks)
