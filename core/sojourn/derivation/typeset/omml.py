"""Formulas in Office Math Markup Language (ECMA-376, part 1, section 22.1): Word's own equations."""

from typing import NamedTuple

from sojourn.derivation.typeset.layout import Fraction, Glyph, Item, Row, Scripts
from sojourn.derivation.typeset.mathml import markup_text

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_TYPEFACE = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_OPENING = {")": "(", "]": "["}


class _Group(NamedTuple):
    """A row with the brackets around it, and any scripts on the closing one."""

    opening: str
    parts: list["Item | _Group"]
    closing: Item


def row_omml(row: Row, *, display: bool = False) -> str:
    formula = _parts(_grouped(row))
    if not display:
        return f"<m:oMath {_NAMESPACES}>{formula}</m:oMath>"
    settings = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara {_NAMESPACES}>{settings}<m:oMath>{formula}</m:oMath></m:oMathPara>"


def _sign_of(part: Item | _Group) -> str:
    base = part.base if isinstance(part, Scripts) else part
    return base.text if isinstance(base, Glyph) and base.role not in ("word", "letter") else ""


def _grouped(row: Row) -> list[Item | _Group]:
    """A bracket whose partner is on another line stays a mere sign."""
    parts: list[Item | _Group] = []
    for item in row:
        opening = _OPENING.get(_sign_of(item))
        places = [place for place, part in enumerate(parts) if _sign_of(part) == opening] if opening else []
        if opening and places:
            parts[places[-1] :] = [_Group(opening, parts[places[-1] + 1 :], item)]
        else:
            parts.append(item)
    return parts


def _element(name: str, *contents: str) -> str:
    return f"<m:{name}>{''.join(contents)}</m:{name}>"


def _parts(parts: list[Item | _Group]) -> str:
    written, place = [], 0
    while place < len(parts):
        part, end = parts[place], place + 1
        if isinstance(part, Scripts) and _sign_of(part) in ("∫", "∑"):
            # Word keeps the body of an integral or a sum inside it. That is the rest of the term.
            while end < len(parts) and _sign_of(parts[end]) not in ("+", "−", "=", ","):
                end += 1
            written.append(_large(part, _parts(parts[place + 1 : end]) or _run(" ", "nor")))
        elif _sign_of(part) in ("+", "=") and 0 < place < len(parts) - 1:
            written.append(_run(_sign_of(part)))
        else:
            written.append(_part(part))
        place = end
    return "".join(written)


def _argument(name: str, row: Row) -> str:
    return _element(name, _parts(_grouped(row)))


def _large(item: Scripts, body: str) -> str:
    limits = "subSup" if item.sup else "undOvr"
    settings = f'<m:chr m:val="{_sign_of(item)}"/><m:limLoc m:val="{limits}"/>'
    settings = _element("naryPr", settings, '<m:supHide m:val="1"/>' * (not item.sup))
    return _element(
        "nary", settings, _argument("sub", item.sub), _argument("sup", item.sup), _element("e", body)
    )


def _bracketed(opening: str, body: str, closing: str) -> str:
    settings = _element("dPr", f'<m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/>')
    return _element("d", settings, _element("e", body))


def _with_scripts(base: str, item: Scripts) -> str:
    scripts = [_argument(name, row) for name, row in (("sub", item.sub), ("sup", item.sup)) if row]
    return _element("s" + "Sub" * bool(item.sub) + "Sup" * bool(item.sup), _element("e", base), *scripts)


def _part(part: Item | _Group) -> str:
    match part:
        case _Group(opening, parts, closing):
            group = _bracketed(opening, _parts(parts), _sign_of(closing))
            return _with_scripts(group, closing) if isinstance(closing, Scripts) else group
        case Glyph():
            return _glyph(part)
        case Scripts(base, sub) if _sign_of(base) == "lim":
            return _element("limLow", _element("e", _run("lim", "nor")), _argument("lim", sub))
        case Scripts(base):
            return _with_scripts(_part(base), part)
        case Fraction(top, bottom):
            return _element("f", _argument("num", top), _argument("den", bottom))
    return _bracketed("(", _parts(_grouped(part.row)), ")")


def _run(text: str, style: str = "") -> str:
    settings = style and f"<m:rPr><m:{style}/></m:rPr>"
    return f'<m:r>{settings}{_TYPEFACE}<m:t xml:space="preserve">{markup_text(text)}</m:t></m:r>'


def _glyph(glyph: Glyph) -> str:
    if glyph.role == "space":
        return ""
    if glyph.role == "gap":
        return _run(" " * 6, "nor")
    # LibreOffice reads a run as its own formula language, unless it is marked as text or as literal.
    style = {"letter": "", "number": "", "word": "nor"}.get(glyph.role, "lit")
    run = _run(glyph.text.replace('"', "″"), style)
    if glyph.accent == "bar":
        return _element("bar", '<m:barPr><m:pos m:val="top"/></m:barPr>', _element("e", run))
    if glyph.accent:
        return _element("acc", '<m:accPr><m:chr m:val="\N{COMBINING TILDE}"/></m:accPr>', _element("e", run))
    return run
