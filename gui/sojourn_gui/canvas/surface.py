"""An endless sheet with a grid, which can be zoomed and panned. Gestures and cards work on it."""

import math

from PySide6.QtCore import QEvent, QLineF, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QNativeGestureEvent, QPainter, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsView, QWidget

from sojourn.present.diagram.layout import GRID, is_drawable
from sojourn.present.diagram.palette import mixed
from sojourn.present.diagram.shapes import Box
from sojourn_gui.canvas.painting import brush, pen, qt_point, qt_rect
from sojourn_gui.canvas.scene import DiagramScene
from sojourn_gui.document import Document
from sojourn_gui.stage import Stage

LEAST_ZOOM, MOST_ZOOM = 0.04, 6.0
ZOOM_STEP = 1.25

_REACH = 1e6
_MOST_FITTED_ZOOM = 1.25
_MARGIN = 18
_WHEEL_NOTCH = 120
_LEAST_GRID_PIXELS = 12


class Surface(QGraphicsView):
    """Places on the sheet are complex numbers, as in the core; places on the screen are `QPointF`."""

    moved = Signal()
    """After a zoom, a pan or a change of size."""
    wanted = Signal()
    """A command is about to work on the diagram, which must then be in view."""
    hint = Signal(str)
    """Plain text for the status bar."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document, self.sheet = Stage(document, self), DiagramScene(self)
        self.setScene(self.sheet)
        self.shows_grid = self.shows_legend = True
        self.keeps_fitting = True
        """Until the user moves or draws, the diagram follows the size of the window."""
        self.covered_height = 0
        """How much of the bottom edge lies under the legend."""
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.BoundingRectViewportUpdate)
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        self._look_at(0j, 1, QPointF())

    @property
    def draws(self) -> bool:
        return is_drawable(self.document.model)

    @property
    def edits(self) -> bool:
        return self.draws and self.document.editable

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    @property
    def middle(self) -> QPointF:
        return QRectF(self.viewport().rect()).center()

    def on_sheet(self, pixel: QPointF) -> complex:
        point = self.viewportTransform().inverted()[0].map(pixel)
        return complex(point.x(), point.y())

    def on_screen(self, place: complex) -> QPointF:
        return self.viewportTransform().map(qt_point(place))

    def zoom_to(self, zoom: float, pixel: QPointF | None = None) -> None:
        """What lies under `pixel`, or else in the middle, stays where it is."""
        pixel = self.middle if pixel is None else pixel
        self.keeps_fitting = False
        self._look_at(self.on_sheet(pixel), zoom, pixel)

    def pan(self, pixels: QPointF) -> None:
        self.keeps_fitting = False
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setValue(across.value() - round(pixels.x()))
        down.setValue(down.value() - round(pixels.y()))
        self.moved.emit()

    def fit(self) -> None:
        self._frame(self.sheet.diagram.box, _MOST_FITTED_ZOOM if self.sheet.diagram.nodes else 1)
        self.keeps_fitting = True

    def reveal_selection(self) -> None:
        """Bring it into view, unless it is there and large enough to read."""
        chosen, diagram = self.sheet.selection, self.sheet.diagram
        lit = [at for at, arrow in enumerate(diagram.model.transitions) if arrow.activity == chosen.activity]
        arrows = chosen.transitions or (lit if chosen.activity and not chosen.states else [])
        if not (chosen.states or arrows):
            return
        box = diagram.box_of(map(diagram.node, chosen.states), (diagram.arrows[at] for at in arrows))
        seen = self.viewportTransform().mapRect(qt_rect(box))
        if self.zoom < 0.4 or not QRectF(self.viewport().rect()).contains(seen):
            self.keeps_fitting = False
            self._frame(box, self.zoom if self.zoom >= 0.4 else 1)

    def _frame(self, box: Box, most: float) -> None:
        width = self.viewport().width() - 2 * _MARGIN
        height = self.viewport().height() - 2 * _MARGIN - self.covered_height
        zoom = min(most, width / max(1, box.size.real), height / max(1, box.size.imag))
        self._look_at(sum(box.corners) / 2, zoom, self.middle - QPointF(0, self.covered_height / 2))

    def _look_at(self, place: complex, zoom: float, pixel: QPointF) -> None:
        zoom = min(MOST_ZOOM, max(LEAST_ZOOM, zoom))
        # Scroll bars count in 32 bits, which bounds how far out the view can go.
        place = complex(*(min(1e8, max(-1e8, part)) for part in (place.real, place.imag)))
        self.setSceneRect(qt_rect(Box.at(place, _REACH * (1 + 1j))))
        self.setTransform(QTransform.fromScale(zoom, zoom))
        self.horizontalScrollBar().setValue(round(place.real * zoom - pixel.x()))
        self.verticalScrollBar().setValue(round(place.imag * zoom - pixel.y()))
        self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.moved.emit()
        if self.keeps_fitting:
            self.fit()
            return
        box = self.sheet.diagram.box
        seen = self.viewportTransform().mapRect(qt_rect(box))
        before, after = (QRectF(QPointF(), size).contains(seen) for size in (event.oldSize(), event.size()))
        if before and not after:  # A panel that opens must not cover part of the diagram.
            self._frame(box, self.zoom)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = QPointF(event.angleDelta())
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_to(self.zoom * ZOOM_STEP ** (turn.y() / _WHEEL_NOTCH), event.position())
            return
        pixels = turn / 2 if event.pixelDelta().isNull() else QPointF(event.pixelDelta())
        sideways = event.modifiers() & Qt.KeyboardModifier.ShiftModifier and not pixels.x()
        self.pan(QPointF(pixels.y(), 0) if sideways else pixels)

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom_to(self.zoom * (1 + event.value()), event.position())
            return True
        return super().viewportEvent(event)

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        colours = self.sheet.colours
        painter.fillRect(rect, brush(colours.paper))
        if not self.shows_grid:
            return
        step = GRID
        while step * self.zoom < _LEAST_GRID_PIXELS:
            step *= 5
        left, top, right, bottom = rect.left(), rect.top(), rect.right(), rect.bottom()
        xs = range(math.floor(left / step) * step, math.ceil(right), step)
        ys = range(math.floor(top / step) * step, math.ceil(bottom), step)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(mixed(colours.paper, colours.grid, 0.3), 0))
        painter.drawLines(
            [*(QLineF(x, top, x, bottom) for x in xs), *(QLineF(left, y, right, y) for y in ys)]
        )
        painter.restore()
