"""Formulas in presentation MathML, which browsers show and Word turns into equations when pasted."""

from collections.abc import Iterable
from html import escape

from sojourn.derivation.page import Block, Equation
from sojourn.derivation.typeset.layout import Fraction, Glyph, Item, Row, Scripts, equation_row
from sojourn.model.names import printable

_SPACE = {"operator": "0.22em", "relation": "0.28em"}


def markup_text(text: str) -> str:
    return escape(printable(text), quote=False)


def row_mathml(row: Row) -> str:
    return f"<mrow>{''.join(map(_item, row))}</mrow>"


def _item(item: Item) -> str:
    match item:
        case Glyph():
            return _token(item)
        case Scripts(base, sub, sup):
            below = isinstance(base, Glyph) and base.role == "large" and not sup
            tag = "munder" if below else "m" + "sub" * bool(sub) + "sup" * bool(sup)
            return f"<{tag}>{_item(base)}{''.join(map(row_mathml, filter(None, (sub, sup))))}</{tag}>"
        case Fraction(top, bottom):
            return f"<mfrac>{row_mathml(top)}{row_mathml(bottom)}</mfrac>"
    return f"<mrow><mo>(</mo>{row_mathml(item.row)}<mo>)</mo></mrow>"


def _token(token: Glyph) -> str:
    text = markup_text(token.text)
    if token.role in ("space", "gap"):
        return f'<mspace width="{2 if token.role == "gap" else 0.1}em"></mspace>'
    if token.role == "number":
        return f"<mn>{text}</mn>"
    if token.role == "large":
        return f"<mo>{text}</mo>"
    if token.role in ("letter", "word"):
        name = f"<mi>{text}</mi>" if token.role == "letter" else f'<mi mathvariant="normal">{text}</mi>'
        accent = "‾" if token.accent == "bar" else "˜"
        return f'<mover accent="true">{name}<mo>{accent}</mo></mover>' if token.accent else name
    # Spaces are spelt out, since a piece of a broken line begins with its operator.
    space = _SPACE.get(token.role, "0")
    return f'<mo stretchy="false" lspace="{space}" rspace="{space}">{text}</mo>'


def blocks_mathml(blocks: Iterable[Block]) -> str:
    """The equations as one element, since Word takes no more at a time."""
    rows = [row_mathml(equation_row(block)) for block in blocks if isinstance(block, Equation)]
    lines = "".join(f"<mtr><mtd>{row}</mtd></mtr>\n" for row in rows)
    body = rows[0] if len(rows) == 1 else f'<mtable columnalign="left" displaystyle="true">\n{lines}</mtable>'
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block">{body}</math>\n'
