"""The inspector's column: what is wrong with the selection, then the sections that apply."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from sojourn.editing.definitions import set_parameter, undefined_names
from sojourn.model.model import activity_values, diagram_values
from sojourn_gui.analysis import Analysis
from sojourn_gui.document import Selection
from sojourn_gui.panels.inspector.activity_section import ActivitySection, shown_activity
from sojourn_gui.panels.inspector.derived_section import DerivedSection
from sojourn_gui.panels.inspector.model_section import ModelSection
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.panels.inspector.state_section import StateSection
from sojourn_gui.panels.inspector.system_section import SystemSection
from sojourn_gui.panels.inspector.transition_sections import BranchSection, TimingSection
from sojourn_gui.panels.inspector.walk_section import WalkSection
from sojourn_gui.panels.inspector.works_section import WorksSection
from sojourn_gui.stage import Stage
from sojourn_gui.widgets.controls import Note, button, clear

_MOST_SHOWN = 3


class Inspector(QScrollArea):
    parameter_added = Signal(str)

    def __init__(self, analysis: Analysis, stage: Stage, parent: QWidget | None = None) -> None:
        super().__init__(parent, widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.analysis, self.document, self._stage = analysis, analysis.document, stage
        self.about, self.states = ModelSection(self.document), StateSection(stage)
        self.timing, self.branch = TimingSection(stage), BranchSection(stage)
        self.activity, self.walk = ActivitySection(stage), WalkSection(stage)
        self.system, self.works = SystemSection(stage), WorksSection(self.document)
        self.derived = DerivedSection(stage)
        self._drawn = (self.states, self.timing, self.activity, self.branch)
        self._sections = (self.walk, self.system, self.works, self.about, self.derived, *self._drawn)
        self.back = button("Back to the description", partial(stage.select, Selection()), icon="back")
        self.problems, self.offers = Note(tone="error"), QVBoxLayout()
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(8, 6, 8, 6)
        column.setSpacing(4)
        column.addWidget(self.back)
        for section in self._sections:
            column.addWidget(section, 1000 if section is self.about else 0)
        # They come last, so that no field moves from under the pointer when one appears.
        column.addWidget(self.problems)
        column.addLayout(self.offers)
        column.addStretch(1)
        self.setWidget(content)
        self.document.selection_changed.connect(self._follow_selection)
        stage.selection_changed.connect(self._follow_selection)
        self.timing.activity_made.connect(self.activity.take_over)
        stage.mode_changed.connect(self.refresh)
        analysis.diagnosed.connect(self._show_problems)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        # A system's diagram has copies of the activities; the user edits those described.
        self.activity.document = self.document if self._stage.derived else self._stage
        offered = self._offered()
        self.back.setVisible(self._stage.derived and self.system not in offered and not self._stage.picking)
        for section in self._sections:
            section.message.say("")
            if applies := section in offered and section.applies():
                section.fill()
            section.setVisible(applies)
        self._offer_parameters()

    def _offered(self) -> tuple[Section, ...]:
        stage = self._stage
        if stage.picking:
            return (self.walk,)
        if not stage.derived:
            return (self.about,) if stage.selection == Selection() else self._drawn
        if self.document.selection.activity:
            return (self.activity,)
        return (self.derived,) if self.derived.applies() else (self.system, self.works, self.about)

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
        shown = self.activity.document
        model, activity = shown.model, shown_activity(shown)
        arrows = [model.transitions[index] for index in shown.selection.transitions]
        values = [value for arrow in arrows for value in (arrow.rate, arrow.probability)]
        values += activity_values(model.activities[activity]) if activity is not None else ()
        values += sorted(diagram_values(model), key=str) if model.system else ()
        clear(self.offers)
        for name in undefined_names(model, values)[:_MOST_SHOWN]:
            self.offers.addWidget(button(f"Make {name} a parameter", partial(self._add_parameter, name)))

    def _add_parameter(self, name: str) -> None:
        # It has no value until one is typed: a made-up one would give results that look right.
        model = set_parameter(self.document.model, name, "")
        self.document.edit(model, "Add parameter", merge=model)
        self.parameter_added.emit(name)
