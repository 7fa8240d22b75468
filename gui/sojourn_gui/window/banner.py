"""A question across the top of the window, which waits without stopping the work."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QWidget

from sojourn.present.diagram.palette import mixed
from sojourn_gui import theme
from sojourn_gui.widgets.controls import Note, row


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = Note(tone="ink")
        self.buttons: dict[str, QPushButton] = {}
        self._row = row(self.text, margin=6)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self.hide()

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.text.say(text)
        self.buttons = {answer: QPushButton(answer) for answer in answers}
        for answer, button in self.buttons.items():
            button.clicked.connect(partial(self._answer, answers[answer]))
            self._row.addWidget(button)
        self.show()

    def _answer(self, run: Callable[[], object], *_: object) -> None:
        self.hide()
        run()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(mixed(colours.paper, colours.rim("degraded"), 0.22)))
