"""Keeps the canvas's keys to the canvas on macOS."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QWidget

from sojourn_gui.canvas.surface import Surface


class ShortcutGuard(QObject):
    """The menu bar of macOS fires a shortcut whatever its context, unless the focused widget claims the key.

    So whatever else has the focus claims those of the canvas, and then gets them as ordinary keys.
    """

    def __init__(self, surface: Surface, commands: Iterable[QAction]) -> None:
        super().__init__(surface)
        local = Qt.ShortcutContext.WidgetShortcut
        self._keys = [
            key for action in commands if action.shortcutContext() == local for key in action.shortcuts()
        ]
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def _watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        if focused and not isinstance(focused, Surface):
            focused.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            pressed = QKeySequence(
                event.keyCombination().toCombined() & ~Qt.KeyboardModifier.KeypadModifier.value
            )
            if (
                pressed in self._keys
                and not QApplication.activePopupWidget()  # An open list takes Enter from this very event.
                and watched is QApplication.focusWidget()
                and not _has_shortcut(watched, pressed)
            ):
                event.accept()
                return True
        return False


def _has_shortcut(widget: QObject, keys: QKeySequence) -> bool:
    """A dialog may have a use of its own for the key, such as pasting a table."""
    window = widget.window() if isinstance(widget, QWidget) else widget
    shortcuts = window.findChildren(QShortcut, options=Qt.FindChildOption.FindDirectChildrenOnly)
    return any(keys in shortcut.keys() for shortcut in shortcuts)  # noqa: SIM118
