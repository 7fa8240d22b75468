"""The papers' two-way table: one parameter down, another across."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QFormLayout, QVBoxLayout, QWidget

from sojourn.model.errors import ModelError
from sojourn.model.model import Model, all_measure_names
from sojourn.model.progress import Progress
from sojourn.model.ranges import read_values
from sojourn.present.table import Table
from sojourn.present.two_way import round_values, save_two_way, two_way_latex, two_way_table
from sojourn.study.axis import make_axis, require_distinct
from sojourn.study.specification import Span, Study
from sojourn.study.suggestion import free_parameters, usual_measure
from sojourn.study.sweep import sweep
from sojourn_gui import dialogs
from sojourn_gui.jobs import Runner
from sojourn_gui.studies.fields import WordChoice, typed
from sojourn_gui.widgets import Field, TableView
from sojourn_gui.widgets.controls import Note, button, row

_FORMATS = {"LaTeX table": ".tex", "Excel workbook": ".xlsx", "CSV": ".csv"}
_MOST_VALUES = 100


def _tabulate(model: Model, measure: str, texts: list[tuple[str, str]], progress: Progress) -> Table:
    require_distinct([name for name, _ in texts])
    grid = {name: read_values(text.strip(" ,"), _MOST_VALUES) for name, text in texts}
    return two_way_table(sweep(model, grid, also=[measure], progress=progress), measure)


class TwoWayDialog(QDialog):
    """It begins with the measure and the parameters of `study`. The model has two parameters or more."""

    def __init__(self, parent: QWidget, model: Model, study: Study) -> None:
        super().__init__(parent)
        self.setWindowTitle("Two-way table")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._model, self._runner = model, Runner(self)
        self.measure, self.table, self.message = WordChoice("Measure"), TableView(), Note()
        self.table.setAccessibleName("Two-way table")
        self.measure.offer_names(model, all_measure_names(model), study.measure or usual_measure(model))
        spans = [*study.vary, *([Span(study.series.parameter)] if study.series else [])]
        spans += map(Span, free_parameters(model, [span.parameter for span in spans]))
        form, self.sides = QFormLayout(), [(WordChoice(side), Field()) for side in ("Down", "Across")]
        form.addRow("Measure", self.measure)
        for (name, values), span, most in zip(self.sides, spans, (10, 5), strict=False):
            name.offer_names(model, list(model.parameters), span.parameter)
            values.setAccessibleName(f"Values {name.accessibleName().lower()}")
            self._suggest(values, most, span)
            name.chosen.connect(partial(self._choose, values, most))
            values.committed.connect(self._start)
            form.addRow(name.accessibleName(), row(name, values))
        if study.series:
            self.sides[1][1].show_text(", ".join(map(typed, study.series.values)))
        self.copy = button(
            "Copy", lambda: dialogs.copy_table(self.table.table), tip="For Word or a spreadsheet"
        )
        self.copy_latex, self.save = button("Copy as LaTeX", self._copy_latex), button("Save…", self._save)
        column = QVBoxLayout(self)
        column.addLayout(form)
        column.addWidget(self.table, 1)
        column.addWidget(self.message)
        column.addLayout(row(self.copy, self.copy_latex, self.save, None, button("Close", self.reject)))
        self.measure.chosen.connect(self._start)
        self._runner.finished.connect(self._show)
        self._runner.failed.connect(lambda error: self.message.say(str(error), "error"))
        self.finished.connect(self._runner.cancel)
        self.resize(720, 460)
        self._start()

    def _suggest(self, values: Field, most: int, span: Span) -> None:
        try:
            values.show_text(", ".join(map(typed, round_values(make_axis(self._model, *span[:4]), most))))
        except ModelError:
            values.show_text("")

    def _choose(self, values: Field, most: int, name: str) -> None:
        self._suggest(values, most, Span(name))
        self._start()

    def _start(self) -> None:
        self._show(Table([], []))
        self.message.say("Calculating…", "muted")
        texts = [(name.currentData(), values.text()) for name, values in self.sides]
        self._runner.start(partial(_tabulate, self._model, self.measure.currentData(), texts))

    def _show(self, table: Table) -> None:
        self.table.set_table(table)
        self.message.say("")
        for action in (self.copy, self.copy_latex, self.save):
            action.setEnabled(bool(table.rows))

    def _copy_latex(self) -> None:
        QGuiApplication.clipboard().setText(two_way_latex(self.table.table, self.measure.currentData()))

    def _save(self) -> None:
        if path := dialogs.ask_save_path(self, "Save table", measure := self.measure.currentData(), _FORMATS):
            try:
                save_two_way(self.table.table, measure, path, decimal_comma=dialogs.uses_decimal_comma())
            except ModelError as error:
                self.message.say(str(error), "error")
            else:
                dialogs.exported(self, path)
