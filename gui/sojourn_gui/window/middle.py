"""The middle of the window: the diagram, or one of the pages in its place or beside it."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

DIAGRAM = "diagram"


class Middle(QSplitter):
    changed = Signal()

    def __init__(self, canvas: QWidget, pages: Mapping[str, QWidget]) -> None:
        super().__init__(childrenCollapsible=False)
        self.current, self.side_by_side = DIAGRAM, False
        self._canvas, self._pages, self._stack = canvas, pages, QStackedWidget()
        for page in pages.values():
            self._stack.addWidget(page)
        self.addWidget(canvas)
        self.addWidget(self._stack)
        self._stack.hide()

    @property
    def shows_diagram(self) -> bool:
        return self.side_by_side or self.current == DIAGRAM

    def turn_to(self, name: str) -> None:
        if name != self.current:
            self.current = name
            self._arrange()
        self._pages.get(name, self._canvas).setFocus()

    def set_side_by_side(self, on: bool) -> None:
        self.side_by_side = on
        self._arrange()

    def _arrange(self) -> None:
        shared = not (self._canvas.isHidden() or self._stack.isHidden())
        if self.current != DIAGRAM:
            self._stack.setCurrentWidget(self._pages[self.current])
        self._canvas.setVisible(self.shows_diagram)
        self._stack.setVisible(self.current != DIAGRAM)
        if not shared:
            self.setSizes([round(share * self.width()) for share in (0.45, 0.55)])
        self.changed.emit()
