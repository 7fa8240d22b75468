"""Typing an arrow's label, and then the meaning of each name in it that is new."""

from PySide6.QtWidgets import QHBoxLayout

from sojourn.editing import definition_text as typed
from sojourn.editing.arrow_text import (
    Completion,
    NewName,
    arrow_text,
    completions,
    meant_instead,
    read_arrow_text,
)
from sojourn.editing.edits import change_transitions
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import renamed
from sojourn.model.model import Model
from sojourn.present.diagram.shapes import Box
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.suggestions import Suggestions
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.widgets.fields import word_being_typed

_HALF_STATE = 36 + 36j


class ArrowCard(Card):
    """The label and all that it defines reach the document together, as one undo step."""

    hint = "Enter keeps the text. Tab completes a name. Esc cancels."

    def __init__(self, surface: Surface, index: int, step: object | None) -> None:
        diagram = surface.sheet.diagram
        arrow = diagram.arrows[index]
        around = Box.at(arrow.curve.middle, _HALF_STATE)
        super().__init__(surface, Box.around([*around.corners, *arrow.label_box.corners]))
        self._index, self._step = index, step
        self._model = diagram.model
        """With the definitions so far, but without the label."""
        self._label = arrow_text(self._model.transitions[index])
        self.asked: NewName | None = None
        self._meant: str | None = None
        self._offered: list[Completion] = []

        self.question = self.new_label()
        self.as_parameter, self.as_activity = self.new_choice("&Parameter"), self.new_choice("&Activity")
        self.field = self.new_field("Rate or activity", self._label)
        self.suggestions = Suggestions(self.field, self)
        choices = QHBoxLayout()
        self.column.addWidget(self.question)
        self.column.addLayout(choices)
        for button in (self.as_parameter, self.as_activity):
            choices.addWidget(button)
            button.clicked.connect(self._explain)
        choices.addStretch()
        for widget in (self.field, self.message, self.suggestions):
            self.column.addWidget(widget)
        self._hide_question()
        self.setFocusProxy(self.field)
        self.field.selectAll()
        self.field.textEdited.connect(self._explain)
        self.suggestions.chosen.connect(self._complete)
        self._explain()

    def accept(self) -> None:
        try:
            self._take_field()
            reading = read_arrow_text(self._model, self._index, self._label)
        except ModelError as error:
            self.say(str(error), wrong=True)
            return
        if reading.new_names:
            self._ask(reading.new_names[0])
        else:
            self._commit(reading.model)

    def leave(self) -> None:
        """What was typed is kept even if it is unfinished; the diagnostics then point at it."""
        try:
            self._take_field()
        except ModelError:
            self.asked = None
        try:
            model = read_arrow_text(self._model, self._index, self._label).model
        except ModelError:
            model = self._model
            if self._label != arrow_text(model.transitions[self._index]):
                model = change_transitions(
                    model, [self._index], rate=self._label, activity=None, probability=None
                )
        self._commit(model)

    def _commit(self, model: Model) -> None:
        self.dismiss()
        self.document.edit(model, "Edit transition", merge=self._step)

    def _take_field(self) -> None:
        if self.asked:
            self._model = self._defined(self.asked.name)
        else:
            self._label = self.field.text()

    def _defined(self, name: str) -> Model:
        text = typed.closed(self.field.text())
        if not text:
            raise ModelError(self._advice())
        define = typed.define_activity if self.as_activity.isChecked() else typed.define_parameter
        return define(self._model, name, text)

    def _ask(self, new: NewName) -> None:
        self.asked = new
        in_label = renamed(self._label, new.name, "") != self._label
        self._meant = meant_instead(self._model, new) if in_label else None
        offer = (
            "Make it a parameter or an activity:" if new.may_be_activity else "Give the parameter a value:"
        )
        self.question.setText(f"'{new.name[:60]}' is new. {offer}")
        self.question.show()
        for button in (self.as_parameter, self.as_activity):
            button.setVisible(new.may_be_activity)
        (self.as_activity if new.looks_like_activity else self.as_parameter).setChecked(True)
        self.field.clear()
        self._explain()

    def _advice(self) -> str:
        if self.as_activity.isChecked():
            return "Type the rate of an exponential time, or choose a distribution."
        return "Type a number or a formula."

    def _explain(self) -> None:
        """Say what the text means so far, and offer what may follow."""
        text = self.field.text()
        if self.asked and self.asked.may_be_activity and typed.family_called(typed.closed(text)):
            self.as_activity.setChecked(True)
        self._offer()
        try:
            self.say(self._meaning(text))
        except ModelError as error:
            self.say(str(error))

    def _meaning(self, text: str) -> str:
        if not self.asked:
            reading = read_arrow_text(self._model, self._index, text)
            if not reading.new_names:
                return reading.meaning
            return f"Press Enter to define {', '.join(new.name for new in reading.new_names)}."
        name, model = self.asked.name, self._defined(self.asked.name)
        if self.as_activity.isChecked():
            return f"The time of {name} is {typed.distribution_text(model.activities[name])}."
        return f"{name} = {model.parameters[name]}"

    def _offer(self) -> None:
        word, empty = word_being_typed(self.field), not self.field.text()
        families = not self.asked or self.asked.may_be_activity
        if empty and self.asked:
            self._offered = completions(Model(), "") if self.as_activity.isChecked() else []
            if self._meant:
                self._offered.insert(0, Completion("", f"Did you mean {self._meant}? Press Tab."))
        elif empty or (word and not self.field.hasSelectedText()):
            self._offered = completions(self._model, word, activities=not self.asked, families=families)
        else:
            self._offered = []
        if word and [completion.text for completion in self._offered] == [word]:
            self._offered = []
        self.suggestions.offer([completion.caption for completion in self._offered])

    def _complete(self, row: int) -> None:
        length, text = len(word_being_typed(self.field)), self._offered[row].text
        if not text:
            self._correct()
            return
        self.field.setSelection(self.field.cursorPosition() - length, length)
        self.field.insert(text)
        if not text.endswith("("):
            self.suggestions.offer([])
            self.follow()

    def _correct(self) -> None:
        """Put the known name wherever the new one was typed, and go on."""
        assert self.asked and self._meant
        self.field.setText(str(renamed(self._label, self.asked.name, self._meant)))
        self.asked = None
        self._hide_question()
        self._explain()
        self.accept()

    def _hide_question(self) -> None:
        for widget in (self.question, self.as_parameter, self.as_activity):
            widget.hide()
