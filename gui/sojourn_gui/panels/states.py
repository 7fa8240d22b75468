"""Each state's class and long-run probability."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from sojourn.model.model import State
from sojourn.present.table import Cell, Table
from sojourn_gui.analysis import Analysis
from sojourn_gui.widgets import TableView
from sojourn_gui.widgets.controls import Note

_COLUMNS = ["State", "Probability", "Kind", "Class", "Label"]
_MOST_WITHOUT_SEARCH = 12


class _Rows(Sequence[Sequence[Cell]]):
    """Rows are made when they are looked at, since there may be millions."""

    def __init__(self, analysis: Analysis, states: Sequence[State], rounded: bool) -> None:
        assert analysis.solution
        self._states, self._classes = states, analysis.classes
        self._solution, self._rounded = analysis.solution, rounded

    def __len__(self) -> int:
        return len(self._states)

    def __getitem__(self, at: Any) -> Any:
        from sojourn.present.results import result_text

        if isinstance(at, slice):
            return [self[row] for row in range(len(self))[at]]
        state = self._states[at]
        share = self._solution.probabilities[state.id]
        shown = result_text(self._solution, share, most=6) if self._rounded else share
        return [state.id, shown, state.kind, self._classes.get(state.id, ""), state.label]


class StatesPanel(QWidget):
    chosen = Signal(str)

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._analysis = analysis
        self.table, self.note = TableView(), Note()
        self.table.setAccessibleName("States")
        self.table.setFrameShape(TableView.Shape.NoFrame)
        self.search = QLineEdit(
            placeholderText="Search names, labels, kinds and tags", clearButtonEnabled=True
        )
        self.search.setAccessibleName("Search the states")
        self.note.setContentsMargins(6, 4, 6, 4)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self.search, self.table, self.note):
            column.addWidget(widget)
        self.table.clicked.connect(self._choose)
        for signal in (analysis.changed, analysis.diagnosed, self.search.textChanged):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _refresh(self) -> None:
        analysis = self._analysis
        if analysis.solution is None or not analysis.solution.probabilities:
            self.table.set_table(Table(_COLUMNS, []))
            self.search.hide()
            self.note.say(
                "Its groups are solved apart, so the states are never listed." * bool(analysis.solution)
            )
        elif self.isVisible():
            states, total = analysis.states, len(analysis.states)
            self.search.setVisible(total > _MOST_WITHOUT_SEARCH)
            if (wanted := self.search.text().strip().casefold()) and total > _MOST_WITHOUT_SEARCH:
                states = [
                    s for s in states if wanted in "\n".join((s.id, s.label, s.kind, *s.tags)).casefold()
                ]
            shown, exact = (Table(_COLUMNS, _Rows(analysis, states, rounded)) for rounded in (True, False))
            self.table.set_table(shown, exact=exact)
            self.note.say(f"{len(states):,} of {total:,} states" * (total > _MOST_WITHOUT_SEARCH))

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self.table.table.rows[index.row()][0])
