"""Fit from data: a log in, the ranked distributions over what the data show, one of them applied."""

from typing import NamedTuple

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from sojourn.editing.system_edits import without_leftovers
from sojourn.files.failure_log import Log
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.export import FIGURE_FORMATS, save_figure
from sojourn.present.figures.outcome import Draw
from sojourn.present.fit_figure import fit_figure, probability_figure
from sojourn.present.fits import counts_text, fits_table, ranking_table
from sojourn.present.table import Table
from sojourn.study.fitting.applying import Applied, fit_applied, with_source_noted
from sojourn.study.fitting.fit import Fit, Fits, fit_log
from sojourn_gui import dialogs
from sojourn_gui.data.log_form import LogForm
from sojourn_gui.data.parts import Messages
from sojourn_gui.data.source import Source
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner
from sojourn_gui.widgets import TableView
from sojourn_gui.widgets.controls import Choice
from sojourn_gui.widgets.plot_view import PlotView

_MOST_ARROWS = 300
_WELCOME = (
    "Open a log, or paste its cells: a column of durations, or two of start and end times.",
    "Other columns may tell which had not ended yet, how many units a row stands for, or their age at entry.",
)
_FIGURES = {"survival": "Survival curves", "probability": "Probability plot"}


class _FittedLog(NamedTuple):
    log: Log
    fits: Fits


def fit_from_data(
    parent: QWidget | None, document: Document, *, activity: str | None = None, transition: int | None = None
) -> None:
    """`activity` or `transition` is the first choice of what the fit is applied to."""
    dialog = FitDialog(parent, document, transition if activity is None else activity)
    dialog.exec()
    dialog.deleteLater()


def _targets(model: Model, first: str | int | None) -> dict[str | int, str]:
    arrows: dict[str | int, str] = {
        index: f"Arrow {arrow.source} → {arrow.target}"
        + (f" ({arrow.rate})" if arrow.rate is not None else "")
        for index, arrow in enumerate(model.transitions)
        if arrow.activity is None and (index < _MOST_ARROWS or index == first)
    }
    clocks = dict.fromkeys([*model.activities, *([first] if isinstance(first, str) else [])])
    units = model.system.units if model.system else ()
    users = {name: ", ".join(kind.name for kind in units if name in kind.activities) for name in clocks}
    return {name: f"Activity {name}" + f", of {users[name]}" * bool(users[name]) for name in clocks} | arrows


