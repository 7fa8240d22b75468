"""Rows of mathematics as boxes that paint themselves. Lengths are in ems, and y runs downwards."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainter

from sojourn.derivation.typeset.layout import Fraction, Glyph, Item, Row, Scripts
from sojourn.model.names import printable
from sojourn.present.diagram.font import font_file

_EM = 100
_AXIS = 0.26
_RULE = 0.05
_SCRIPT = 0.72
_SPACE = {"operator": 0.22, "relation": 0.28}


@cache
def serif_family() -> str:
    """STIX, which ships with matplotlib, so formulas look the same on every computer."""
    names = ("STIXGeneral.ttf", "STIXGeneralItalic.ttf", "STIXGeneralBol.ttf")
    loaded = [QFontDatabase.addApplicationFont(str(font_file().with_name(name))) for name in names]
    return next(iter(QFontDatabase.applicationFontFamilies(loaded[0])), "serif")


def serif(pixels: int, *, italic: bool = False) -> QFont:
    font = QFont(serif_family(), italic=italic)
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@dataclass(frozen=True, slots=True)
class _Mark:
    """Text at a point of its baseline; without text, a rule that is `wide` long and `tall` thick."""

    text: str
    italic: bool = False
    x: float = 0
    y: float = 0
    wide: float = 1
    tall: float = 1


@dataclass(frozen=True, slots=True)
class MathBox:
    width: float
    ascent: float = 0
    descent: float = 0
    marks: tuple[_Mark, ...] = ()

    def scaled(self, wide: float, tall: float) -> "MathBox":
        marks = (
            _Mark(m.text, m.italic, m.x * wide, m.y * tall, m.wide * wide, m.tall * tall) for m in self.marks
        )
        return MathBox(self.width * wide, self.ascent * tall, self.descent * tall, tuple(marks))

    def joined(self, other: "MathBox", x: float, y: float = 0) -> "MathBox":
        """With the start of the other's baseline at (x, y)."""
        marks = (_Mark(m.text, m.italic, m.x + x, m.y + y, m.wide, m.tall) for m in other.marks)
        ascent, descent = max(self.ascent, other.ascent - y), max(self.descent, other.descent + y)
        return MathBox(max(self.width, x + other.width), ascent, descent, (*self.marks, *marks))

    def paint(self, painter: QPainter, origin: QPointF, em: float) -> None:
        """In the colour of the painter's pen."""
        for mark in self.marks:
            painter.save()
            painter.translate(origin + QPointF(mark.x, mark.y) * em)
            if mark.text:
                painter.scale(mark.wide * em / _EM, mark.tall * em / _EM)
                painter.setFont(serif(_EM, italic=mark.italic))
                painter.drawText(QPointF(), mark.text)
            else:
                painter.fillRect(QRectF(0, 0, mark.wide * em, mark.tall * em), painter.pen().color())
            painter.restore()


@lru_cache(maxsize=5000)
def row_box(row: Row) -> MathBox:
    box = MathBox(0)
    for item in row:
        box = box.joined(_item(item), box.width)
    return box


def _rule(length: float) -> MathBox:
    return MathBox(length, 0, _RULE, (_Mark("", wide=length, tall=_RULE),))


def _text(text: str, italic: bool = False) -> MathBox:
    metrics = QFontMetricsF(serif(_EM, italic=italic))
    ink = metrics.tightBoundingRect(text)
    # A slanted letter leans out of its own width.
    left = max(0.0, -ink.left()) / 2
    width = left + max(metrics.horizontalAdvance(text), ink.right())
    return MathBox(width / _EM, -ink.top() / _EM, ink.bottom() / _EM, (_Mark(text, italic, left / _EM),))


def _token(token: Glyph) -> MathBox:
    if token.role in ("space", "gap"):
        return MathBox(2 if token.role == "gap" else 0.08)
    if token.text == "′":
        return MathBox(0).joined(_text("′").scaled(1.3, 1.3), 0, 0.36)
    box = _text(printable(token.text), token.role == "letter")
    if token.role == "large" and len(token.text) == 1:
        return _on_axis(box.scaled(*((1.3, 1.7) if token.text == "∫" else (1.2, 1.2))))
    if token.accent == "bar":
        return box.joined(_rule(box.width - 0.12), 0.12, -box.ascent - 0.14)
    if token.accent:
        return box.joined(replace(_text("˜"), width=0), box.width / 2 - 0.1, 0.45 - box.ascent)
    space = _SPACE.get(token.role, 0)
    return MathBox(box.width + 2 * space).joined(box, space)


def _on_axis(box: MathBox) -> MathBox:
    return MathBox(0).joined(box, 0, (box.ascent - box.descent) / 2 - _AXIS)


def _scripts(item: Scripts) -> MathBox:
    base = _item(item.base)
    sub, sup = (row_box(script).scaled(_SCRIPT, _SCRIPT) for script in (item.sub, item.sup))
    large = isinstance(item.base, Glyph) and item.base.role == "large"
    if large and not item.sup:
        width = max(base.width, sub.width)
        box = MathBox(width + 0.15).joined(base, (width - base.width) / 2)
        return box.joined(sub, (width - sub.width) / 2, base.descent + sub.ascent + 0.1)
    down = max(0.3 if item.sup else 0.2, base.descent - 0.05)
    up = max(0.42, base.ascent - 0.35)
    box = base.joined(sub, base.width - 0.35 * large, down) if item.sub else base
    box = box.joined(sup, base.width + 0.03, -up) if item.sup else box
    return replace(box, width=box.width + 0.04)


@lru_cache(maxsize=5000)
def _item(item: Item) -> MathBox:
    match item:
        case Glyph():
            return _token(item)
        case Scripts():
            return _scripts(item)
        case Fraction():
            top, bottom = row_box(item.top), row_box(item.bottom)
            width = max(top.width, bottom.width) + 0.4
            box = MathBox(width).joined(_rule(width - 0.2), 0.1, -_AXIS - _RULE / 2)
            box = box.joined(top, (width - top.width) / 2, -_AXIS - 0.14 - max(top.descent, 0.2))
            return box.joined(bottom, (width - bottom.width) / 2, -_AXIS + 0.16 + max(bottom.ascent, 0.68))
    inner = row_box(item.row)
    height = 2 * max(inner.ascent - _AXIS, inner.descent + _AXIS)
    opening, closing = (
        _on_axis(bracket.scaled(1.3, height / (bracket.ascent + bracket.descent)))
        for bracket in map(_text, "()")
    )
    box = opening.joined(inner, opening.width)
    return box.joined(closing, box.width)
