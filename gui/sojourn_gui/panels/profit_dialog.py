"""Profit, built from a table of revenue and cost lines."""

from functools import partial

from PySide6.QtWidgets import QLabel, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from sojourn.editing.definition_text import read_value
from sojourn.editing.definitions import unused_name
from sojourn.editing.edits import fresh_name
from sojourn.editing.profit import Line, profit_formula, profit_lines, with_profit
from sojourn.editing.profit_offers import Offers
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import is_name
from sojourn.model.model import Model
from sojourn_gui.document import Selection
from sojourn_gui.stage import Picking, Stage
from sojourn_gui.widgets.controls import Choice, Note, button, row
from sojourn_gui.widgets.form_dialog import FormDialog

_WIDTHS = (100, 90, 100)
_EXPLANATION = (
    "Profit per unit time is revenue less cost. Each line is a price times a share of time or a count. "
    "A price with a name becomes a parameter, so that you can plot against it and find its break-even."
)


class _LineRow(QWidget):
    def __init__(self, model: Model, line: Line, measures: dict[str, str]) -> None:
        super().__init__()
        self._model = model
        self.kind, self.per = Choice(name="Kind"), Choice(name="For each unit of")
        self.kind.offer({"revenue": "Revenue", "cost": "Cost"}, "revenue" if line.revenue else "cost")
        self.per.offer(measures | {line.per: measures.get(line.per, line.per)}, line.per)
        self.price = QLineEdit(line.price)
        self.value = QLineEdit("" if line.value is None else str(line.value))
        self.value.setEnabled(is_name(line.price))
        self.price.setAccessibleName("Price")
        self.value.setAccessibleName("Its value")
        self.price.textEdited.connect(self._follow_price)
        for widget, width in zip((self.kind, self.price, self.value), _WIDTHS, strict=True):
            widget.setFixedWidth(width)
        self.pick = button("Pick…", tip="Click the states or the arrows on the diagram")
        self.parts = row(self.kind, self.price, self.value, self.per, self.pick)
        self.setLayout(self.parts)
        self.pick.setVisible(model.system is None)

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

    def __init__(self, parent: QWidget, stage: Stage) -> None:
        super().__init__(parent, "Profit", _EXPLANATION)
        self._stage, self._document, model = stage, stage.source, stage.source.model
        lines = profit_lines(model, "profit") if "profit" in model.measures else None
        self.measure = "profit" if lines else unused_name(model, "profit")
        self.rows: list[_LineRow] = []
        self._offers = Offers(model, self.measure)
        self._drawing = model.states, model.transitions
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
        self.resize(740, 400)
        for line in lines or ():
            self._add(line)
        if not lines:
            self._add_new(True)

    def _add_new(self, revenue: bool) -> None:
        model, lines = self._document.model, [entry.line(with_value=False) for entry in self.rows]
        price = fresh_name("C0", {*model.parameters, *model.measures, *(line.price for line in lines)})
        free = [name for name in model.measures if name in self._offers.titles]
        per = (
            "availability"
            if revenue
            else next((n for n in free if n not in {entry.per for entry in lines}), "")
        )
        self._add(Line(revenue, price, per)).value.setFocus()

    def _add(self, line: Line) -> _LineRow:
        entry = _LineRow(self._document.model, line, self._offers.titles)
        entry.pick.clicked.connect(lambda: self._pick(entry))
        entry.parts.addWidget(button("", partial(self._remove, entry), icon="close", tip="Remove this line"))
        for signal in (entry.kind.chosen, entry.per.chosen, entry.price.textEdited):
            signal.connect(self._show_formula)
        self.rows.append(entry)
        self._table.insertWidget(len(self.rows), entry)
        entry.show()
        self._show_formula()
        return entry

    def _pick(self, entry: _LineRow) -> None:
        """The dialog steps aside meanwhile."""
        prompt = f"Click the states whose time, or the arrows whose count, is priced at {entry.price.text()}."
        self.hide()
        self._stage.start_picking(Picking(prompt, self._toggle, partial(self._take_picked, entry)))

    def _toggle(self, clicked: Selection) -> None:
        chosen = self._stage.selection
        if clicked.states:
            self._stage.select(Selection(chosen.states ^ clicked.states))
        elif clicked.transitions:
            self._stage.select(Selection(transitions=chosen.transitions ^ clicked.transitions))

    def _take_picked(self, entry: _LineRow, accepted: bool) -> None:
        chosen, model = self._stage.selection, self._document.model
        if (model.states, model.transitions) != self._drawing:
            self.reject()  # Its offers are those of a diagram that is gone.
            return
        if accepted and (chosen.states or chosen.transitions):
            name = self._offers.picked(chosen.states, chosen.transitions)
            entry.per.offer(self._offers.titles, name)
            self._show_formula()
        self.open()

    def _remove(self, entry: _LineRow) -> None:
        self.rows.remove(entry)
        entry.hide()
        entry.deleteLater()
        self._show_formula()

    def _show_formula(self) -> None:
        try:
            formula = profit_formula([entry.line(with_value=False) for entry in self.rows])
        except ModelError as error:
            self.formula.say(str(error), "muted")
        else:
            self.formula.say(f"{self.measure} = {formula}", "ink")

    def apply(self) -> None:
        lines = [entry.line() for entry in self.rows]
        model = self._offers.with_measures(self._document.model, (line.per for line in lines))
        self._document.edit(with_profit(model, self.measure, lines), "Edit profit")
