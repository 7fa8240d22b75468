"""What the panels share: controls, a figure or its table, the findings, progress and export."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QGraphicsOpacityEffect,
    QProgressBar,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from sojourn.model.errors import ModelError
from sojourn.present.figures.outcome import Outcome
from sojourn_gui import dialogs, widgets
from sojourn_gui.document import Document
from sojourn_gui.jobs import Work
from sojourn_gui.studies.exporting import ExportMenu
from sojourn_gui.studies.form import StudyForm
from sojourn_gui.studies.live import LiveWork
from sojourn_gui.widgets.controls import Note, button, row
from sojourn_gui.widgets.plot_view import PlotView

_SLOW_MILLISECONDS = 700
_PLOT_HEIGHTS = 170, 400
_ROUND_THE_PLOT = 280
"""The height of the window's bars, the form and a few sentences."""


class PlotFrame(QWidget):
    """`request` is as for `LiveWork`, with work that gives an `Outcome`; `name` suggests a file's name."""

    def __init__(
        self,
        document: Document,
        request: Callable[[], tuple[object, Work] | None],
        name: Callable[[], str],
        parent: QWidget | None,
    ) -> None:
        super().__init__(parent)
        self.document = document
        self.outcome: Outcome | None = None
        self.live = LiveWork(self, request)
        self.form, self.plot, self.table = StudyForm(), PlotView(), widgets.TableView()
        self.message = dialogs.plain_label()
        self.findings = Note(tone="ink")
        self.export = ExportMenu(self, document, name)
        self.table_button = button("Table", tip="Show the numbers instead of the figure")
        self.apply_button = button("Apply to model", self._apply, tip="Give the parameters these values")
        self.cancel_button = button("Cancel", self._cancel, tip="Stop the calculation")
        self.again_button = button("Calculate", self.live.refresh, tip="Start the calculation again")
        self.progress = QProgressBar(textVisible=False)
        self._slow = QTimer(self, singleShot=True, interval=_SLOW_MILLISECONDS)
        self._build()
        self.table_button.setCheckable(True)
        self.table_button.toggled.connect(self._show_page)
        self.form.refused.connect(self.refuse)
        self.form.uncertainty_wanted.connect(self._edit_uncertainty)
        self._slow.timeout.connect(lambda: self._show_slow(True))
        self.live.finished.connect(self._show_result)
        self.live.pending_changed.connect(self._show_pending)
        self.live.runner.progressed.connect(lambda done: self.progress.setValue(int(100 * done)))
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.plot.customContextMenuRequested.connect(lambda at: self.export.popup(self.plot.mapToGlobal(at)))
        self.show_message("")
        self._show_slow(False)

    def _build(self) -> None:
        self._pages = QStackedWidget()
        for page in (self.plot, self.table, self.message):
            self._pages.addWidget(page)
        self._fade = QGraphicsOpacityEffect(self._pages, opacity=0.3)
        self._pages.setGraphicsEffect(self._fade)
        self.message.setMargin(16)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for widget in (self.message, self._pages):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table.setAccessibleName("The study's numbers")
        self.progress.setMaximumHeight(8)
        export = button("Export", self.export, tip="Save or copy the figure or the table")
        self.bar = row(self.table_button, export)
        foot = row(self.findings, self.apply_button, self.again_button, self.progress, self.cancel_button)
        foot.setStretch(0, 1)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(6, 4, 6, 4)
        self._column.setSpacing(4)
        self._column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        self._column.addLayout(self.bar)
        self._column.addWidget(self.form)
        self._column.addWidget(self._pages, 1)
        self._column.addLayout(foot)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Many sentences make the page scroll; they are not cut short, and do not squeeze the plot."""
        least, most = _PLOT_HEIGHTS
        self._pages.setMinimumHeight(max(least, min(most, self.window().height() - _ROUND_THE_PLOT)))

    def show_message(self, text: str) -> None:
        """In place of a figure."""
        self.message.setText(text)
        self._show_outcome(None)

    def refuse(self, text: str) -> None:
        """For a setting that cannot be read: the old figure must not pass for its result."""
        self.live.forget()
        self.show_message(text)

    def _show_result(self, result: Outcome | ModelError) -> None:
        self._slow.stop()
        self._show_slow(False)
        if isinstance(result, ModelError):
            self.show_message("\n".join(str(result).splitlines()[:4]))
        else:
            self._show_outcome(result)

    def _show_outcome(self, outcome: Outcome | None) -> None:
        self.outcome = outcome
        lines = [*outcome.sentences, *(f"⚠ {note}" for note in outcome.notes)] if outcome else []
        self.findings.say("\n".join(lines))
        self.export.offer(outcome)
        self.apply_button.setVisible(bool(outcome and outcome.best))
        self.again_button.hide()
        self._column.activate()
        self._show_page()

    def _show_page(self) -> None:
        outcome, as_table = self.outcome, self.table_button.isChecked()
        self._pages.setCurrentWidget(self.message if not outcome else self.table if as_table else self.plot)
        self.plot.show_figure(outcome.draw if outcome and not as_table else None)
        if outcome and as_table:
            self.table.set_table(outcome.table)

    def _show_pending(self, pending: bool) -> None:
        if not pending:
            self._slow.stop()
            self._show_slow(False)
        elif not self._slow.isActive():
            self.progress.setValue(0)
            self._slow.start()

    def _show_slow(self, slow: bool) -> None:
        """While a result is awaited, the old one is faded and cannot be exported or applied."""
        self._fade.setEnabled(slow and self.outcome is not None)
        self.progress.setVisible(slow)
        self.cancel_button.setVisible(slow)
        self.findings.setEnabled(not slow)
        self.apply_button.setEnabled(not slow)
        self.export.offer(None if slow else self.outcome)
        if slow and self.outcome is None:
            self.show_message("Calculating…")

    def _edit_uncertainty(self, parameter: str) -> None:
        from sojourn_gui.data.uncertainty_dialog import edit_uncertainty

        edit_uncertainty(self, self.document, parameter)

    def _cancel(self) -> None:
        self.refuse("The calculation was cancelled.")
        self.again_button.show()

    def _apply(self) -> None:
        if self.outcome and not self.live.pending:
            best = {name: float(f"{value:.12g}") for name, value in self.outcome.best.items()}
            self.document.edit(self.document.model.with_parameters(best), "Apply the optimum")
