"""The list beneath a field on a card."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget, QWidget

from sojourn.present.diagram.palette import mixed
from sojourn_gui import theme
from sojourn_gui.canvas.card import WIDTH

_MOST_ROWS = 6


class Suggestions(QListWidget):
    """The field keeps the focus. Up and Down mark a row; Enter takes that, and Tab that or the first."""

    chosen = Signal(int)

    def __init__(self, field: QLineEdit, parent: QWidget) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(WIDTH)
        self.clicked.connect(lambda index: self.chosen.emit(index.row()))
        field.installEventFilter(self)
        self.hide()

    def offer(self, captions: Sequence[str], *, stress_first: bool = False) -> None:
        self.clear()
        self.addItems(captions)
        if stress_first:
            first, colours, bold = self.item(0), theme.colours(), self.font()
            bold.setBold(True)
            first.setFont(bold)
            first.setBackground(QColor(mixed(colours.paper, colours.rim("degraded"), 0.3)))
        self.setFixedHeight(max(0, self.sizeHintForRow(0)) * min(_MOST_ROWS, len(captions)))
        self.setVisible(bool(captions))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.count()):
            return False
        key, row = event.key(), self.currentRow()
        if key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.setCurrentRow((row + 1 if key == Qt.Key.Key_Down else max(row, 0) - 1) % self.count())
        elif key == Qt.Key.Key_Tab or (key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and row >= 0):
            self.chosen.emit(max(row, 0))
        else:
            return False
        return True
