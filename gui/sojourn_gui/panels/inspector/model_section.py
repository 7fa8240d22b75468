"""The model as a whole, while nothing is selected."""

from dataclasses import replace

from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy

from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.panels.phases_dialog import PhasesDialog
from sojourn_gui.widgets.controls import button, row


class ModelSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.heading.setWordWrap(True)
        self.title = self.add_field("Title", self._set_title)
        self.time_unit = self.add_field(
            "Time unit",
            self._set_unit,
            "It labels results, and lets you type 3/year or 90 min. Changing it converts nothing.",
        )
        self.time_unit.setPlaceholderText("h, day, year")
        self.description = QPlainTextEdit(placeholderText="Description: assumptions, source of the data")
        self.description.setAccessibleName("Description")
        self.description.setAcceptDrops(False)
        self.description.viewport().setAcceptDrops(False)
        self.description.setTabChangesFocus(True)
        self.description.setMinimumHeight(60)
        self.description.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.description.textChanged.connect(self._set_description)
        self.column.addWidget(self.description, 1)
        self.phases = button("Phases…", lambda: PhasesDialog(self, document).open(), flat=True)
        self.phases.setToolTip("Seasons or stages of a mission, in which rates or kinds of state differ")
        self.column.addLayout(row(self.phases, None))
        self._shown = ""

    def applies(self) -> bool:
        return self.document.selection == Selection()

    def fill(self) -> None:
        self.heading.setText("About this model")
        self.phases.setText(f"Phases ({len(self.model.phases)})…" if self.model.phases else "Phases…")
        self.title.show_text(self.model.title)
        self.time_unit.show_text(self.model.time_unit)
        if self.model.description != self._shown:
            self._shown = self.model.description
            self.description.blockSignals(True)
            self.description.setPlainText(self._shown)
            self.description.blockSignals(False)

    def _set_title(self, text: str) -> None:
        self.change("Change title", lambda: replace(self.model, title=text))

    def _set_unit(self, text: str) -> None:
        self.change("Change time unit", lambda: replace(self.model, time_unit=text))

    def _set_description(self) -> None:
        self._shown = self.description.toPlainText()
        self.document.edit(
            replace(self.model, description=self._shown), "Edit description", merge="description"
        )
