"""The question that follows when a distribution is typed a second time."""

from PySide6.QtWidgets import QPushButton

from sojourn.editing.remedies import dismiss, remedy_for
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.validation.twin_clocks import twin_warnings
from sojourn.model.validation.warning import ModelWarning, undismissed
from sojourn.present.diagram.shapes import Box
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.widgets.controls import row


def new_twin(before: Model, model: Model) -> ModelWarning | None:
    """The warning, if an activity that `before` lacks repeats another."""
    warnings = undismissed(model, twin_warnings(model))
    return next((warning for warning in warnings if not before.activities.keys() >= set(warning.names)), None)


class SameClockCard(Card):
    """The answer joins the undo step of the label. Without one, the warning stays in Problems."""

    hint = "Enter makes them one clock. Esc leaves the question for later."

    def __init__(self, surface: Surface, subject: Box | None, warning: ModelWarning, step: object) -> None:
        super().__init__(surface, subject)
        self._warning, self._step = warning, step
        self.question = self.new_label()
        older = min(warning.names, key=list(self.document.model.activities).index)
        self.question.setText(
            f"{older[:60]} has this distribution too. Is it the same clock, keeping its age?"
        )
        self.same, self.separate = QPushButton("&Yes, the same clock"), QPushButton("&No, another one")
        self.same.setDefault(True)
        self.same.clicked.connect(self.accept)
        self.separate.clicked.connect(self._keep_apart)
        self.column.addWidget(self.question)
        self.column.addLayout(row(self.same, self.separate))
        self.column.addWidget(self.message)
        for answer in (self.same, self.separate):
            answer.setAutoDefault(True)
            answer.installEventFilter(self)
        self.setFocusProxy(self.same)
        self.say("Yes, if it is the same unit or job going on. Another clock starts as new.")

    def accept(self) -> None:
        try:
            if remedy := remedy_for(self.document.model, self._warning):
                self._commit(remedy.apply())
        except ModelError as error:
            self.say(str(error), wrong=True)

    def _keep_apart(self) -> None:
        self._commit(dismiss(self.document.model, self._warning))

    def _commit(self, model: Model) -> None:
        self.dismiss()
        self.document.edit(model, "Edit transition", merge=self._step)
