"""Bending an arrow and moving its label."""

from PySide6.QtCore import Qt

from sojourn.editing import edits
from sojourn.model.model import Model
from sojourn.present.diagram.alignment import as_point
from sojourn.present.diagram.curves import bearing, bend_through
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer

_STRAIGHT_PIXELS = 8
_LOOP_STEP = 15


class _Shaping(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor
    text = ""

    def shaped(self, index: int, pointer: Pointer) -> Model:
        raise NotImplementedError

    def drag(self, pointer: Pointer) -> None:
        assert self.hit
        self.sheet.preview(self.shaped(self.hit.place, pointer))

    def drop(self, pointer: Pointer) -> None:
        assert self.hit
        self.document.edit(self.shaped(self.hit.place, pointer), self.text)


class Bend(_Shaping):
    hint = "Drag to bend the arrow. Esc cancels."
    text = "Bend transition"

    def shaped(self, index: int, pointer: Pointer) -> Model:
        link = self.diagram.links[index]
        source, target = self.diagram.nodes[link.source].centre, self.diagram.nodes[link.target].centre
        if link.source == link.target:
            step = _LOOP_STEP if self.snaps(pointer) else 1
            bend = round(bearing(pointer.place - source) / step) * step % 360
        else:
            bend = round(bend_through(source, target, self.start.place, pointer.place))
            if self.snaps(pointer) and abs(bend) * self.surface.zoom < _STRAIGHT_PIXELS:
                bend = 0
        return edits.change_transitions(self.model, [index], bend=bend)


class MoveLabel(_Shaping):
    hint = "Drag to place the label. Esc cancels."
    text = "Move label"

    def shaped(self, index: int, pointer: Pointer) -> Model:
        arrow = self.diagram.arrows[index]
        offset = arrow.label + pointer.place - self.start.place - arrow.curve.middle
        return edits.change_transitions(self.model, [index], label_offset=as_point(offset))
