"""The frame of the small editors that open on the canvas."""

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from sojourn.present.diagram.shapes import Box
from sojourn_gui.canvas.painting import brush, pen, qt_rect
from sojourn_gui.canvas.surface import Surface

WIDTH = 300

_EDGE = 6
_TALLEST = 200
_PASSING = (
    Qt.FocusReason.ActiveWindowFocusReason,
    Qt.FocusReason.PopupFocusReason,
    Qt.FocusReason.MenuBarFocusReason,
)


def _is_undo(event: QEvent) -> bool:
    pressed = event.type() == QEvent.Type.KeyPress
    return pressed and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo)


class Card(QWidget):
    """Enter calls `accept`, going elsewhere calls `leave`, and Esc closes it without a change."""

    closed = Signal()
    hint = "Enter accepts. Esc cancels."

    def __init__(self, surface: Surface, subject: Box | None) -> None:
        """It keeps beside `subject` on the sheet, or else to the top of the canvas."""
        super().__init__(surface)
        self.surface, self.document = surface, surface.document
        self._subject, self._open = subject, True
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(8, 8, 8, 8)
        self.column.setSpacing(5)
        self.column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.message = self.new_label()

    def new_label(self) -> QLabel:
        label = QLabel(self, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        label.setFixedWidth(WIDTH)
        return label

    def new_field(self, name: str, text: str = "") -> QLineEdit:
        field = QLineEdit(text, self)
        field.setAccessibleName(name)
        field.installEventFilter(self)
        return field

    def new_choice(self, text: str) -> QToolButton:
        button = QToolButton(self)
        button.setText(text)
        button.setCheckable(True)
        button.setAutoExclusive(True)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        colours = self.surface.sheet.colours
        button.setStyleSheet(
            f"QToolButton {{ border: 1px solid {colours.grid}; border-radius: 4px; padding: 3px 4px }}"
            f"QToolButton:checked {{ background: {colours.accent}; color: {colours.paper} }}"
        )
        return button

    def accept(self) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        self.dismiss()

    def dismiss(self) -> None:
        if self._open:
            self._open = False
            if self.isAncestorOf(self.window().focusWidget()):
                self.surface.setFocus()
            self.hide()
            self.deleteLater()
            self.closed.emit()

    def say(self, text: str, *, wrong: bool = False) -> None:
        colours = self.surface.sheet.colours
        self.message.setStyleSheet(f"color: {colours.error if wrong else colours.muted}")
        self.message.setText(text if len(text) <= 300 else text[:299] + "…")
        self.message.setVisible(bool(text))
        self.follow()

    def follow(self) -> None:
        """Go to its place, but stay within the canvas."""
        self.column.activate()
        room = self.surface.viewport().size() - self.size()
        corner = QPoint(room.width() // 2, 0)
        if self._subject:
            seen = self.surface.mapFromScene(qt_rect(self._subject)).boundingRect()
            # The side does not depend on the present height, so the card does not jump while one types.
            below = self.surface.viewport().height() - seen.bottom() >= min(_TALLEST, seen.top())
            top = seen.bottom() + _EDGE if below else seen.top() - _EDGE - self.height()
            corner = QPoint(seen.center().x() - self.width() // 2, top)
        self.move(
            max(_EDGE, min(corner.x(), room.width() - _EDGE)),
            max(_EDGE, min(corner.y(), room.height() - _EDGE)),
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, QLineEdit) and event.type() == QEvent.Type.FocusIn:
            self.setFocusProxy(watched)  # A click on a button then leaves the focus where it is.
        elif isinstance(watched, QLineEdit) and _is_undo(event) and not watched.isUndoAvailable():
            self.dismiss()
            self.document.undo_stack.undo()
            return True
        elif isinstance(event, QFocusEvent) and event.type() == QEvent.Type.FocusOut:
            focus = QApplication.focusWidget()
            gone = focus is not None and not self.isAncestorOf(focus) and event.reason() not in _PASSING
            if gone and self._open:
                self.leave()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self.surface.sheet.colours
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(colours.accent, 1.5))
            painter.setBrush(brush(colours.paper))
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 6, 6)
