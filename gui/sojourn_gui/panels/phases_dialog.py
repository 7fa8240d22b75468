"""The table of phases."""

from dataclasses import replace

from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from sojourn.editing.phase_text import changes_text, read_phase
from sojourn.editing.rename import rename_phase
from sojourn.model.errors import ModelError
from sojourn.model.model import Phase
from sojourn_gui.document import Document
from sojourn_gui.widgets.controls import button, row
from sojourn_gui.widgets.form_dialog import FormDialog
from sojourn_gui.widgets.table_view import make_plain

_EXPLANATION = (
    "Phases follow one another from time 0, and repeat. Say what differs in each, as in "
    "lambda = 0.03, S1 = failed. Empty rows are left out."
)


class PhasesDialog(FormDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Phases", _EXPLANATION)
        self._document, phases = document, document.model.phases
        self.table = QTableWidget(len(phases) + 3, 3)
        make_plain(self.table)
        self.table.setShowGrid(True)
        self.table.setAccessibleName("Phases")
        self.table.setHorizontalHeaderLabels(["Name", "Duration", "What differs"])
        self.table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
        for at, phase in enumerate(phases):
            for column, text in enumerate((phase.name, str(phase.duration), changes_text(phase))):
                self.table.setItem(at, column, QTableWidgetItem(text))
        add = button("Add a row", lambda: self.table.insertRow(self.table.rowCount()), icon="add")
        self.column.insertWidget(1, self.table, 1)
        self.column.insertLayout(2, row(add, button("Clear this row", self._clear, icon="delete"), None))
        self.resize(560, 320)

    def _clear(self) -> None:
        for column in range(3):
            self.table.takeItem(self.table.currentRow(), column)

    def apply(self) -> None:
        self.table.setCurrentCell(-1, -1)  # This commits a cell that is still open.
        model, phases = self._document.model, dict[int, Phase]()
        for at in range(self.table.rowCount()):
            texts = [
                item.text().strip() if (item := self.table.item(at, column)) else "" for column in range(3)
            ]
            if texts[0] in (phase.name for phase in phases.values()):
                raise ModelError(f"Two phases are called {texts[0]}.")
            if any(texts):
                model, phases[at] = read_phase(model, *texts)
        names = {phase.name for phase in model.phases}
        for at, old in enumerate(model.phases):
            if at in phases:
                phases[at] = phases[at]._replace(unknown=old.unknown)
                if phases[at].name not in names:
                    model = rename_phase(model, old.name, phases[at].name)
        self._document.edit(replace(model, phases=tuple(phases.values())), "Edit phases")
