"""The keys that are not shortcuts of commands."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication

from sojourn.present.diagram.layout import GRID
from sojourn_gui.canvas.editing import Editing
from sojourn_gui.canvas.mouse import Mouse
from sojourn_gui.canvas.painting import qt_point
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_Key, _Held = Qt.Key, Qt.KeyboardModifier
_DIRECTIONS: dict[int, complex] = {_Key.Key_Left: -1, _Key.Key_Right: 1, _Key.Key_Up: -1j, _Key.Key_Down: 1j}
_PAN_PIXELS = 60


def press(surface: Surface, mouse: Mouse, commands: Mapping[str, QAction], event: QKeyEvent) -> bool:
    """Returns whether the key meant anything."""
    key = event.key()
    if key == _Key.Key_Escape and mouse.gesture:
        mouse.cancel()
    elif key == _Key.Key_Escape and mouse.tool != "select_tool":
        commands["select_tool"].trigger()
    elif key == _Key.Key_Escape:
        surface.document.select(Selection())
    elif key == _Key.Key_Space:
        mouse.set_panning(True)
    elif mouse.gesture:
        return False
    elif key in _DIRECTIONS and surface.sheet.selection.states:
        Editing(surface).nudge(_DIRECTIONS[key] * (1 if event.modifiers() & _Held.ShiftModifier else GRID))
    elif key in _DIRECTIONS:
        surface.pan(qt_point(-_PAN_PIXELS * _DIRECTIONS[key]))
    elif commands["edit"].isEnabled() and _begins_a_label(surface, event):
        commands["edit"].trigger()
        QApplication.sendEvent(surface.focusWidget(), event)
    else:
        return False
    return True


def _begins_a_label(surface: Surface, event: QKeyEvent) -> bool:
    if event.modifiers() & (_Held.ControlModifier | _Held.AltModifier | _Held.MetaModifier):
        return False
    text = event.text()
    return text.isalpha() if surface.sheet.selection.states else text.isalnum() or text in ("(", ".")
