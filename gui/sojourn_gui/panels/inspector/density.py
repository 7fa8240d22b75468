"""A small picture of a distribution's density, with its mean marked."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QWidget

from sojourn.present.diagram.palette import mixed
from sojourn.present.table import number_text
from sojourn_gui import theme

if TYPE_CHECKING:
    from sojourn.model.distributions.laws import Law
    from sojourn.present.density import Sketch

_Align = Qt.AlignmentFlag


class DensityView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sketch: Sketch | None = None
        self._unit = self._excuse = ""
        self.setFixedHeight(4 * self.fontMetrics().height() + 12)
        self.setAccessibleName("Density")

    def show_law(self, law: "Law | None", unit: str) -> None:
        from sojourn.present.density import sketch

        self.sketch, self._unit = sketch(law) if law else None, unit
        self._excuse = "It never ends." if law else "The density shows once the values are valid."
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme.colours(), self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(colours.grid))
            painter.setBrush(QColor(colours.paper))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            painter.setPen(QColor(colours.muted))
            if self.sketch:
                self._paint(painter, self.sketch, QRectF(self.rect()).adjusted(8, 7, -8, -line - 2))
            else:
                painter.drawText(self.rect(), _Align.AlignCenter | Qt.TextFlag.TextWordWrap, self._excuse)

    def _paint(self, painter: QPainter, sketch: "Sketch", plot: QRectF) -> None:
        def place(across: float, up: float) -> QPointF:
            return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

        colours, metrics = theme.colours(), self.fontMetrics()
        below = QRectF(plot.left(), plot.bottom() + 1, plot.width(), metrics.height())
        end = f"{number_text(sketch.end, 3)} {self._unit}".strip()
        painter.drawText(below, _Align.AlignLeft, "0")
        painter.drawText(below, _Align.AlignRight, end)
        width = metrics.horizontalAdvance("mean")
        rightmost = plot.right() - metrics.horizontalAdvance(end) - width - 6
        left = min(max(place(sketch.mean, 0).x() - width / 2, plot.left() + 14), rightmost)
        painter.drawText(QRectF(left, below.top(), width + 2, below.height()), _Align.AlignLeft, "mean")
        curve = [place(*point) for point in sketch.curve]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(mixed(colours.paper, colours.accent, 0.2)))
        painter.drawPolygon(QPolygonF([place(0, 0), *curve, place(1, 0)]))
        painter.setPen(QColor(colours.muted))
        painter.drawLine(place(0, 0), place(1, 0))
        painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
        painter.drawLine(place(sketch.mean, 0), place(sketch.mean, 1))
        painter.setPen(QPen(QColor(colours.accent), 1.6))
        painter.drawPolyline(QPolygonF(curve))
        painter.setBrush(QColor(colours.accent))
        for across, up in sketch.spikes:
            painter.drawLine(place(across, 0), place(across, up))
            painter.drawEllipse(place(across, up), 1.5, 1.5)
