"""Each state's class and long-run probability."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from sojourn.present.table import Cell, Table
from sojourn_gui.analysis import Analysis
from sojourn_gui.widgets import TableView

if TYPE_CHECKING:
    from sojourn.solver.results import Solution

_COLUMNS = ["State", "Probability", "Kind", "Class"]


class _Rows(Sequence[Sequence[Cell]]):
    """Rows are made when they are looked at, since there may be millions."""

    def __init__(self, analysis: Analysis, solution: "Solution", rounded: bool) -> None:
        self._states, self._classes = analysis.solved.states, analysis.classes
        self._solution, self._rounded = solution, rounded

    def __len__(self) -> int:
        return len(self._states)

    def __getitem__(self, at: Any) -> Any:
        from sojourn.present.results import result_text

        if isinstance(at, slice):
            return [self[row] for row in range(len(self))[at]]
        state = self._states[at]
        share = self._solution.probabilities[state.id]
        shown = result_text(self._solution, share) if self._rounded else share
        return [state.id, shown, state.kind, self._classes.get(state.id, "")]


class StatesPanel(TableView):
    chosen = Signal(str)

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("States")
        self.setFrameShape(TableView.Shape.NoFrame)
        self._analysis = analysis
        self.clicked.connect(self._choose)
        analysis.changed.connect(self._refresh)
        analysis.diagnosed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        analysis, solution = self._analysis, self._analysis.solution
        if solution is None:
            self.set_table(Table(_COLUMNS, []))
        elif self.isVisible():
            shown, exact = (Table(_COLUMNS, _Rows(analysis, solution, rounded)) for rounded in (True, False))
            self.set_table(shown, exact=exact)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.table.rows[index.row()][0])
