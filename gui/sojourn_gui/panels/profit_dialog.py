"""Profit, built from a table of revenue and cost lines."""

from functools import partial

from PySide6.QtWidgets import QLabel, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from sojourn.editing.definition_text import read_value
from sojourn.editing.definitions import unused_name
from sojourn.editing.edits import fresh_name
from sojourn.editing.profit import Line, profit_formula, profit_lines, with_profit
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import is_name, names_in
from sojourn.model.model import Model
from sojourn_gui.document import Document
from sojourn_gui.widgets.controls import Choice, Note, button, row
from sojourn_gui.widgets.form_dialog import FormDialog

_WIDTHS = (100, 90, 100)
_EXPLANATION = (
    "Profit per unit time is revenue less cost. Each line is a price times a measure. "
    "A price with a name becomes a parameter, so that you can plot against it and find its break-even."
)


class _LineRow(QWidget):
    def __init__(self, model: Model, line: Line, measures: dict[str, str]) -> None:
        super().__init__()
        self._model = model
        self.kind, self.per = Choice(), Choice()
        self.kind.offer({"revenue": "Revenue", "cost": "Cost"}, "revenue" if line.revenue else "cost")
        self.per.offer(measures | {line.per: measures.get(line.per, line.per)}, line.per)
        self.price = QLineEdit(line.price)
        self.value = QLineEdit("" if line.value is None else str(line.value))
        self.value.setEnabled(is_name(line.price))
        self.price.textEdited.connect(self._follow_price)
        for widget, width in zip((self.kind, self.price, self.value), _WIDTHS, strict=True):
            widget.setFixedWidth(width)
        self.parts = row(self.kind, self.price, self.value, self.per)
        self.setLayout(self.parts)

    def line(self, *, with_value: bool = True) -> Line:
        price, text = self.price.text().strip(), self.value.text().strip()
        try:
            value = read_value(text) if with_value and text and is_name(price) else None
        except ModelError as error:
            raise ModelError(f"The value of {price}: {error}") from error
        return Line(self.kind.currentData() == "revenue", price, self.per.currentData(), value)

    def _follow_price(self, text: str) -> None:
        self.value.setEnabled(is_name(text.strip()))
        if text.strip() in self._model.parameters:
            self.value.setText(str(self._model.parameters[text.strip()]))


class ProfitDialog(FormDialog):
    """It edits the measure `profit`; or, if that is no sum of such lines, it makes another."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Profit", _EXPLANATION)
        self._document, model = document, document.model
        lines = profit_lines(model, "profit") if "profit" in model.measures else None
        self.measure = "profit" if lines else unused_name(model, "profit")
        self.rows: list[_LineRow] = []
        self.formula, self._table = Note(tone="ink"), QVBoxLayout()
        titles = [QLabel(title) for title in ("Kind", "Price", "Its value", "For each unit of")]
        for title, width in zip(titles, _WIDTHS, strict=False):
            title.setFixedWidth(width)
        content, scroll = QWidget(), QScrollArea(widgetResizable=True)
        self._table.addLayout(row(*titles))
        self._table.addStretch()
        content.setLayout(self._table)
        scroll.setWidget(content)
        self.add_cost = button("Add cost", partial(self._add_new, False), icon="add")
        self.add_revenue = button("Add revenue", partial(self._add_new, True), icon="add")
        self.column.insertWidget(1, scroll, 1)
        self.column.insertLayout(2, row(self.add_revenue, self.add_cost, None))
        self.column.insertWidget(3, self.formula)
        self.resize(680, 400)
        for line in lines or ():
            self._add(line)
        if not lines:
            self._add_new(True)

    def _measures(self) -> dict[str, str]:
        model = self._document.model
        titles = {"availability": "up time (availability)", "unavailability": "down time (unavailability)"}
        for name, formula in model.measures.items():
            if name != self.measure and is_name(name) and self.measure not in names_in(formula):
                about = model.details[name].description if name in model.details else ""
                titles[name] = f"{name}: {about or formula}"
        return titles | {"": "time (a fixed amount)"}

    def _add_new(self, revenue: bool) -> None:
        model, lines = self._document.model, [own.line(with_value=False) for own in self.rows]
        price = fresh_name("C0", {*model.parameters, *model.measures, *(line.price for line in lines)})
        free = [name for name in model.measures if name in self._measures()]
        per = (
            "availability" if revenue else next((n for n in free if n not in {own.per for own in lines}), "")
        )
        self._add(Line(revenue, price, per)).value.setFocus()

    def _add(self, line: Line) -> _LineRow:
        own = _LineRow(self._document.model, line, self._measures())
        own.parts.addWidget(button("", partial(self._remove, own), icon="close", tip="Remove this line"))
        for signal in (own.kind.chosen, own.per.chosen, own.price.textEdited):
            signal.connect(self._show_formula)
        self.rows.append(own)
        self._table.insertWidget(len(self.rows), own)
        own.show()
        self._show_formula()
        return own

    def _remove(self, own: _LineRow) -> None:
        self.rows.remove(own)
        own.hide()
        own.deleteLater()
        self._show_formula()

    def _show_formula(self) -> None:
        try:
            formula = profit_formula([own.line(with_value=False) for own in self.rows])
        except ModelError as error:
            self.formula.say(str(error), "muted")
        else:
            self.formula.say(f"{self.measure} = {formula}", "ink")

    def apply(self) -> None:
        lines = [own.line() for own in self.rows]
        self._document.edit(with_profit(self._document.model, self.measure, lines), "Edit profit")
