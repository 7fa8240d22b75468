"""The selected states."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from sojourn.editing.definitions import typed_value
from sojourn.editing.edits import change_states, set_initial_chance, set_restart
from sojourn.editing.explanations import why
from sojourn.editing.rename import rename_state, state_tags
from sojourn.editing.speeds import clocks_in, read_speed, set_speed, speed_text
from sojourn.model.model import State
from sojourn_gui.document import Selection
from sojourn_gui.panels.forms import NewMeasureDialog
from sojourn_gui.panels.inspector.section import Section, Tags, common
from sojourn_gui.stage import Stage
from sojourn_gui.widgets import FormulaField
from sojourn_gui.widgets.controls import Note, button, clear, row

_KINDS = {
    "up": "Up",
    "degraded": "Degraded: works, reduced",
    "down": "Down: stopped, not broken",
    "failed": "Failed",
}


class StateSection(Section):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.name = self.add_field("Name", self._rename)
        self.label = self.add_field("Label", self._set_label, "F_r, O shows r as a subscript.")
        tip = "Up and degraded count as available. Only failed ends the time to system failure."
        self.kind = self.add_choice("Kind", self._set_kind, tip)
        self.tags = Tags(self, of_states=True)
        self.initial = QCheckBox("The system starts here")
        self.initial.clicked.connect(self._start_here)
        self.add_row("", self.initial)
        tip = "The chance of starting here. The first of the other initial states takes the rest."
        self.chance = self.add_field("Start chance", self._set_chance, tip, role=lambda: "number")
        self.crew = self.add_choice("Needs", self._set_crew, "Time passes here only while a member attends.")
        self.speeds: list[FormulaField] = []
        self._clocks: list[str] = []
        self.reason, self.restarts = Note(tone="ink"), QVBoxLayout()
        self.measure = button("Measure the time here…", self._measure, icon="measure")
        self.measure.setToolTip("Make a measure, such as a busy period, of the share of time in these states")
        self.reason.setContentsMargins(0, 6, 0, 2)
        self.column.addWidget(self.reason)
        self.column.addLayout(self.restarts)
        self.column.addLayout(row(self.measure, None, self.more))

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
        chances, system = model.initial_chances, self._stage.source.model.system
        self.initial.setChecked([*chances] == [first.id])
        self.initial.setEnabled([*chances] != [first.id])
        self.show_formula(
            self.chance,
            [chances.get(first.id) if len(chances) > 1 else None],
            "1" if first.id in chances else "0",
        )
        self.form.setRowVisible(
            self.chance, single and not system and (self.more.isChecked() or len(chances) > 1)
        )
        self.more.setVisible(single and not system)
        self.measure.setVisible(not system)
        crews = {crew.name: f"Crew {crew.name}" for crew in (system.crews if system else ())}
        self.crew.offer({"": "No crew", **crews}, common(state.crew or "" for state in states))
        self.form.setRowVisible(self.crew, bool(crews))
        self._fill_speeds(states)
        reason = why(model, first.id) if single else None
        self.reason.say(reason.sentence if reason else "")
        clear(self.restarts)
        for clock, ways_in in reason.carriers.items() if reason else ():
            tip = "Let it start afresh on entering this state. This changes what the model means."
            run = partial(self._restart, clock, ways_in)
            self.restarts.addWidget(button(f"Restart this clock: {clock}", run, tip=tip))

    def _fill_speeds(self, states: list[State]) -> None:
        """A row for each clock that has an age in all of these states, or a speed."""
        held, model = clocks_in(self.model, self._chosen), self.model
        paced = {clock for state in states for clock, _ in state.speed}
        self._clocks = [
            name
            for name, activity in model.activities.items()
            if all(name in clocks for clocks in held.values())
            and (name in paced or not activity.is_exponential)
        ]
        while len(self.speeds) < len(self._clocks):
            tip = "How fast this clock ages here: paused, 30%, 1.8, or a formula"
            self.speeds.append(self.add_field("", partial(self._set_speed, len(self.speeds)), tip))
        for at, field in enumerate(self.speeds):
            self.form.setRowVisible(field, at < len(self._clocks))
        for clock, field in zip(self._clocks, self.speeds, strict=False):
            speeds = {dict(state.speed).get(clock) for state in states}
            self.relabel(field, clock)
            field.setPlaceholderText("Several" if len(speeds) > 1 else "ages as usual")
            field.show_text("" if (speed := common(speeds)) is None else speed_text(speed))

    def _set_speed(self, at: int, text: str) -> None:
        self.change(
            "Change speed", lambda: set_speed(self.model, self._chosen, self._clocks[at], read_speed(text))
        )

    def _set_chance(self, text: str) -> None:
        chance = typed_value(text) if text else None
        self.change("Change start chance", lambda: set_initial_chance(self.model, min(self._chosen), chance))

    def _set_crew(self, crew: str) -> None:
        self.change("Change crew", lambda: change_states(self.model, self._chosen, crew=crew or None))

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
