"""What all gestures share."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPointF, Qt

from sojourn.present.diagram.alignment import Snap, snap
from sojourn.present.diagram.marks import Mark, Outline
from sojourn.present.diagram.picking import Hit
from sojourn_gui.document import Selection

if TYPE_CHECKING:
    from sojourn_gui.canvas.view import Canvas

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

    The canvas calls `press`, and then either `click`, or `drag` as often as needed and `drop`, or `cancel`.
    It clears the preview and the overlay afterwards.
    """

    hint = ""
    cursor = Qt.CursorShape.ArrowCursor
    scrolls_at_edge = True

    def __init__(self, canvas: "Canvas", start: Pointer, hit: Hit | None = None) -> None:
        self.canvas, self.start, self.hit = canvas, start, hit
        self.document, self.sheet = canvas.document, canvas.sheet
        self.diagram = canvas.sheet.diagram
        self.model = self.diagram.model
        self._selection_before = self.document.selection

    def press(self) -> None:
        """What is pressed is selected at once. The rest of the selection stays, in case all is dragged."""
        own, chosen = self._own(), self._selection_before
        if not (own.states <= chosen.states and own.transitions <= chosen.transitions):
            self.click()

    def click(self) -> None:
        own, chosen = self._own(), self._selection_before
        if self.start.extends:
            own = Selection(chosen.states ^ own.states, chosen.transitions ^ own.transitions)
        self.document.select(own)

    def drag(self, pointer: Pointer) -> None:
        raise NotImplementedError

    def drop(self, pointer: Pointer) -> None:
        """`drag` has just been called with the same pointer."""

    def cancel(self) -> None:
        self.document.select(self._selection_before)

    def snaps(self, pointer: Pointer) -> bool:
        free = pointer.modifiers & Qt.KeyboardModifier.AltModifier
        return self.canvas.commands["snap"].isChecked() and not free

    def snapped(self, wanted: complex, pointer: Pointer, moving: frozenset[str] = frozenset()) -> Snap:
        reach = _GUIDE_PIXELS / self.canvas.zoom
        return snap(self.diagram, wanted, reach, moving) if self.snaps(pointer) else Snap(wanted)

    def guides(self, found: Snap) -> list[Mark]:
        colour, width = self.sheet.colours.accent, 1 / self.canvas.zoom
        return [Outline(((found.place,), (to,)), colour, None, width, False, True) for to in found.guides]

    def _own(self) -> Selection:
        return selection_of(self.canvas, self.hit)


def selection_of(canvas: "Canvas", hit: Hit | None) -> Selection:
    if hit is None:
        return Selection()
    if hit.on_state:
        return Selection(states=frozenset([canvas.sheet.diagram.nodes[hit.place].id]))
    return Selection(transitions=frozenset([hit.place]))
