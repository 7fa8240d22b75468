"""The selected states."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from sojourn.editing.edits import change_states, set_restart
from sojourn.editing.explanations import why
from sojourn.editing.rename import rename_state, state_tags
from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.forms import NewMeasureDialog
from sojourn_gui.panels.inspector.section import Section, Tags, common
from sojourn_gui.widgets.controls import Note, button, clear, row

_KINDS = {
    "up": "Up",
    "degraded": "Degraded: works, reduced",
    "down": "Down: stopped, not broken",
    "failed": "Failed",
}


class StateSection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.name = self.add_field("Name", self._rename)
        self.label = self.add_field("Label", self._set_label, "F_r, O shows r as a subscript.")
        tip = "Up and degraded count as available. Only failed ends the time to system failure."
        self.kind = self.add_choice("Kind", self._set_kind, tip)
        self.tags = Tags(self, of_states=True)
        self.initial = QCheckBox("The system starts here")
        self.initial.clicked.connect(self._start_here)
        self.add_row("", self.initial)
        self.reason, self.restarts = Note(tone="ink"), QVBoxLayout()
        self.measure = button("Measure the time here…", self._measure, icon="measure")
        self.measure.setToolTip("Make a measure, such as a busy period, of the share of time in these states")
        self.reason.setContentsMargins(0, 6, 0, 2)
        self.column.addWidget(self.reason)
        self.column.addLayout(self.restarts)
        self.column.addLayout(row(self.measure, None))

    @property
    def _chosen(self) -> frozenset[str]:
        return self.document.selection.states

    def applies(self) -> bool:
        return bool(self._chosen)

    def fill(self) -> None:
        model = self.model
        states = [model.states[at] for at in sorted(map(model.state_index.__getitem__, self._chosen))]
        first, single = states[0], len(states) == 1
        self.heading.setText(f"State {first.id}" if single else f"{len(states):,} states")
        self.form.setRowVisible(self.name, single)
        self.form.setRowVisible(self.initial, single)
        self.name.show_text(first.id)
        label = common(state.label for state in states)
        self.label.setPlaceholderText("Several" if label is None else "None")
        self.label.show_text(label or "")
        self.kind.offer(_KINDS, common(state.kind for state in states))
        self.tags.show_tags([state.tags for state in states], state_tags(model))
        self.initial.setChecked(first.id == model.initial_state)
        self.initial.setEnabled(first.id != model.initial_state)
        reason = why(model, first.id) if single else None
        self.reason.say(reason.sentence if reason else "")
        clear(self.restarts)
        for clock, ways_in in reason.carriers.items() if reason else ():
            tip = "Let it start afresh on entering this state. This changes what the model means."
            run = partial(self._restart, clock, ways_in)
            self.restarts.addWidget(button(f"Restart this clock: {clock}", run, tip=tip))

    def _rename(self, name: str) -> None:
        (old,) = self._chosen
        renamed = Selection(frozenset([name]), self.document.selection.transitions)
        self.change("Rename state", lambda: rename_state(self.model, old, name), renamed)

    def _set_label(self, text: str) -> None:
        self.change("Change label", lambda: change_states(self.model, self._chosen, label=text))

    def _set_kind(self, kind: str) -> None:
        self.change("Change kind", lambda: change_states(self.model, self._chosen, kind=kind))

    def _start_here(self) -> None:
        self.change("Change initial state", lambda: self.model.with_initial(min(self._chosen)))

    def _restart(self, clock: str, ways_in: list[int]) -> None:
        self.change("Restart clock", lambda: set_restart(self.model, ways_in, clock, True))

    def _measure(self) -> None:
        NewMeasureDialog(self, self.document, counts=False).open()
