"""The core's marks in Qt's terms."""

from collections.abc import Iterable
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontDatabase, QPainter, QPainterPath, QPen, QTransform

from sojourn.present.diagram.font import FAMILY, font_file
from sojourn.present.diagram.marks import Mark, Outline, Text
from sojourn.present.diagram.shapes import Box
from sojourn.present.diagram.text import TextLine

_EM = 200


def qt_point(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def qt_rect(box: Box) -> QRectF:
    return QRectF(*map(qt_point, box.corners))


@cache
def _font(bold: bool, italic: bool) -> QFont:
    QFontDatabase.addApplicationFont(str(font_file(bold=bold, italic=italic)))
    font = QFont(FAMILY)
    font.setPixelSize(_EM)
    font.setBold(bold)
    font.setItalic(italic)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=5000)
def text_path(line: TextLine) -> QPainterPath:
    """Letters as outlines round the origin: they keep their width at every zoom, as in the exports."""
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for run, left, size in line.placed(0j):
        letters = QPainterPath()
        letters.addText(0, 0, _font(line.bold, run.italic), run.text)
        path.addPath(QTransform(size / _EM, 0, 0, size / _EM, left.real, left.imag).map(letters))
    return path


def outline_path(outline: Outline) -> QPainterPath:
    path = QPainterPath(qt_point(outline.path[0][0]))
    for step in outline.path[1:]:
        if len(step) == 1:
            path.lineTo(step[0].real, step[0].imag)
        else:
            first, second, end = step
            path.cubicTo(first.real, first.imag, second.real, second.imag, end.real, end.imag)
    if outline.closed:
        path.closeSubpath()
    return path


@lru_cache(maxsize=500)
def pen(colour: str | None, width: float = 1, dashed: bool = False) -> QPen:
    if colour is None:
        return QPen(Qt.PenStyle.NoPen)
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(brush(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


@lru_cache(maxsize=500)
def brush(colour: str | None) -> QBrush:
    return QBrush() if colour is None else QBrush(QColor(colour))


def paint_marks(painter: QPainter, marks: Iterable[Mark]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for mark in marks:
        if isinstance(mark, Text):
            painter.fillPath(text_path(mark.line).translated(qt_point(mark.centre)), brush(mark.colour))
        else:
            painter.setPen(pen(mark.stroke, mark.width, mark.dashed))
            painter.setBrush(brush(mark.fill))
            painter.drawPath(outline_path(mark))
