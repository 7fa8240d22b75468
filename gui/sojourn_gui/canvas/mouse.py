"""Which gesture a press begins, and seeing it through."""

from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from sojourn.present.diagram.marks import Mark, Outline
from sojourn.present.diagram.picking import Hit, pick
from sojourn.present.diagram.shapes import circle
from sojourn_gui.canvas.gestures.connecting import DrawTransition, Reconnect
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.canvas.gestures.looking import Choose, Pan, RubberBand
from sojourn_gui.canvas.gestures.moving import MoveStates
from sojourn_gui.canvas.gestures.placing import AddState
from sojourn_gui.canvas.gestures.shaping import Bend, MoveLabel
from sojourn_gui.canvas.surface import Surface

_REACH_PIXELS = 7
_HANDLE_PIXELS = 4.5
_SCROLL_MILLISECONDS = 20
_FASTEST_SCROLL = 24

_Cursor = Qt.CursorShape
_GESTURES: dict[str | None, type[Gesture]] = {
    None: RubberBand,
    "state": MoveStates,
    "rim": DrawTransition,
    "arrow": Bend,
    "label": MoveLabel,
    "head": Reconnect,
    "tail": Reconnect,
}
_OFFERS: dict[type[Gesture], tuple[Qt.CursorShape, str]] = {
    RubberBand: (_Cursor.ArrowCursor, "Double-click to add a state. Drag to select. Ctrl+wheel zooms."),
    MoveStates: (
        _Cursor.OpenHandCursor,
        "Drag to move. Once it is selected, type a label, or 1 to 4 for its kind.",
    ),
    DrawTransition: (_Cursor.CrossCursor, "Drag to draw a transition."),
    Bend: (_Cursor.PointingHandCursor, "Drag to bend. Double-click to type the rate or activity."),
    MoveLabel: (_Cursor.PointingHandCursor, "Drag to move the label. Double-click to retype it."),
    Reconnect: (_Cursor.SizeAllCursor, "Drag this end to another state."),
    AddState: (_Cursor.CrossCursor, "Click to add a state. Esc returns to selecting."),
    Choose: (_Cursor.ArrowCursor, "Click a state or an arrow. Drag to move the sheet. Ctrl+wheel zooms."),
    Pan: (_Cursor.OpenHandCursor, "Drag to move the sheet."),
}


