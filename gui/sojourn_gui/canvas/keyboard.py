"""The keys that are not shortcuts of commands."""

import time
from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication

from sojourn.model.model import Model
from sojourn.present.diagram.layout import GRID
from sojourn_gui.canvas.commands import KIND_COMMANDS
from sojourn_gui.canvas.editing import Editing
from sojourn_gui.canvas.mouse import Mouse
from sojourn_gui.canvas.painting import qt_point
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_Key, _Held = Qt.Key, Qt.KeyboardModifier
_DIRECTIONS: dict[int, complex] = {_Key.Key_Left: -1, _Key.Key_Right: 1, _Key.Key_Up: -1j, _Key.Key_Down: 1j}
_PAN_PIXELS = 60
_KIND_KEYS = {str(number): name for number, name in enumerate(KIND_COMMANDS, 1)}
_PAUSE_SECONDS = 0.6
"""A letter that comes later than this after a digit begins a label of its own."""


class _Digits(NamedTuple):
    """Keys that have set a state's kind, but may turn out to be the start of a label such as `2 failed`."""

    text: str
    steps_before: int
    model: Model
    selection: Selection
    time: float


class Keyboard:
    def __init__(self, surface: Surface, mouse: Mouse, commands: Mapping[str, QAction]) -> None:
        self._surface, self._document, self._mouse, self._commands = (
            surface,
            surface.document,
            mouse,
            commands,
        )
        self._digits: _Digits | None = None

    def takes(self, event: QKeyEvent) -> bool:
        """Whether it wants a key that is a command's shortcut."""
        return _text(event) in _KIND_KEYS and self._is_on_one_state()

    def press(self, event: QKeyEvent) -> bool:
        """Returns whether the key meant anything."""
        surface, mouse, key = self._surface, self._mouse, event.key()
        if key == _Key.Key_Escape and mouse.gesture:
            mouse.cancel()
        elif key in (_Key.Key_Escape, _Key.Key_Return, _Key.Key_Enter) and self._document.picking:
            self._document.stop_picking(accepted=key != _Key.Key_Escape)
        elif key == _Key.Key_Escape and mouse.tool != "select_tool":
            self._commands["select_tool"].trigger()
        elif key == _Key.Key_Escape:
            self._document.select(Selection())
        elif key == _Key.Key_Space:
            mouse.set_panning(True)
            if digits := self._pending():
                self._digits = None if event.isAutoRepeat() else digits._replace(text=digits.text + " ")
        elif mouse.gesture:
            return False
        elif key in _DIRECTIONS and surface.sheet.selection.states and surface.edits:
            Editing(surface).nudge(
                _DIRECTIONS[key] * (1 if event.modifiers() & _Held.ShiftModifier else GRID)
            )
        elif key in _DIRECTIONS:
            surface.pan(qt_point(-_PAN_PIXELS * _DIRECTIONS[key]))
        elif self.takes(event):
            self._set_kind(event.text())
        else:
            return self._commands["edit"].isEnabled() and self._begin_label(_text(event))
        return True

    def _is_on_one_state(self) -> bool:
        return self._commands["edit"].isEnabled() and bool(self._document.selection.states)

    def _pending(self) -> _Digits | None:
        digits, document = self._digits, self._document
        return (
            digits
            if digits and digits.model is document.model and digits.selection == document.selection
            else None
        )

    def _set_kind(self, digit: str) -> None:
        document, earlier = self._document, self._pending()
        recent = earlier and time.monotonic() - earlier.time < _PAUSE_SECONDS
        text, steps = earlier[:2] if earlier and recent else ("", document.undo_stack.index())
        self._commands[_KIND_KEYS[digit]].trigger()
        self._digits = _Digits(text + digit, steps, document.model, document.selection, time.monotonic())

    def _begin_label(self, text: str) -> bool:
        digits = self._pending()
        if not (text.isalnum() or text in ("(", ".") or (digits and text)):
            return False
        if digits and (
            not text.isalpha() or " " in digits.text or time.monotonic() - digits.time < _PAUSE_SECONDS
        ):
            self._document.undo_stack.setIndex(digits.steps_before)
            self._document.select(digits.selection)
            text = digits.text + text
        self._digits = None
        self._commands["edit"].trigger()
        typed = QKeyEvent(QKeyEvent.Type.KeyPress, 0, _Held.NoModifier, text)
        QApplication.sendEvent(self._surface.focusWidget(), typed)
        return True


def _text(event: QKeyEvent) -> str:
    commanding = event.modifiers() & (_Held.ControlModifier | _Held.AltModifier | _Held.MetaModifier)
    return event.text() if event.text().isprintable() and not commanding else ""
