"""Small controls in the editor's style."""

from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QKeySequence, QPalette, QWheelEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QLayout, QSizePolicy, QToolButton, QWidget

from sojourn_gui import icons, theme


def literal(text: str) -> str:
    """For a button or menu, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, run: Callable[[], object], *, icon: str = "", tip: str = "") -> QToolButton:
    own = QToolButton()
    own.setToolTip(tip)
    own.setAccessibleName(text or tip)
    own.setText(literal(text))
    own.setIcon(icons.icon(icon))
    own.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    own.setAutoRaise(bool(icon))
    if text and icon:
        own.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    own.clicked.connect(lambda: run())
    return own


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
        self.tone = tone or self.tone
        self.setText(text)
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
    """Options by key. The wheel scrolls the panel, and never changes the model by accident."""

    chosen = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, placeholderText="Several", maxVisibleItems=16, minimumContentsLength=6)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._options: list[tuple[str, str]] = []
        self.activated.connect(self._announce)

    def offer(self, options: Mapping[str, str], current: str | None) -> None:
        if list(options.items()) != self._options:
            self._options = list(options.items())
            self.clear()
            for key, text in self._options:
                self.addItem(text, key)
        self.setCurrentIndex(self.findData(current))

    def _announce(self, index: int) -> None:
        self.chosen.emit(self.itemData(index))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def shortcuts(keys: Iterable[str | QKeySequence.StandardKey]) -> list[QKeySequence]:
    """Each once: Qt ignores a shortcut that is given twice."""
    bound = [
        own
        for key in keys
        for own in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    ]
    return [own for at, own in enumerate(bound) if own not in bound[:at]]