class Mouse(QObject):
    finished = Signal()
    """A gesture was dropped or cancelled."""
    arrow_drawn = Signal(int, object)
    """Its index, and the token of its undo step."""

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self.gesture: Gesture | None = None
        self.tool = "select_tool"
        self.card_hint = ""
        """It replaces every offer while a card is open."""
        self.pans = False
        """While the space bar is held."""
        self.last: Pointer | None = None
        """None while the pointer is elsewhere."""
        self._surface = surface
        self._dragged = False
        self._just_drew = False
        self._hint = ""
        self._scroller = QTimer(self, interval=_SCROLL_MILLISECONDS)
        self._scroller.timeout.connect(self._scroll)

    def hit(self, place: complex) -> Hit | None:
        surface = self._surface
        return pick(surface.sheet.diagram, place, _REACH_PIXELS / surface.zoom, self._only_arrow())

    def press(self, pointer: Pointer, *, pans: bool = False) -> None:
        if self.gesture is None:
            hit = None if pans or self.pans else self.hit(pointer.place)
            gesture = (Pan if pans else self._offered(hit))(self._surface, pointer, hit)
            self.gesture, self._dragged = gesture, False
            gesture.press()

    def move(self, pointer: Pointer | None) -> None:
        self.last = pointer
        if not (gesture := self.gesture):
            self.show_offer()
            return
        if pointer is None:
            return
        slack = min(QApplication.startDragDistance(), 6)
        if not self._dragged and (pointer.pixel - gesture.start.pixel).manhattanLength() >= slack:
            self._begin_drag(gesture)
        if self._dragged:
            gesture.drag(pointer)

    def release(self, pointer: Pointer) -> None:
        self.move(pointer)
        if not (gesture := self.gesture):
            return
        if not self._dragged and isinstance(gesture, DrawTransition) and self.tool == "transition_tool":
            self._begin_drag(gesture)  # With this tool, a second click may name the target.
            return
        self.gesture, self._just_drew = None, isinstance(gesture, DrawTransition)
        if self._dragged:
            gesture.drop(pointer)
        else:
            gesture.click()
        if gesture.new_arrow:
            self.arrow_drawn.emit(*gesture.new_arrow)
        self._tidy_up()

    def set_panning(self, held: bool) -> None:
        self.pans = held
        self.show_offer()

    def cancel(self, *, restore: bool = True) -> None:
        """Without `restore`, the selection and the view stay as they now are."""
        if gesture := self.gesture:
            self.gesture = None
            if restore:
                gesture.cancel()
            self._tidy_up()

    def show_offer(self) -> None:
        """Show by cursor, hint and handles what a press would do."""
        if self.gesture:
            return
        surface, marks = self._surface, self._handles()
        cursor, hint = _Cursor.ArrowCursor, self.card_hint
        if self.last and surface.draws and not self.card_hint:
            pointer = self.last._replace(place=surface.on_sheet(self.last.pixel))
            hit = self.hit(pointer.place)
            offered = self._offered(hit)
            cursor, hint = _OFFERS[offered]
            if hit and hit.on_state and offered not in (Pan, Choose):
                marks += self._rim(hit, offered is DrawTransition)
        surface.sheet.overlay.show(marks)
        self._announce(cursor, hint)

    def _offered(self, hit: Hit | None) -> type[Gesture]:
        if self.pans:
            return Pan
        if not self._surface.edits:
            return Choose
        if hit is None and self.tool == "state_tool":
            return AddState
        if hit and hit.on_state and self.tool == "transition_tool":
            return DrawTransition
        return _GESTURES[hit.part if hit else None]

    def _only_arrow(self) -> int | None:
        """The arrow that has handles. A new one has none: the arrow back often starts right at its head."""
        chosen = self._surface.sheet.selection
        alone = len(chosen.transitions) == 1 and not chosen.states and self._surface.edits
        return min(chosen.transitions) if alone and not self._just_drew else None

    def _handles(self) -> list[Mark]:
        if (index := self._only_arrow()) is None:
            return []
        sheet, zoom = self._surface.sheet, self._surface.zoom
        curve = sheet.diagram.arrows[index].curve
        return [
            Outline(circle(at, _HANDLE_PIXELS / zoom), sheet.colours.accent, sheet.colours.paper, 1.5 / zoom)
            for at in (curve.start, curve.middle, curve.end)
        ]

    def _rim(self, hit: Hit, live: bool) -> list[Mark]:
        """The band that arrows are drawn from, with four knobs that invite it."""
        sheet = self._surface.sheet
        node, accent = sheet.diagram.nodes[hit.place], sheet.colours.accent
        band = Outline(node.outline(2), f"#{'60' if live else '28'}{accent[1:]}", None, 12)
        knobs = (circle(node.rim(side) + 2 * side, 3.5) for side in (1, 1j, -1, -1j))
        return [band, *(Outline(knob, sheet.colours.paper, accent, 1) for knob in knobs)]

    def _announce(self, cursor: Qt.CursorShape, hint: str) -> None:
        self._surface.viewport().setCursor(cursor)
        if hint != self._hint:
            self._hint = hint
            self._surface.hint.emit(hint)

    def _begin_drag(self, gesture: Gesture) -> None:
        self._dragged = True
        self._surface.sheet.overlay.show()
        self._announce(gesture.cursor, gesture.hint)
        if gesture.scrolls_at_edge:
            self._scroller.start()

    def _tidy_up(self) -> None:
        self._scroller.stop()
        self._surface.sheet.preview(None)
        self.finished.emit()

    def _scroll(self) -> None:
        """Dragging past the edge pulls the sheet along."""
        if not self.last:
            return
        pixel, view = self.last.pixel, self._surface.viewport()
        beyond = (
            min(max(at, 0), size) - at for at, size in ((pixel.x(), view.width()), (pixel.y(), view.height()))
        )
        step = QPointF(*(min(_FASTEST_SCROLL, max(-_FASTEST_SCROLL, far / 2)) for far in beyond))
        if not step.isNull():
            self._surface.pan(step)
            self.move(self.last._replace(place=self._surface.on_sheet(pixel)))
