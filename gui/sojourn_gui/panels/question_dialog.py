"""Measures at a time, quantiles, causes and present values, made without syntax."""

import re
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from sojourn.editing.definitions import unused_name, with_question
from sojourn.editing.subjects import causes_of_failure
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import is_name
from sojourn.model.model import Model
from sojourn_gui.document import Document
from sojourn_gui.widgets.controls import Choice, Note
from sojourn_gui.widgets.form_dialog import FormDialog


class Wording(NamedTuple):
    title: str
    meaning: str
    name: str
    number: str
    """The label of the number that it needs."""
    example: str = "1000, 1 year, or T = 1000 for a parameter"
    usual: str = ""


QUESTIONS = {
    "reliability": Wording(
        "&Reliability of a Mission", "The chance of no failure by a time.", "R", "By the time"
    ),
    "unreliability": Wording(
        "Chance of &Failure by a Time", "A small chance keeps its digits.", "F", "By the time"
    ),
    "life": Wording(
        "&Life at a Chance of Failure (B10)",
        "The time by which so many have failed.",
        "B10",
        "Chance",
        "10%",
        "10%",
    ),
    "first": Wording(
        "Cause of the F&irst Failure", "The chance that the first failure is this one.", "cause", ""
    ),
    "at": Wording(
        "Value at an I&nstant", "A share or a frequency at one time after the start.", "point", "At the time"
    ),
    "average": Wording(
        "&Average up to a Time (PFDavg)", "PFDavg is the average unavailability.", "PFDavg", "Up to the time"
    ),
    "discounted": Wording(
        "Present &Value",
        "Of a stream of profit or cost, for ever.",
        "value",
        "Interest",
        "4% a year, or a continuous rate",
    ),
}


class QuestionDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, function: str) -> None:
        wording, model = QUESTIONS[function], document.model
        super().__init__(parent, wording.title.replace("&", ""), wording.meaning)
        self._document, self._function = document, function
        streams = [
            name
            for name in ("unavailability", "availability", *model.measures, "failure_frequency")
            if is_name(name)
        ]
        subjects = causes_of_failure(model) if function == "first" else streams
        usual = next(
            (name for name in ("profit", "cost") if name in subjects and function == "discounted"), None
        )
        self.subject = Choice({name: name for name in subjects}, usual)
        self.number, self.formula = (
            QLineEdit(wording.usual, placeholderText=wording.example),
            Note(tone="ink"),
        )
        self.name = QLineEdit(unused_name(model, wording.name))
        if function not in ("reliability", "unreliability", "life"):
            self.form.addRow("Of", self.subject)
        if wording.number:
            self.form.addRow(wording.number, self.number)
        self.form.addRow("Name", self.name)
        self.form.addRow(self.formula)
        for signal in (self.subject.chosen, self.number.textEdited, self.name.textEdited):
            signal.connect(self._preview)
        (self.number if wording.number else self.subject).setFocus()
        self.number.selectAll()
        self._preview()

    def _made(self) -> Model:
        if not self.subject.count():
            raise ModelError("No state is failed yet.")
        name, number = self.name.text().strip(), self.number.text().strip()
        return with_question(self._document.model, name, self._function, self.subject.currentData(), number)

    def _preview(self) -> None:
        self.message.say("")
        if self._function == "life" and not self.name.isModified():
            percent = re.fullmatch(r"(\d+) *%", self.number.text().strip())
            self.name.setText(unused_name(self._document.model, f"B{percent[1] if percent else ''}"))
        try:
            name, formula = list(self._made().measures.items())[-1]
            self.formula.say(f"{name} = {formula}", "ink")
        except ModelError as error:
            self.formula.say(str(error), "muted")

    def apply(self) -> None:
        self._document.edit(self._made(), "Add measure")
