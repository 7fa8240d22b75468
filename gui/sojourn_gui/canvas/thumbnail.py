"""A small picture of a model."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QGuiApplication, QPainter, QPixmap

from sojourn.model.model import Model
from sojourn.present.diagram.geometry import arrange
from sojourn.present.diagram.layout import is_drawable
from sojourn.present.diagram.marks import STROKE, Mark, Text, arrow_marks, node_marks
from sojourn.present.diagram.palette import DARK, LIGHT
from sojourn_gui.canvas.painting import paint_marks, qt_point

_MARGIN = 8
_LEAST_TEXT_PIXELS = 4.5


def thumbnail(model: Model, size: QSize, dark: bool) -> QPixmap:
    """Sharp on the finest screen, and without text that would be too small to read."""
    colours = DARK if dark else LIGHT
    ratio = max((screen.devicePixelRatio() for screen in QGuiApplication.screens()), default=1)
    pixmap = QPixmap(size * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(QColor(colours.paper))
    if model.system:
        from sojourn.present.diagram.system_drawing import drawing_of

        model = drawing_of(model)
    if not model.states or not is_drawable(model):
        return pixmap
    diagram = arrange(model)
    box = diagram.box
    room = complex(max(1, size.width() - 2 * _MARGIN), max(1, size.height() - 2 * _MARGIN))
    scale = min(0.7, room.real / box.size.real, room.imag / box.size.imag)
    width = max(STROKE, 0.8 / scale)
    marks: list[Mark] = [
        mark for arrow in diagram.arrows for mark in arrow_marks(arrow, colours.muted, width)
    ]
    for node in diagram.nodes:
        outline, *words = node_marks(node, colours, None)
        marks += [outline if isinstance(outline, Text) else outline._replace(width=1.4 * width), *words]
    with QPainter(pixmap) as painter:
        painter.translate(size.width() / 2, size.height() / 2)
        painter.scale(scale, scale)
        painter.translate(qt_point(-sum(box.corners) / 2))
        paint_marks(
            painter, (m for m in marks if not isinstance(m, Text) or m.line.size * scale > _LEAST_TEXT_PIXELS)
        )
    return pixmap
