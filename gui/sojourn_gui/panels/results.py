"""The long-run results, with their method and accuracy, and the check by simulation."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.model.validation.warning import MISLEADING, ModelWarning
from sojourn.present.table import Table
from sojourn_gui import dialogs, icons
from sojourn_gui.analysis import Analysis
from sojourn_gui.jobs import Runner
from sojourn_gui.widgets import TableView
from sojourn_gui.widgets.controls import Note, button, row

if TYPE_CHECKING:
    from sojourn.solver.results import Solution

GRACE_MILLISECONDS = 150
"""Results that come sooner replace the old ones without a flicker of grey."""

_CHECK_PRECISION = 0.01
_CHECK_SECONDS = 10.0
_LONGEST_REASON = 220
_USUAL_DIGITS, _ALL_DIGITS = 6, 14


def _simulate(model: Model, seed: int, progress: Progress) -> "Solution":
    from sojourn.solver.long_run import simulate

    return simulate(model, seed=seed, precision=_CHECK_PRECISION, seconds=_CHECK_SECONDS, progress=progress)


def _shortened(reason: str) -> str:
    return reason if len(reason) <= _LONGEST_REASON else reason[:_LONGEST_REASON] + "…"


class ResultsPanel(QWidget):
    problems_wanted = Signal()
    stale_changed = Signal(bool)

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.analysis, self.simulator = analysis, Runner(self)
        self.check: Solution | None = None
        self._seed = 1  # The solver's own simulations use 1, and the check must not repeat them.
        self._check_refusal = ""
        self.table, self.status, self.method, self.notes = TableView(), Note(), Note(), Note(tone="warning")
        self.table.setAccessibleName("Results")
        self.table.setFrameShape(TableView.Shape.NoFrame)
        self.table.setMinimumHeight(48)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setMaximumSize(110, 8)
        self.stop = button("Cancel", self._stop)
        self.again = button("Solve", analysis.solve)
        self.see = button("Show", self.problems_wanted.emit, tip="Go to the problem")
        self.check_action = self._action("simulate", "Check by &Simulation", self._start_check)
        self.export_action = self._action("table", "&Results as CSV…", self._export)
        self.copy_action = self._action("copy", "Copy Results", lambda: dialogs.copy_table(self._exported()))
        self.check_button = button("Check by simulation", self.check_action.trigger, icon="simulate")
        self.check_action.enabledChanged.connect(self.check_button.setEnabled)
        top = row(self.status, self.bar, self.stop, self.again, self.see)
        top.setStretch(0, 1)
        exports = (button("", action, flat=True) for action in (self.copy_action, self.export_action))
        self.digits = button(
            "Digits", self._fill, tip="Show every digit that is known to be right", flat=True
        )
        self.digits.setCheckable(True)
        bottom = row(self.check_button, None, self.digits, *exports)
        for note in (self.status, self.method, self.notes):
            note.setContentsMargins(6, 2, 4, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addWidget(self.table, 1)
        column.addWidget(self.notes)
        column.addWidget(self.method)
        column.addLayout(bottom)
        self._grace = QTimer(self, singleShot=True, interval=GRACE_MILLISECONDS)
        self._grace.timeout.connect(self._show_status)
        for runner in (self.simulator, analysis.solver, analysis.finisher):
            runner.progressed.connect(self._show_progress)
        self.simulator.finished.connect(self._take_check)
        self.simulator.failed.connect(self._take_refusal)
        self.simulator.busy_changed.connect(self._show_status)
        # Most finish before a bar could be read.
        self._slow = QTimer(self, singleShot=True, interval=4 * GRACE_MILLISECONDS)
        self._slow.timeout.connect(self._show_status)
        analysis.finisher.busy_changed.connect(lambda busy: self._slow.start() if busy else None)
        analysis.changed.connect(self._follow)
        analysis.diagnosed.connect(self._follow)
        self._follow()

    @property
    def looks_stale(self) -> bool:
        return not self.table.isEnabled()

    def _action(self, icon: str, text: str, run: object) -> QAction:
        action = QAction(icons.icon(icon), text, self)
        action.triggered.connect(run)
        return action

    def _follow(self) -> None:
        analysis = self.analysis
        if not analysis.is_current:
            self.check, self._check_refusal = None, ""
            self.simulator.cancel()
        if analysis.is_current or analysis.solution is None:
            self._fill()
        if not analysis.solver.busy or analysis.solution is None or self.looks_stale:
            self._grace.stop()
            self._show_status()
        elif not self._grace.isActive():
            self._grace.start()
        self._enable()

    def _enable(self) -> None:
        for action in (self.export_action, self.copy_action):
            action.setEnabled(self.analysis.is_current and not self.analysis.pending)
        self.check_action.setEnabled(self.analysis.is_current and not self.simulator.busy)

    def _fill(self) -> None:
        solution = self.analysis.solution
        self.digits.setEnabled(solution is not None)
        if solution is None:
            self.table.set_table(Table([], []))
            self.method.setText("")
            self.method.show()
            self.notes.say("")
            return
        from sojourn.present import checking
        from sojourn.present.results import accuracy_text

        model = self.analysis.solved
        digits = _ALL_DIGITS if self.digits.isChecked() else _USUAL_DIGITS
        shown, exact, meanings = checking.reading_table(
            model, solution, self.check, digits, self.analysis.pending
        )
        self.table.set_table(shown, exact=exact, tips=meanings)
        self.table.horizontalHeader().setVisible(bool(self.check or solution.intervals))
        self.method.say(accuracy_text(solution))
        self.notes.say("\n".join(dict.fromkeys([*solution.notes, *(self.check.notes if self.check else ())])))

    def _show_status(self) -> None:
        analysis = self.analysis
        stale = analysis.solution is not None and not analysis.is_current
        working = analysis.solver.busy or self.simulator.busy or self._is_finishing()
        text, tone = self._status()
        self.status.say(f"Out of date. {text}" if stale else text, tone)
        if not working:
            self.bar.setRange(0, 0)
        self.bar.setVisible(working)
        self.stop.setVisible(working)
        self.see.setVisible(bool(analysis.refusal or (self._warning() and not working)))
        idle = not (analysis.is_current or working or analysis.refusal)
        self.again.setVisible(idle and not analysis.document.model.is_blank)
        if stale != self.looks_stale:
            self.table.setEnabled(not stale)
            self.stale_changed.emit(stale)
        self._enable()

    def _status(self) -> tuple[str, str]:
        analysis = self.analysis
        if analysis.solver.busy or self.simulator.busy:
            return "Solving…" if analysis.solver.busy else "Simulating…", "muted"
        if self._is_finishing():
            return "Working on the rest…", "muted"
        if analysis.refusal:
            return _shortened(analysis.refusal.diagnostics[0].message), "error"
        if analysis.document.model.is_blank:
            return "MTSF, availability and your own measures appear here as you draw.", "muted"
        if not (analysis.is_current and analysis.solution):
            return "Solving was cancelled.", "warning"
        if not self.check and (warning := self._warning()):
            return _shortened(warning), "warning"
        if self.check:
            from sojourn.present.checking import verdict

            return verdict(analysis.solved, analysis.solution, self.check), "ink"
        return self._check_refusal, "warning"

    def _is_finishing(self) -> bool:
        return self.analysis.finisher.busy and not self._slow.isActive()

    def _warning(self) -> str:
        """One that puts the numbers in doubt must stand beside them."""
        warnings = (entry for entry in self.analysis.diagnostics if isinstance(entry, ModelWarning))
        return next((warning.message for warning in warnings if warning.rule in MISLEADING), "")

    def _show_progress(self, done: float) -> None:
        self.bar.setRange(0, 100)
        self.bar.setValue(round(100 * done))

    def _start_check(self) -> None:
        self._seed += 1
        self._check_refusal = ""
        self.simulator.start(partial(_simulate, self.analysis.solved, self._seed))

    def _take_check(self, check: "Solution") -> None:
        self.check = check
        self._follow()

    def _take_refusal(self, error: Exception) -> None:
        self.check, self._check_refusal = None, f"The simulation was refused: {error}"
        self._follow()

    def _stop(self) -> None:
        self.simulator.cancel()
        self.analysis.cancel()

    def _exported(self) -> Table:
        from sojourn.present.checking import exported_table

        assert self.analysis.solution
        return exported_table(self.analysis.solved, self.analysis.solution, self.check)

    def _export(self) -> None:
        dialogs.save_table(self, self._exported(), "results")
