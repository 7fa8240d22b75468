"""Gestures that leave the model alone."""

from PySide6.QtCore import Qt

from sojourn.present.diagram.marks import Outline
from sojourn.present.diagram.picking import enclosed
from sojourn.present.diagram.shapes import Box, rounded
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.document import Selection


class RubberBand(Gesture):
    hint = "Hold Shift to add to the selection. Esc cancels."

    def press(self) -> None:
        self.click()

    def drag(self, pointer: Pointer) -> None:
        # The panels hear of the selection only on release.
        self.sheet.selection = self._selection(pointer)
        self.sheet.restyle()
        half, colour = (pointer.place - self.start.place) / 2, self.sheet.colours.accent
        band = rounded(self.start.place + half, half, 0j)
        self.sheet.overlay.show([Outline(band, colour, f"#20{colour[1:]}", 1 / self.surface.zoom)])

    def drop(self, pointer: Pointer) -> None:
        self.document.select(self._selection(pointer))

    def _selection(self, pointer: Pointer) -> Selection:
        states, transitions = enclosed(self.diagram, Box.around([self.start.place, pointer.place]))
        kept = self.document.selection
        return Selection(kept.states | states, kept.transitions | transitions)


class Pan(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls_at_edge = False

    def click(self) -> None:
        """A pan that goes nowhere keeps the selection."""

    def drag(self, pointer: Pointer) -> None:
        self.surface.pan(pointer.pixel - self.surface.on_screen(self.start.place))

    def cancel(self) -> None:
        self.drag(self.start)


class Choose(Gesture):
    """A click on what cannot be moved."""

    scrolls_at_edge = False

    def press(self) -> None:
        if picking := self.document.picking:
            picking.clicked(self.pressed())
        else:
            super().click()

    def click(self) -> None:
        """The press has done it."""

    def drag(self, pointer: Pointer) -> None:
        self.surface.pan(pointer.pixel - self.surface.on_screen(self.start.place))