class FitDialog(QDialog):
    def __init__(self, parent: QWidget | None, document: Document, target: str | int | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fit from data")
        self._document = document
        self._fitted: _FittedLog | None = None
        self._applied: Applied | None = None
        model = document.model
        if isinstance(target, int) and (clock := model.transitions[target].activity) is not None:
            target = clock
        self.source = Source(self)
        self.log_form = LogForm(self.source, model.time_unit)
        self.plot, self.ranking, self.messages = PlotView(), TableView(), Messages(3)
        self.ranking.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.ranking.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.target_box, self.account = Choice(_targets(model, target), target), Messages(2)
        self.figure_box, self.delay_box = Choice(_FIGURES, name="Figure"), QCheckBox("Fit a &delay too")
        self.delay_box.setToolTip("A time before which none can end, as in the three-parameter Weibull")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply_button = self.buttons.addButton("&Apply to model", QDialogButtonBox.ButtonRole.AcceptRole)
        self.figure_button = self.buttons.addButton("Save &figure…", QDialogButtonBox.ButtonRole.ResetRole)
        self.table_button = self.buttons.addButton("Save &table…", QDialogButtonBox.ButtonRole.ResetRole)
        self._lay_out()
        self.runner = Runner(self)
        self.runner.finished.connect(self._show)
        self.runner.failed.connect(self._refuse)
        self.source.failed.connect(self._refuse)
        self.log_form.changed.connect(self._start)
        self.ranking.selectionModel().selectionChanged.connect(self._show_chosen)
        self.delay_box.toggled.connect(self._start)
        self.figure_box.activated.connect(self._show_chosen)
        self.target_box.activated.connect(self._show_account)
        self.figure_button.clicked.connect(self._save_figure)
        self.table_button.clicked.connect(self._save_table)
        self.buttons.accepted.connect(self._apply)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.runner.cancel)
        self._start()

    def _lay_out(self) -> None:
        # Enter finishes a typed date; it must not press a button as well.
        for button in (
            self.apply_button,
            self.figure_button,
            self.table_button,
            self.buttons.button(QDialogButtonBox.StandardButton.Cancel),
        ):
            button.setAutoDefault(False)
        results, both, target = QVBoxLayout(), QHBoxLayout(), QFormLayout()
        results.addWidget(self.messages)
        results.addWidget(self.plot, 3)
        choices = QHBoxLayout()
        choices.addWidget(self.figure_box, 1)
        choices.addStretch(2)
        choices.addWidget(self.delay_box)
        results.addLayout(choices)
        results.addWidget(self.ranking, 2)
        target.addRow("Apply to", self.target_box)
        results.addLayout(target)
        results.addWidget(self.account)
        both.addWidget(self.source, 1)
        both.addSpacing(8)
        both.addLayout(results, 2)
        whole = QVBoxLayout(self)
        whole.addLayout(both)
        whole.addWidget(self.buttons)
        self.resize(1120, 680)

    @property
    def chosen(self) -> Fit | None:
        rows = self.ranking.selectionModel().selectedRows()
        return self._fitted.fits.fits[rows[0].row()] if self._fitted and rows else None

    def _start(self) -> None:
        read, delay = self.log_form.reader(), self.delay_box.isChecked()
        self._clear()
        self.messages.say(["Fitting…"] if read else _WELCOME)
        if read is None:
            return

        def work(progress: Progress) -> _FittedLog:
            log = read()
            return _FittedLog(log, fit_log(log, FAMILIES, progress, delay=delay))

        self.runner.start(work)

    def _clear(self) -> None:
        self.runner.cancel()
        self._fitted = None
        self.ranking.set_table(Table([], []))
        self._show_chosen()

    def _refuse(self, error: ModelError) -> None:
        self._clear()
        self.messages.say([str(error)], error=True)

    def _show(self, fitted: _FittedLog) -> None:
        self._fitted = fitted
        self.messages.say([counts_text(fitted.fits), *fitted.fits.notes])
        self.ranking.set_table(ranking_table(fitted.fits))
        self.ranking.resizeColumnToContents(len(self.ranking.table.columns) - 1)
        self.ranking.selectRow(0)

    def _figure(self, fitted: _FittedLog) -> Draw:
        figure = probability_figure if self.figure_box.currentData() == "probability" else fit_figure
        return figure(fitted.log, fitted.fits.fits, self.chosen)

    def _show_chosen(self) -> None:
        fitted = self._fitted
        self.plot.show_figure(fitted and self._figure(fitted))
        self.ranking.setVisible(fitted is not None)
        for box in (self.figure_box, self.delay_box):
            box.setVisible(bool(self.source.sheets))
        self.figure_button.setEnabled(fitted is not None)
        self.table_button.setEnabled(fitted is not None)
        self._show_account()

    def _show_account(self) -> None:
        fit, target = self.chosen, self.target_box.currentData()
        self._applied = (
            None if fit is None or target is None else fit_applied(self._document.model, fit, target)
        )
        self.apply_button.setEnabled(self._applied is not None)
        nowhere = ["Draw a transition first, to apply a fit to it."] * (target is None)
        self.account.say([self._applied.account] if self._applied else nowhere)

    def _apply(self) -> None:
        if self._applied and (fit := self.chosen):
            source = self.source.path.name if self.source.path else "pasted data"
            model = with_source_noted(self._applied.model, fit, self.target_box.currentData(), source)
            self._document.edit(without_leftovers(self._document.model, model), "Fit from data")
            self.accept()

    def _save_figure(self) -> None:
        if self._fitted and (path := dialogs.ask_save_path(self, "Save figure", "fit", FIGURE_FORMATS)):
            try:
                save_figure(self._figure(self._fitted), path)
            except ModelError as error:
                dialogs.show_error(self, str(error))
            else:
                dialogs.exported(self, path)

    def _save_table(self) -> None:
        if self._fitted:
            dialogs.save_table(self, fits_table(self._fitted.fits), "fits")
