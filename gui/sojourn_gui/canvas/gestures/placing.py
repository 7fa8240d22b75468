"""Adding and moving states."""

from PySide6.QtCore import Qt

from sojourn.model import edits
from sojourn.model.model import Model
from sojourn.present.diagram.alignment import as_point
from sojourn.present.diagram.marks import Mark, Outline
from sojourn.present.diagram.shapes import Node, make_node
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.document import Selection


def ghost(centre: complex) -> Node:
    """The shape of a state that is yet to be made."""
    return make_node("", "up", "", centre)


def ghost_marks(centre: complex, colour: str) -> list[Mark]:
    return [Outline(ghost(centre).outline(), colour, None, dashed=True)]


class AddState(Gesture):
    hint = "Release to add the state. Esc cancels."
    cursor = Qt.CursorShape.CrossCursor

    def press(self) -> None:
        self.drag(self.start)

    def click(self) -> None:
        self.drop(self.start)

    def drag(self, pointer: Pointer) -> None:
        found = self.snapped(pointer.place, pointer)
        self.sheet.overlay.show([*ghost_marks(found.place, self.sheet.colours.accent), *self.guides(found)])

    def drop(self, pointer: Pointer) -> None:
        model = edits.add_state(self.model, as_point(self.snapped(pointer.place, pointer).place))
        self.document.edit(model, "Add state", select=Selection(frozenset([model.states[-1].id])))


class MoveStates(Gesture):
    hint = "Hold Alt to move freely. Esc cancels."
    cursor = Qt.CursorShape.ClosedHandCursor

    def drag(self, pointer: Pointer) -> None:
        self.sheet.preview(self._moved(pointer))

    def drop(self, pointer: Pointer) -> None:
        several = len(self.document.selection.states) > 1
        self.document.edit(self._moved(pointer), "Move states" if several else "Move state")

    def _moved(self, pointer: Pointer) -> Model:
        assert self.hit
        moving, held = self.document.selection.states, self.diagram.nodes[self.hit.place].centre
        found = self.snapped(held + pointer.place - self.start.place, pointer, moving)
        self.sheet.overlay.show(self.guides(found))
        places = {state: as_point(self.diagram.node(state).centre + found.place - held) for state in moving}
        return edits.move_states(self.model, places)
