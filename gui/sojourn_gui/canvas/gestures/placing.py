"""Adding a state."""

from PySide6.QtCore import Qt

from sojourn.editing import edits
from sojourn.present.diagram.alignment import as_point
from sojourn.present.diagram.marks import Mark, Outline
from sojourn.present.diagram.shapes import StateShape, make_node
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.document import Selection


def ghost(centre: complex) -> StateShape:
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
        snap = self.snapped(pointer.place, pointer)
        self.sheet.overlay.show([*ghost_marks(snap.place, self.sheet.colours.accent), *self.guides(snap)])

    def drop(self, pointer: Pointer) -> None:
        model = edits.add_state(self.model, as_point(self.snapped(pointer.place, pointer).place))
        self.document.edit(model, "Add state", select=Selection(frozenset([model.states[-1].id])))
