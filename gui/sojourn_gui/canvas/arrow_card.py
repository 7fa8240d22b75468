"""Typing an arrow's label, and then the meaning of each name in it that is new."""

import re

from PySide6.QtCore import Signal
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
from sojourn.editing.misspellings import correction
from sojourn.editing.quantity_text import understand
from sojourn.editing.roles import parameter_role
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import renamed
from sojourn.model.model import Model
from sojourn.present.diagram.shapes import Box
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.same_clock_card import new_twin
from sojourn_gui.canvas.suggestions import Suggestions
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.widgets.fields import word_being_typed

_AFTER_NUMBER = re.compile(r"\d\s+\w+$")
"""There a word is a unit, not a name to complete."""
_HALF_STATE = 36 + 36j


class ArrowCard(Card):
    """The label and all that it defines reach the document together, as one undo step."""

    hint = "Enter keeps the text. Tab completes a name. Esc cancels."
    repeated = Signal(object, object, object)
    """A new activity repeats another. With the card's place, the warning and the undo step."""

    def __init__(self, surface: Surface, index: int, step: object | None) -> None:
        diagram = surface.sheet.diagram
        arrow = diagram.arrows[index]
        around = Box.at(arrow.curve.middle, _HALF_STATE)
        super().__init__(surface, Box.around([*around.corners, *arrow.label_box.corners]))
        self._index, self._step = index, step or object()
        self._model = diagram.model
        """With the definitions so far, but without the label."""
        self._label = arrow_text(self._model.transitions[index])
        self.asked: NewName | None = None
        self._meant: str | None = None
        """The field's text, or the label, without a likely mistake."""
        self._corrects_label = False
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
            self._explain()
            self.say(str(error), wrong=True)
            return
        if reading.new_names:
            self._ask(reading.new_names[0])
        else:
            before = self.document.model
            self._commit(reading.model)
            if warning := new_twin(before, self.document.model):
                self.repeated.emit(self._subject, warning, self._step)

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
            self._model = self._defined(self.asked.name, self.field.text())[0]
        else:
            self._label = self.field.text()

    def _defined(self, name: str, text: str) -> tuple[Model, str]:
        """The model with the new name, and how the text was read."""
        if not (text := typed.closed(text)):
            raise ModelError(self._advice())
        if self.as_activity.isChecked():
            model, text, reading = typed.understand_distribution(self._model, text)
            return typed.define_activity(model, name, text), reading
        labelled = read_arrow_text(self._model, self._index, self._label).model
        model, text, reading = understand(self._model, text, parameter_role(labelled, name))
        return typed.define_parameter(model, name, text), reading

    def _ask(self, new: NewName) -> None:
        self.asked = new
        offer = (
            "Make it a parameter or an activity:" if new.may_be_activity else "Give the parameter a value:"
        )
        offer = "Give the distribution of its time:" if new.must_be_activity else offer
        self.question.setText(f"'{new.name[:60]}' is new. {offer}")
        self.question.show()
        for button in (self.as_parameter, self.as_activity):
            button.setVisible(new.may_be_activity and not new.must_be_activity)
        (self.as_activity if new.looks_like_activity else self.as_parameter).setChecked(True)
        self.field.clear()
        self._explain()

    def _advice(self) -> str:
        if self.as_activity.isChecked():
            return "Type a rate (0.5) or a mean (mean 8 h) for an exponential time, or choose a distribution."
        return "Type a number, a formula, or words such as MTBF 1000, 3/year or 5%."

    def _explain(self) -> None:
        """Say what the text means so far, and offer what may follow."""
        text = self.field.text()
        if self.asked and self.asked.may_be_activity and typed.family_called(typed.closed(text)):
            self.as_activity.setChecked(True)
        try:
            meaning, readable = self._meaning(text), True
        except ModelError as error:
            meaning, readable = str(error), False
        self._corrects_label = not (self.asked and text)
        if readable or not text:
            self._meant = self._respelt(self._label if self.asked else text) if self._corrects_label else None
        else:
            self._meant = correction(text, self._meaning)
        self._offer()
        self.say(meaning)

    def _respelt(self, label: str) -> str | None:
        """The label with a known name in place of a new one that is much like it."""
        try:
            new_names = read_arrow_text(self._model, self._index, label).new_names
            for new in new_names[:1] if self.asked else new_names:
                if (known := meant_instead(self._model, new)) and (
                    text := renamed(label, new.name, known)
                ) != label:
                    return str(text)
        except ModelError:
            pass
        return None

    def _meaning(self, text: str) -> str:
        if not self.asked:
            reading = read_arrow_text(self._model, self._index, text)
            if not reading.new_names:
                return reading.meaning
            return f"Press Enter to define {', '.join(new.name for new in reading.new_names)}."
        name, (model, how) = self.asked.name, self._defined(self.asked.name, text)
        if self.as_activity.isChecked():
            return f"{how} The time of {name} is {typed.distribution_text(model.activities[name])}.".strip()
        return f"{how} {name} = {model.parameters[name]}".strip()

    def _offer(self) -> None:
        word, empty = word_being_typed(self.field), not self.field.text()
        families = not self.asked or self.asked.may_be_activity
        if empty and self.asked:
            self._offered = completions(Model(), "") if self.as_activity.isChecked() else []
        elif empty or (
            word and not (self.field.hasSelectedText() or _AFTER_NUMBER.search(self.field.text()))
        ):
            self._offered = completions(self._model, word, activities=not self.asked, families=families)
        else:
            self._offered = []
        if word and [completion.text for completion in self._offered] == [word]:
            self._offered = []
        # While a name is being completed, it is unfinished and not misspelt.
        corrects = bool(self._meant and (empty or not self._offered))
        if corrects:
            self._offered.insert(0, Completion("", f"Did you mean {self._meant}? Press Tab."))
        self.suggestions.offer([completion.caption for completion in self._offered], stress_first=corrects)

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
        """A corrected new name goes on at once; any other correction shows its reading first."""
        assert self._meant
        self.field.setText(self._meant)
        goes_on = self.asked and self._corrects_label
        if goes_on:
            self.asked = None
            self._hide_question()
        self._explain()
        if goes_on:
            self.accept()

    def _hide_question(self) -> None:
        for widget in (self.question, self.as_parameter, self.as_activity):
            widget.hide()
