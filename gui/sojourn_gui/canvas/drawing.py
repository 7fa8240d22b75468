"""A list of marks kept on a scene."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsScene

from sojourn.present.diagram.marks import Mark, Text
from sojourn_gui.canvas.painting import brush, outline_path, pen, text_path


class Drawing:
    """Each mark is a plain path item, so painting never calls back into Python."""

    def __init__(self, scene: QGraphicsScene, depth: float) -> None:
        self.marks: Sequence[Mark] = ()
        self.source: object = None
        """What the marks were made from, by which the owner can tell that they are up to date."""
        self._scene, self._depth = scene, depth
        self._shift = 0j
        self._items: list[QGraphicsPathItem] = []

    def shift(self, shift: complex) -> None:
        """Show the marks this far from their places, which is much quicker than making new ones."""
        if step := shift - self._shift:
            for item in self._items:
                item.moveBy(step.real, step.imag)
            self._shift = shift

    def show(self, marks: Sequence[Mark] = ()) -> None:
        self.shift(0j)
        while len(self._items) > len(marks):
            self._scene.removeItem(self._items.pop())
        for at, mark in enumerate(marks):
            if at == len(self._items):
                self._items.append(item := QGraphicsPathItem())
                item.setZValue(self._depth)
                _update(item, None, mark)
                self._scene.addItem(item)
            elif mark != self.marks[at]:
                _update(self._items[at], self.marks[at], mark)
        self.marks = marks


def _update(item: QGraphicsPathItem, old: Mark | None, new: Mark) -> None:
    if isinstance(new, Text):
        if not (isinstance(old, Text) and (old.line, old.colour) == (new.line, new.colour)):
            item.setPen(pen(None))
            item.setBrush(brush(new.colour))
            item.setPath(text_path(new.line))
        item.setPos(new.centre.real, new.centre.imag)
        return
    if old is None or old[1:] != new[1:]:
        item.setPen(pen(new.stroke, new.width, new.dashed))
        item.setBrush(brush(new.fill))
        item.setPos(0, 0)
    item.setPath(outline_path(new))
