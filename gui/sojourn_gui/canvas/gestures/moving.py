"""Moving states."""

from PySide6.QtCore import Qt

from sojourn.editing import edits
from sojourn.model.model import Model
from sojourn.present.diagram.alignment import as_point
from sojourn.present.diagram.picking import state_at
from sojourn_gui.canvas.gestures.connecting import DrawTransition
from sojourn_gui.canvas.gestures.gesture import Pointer


class MoveStates(DrawTransition):
    """Nobody wants one state on top of another: whoever drops it there meant to draw an arrow."""

    hint = "Hold Alt to move freely. Drop on another state to draw a transition. Esc cancels."
    cursor = Qt.CursorShape.ClosedHandCursor

    def drag(self, pointer: Pointer) -> None:
        if self._connects(pointer):
            self.sheet.preview(None)
            super().drag(pointer)
        else:
            self.sheet.preview(self._moved(pointer))

    def drop(self, pointer: Pointer) -> None:
        if self._connects(pointer):
            super().drop(pointer)
        else:
            several = len(self.document.selection.states) > 1
            self.document.edit(self._moved(pointer), "Move states" if several else "Move state")

    def _connects(self, pointer: Pointer) -> bool:
        if len(self.document.selection.states) > 1 or self.source.gap(pointer.place) <= 0:
            return False
        return state_at(self.diagram, pointer.place, 0) is not None

    def _moved(self, pointer: Pointer) -> Model:
        moving, held = self.document.selection.states, self.source.centre
        snap = self.snapped(held + pointer.place - self.start.place, pointer, moving)
        self.sheet.overlay.show(self.guides(snap))
        places = {state: as_point(self.diagram.node(state).centre + snap.place - held) for state in moving}
        return edits.move_states(self.model, places)
