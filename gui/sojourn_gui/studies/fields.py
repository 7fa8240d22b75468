"""The small editors that the forms are made of. Each signals only what the user changed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.ranges import read_number, read_values
from sojourn.present.figures.wording import details_of, symbol
from sojourn.study.axis import default_range, make_axis
from sojourn.study.specification import Span
from sojourn_gui import dialogs
from sojourn_gui.studies.flow import phrase
from sojourn_gui.widgets.controls import Choice, button
from sojourn_gui.widgets.fields import Field

_MOST_VALUES = 50
_WIDEST_CHOICE = 170


def typed(number: float | None) -> str:
    return "" if number is None else repr(float(number)).removesuffix(".0").replace("e-0", "e-")


class WordChoice(Choice):
    """A word in a form's sentence, as wide as its texts."""

    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self.setMinimumContentsLength(0)
        self.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(_WIDEST_CHOICE)

    def offer(self, options: Mapping[Any, str], current: object = None) -> None:
        """A current key that is not among the options is shown all the same."""
        super().offer(
            {**options, current: options.get(current, str(current))} if current else options, current
        )

    def offer_names(
        self, model: Model, names: Sequence[str], current: str, nothing: str | None = None
    ) -> None:
        self.offer(({"": nothing} if nothing else {}) | {name: symbol(name) for name in names}, current)
        for row in range(self.count()):
            description = details_of(model, self.itemData(row)).description
            self.setItemData(row, dialogs.plain_tip(description), Qt.ItemDataRole.ToolTipRole)


class NumberField(Field):
    """Takes a formula of numbers too, such as 1/5000. Empty stands for None."""

    entered = Signal(object)
    refused = Signal(str)

    def __init__(self, name: str, letters: int = 6, placeholder: str = "") -> None:
        super().__init__()
        self.setPlaceholderText(placeholder)
        self.setAccessibleName(name)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * letters) + 14)
        self.committed.connect(self._finish)

    def show_text(self, text: str, note: str = "") -> None:
        if not (self.hasFocus() and self.isModified()):
            super().show_text(text, note)

    def read(self, text: str) -> object:
        return read_number(text)

    def _finish(self, text: str) -> None:
        try:
            value = self.read(text) if text else None
        except ModelError as error:
            self.mark_wrong()
            self.refused.emit(f"{self.accessibleName()}: {error}")
        else:
            self.entered.emit(value)


class ValuesField(NumberField):
    def read(self, text: str) -> object:
        return tuple(read_values(text.strip(" ,"), _MOST_VALUES).tolist())


class SpanEditor:
    """A parameter and its range, as two phrases so that they can wrap."""

    def __init__(self, change: Callable[[Span | None], None], refuse: Callable[[str], None]) -> None:
        self.span = Span("")
        self.parameter = WordChoice("Parameter")
        self.low, self.high = NumberField("From"), NumberField("To")
        self.log = QCheckBox("log")
        self.log.setToolTip("A logarithmic axis")
        self.remove = button("×", lambda: change(None), tip="Leave this parameter as it is")
        self.lead = phrase("", self.parameter)
        self.widgets: list[QWidget] = [
            self.lead,
            phrase(self.low, "to", self.high, self.log, self.remove),
        ]
        self.parameter.chosen.connect(
            lambda name: change(self.span if name == self.span.parameter else Span(name))
        )
        self.low.entered.connect(lambda value: change(self.span._replace(low=value)))
        self.high.entered.connect(lambda value: change(self.span._replace(high=value)))
        self.log.clicked.connect(lambda log: change(self.span._replace(log=log)))
        for field in (self.low, self.high):
            field.refused.connect(refuse)

    def show(self, model: Model, span: Span, word: str, removable: bool) -> None:
        self.span = span
        label = self.lead.findChild(QLabel)
        assert label is not None
        label.setText(word)
        self.parameter.offer_names(model, list(model.parameters), span.parameter)
        usual = default_range(model, span.parameter) if span.parameter in model.parameters else (None, None)
        for field, value, fallback in zip((self.low, self.high), span[1:3], usual, strict=True):
            field.show_text(typed(value))
            field.setPlaceholderText(typed(fallback))
        try:
            self.log.setChecked(make_axis(model, *span[:4]).log)
        except ModelError:
            self.log.setChecked(bool(span.log))
        self.remove.setVisible(removable)
