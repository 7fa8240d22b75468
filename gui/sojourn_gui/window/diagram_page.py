"""The canvas, under a strip that says what it shows where that is not simply the model."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn_gui import dialogs
from sojourn_gui.analysis import Analysis
from sojourn_gui.canvas.view import Canvas
from sojourn_gui.jobs import Runner
from sojourn_gui.panels.states import StatesPanel
from sojourn_gui.widgets.controls import Note, button, row


def _drawing(model: Model, progress: Progress) -> tuple[Model, Model]:
    from sojourn.present.diagram.system_drawing import drawing_of

    return model, drawing_of(model, progress=progress)


class DiagramPage(QWidget):
    def __init__(self, canvas: Canvas, analysis: Analysis) -> None:
        super().__init__()
        self._canvas, self._stage, self._runner = canvas, canvas.document, Runner(self)
        self.table, self.strip, self.text = StatesPanel(analysis), QWidget(), Note(tone="ink")
        tip = "Turn it into an ordinary diagram, which no longer follows the description"
        self.as_drawing = button("Edit as a drawing", self._make_drawing, tip=tip)
        self.back = button("Back to the system", partial(self._stage.open_unit, None))
        self.done = button("Done", partial(self._stage.stop_picking, True))
        self.strip.setLayout(line := row(self.text, self.as_drawing, self.back, self.done, margin=4))
        line.setStretch(0, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.strip)
        column.addWidget(canvas, 1)
        column.addWidget(self.table, 1)
        self.setFocusProxy(canvas)
        self._stage.mode_changed.connect(self._follow)
        self._runner.finished.connect(self._take_drawing)
        self._runner.failed.connect(self._refuse)
        self._follow()

    def _follow(self) -> None:
        stage, text = self._stage, ""
        if stage.picking:
            text = stage.picking.prompt
        elif stage.unit is not None and (system := stage.source.model.system):
            text = (
                f"The diagram of one {system.units[stage.unit].name}. A state that is down or failed may "
                "need a crew."
            )
        elif stage.derived:
            text = (
                "There are too many states to read in a diagram."
                if stage.too_large
                else "Drawn from the description."
            )
        self.text.say(text)
        self.strip.setVisible(bool(text))
        self.done.setVisible(bool(stage.picking))
        self.back.setVisible(stage.unit is not None and not stage.picking)
        self.as_drawing.setVisible(stage.derived and not (stage.picking or stage.fault))
        self._canvas.setVisible(not stage.too_large)
        self.table.setVisible(stage.too_large)
        if stage.picking and not self.isActiveWindow():
            self.activateWindow()
            self._canvas.setFocus()

    def _make_drawing(self) -> None:
        self._runner.start(partial(_drawing, self._stage.source.model))

    def _take_drawing(self, pair: tuple[Model, Model]) -> None:
        if pair[0] is self._stage.source.model:
            self._stage.source.edit(pair[1], "Edit as a drawing")
            self._canvas.fit()

    def _refuse(self, error: ModelError) -> None:
        dialogs.show_error(self, str(error))
