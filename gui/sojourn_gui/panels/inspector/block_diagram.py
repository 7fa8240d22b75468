"""A small reliability block diagram."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from sojourn.editing.structure_tree import Gate, Leaf, tree_text
from sojourn_gui import theme

_GAP = 8
_TALLEST = 160


class BlockDiagram(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tree = Gate("all", ())
        self._counts: Mapping[str, object] = {}
        self.setAccessibleName("Block diagram")

    def show_tree(self, tree: Gate | None, counts: Mapping[str, object]) -> None:
        self._tree, self._counts = tree or Gate("all", ()), counts
        self.setAccessibleDescription(tree_text(self._tree))
        self.setVisible(bool(self._tree.parts))
        self.resizeEvent(None)
        self.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.setFixedHeight(round(self._size(self._tree).height() * self._scale()) + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.colours().ink))
            painter.setBrush(QColor(theme.colours().paper))
            painter.scale(scale := self._scale(), scale)
            self._paint(painter, self._tree, QPointF(0, self.height() / 2 / scale), self.width() / scale)

    def _scale(self) -> float:
        size = self._size(self._tree)
        return min(1, max(1, self.width()) / max(1, size.width()), _TALLEST / max(1, size.height()))

    def _caption(self, leaf: Leaf) -> str:
        count = self._counts.get(leaf.kind, 1)
        return leaf.kind if count == leaf.least == 1 else f"{leaf.least} of {count} {leaf.kind}"

    def _size(self, part: Gate | Leaf) -> QSizeF:
        metrics = self.fontMetrics()
        if isinstance(part, Leaf):
            return QSizeF(
                metrics.horizontalAdvance(self._caption(part)) + 4 * _GAP, metrics.height() + 1.5 * _GAP
            )
        widths, heights = (
            [getattr(self._size(inner), side)() for inner in part.parts] or [0]
            for side in ("width", "height")
        )
        if part.needed == "all":
            return QSizeF(sum(widths), max(heights))
        return QSizeF(max(widths) + 4 * _GAP, sum(heights))

    def _paint(self, painter: QPainter, part: Gate | Leaf, left: QPointF, room: float) -> None:
        """Centred between `left` and the point `room` to the right of it."""
        size, across = self._size(part), QPointF(1, 0)
        margin = (room - size.width()) / 2 + (
            _GAP if isinstance(part, Leaf) else 0 if part.needed == "all" else 2 * _GAP
        )
        start, end = left + across * margin, left + across * (room - margin)
        painter.drawLine(left, start)
        painter.drawLine(end, left + across * room)
        if isinstance(part, Leaf):
            half = QPointF(0, (size.height() - _GAP / 2) / 2)
            painter.drawRoundedRect(box := QRectF(start - half, end + half), 3, 3)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._caption(part))
        elif part.needed == "all":
            for inner in part.parts:
                self._paint(painter, inner, start, width := self._size(inner).width())
                start = start + across * width
        else:
            top = -size.height() / 2
            for inner in part.parts:
                down = QPointF(0, top + (height := self._size(inner).height()) / 2)
                painter.drawLine(start, start + down)
                painter.drawLine(end, end + down)
                self._paint(painter, inner, start + down, end.x() - start.x())
                top += height
            if part.needed != "any":
                painter.drawEllipse(vote := QRectF(end.x() - _GAP, end.y() - _GAP, 2 * _GAP, 2 * _GAP))
                painter.drawText(vote, Qt.AlignmentFlag.AlignCenter, str(part.needed))
