"""The inspector's column: what is wrong with the selection, then the sections that apply."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from sojourn.editing.definitions import set_parameter, undefined_names
from sojourn.editing.edits import activity_values
from sojourn_gui.analysis import Analysis
from sojourn_gui.panels.inspector.activity_section import ActivitySection, shown_activity
from sojourn_gui.panels.inspector.model_section import ModelSection
from sojourn_gui.panels.inspector.state_section import StateSection
from sojourn_gui.panels.inspector.transition_sections import BranchSection, TimingSection
from sojourn_gui.widgets.controls import Note, button, clear

_MOST_SHOWN = 3


class Inspector(QScrollArea):
    parameter_added = Signal(str)

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.analysis, self.document = analysis, analysis.document
        self.about, self.states = ModelSection(self.document), StateSection(self.document)
        self.timing, self.branch = TimingSection(self.document), BranchSection(self.document)
        self.activity = ActivitySection(self.document)
        self._sections = (self.about, self.states, self.timing, self.activity, self.branch)
        self.problems, self.offers = Note(tone="error"), QVBoxLayout()
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(8, 6, 8, 6)
        column.setSpacing(4)
        for section in self._sections:
            column.addWidget(section, 1000 if section is self.about else 0)
        # They come last, so that no field moves from under the pointer when one appears.
        column.addWidget(self.problems)
        column.addLayout(self.offers)
        column.addStretch(1)
        self.setWidget(content)
        self.document.changed.connect(self.refresh)
        self.document.selection_changed.connect(self._follow_selection)
        analysis.diagnosed.connect(self._show_problems)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        for section in self._sections:
            section.message.say("")
            if applies := section.applies():
                section.fill()
            section.setVisible(applies)
        self._offer_parameters()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow_selection()

    def _follow_selection(self) -> None:
        self.refresh()
        self._show_problems()
        self.verticalScrollBar().setValue(0)

    def _show_problems(self) -> None:
        chosen = self.document.selection
        keys = {
            "state": chosen.states,
            "transition": chosen.transitions,
            "activity": [shown_activity(self.document)],
        }
        here = [entry for entry in self.analysis.diagnostics if entry.key in keys.get(entry.part, ())]
        text = "\n".join(problem.message for problem in here[:_MOST_SHOWN])
        self.problems.say(text, here[0].severity if here else None)

    def _offer_parameters(self) -> None:
        model, activity = self.document.model, shown_activity(self.document)
        arrows = [model.transitions[index] for index in self.document.selection.transitions]
        values = [value for arrow in arrows for value in (arrow.rate, arrow.probability)]
        values += activity_values(model.activities[activity]) if activity is not None else ()
        clear(self.offers)
        for name in undefined_names(model, values)[:_MOST_SHOWN]:
            self.offers.addWidget(button(f"Make {name} a parameter", partial(self._add_parameter, name)))

    def _add_parameter(self, name: str) -> None:
        # It has no value until one is typed: a made-up one would give results that look right.
        model = set_parameter(self.document.model, name, "")
        self.document.edit(model, "Add parameter", merge=model)
        self.parameter_added.emit(name)
