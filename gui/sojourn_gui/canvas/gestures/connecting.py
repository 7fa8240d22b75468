"""Drawing an arrow, and taking one of its ends to another state."""

from PySide6.QtCore import Qt

from sojourn.editing import edits
from sojourn.model.model import Model, Transition
from sojourn.present.diagram.alignment import as_point
from sojourn.present.diagram.curves import arc, bearing, loop
from sojourn.present.diagram.marks import Outline, curve_marks
from sojourn.present.diagram.picking import state_at
from sojourn.present.diagram.shapes import StateShape
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.canvas.gestures.placing import ghost, ghost_marks
from sojourn_gui.document import Selection

_ROOM = 36
"""Nearer to a state than this, a new one would overlap it, so the pointer means that state."""
_SLIP = 14
"""A drag no longer than this is a click that slipped, not a loop."""


class _Connecting(Gesture):
    cursor = Qt.CursorShape.CrossCursor

    def show_arrow(self, fixed: StateShape, pointer: Pointer, *, backwards: bool = False) -> None:
        colour, under = self.sheet.colours.accent, state_at(self.diagram, pointer.place, _ROOM)
        if under is None:
            snap = self.snapped(pointer.place, pointer)
            loose, marks = ghost(snap.place), ghost_marks(snap.place, colour)
        else:
            loose = self.diagram.nodes[under]
            marks = [Outline(loose.outline(4.5), colour, None, 2.4)]
        if loose is fixed:
            curve = loop(fixed, bearing(pointer.place - fixed.centre))
        else:
            curve = arc(loose, fixed, 0) if backwards else arc(fixed, loose, 0)
        self.sheet.overlay.show([*marks, *curve_marks(curve, colour, 2)])

    def landing(self, pointer: Pointer) -> tuple[Model, str]:
        """The state under the pointer, which is made if there is none."""
        if (under := state_at(self.diagram, pointer.place, _ROOM)) is not None:
            return self.model, self.diagram.nodes[under].id
        model = edits.add_state(self.model, as_point(self.snapped(pointer.place, pointer).place))
        return model, model.states[-1].id


class DrawTransition(_Connecting):
    hint = "Drop on a state, on empty space for a new state, or on the same state for a loop. Esc cancels."

    _farthest = 0.0

    @property
    def source(self) -> StateShape:
        assert self.hit
        return self.diagram.nodes[self.hit.place]

    def drag(self, pointer: Pointer) -> None:
        self._farthest = max(self._farthest, abs(pointer.place - self.start.place))
        if self._farthest > _SLIP:
            self.show_arrow(self.source, pointer)

    def drop(self, pointer: Pointer) -> None:
        if self._farthest <= _SLIP:
            return
        model, target = self.landing(pointer)
        index = len(model.transitions)
        model = edits.add_transition(model, Transition(self.source.id, target))
        # The label that is typed next joins this undo step.
        step = object()
        self.document.edit(
            model, "Add transition", select=Selection(transitions=frozenset([index])), merge=step
        )
        self.new_arrow = index, step


class Reconnect(_Connecting):
    hint = "Drop the end on another state. Esc cancels."

    def drag(self, pointer: Pointer) -> None:
        assert self.hit
        link, tail = self.diagram.links[self.hit.place], self.hit.part == "tail"
        self.show_arrow(self.diagram.nodes[link.target if tail else link.source], pointer, backwards=tail)

    def drop(self, pointer: Pointer) -> None:
        assert self.hit
        model, state = self.landing(pointer)
        old = model.transitions[self.hit.place]
        ends = (state, old.target) if self.hit.part == "tail" else (old.source, state)
        self.document.edit(edits.reconnect(model, self.hit.place, *ends), "Reconnect transition")
