"""What the inspector's sections share."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from sojourn.editing.definitions import retagged
from sojourn.editing.quantity_text import Role, understand
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.model import Model
from sojourn.present.table import number_text
from sojourn_gui import dialogs
from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.forms import RenameTagDialog
from sojourn_gui.widgets import Field, FormulaField
from sojourn_gui.widgets.controls import Choice, Note, button, row

_Item = TypeVar("_Item")
_LABEL_CHARACTERS, _LONGEST_LABEL = 10, 14


def common(values: Iterable[_Item]) -> _Item | None:
    """The one value that all have, if they do."""
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def common_tags(tags: Sequence[tuple[str, ...]]) -> list[str]:
    return [tag for tag in tags[0] if all(tag in others for others in tags)]


class Section(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.heading, self.message = dialogs.plain_label(), Note(tone="error")
        font = self.heading.font()
        font.setBold(True)
        self.heading.setFont(font)
        self.heading.setMinimumWidth(1)
        self.form = QFormLayout(verticalSpacing=4, horizontalSpacing=6)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(4)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.message)
        self.column.addLayout(self.form)
        self.more = button("More", self.fill, tip="Show the settings that are seldom needed", flat=True)
        self.more.setCheckable(True)

    @property
    def model(self) -> Model:
        return self.document.model

    def applies(self) -> bool:
        raise NotImplementedError

    def fill(self) -> None:
        """Show the model and the selection as they now are."""
        raise NotImplementedError

    def change(self, text: str, make: Callable[[], Model], select: Selection | None = None) -> bool:
        """One undo step; or, if `make` refuses, its reason beside the fields."""
        try:
            model = make()
        except ModelError as error:
            self.message.say(str(error))
            # After Tab the focus has moved on already.
            for field in self.findChildren(Field):
                if field.is_committing:
                    field.mark_wrong()
            return False
        self.message.say("")
        self.document.edit(model, text, select=select)
        return True

    def add_row(self, label: str, content: QWidget | QHBoxLayout) -> None:
        """Labels are equally wide in every section, so that the fields line up."""
        caption = dialogs.plain_label(label)
        caption.setWordWrap(False)
        caption.setMinimumWidth(_LABEL_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
        self.form.addRow(caption, content)
        if isinstance(content, QWidget):
            content.setAccessibleName(label)

    def relabel(self, field: QWidget, text: str) -> None:
        label = self.form.labelForField(field)
        assert isinstance(label, QLabel)
        label.setText(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")
        field.setAccessibleName(text)

    def add_field(
        self,
        label: str,
        commit: Callable[[str], object],
        tip: str = "",
        role: Callable[[], Role] | None = None,
    ) -> FormulaField:
        """With a `role`, words such as 3/year reach `commit` as a plain value."""
        field = FormulaField()
        field.setToolTip(tip)
        if role:
            field.explain = lambda text: understand(self.model, text, role()).reading
        field.committed.connect(partial(self._commit_plain, commit, role) if role else commit)
        self.add_row(label, field)
        return field

    def _commit_plain(self, commit: Callable[[str], object], role: Callable[[], Role], text: str) -> None:
        # A model without a unit of time takes the one that is typed.
        if self.change("Set time unit", lambda: understand(self.model, text, role()).model):
            commit(understand(self.model, text, role()).text)

    def add_choice(self, label: str, choose: Callable[[str], object], tip: str) -> Choice:
        choice = Choice()
        choice.setPlaceholderText("Several")
        choice.setToolTip(tip)
        choice.chosen.connect(choose)
        self.add_row(label, choice)
        return choice

    def show_seldom(self, *fields: Field) -> None:
        """These rows stay out of the way until they hold something, or More is pressed."""
        for field in fields:
            self.form.setRowVisible(field, self.more.isChecked() or bool(field.text()))

    def show_formula(self, field: FormulaField, values: Iterable[Value | None], empty: str = "") -> None:
        """The value that all share, with its number beside it if it uses parameters."""
        distinct = set(values)
        value = common(distinct)
        note = ""
        if value is not None and names_in(value):
            note = f"= {number_text(float(number_of(value, parameter_values(self.model))), 4)}"
        field.set_names(self.model.parameters)
        field.setPlaceholderText("Several" if len(distinct) > 1 else empty)
        field.show_text("" if value is None else str(value), note)


class Tags(FormulaField):
    """The tags that all the selected states, or transitions, have. Their other tags are left alone."""

    def __init__(self, section: Section, of_states: bool) -> None:
        super().__init__()
        self._section, self._of_states, self._tags = section, of_states, list[str]()
        self.setAccessibleName("Tags")
        self.setToolTip(f"Names for measures to use, as in {'time(busy)' if of_states else 'count(visit)'}")
        self.rename = button("", self._rename, icon="edit", tip="Rename a tag everywhere")
        self.committed.connect(self._retag)
        section.add_row("Tags", row(self, self.rename))

    def show_tags(self, tags: Sequence[tuple[str, ...]], known: Iterable[str]) -> None:
        self._tags = common_tags(tags)
        self.set_names(known)
        self.setPlaceholderText("Several" if any(tags) else "None")
        self.show_text(", ".join(self._tags))
        self.rename.setEnabled(bool(self._tags))

    def _retag(self, text: str) -> None:
        # A tag from a file may hold a comma itself.
        whole = [tag for tag in self._tags if "," in tag and tag in text]
        for tag in whole:
            text = text.replace(tag, "")
        typed = [*whole, *(tag.strip() for tag in text.split(",") if tag.strip())]
        section, chosen = self._section, self._section.document.selection
        parts = (chosen.states, ()) if self._of_states else ((), chosen.transitions)
        dropped = set(self._tags).difference(typed)
        section.change("Change tags", lambda: retagged(section.model, *parts, add=typed, remove=dropped))

    def _rename(self) -> None:
        RenameTagDialog(self, self._section.document, self._tags[0]).open()
