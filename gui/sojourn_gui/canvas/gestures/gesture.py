"""What all gestures share."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt

from sojourn.present.diagram.alignment import Snap, snap
from sojourn.present.diagram.marks import Mark, Outline
from sojourn.present.diagram.picking import Hit
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_GUIDE_PIXELS = 7


class Pointer(NamedTuple):
    place: complex
    pixel: QPointF
    modifiers: Qt.KeyboardModifier

    @property
    def extends(self) -> bool:
        """Whether a click adds to the selection."""
        keys = Qt.KeyboardModifier
        return bool(self.modifiers & (keys.ShiftModifier | keys.ControlModifier))


class Gesture:
    """From a press to a release. It only shows previews until `drop`, so it can be cancelled at any time.

    `Mouse` calls `press`, and then either `click`, or `drag` as often as needed and `drop`, or `cancel`.
    It clears the preview and the overlay afterwards.
    """

    hint = ""
    cursor = Qt.CursorShape.ArrowCursor
    scrolls_at_edge = True
    new_arrow: tuple[int, object] | None = None
    """After `drop`: the arrow that was drawn, and the token of its undo step."""

    def __init__(self, surface: Surface, start: Pointer, hit: Hit | None = None) -> None:
        self.surface, self.start, self.hit = surface, start, hit
        self.document, self.sheet = surface.document, surface.sheet
        self.diagram = surface.sheet.diagram
        self.model = self.diagram.model
        self._selection_before = self.document.selection

    def press(self) -> None:
        """What is pressed is selected at once. The rest of the selection stays, in case all is dragged."""
        pressed, chosen = self.pressed(), self._selection_before
        if not (pressed.states <= chosen.states and pressed.transitions <= chosen.transitions):
            self.click()

    def click(self) -> None:
        pressed, chosen = self.pressed(), self._selection_before
        if self.start.extends:
            pressed = Selection(chosen.states ^ pressed.states, chosen.transitions ^ pressed.transitions)
        self.document.select(pressed)

    def drag(self, pointer: Pointer) -> None:
        raise NotImplementedError

    def drop(self, pointer: Pointer) -> None:
        """`drag` has just been called with the same pointer."""

    def cancel(self) -> None:
        self.document.select(self._selection_before)

    def snaps(self, pointer: Pointer) -> bool:
        free = pointer.modifiers & Qt.KeyboardModifier.AltModifier
        return self.surface.shows_grid and not free

    def snapped(self, wanted: complex, pointer: Pointer, moving: frozenset[str] = frozenset()) -> Snap:
        reach = _GUIDE_PIXELS / self.surface.zoom
        return snap(self.diagram, wanted, reach, moving) if self.snaps(pointer) else Snap(wanted)

    def guides(self, snapped: Snap) -> list[Mark]:
        colour, width = self.sheet.colours.accent, 1 / self.surface.zoom
        return [Outline(((snapped.place,), (to,)), colour, None, width, False, True) for to in snapped.guides]

    def pressed(self) -> Selection:
        if self.hit is None:
            return Selection()
        if self.hit.on_state:
            return Selection(states=frozenset([self.diagram.nodes[self.hit.place].id]))
        return Selection(transitions=frozenset([self.hit.place]))
