"""Small controls in the editor's style."""

import html
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QKeyEvent, QKeySequence, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from sojourn_gui import icons, theme

_SUGGESTION = re.compile(r"Did you mean .*?\?")


def literal(text: str) -> str:
    """For a button or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(
    text: str,
    run: Callable[[], object] | QMenu | QAction | None = None,
    *,
    icon: str = "",
    tip: str = "",
    flat: bool = False,
) -> QToolButton:
    """A click calls `run`, opens it if it is a menu, or triggers it if it is an action."""
    made = QToolButton(autoRaise=flat or bool(icon))
    made.setText(literal(text))
    made.setToolTip(tip)
    made.setAccessibleName(text or tip)
    made.setIcon(icons.icon(icon))
    if text and icon:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if isinstance(run, QMenu):
        made.setMenu(run)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    elif isinstance(run, QAction):
        made.setDefaultAction(run)
    elif run:
        # A field that is being typed in must commit before the button acts.
        made.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        made.clicked.connect(lambda: run())
    return made


def row(*widgets: QWidget | None, margin: int = 0) -> QHBoxLayout:
    """None is a gap that takes the spare room."""
    layout = QHBoxLayout()
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget) if widget else layout.addStretch()
    return layout


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


class Note(QLabel):
    """Wrapped plain text that hides while it is empty. `tone` names a colour of the theme."""

    def __init__(self, text: str = "", tone: str = "muted") -> None:
        super().__init__(wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(1)
        self.tone = tone
        self.setText(text)
        self._tint()
        if not text:
            self.hide()

    def say(self, text: str, tone: str | None = None) -> None:
        if (text, tone or self.tone, not text) == (self.text(), self.tone, self.isHidden()):
            return
        self.tone = tone or self.tone
        # A suggestion is what the reader needs most, so it stands out.
        stressed, count = _SUGGESTION.subn(r"<b>\g<0></b>", html.escape(text, quote=False))
        self.setTextFormat(Qt.TextFormat.RichText if count else Qt.TextFormat.PlainText)
        self.setText(stressed.replace("\n", "<br>") if count else text)
        self.setVisible(bool(text))
        self._tint()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "tone"):
            self._tint()

    def _tint(self) -> None:
        colour, palette = QColor(getattr(theme.colours(), self.tone)), QPalette()
        if self.palette().color(QPalette.ColorRole.WindowText) != colour:
            palette.setColor(QPalette.ColorRole.WindowText, colour)
            self.setPalette(palette)


class Choice(QComboBox):
    """Texts by key. A long text does not widen it, and the wheel never changes it by accident."""

    chosen = Signal(object)
    """With the key that the user chose."""

    def __init__(
        self, options: Mapping[Any, str] | None = None, current: object = None, name: str = ""
    ) -> None:
        super().__init__(maxVisibleItems=20, minimumContentsLength=6)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._options: list[tuple[Any, str]] = []
        self.activated.connect(self._announce)
        self.offer(options or {}, current)

    def offer(self, options: Mapping[Any, str], current: object = None) -> None:
        """Where `current` is no key, the placeholder shows if there is one, and else the first option."""
        if list(options.items()) != self._options:
            self._options = list(options.items())
            self.clear()
            for key, text in self._options:
                self.addItem(text, key)
            self.view().setMinimumWidth(min(500, self.view().sizeHintForColumn(0) + 24))
        self.setCurrentIndex(
            list(options).index(current) if current in options else -bool(self.placeholderText())
        )

    def _announce(self, index: int) -> None:
        self.chosen.emit(self.itemData(index))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class OnKeys(QObject):
    """Keys of one widget. macOS gives a key to a menu's command of the same key before any `QShortcut`."""

    def __init__(self, widget: QWidget, keys: Iterable[Qt.Key], run: Callable[[], object]) -> None:
        super().__init__(widget)
        self._keys, self._run = set(keys), run
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        wanted = (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and event.key() in self._keys
        )
        if wanted and watched is QApplication.focusWidget():
            self._run()
            return True
        return False


def shortcuts(keys: Iterable[str | QKeySequence.StandardKey]) -> list[QKeySequence]:
    """Each once: Qt ignores a shortcut that is given twice."""
    lists = ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key) for key in keys)
    return list({keys.toString(): keys for bound in lists for keys in bound}.values())
