"""The keys that are not shortcuts of commands."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from sojourn.present.diagram.layout import GRID
from sojourn_gui.canvas.painting import qt_point
from sojourn_gui.document import Selection

if TYPE_CHECKING:
    from sojourn_gui.canvas.view import Canvas

_Key, _Held = Qt.Key, Qt.KeyboardModifier
_DIRECTIONS: dict[int, complex] = {_Key.Key_Left: -1, _Key.Key_Right: 1, _Key.Key_Up: -1j, _Key.Key_Down: 1j}
_PAN_PIXELS = 60


def press(canvas: "Canvas", event: QKeyEvent) -> bool:
    """Returns whether the key meant anything."""
    key = event.key()
    if key == _Key.Key_Escape:
        _escape(canvas)
    elif key == _Key.Key_Space:
        canvas.mouse.set_panning(True)
    elif canvas.mouse.gesture:
        return False
    elif key in _DIRECTIONS and canvas.sheet.selection.states:
        canvas.editing.nudge(_DIRECTIONS[key] * (1 if event.modifiers() & _Held.ShiftModifier else GRID))
    elif key in _DIRECTIONS:
        canvas.pan(qt_point(-_PAN_PIXELS * _DIRECTIONS[key]))
    elif _begins_a_label(canvas, event):
        canvas.edit_selection()
        QApplication.sendEvent(canvas.focusWidget(), event)
    else:
        return False
    return True


def _escape(canvas: "Canvas") -> None:
    if canvas.mouse.gesture:
        canvas.mouse.cancel()
    elif not canvas.commands["select_tool"].isChecked():
        canvas.commands["select_tool"].trigger()
    else:
        canvas.document.select(Selection())


def _begins_a_label(canvas: "Canvas", event: QKeyEvent) -> bool:
    if event.modifiers() & (_Held.ControlModifier | _Held.AltModifier | _Held.MetaModifier):
        return False
    text = event.text()
    fits = text.isalpha() if canvas.sheet.selection.states else text.isalnum() or text in ("(", ".")
    return fits and canvas.commands["edit"].isEnabled()
