"""Import a transition table or rate matrix, asking for what the table does not say."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from sojourn.files.importing.table import Imported, read_table
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.layout import DRAWABLE_STATES
from sojourn_gui import dialogs
from sojourn_gui.data.parts import CONTROLS, Messages, scroll_area
from sojourn_gui.data.source import Source
from sojourn_gui.jobs import Runner
from sojourn_gui.widgets import FormulaField

_MOST_ASKED = 100
_WELCOME = (
    "Open or paste a transition table, with the columns from, to and rate; or a rate matrix, "
    "in which a row holds the rates out of one state."
)


class ImportDialog(QDialog):
    """A model with mistakes can be imported too: the editor is the place to mend them."""

    def __init__(self, parent: QWidget | None, path: Path | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a table")
        self.model: Model | None = None
        self._imported: Imported | None = None
        self.source, self.messages = Source(self, all_sheets=True), Messages(4)
        self.failed_states = QListWidget()
        self.failed_states.setAccessibleName("Failed states")
        self.values: dict[str, QLineEdit] = {}
        self._values_title = dialogs.plain_label(CONTROLS["set"])
        self._values_area = scroll_area()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        self.runner = Runner(self)
        self.runner.finished.connect(self._show)
        self.runner.failed.connect(self._refuse)
        self.source.failed.connect(self._refuse)
        self.source.replaced.connect(self._start)
        self.source.changed.connect(self._start)
        self.failed_states.itemChanged.connect(self._complete)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self.runner.cancel)
        self._start()
        if path:
            self.source.open(path)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        asked, both, whole = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        asked.addWidget(dialogs.plain_label("Tick the failed states"))
        asked.addWidget(self.failed_states, 1)
        asked.addWidget(self._values_title)
        asked.addWidget(self._values_area, 1)
        both.addWidget(self.source, 2)
        both.addSpacing(8)
        both.addLayout(asked, 1)
        whole.addLayout(both)
        whole.addWidget(self.messages)
        whole.addWidget(buttons)
        self.resize(820, 560)

    def _start(self) -> None:
        sheets, decimal = self.source.sheets, self.source.decimal_box.currentData()
        self._show(None)
        self.messages.say(["Reading…" if sheets else _WELCOME])
        if sheets:
            self.runner.start(lambda _: read_table(sheets, decimal))

    def _refuse(self, error: ModelError) -> None:
        self._show(None)
        self.messages.say([str(error)], error=True)

    def _show(self, imported: Imported | None) -> None:
        self.runner.cancel()
        self._imported = imported
        self.failed_states.clear()
        for state in imported.model.states[:DRAWABLE_STATES] if imported else ():
            item = QListWidgetItem(f"{state.id}  ({state.label})" if state.label else state.id)
            item.setCheckState(Qt.CheckState.Checked if state.kind == "failed" else Qt.CheckState.Unchecked)
            self.failed_states.addItem(item)
        page = QWidget()
        form = QFormLayout(page)
        form.setContentsMargins(0, 0, 0, 0)
        self.values = {
            name: FormulaField() for name in (imported.undefined[:_MOST_ASKED] if imported else ())
        }
        for name, field in self.values.items():
            field.textEdited.connect(self._complete)
            form.addRow(name[:30], field)
        self._values_area.setWidget(page)
        self._values_title.setVisible(bool(self.values))
        self._values_area.setVisible(bool(self.values))
        self._complete()

    def _complete(self) -> None:
        """Add the answers to what the table gave, and say how the model stands."""
        self.model = None
        if self._imported:
            try:
                imported = self._answered(self._imported)
            except ModelError as error:
                self.messages.say([str(error)], error=True)
            else:
                title = imported.model.title or (self.source.path.stem if self.source.path else "")
                self.model = replace(imported.model, title=title)
                errors = [error.message for error in imported.errors()]
                self.messages.say(errors or [imported.summary, *imported.notes], error=bool(errors))
        self.import_button.setEnabled(self.model is not None)

    def _answered(self, imported: Imported) -> Imported:
        kinds = {}
        for row, state in enumerate(imported.model.states[: self.failed_states.count()]):
            failed = self.failed_states.item(row).checkState() == Qt.CheckState.Checked
            if failed != (state.kind == "failed"):
                kinds[state.id] = "failed" if failed else "up"
        values = {name: field.text() for name, field in self.values.items() if field.text().strip()}
        return imported.with_kinds(kinds).with_values(values)
