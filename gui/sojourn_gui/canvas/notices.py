"""What stays in place while the sheet moves: the legend, and the words on a canvas without a diagram."""

import html
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QWidget

from sojourn.present.diagram.layout import is_drawable, why_not_drawn
from sojourn.present.diagram.legend import Entry, legend_marks
from sojourn.present.diagram.marks import Mark, extent
from sojourn.present.diagram.palette import LIGHT, Palette
from sojourn_gui.canvas.painting import brush, paint_marks, pen
from sojourn_gui.stage import Stage

_PADDING = 8


class Legend(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.marks: list[Mark] = []
        self._colours = LIGHT

    def show_entries(self, entries: Sequence[Entry], colours: Palette, room: QRectF) -> None:
        self.marks, self._colours = legend_marks(entries, 0j, room.width() - 6 * _PADDING, colours), colours
        size = extent(self.marks).grown(_PADDING).size
        self.resize(round(size.real), round(size.imag))
        self.move(round(room.center().x() - size.real / 2), round(room.bottom() - size.imag - _PADDING))
        self.setVisible(bool(entries))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        box = extent(self.marks).grown(_PADDING)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(self._colours.grid))
            painter.setBrush(brush(self._colours.paper))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            painter.translate(-box.left, -box.top)
            paint_marks(painter, self.marks)


class Notice(QLabel):
    """The next step for a beginner, or the reason that nothing is drawn."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, wordWrap=True, margin=24)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setTextFormat(Qt.TextFormat.RichText)

    def show_for(self, stage: Stage, colours: Palette, room: QRectF, top_is_free: bool) -> None:
        model = stage.model
        heading, body = _words(stage)
        self.setVisible(bool(heading))
        if heading:
            self.setText(f'<div style="color: {colours.muted}"><h2>{heading}</h2><p>{body}</p></div>')
            beside_states = model.states and is_drawable(model)
            edge = Qt.AlignmentFlag.AlignTop if top_is_free else Qt.AlignmentFlag.AlignBottom
            height = edge if beside_states else Qt.AlignmentFlag.AlignVCenter
            self.setAlignment(Qt.AlignmentFlag.AlignHCenter | height)
            self.setGeometry(room.toRect())


def _words(stage: Stage) -> tuple[str, str]:
    model = stage.model
    if stage.derived:
        return "The diagram follows the description" * bool(stage.fault), html.escape(stage.fault)
    if not is_drawable(model):
        return "The diagram is not drawn", f"{why_not_drawn(model)}<br>Results and studies work as usual."
    if not model.states and not model.transitions:
        return (
            "Double-click to add a state",
            "Then drag from its rim to draw a transition, and type its rate or activity:<br>"
            "<b>2*lambda</b>, <b>repair</b>, <b>p*repair</b> or <b>weibull(2, theta)</b>.",
        )
    if not model.transitions and len(model.states) <= 3:
        return "Drag from the rim of a state", "Drop on another state, or on empty space to make one."
    return "", ""
