"""Controls in a row that wraps, as words do."""

from itertools import pairwise

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QWidget

_ACROSS, _DOWN = 8, 3


def phrase(*parts: QWidget | str) -> QWidget:
    """Words and controls that stay on one line."""
    widget = QWidget()
    row = QHBoxLayout(widget)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(4)
    for part in parts:
        row.addWidget(QLabel(part) if isinstance(part, str) else part)
    return widget


class Flow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._items: list[QWidget] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def set_items(self, items: list[QWidget]) -> None:
        """Those that were shown and are no longer wanted are hidden, not deleted."""
        for old in self._items:
            if old not in items:
                old.hide()
        if items != self._items:
            self._items = items
            for item in items:
                if item.parentWidget() is not self:
                    item.setParent(self)
                item.show()
            children = (child for item in items for child in (item, *item.findChildren(QWidget)))
            stops = [child for child in children if child.focusPolicy().value & 1]
            for first, second in pairwise(stops):
                if first.window() is second.window():
                    QWidget.setTabOrder(first, second)
        self._arrange()

    def sizeHint(self) -> QSize:
        return QSize(400, self.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        line = max((item.sizeHint().height() for item in self._items), default=0)
        x = y = 0
        for item in self._items:
            width = min(item.sizeHint().width(), self.width())
            if x and x + width > self.width():
                x, y = 0, y + line + _DOWN
            item.setGeometry(x, y, width, line)
            x += width + _ACROSS
        self.setFixedHeight(y + line)
