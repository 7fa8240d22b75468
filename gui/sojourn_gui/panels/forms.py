"""The small dialogs that edit the model: a measure from the selection, a tag's name, a name's details."""

from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from sojourn.editing.definitions import set_details, unused_name, with_count_measure, with_time_measure
from sojourn.editing.rename import rename_tag, state_tags, transition_tags
from sojourn.model.errors import ModelError
from sojourn.model.model import Details, Point
from sojourn.model.ranges import read_number
from sojourn_gui.document import Document
from sojourn_gui.widgets.controls import Choice, row
from sojourn_gui.widgets.form_dialog import FormDialog


class NewMeasureDialog(FormDialog):
    """It counts the selected transitions, or else measures the time in the selected states."""

    def __init__(self, parent: QWidget, document: Document, *, counts: bool) -> None:
        chosen = document.selection
        number = len(chosen.transitions if counts else chosen.states)
        part = "transition" if counts else "state"
        parts = f"the selected {part}" if number == 1 else f"the {number:,} selected {part}s"
        meaning = (
            f"How often the system takes {parts}, per unit time: for example the repairman's visits."
            if counts
            else f"The share of time that the system spends in {parts}: for example a busy period."
        )
        super().__init__(parent, "New count" if counts else "New share of time", meaning)
        self._document, self._counts = document, counts
        self.name = QLineEdit(unused_name(document.model, "visits" if counts else "busy"))
        self.description = QLineEdit(placeholderText="Optional")
        self.form.addRow("Name", self.name)
        self.form.addRow("Description", self.description)
        self.name.selectAll()
        self.name.setFocus()

    def apply(self) -> None:
        model, chosen, name = self._document.model, self._document.selection, self.name.text().strip()
        if self._counts:
            model = with_count_measure(model, name, chosen.transitions)
        else:
            model = with_time_measure(model, name, chosen.states)
        self._document.edit(
            set_details(model, name, description=self.description.text().strip()), "Add measure"
        )


class RenameTagDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document, tag: str) -> None:
        super().__init__(
            parent, "Rename tag", "Every state, transition and measure that uses the tag follows."
        )
        self._document = document
        tags = [*state_tags(document.model), *transition_tags(document.model)]
        self.old, self.new = Choice({name: name for name in tags}, tag), QLineEdit(tag)
        self.old.chosen.connect(self.new.setText)
        self.form.addRow("Tag", self.old)
        self.form.addRow("New name", self.new)
        self.new.selectAll()
        self.new.setFocus()

    def apply(self) -> None:
        renamed = rename_tag(self._document.model, self.old.currentData(), self.new.text().strip())
        self._document.edit(renamed, "Rename tag")


class DetailsDialog(FormDialog):
    """The description and unit of a parameter or measure, and a parameter's slider."""

    def __init__(self, parent: QWidget, document: Document, name: str) -> None:
        super().__init__(parent, f"Details of {name}")
        self._document, self._name = document, name
        details = document.model.details.get(name, Details())
        self.description, self.unit = QLineEdit(details.description), QLineEdit(details.unit)
        self.unit.setPlaceholderText("It labels plots and converts nothing")
        self.low, self.high = (
            QLineEdit(f"{end:.15g}" if end is not None else "") for end in details.range or (None, None)
        )
        self.form.addRow("Description", self.description)
        self.form.addRow("Unit", self.unit)
        if name in document.model.parameters:
            self.low.setPlaceholderText("No slider")
            self.form.addRow("Slider from", row(self.low, QLabel("to"), self.high))
        self.description.setFocus()

    def apply(self) -> None:
        words = {"description": self.description.text().strip(), "unit": self.unit.text().strip()}
        changed = set_details(self._document.model, self._name, range=self._range(), **words)
        self._document.edit(changed, "Change details")

    def _range(self) -> Point | None:
        ends = self.low.text().strip(), self.high.text().strip()
        if not any(ends):
            return None
        if not all(ends):
            raise ModelError("Give both ends of the slider, or neither.")
        low, high = map(read_number, ends)
        if not low < high:
            raise ModelError("The slider's first end must be below its second.")
        return low, high
