"""The selected transitions: how they are timed, and, below the activity's distribution, the rest."""

import math
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QVBoxLayout

from sojourn.editing.definitions import arrows_left_at_its_rate, typed_value, with_new_activity
from sojourn.editing.edits import change_transitions, set_restart
from sojourn.editing.explanations import carried_clocks
from sojourn.editing.rename import transition_tags
from sojourn.editing.speeds import interrupted_clocks, set_resume
from sojourn.model.distributions.moments import mean_and_deviation, readable_mean, with_family
from sojourn.model.errors import ModelError
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Model, Transition
from sojourn.model.names import shown as shown_name
from sojourn_gui.document import Document
from sojourn_gui.panels.forms import NewMeasureDialog
from sojourn_gui.panels.inspector.activity_section import FAMILY_TITLES, fit_button
from sojourn_gui.panels.inspector.section import Section, Tags, common
from sojourn_gui.widgets.controls import Choice, Note, button, clear, literal, row

_RATE, _NEW, _ACTIVITY = "rate", "new", "activity "


class _TransitionSection(Section):
    @property
    def indices(self) -> list[int]:
        return sorted(self.document.selection.transitions)

    @property
    def arrows(self) -> list[Transition]:
        return [self.model.transitions[index] for index in self.indices]

    def applies(self) -> bool:
        return bool(self.document.selection.transitions)


class TimingSection(_TransitionSection):
    activity_made = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        tip = "An activity is a named clock, which may go on running from state to state."
        self.timing = self.add_choice("Timed by", self._set_timing, tip)
        tip = "Another distribution makes an activity with the same mean time."
        self.family = self.add_choice("Distribution", self._set_family, tip)
        self.rate = self.add_field(
            "Rate", self._set_rate, "A number or a formula, such as 2*lambda", role=lambda: "rate"
        )
        self.fit = fit_button(self, lambda: {"transition": self.indices[0]})
        self.add_row("", self.fit)
        self.others, self.include = (
            Note(tone="ink"),
            button("Use this activity there too", self._include_others),
        )
        self.form.addRow(self.others)
        self.form.addRow(self.include)

    def fill(self) -> None:
        arrows = self.arrows
        first, single = arrows[0], len(arrows) == 1
        self.heading.setText(
            f"Transition {first.source} → {first.target}" if single else f"{len(arrows):,} transitions"
        )
        activities = {_ACTIVITY + name: f"Activity {name}" for name in self.model.activities}
        self.timing.offer(
            {_RATE: "A constant rate", **activities, _NEW: "A new activity"},
            common(_RATE if arrow.activity is None else _ACTIVITY + arrow.activity for arrow in arrows),
        )
        by_rate = all(arrow.activity is None for arrow in arrows)
        self.family.offer(FAMILY_TITLES, "exponential")
        self.show_formula(self.rate, (arrow.rate for arrow in arrows), "0.01 or 2*lambda")
        for widget, shown in ((self.family, by_rate), (self.rate, by_rate), (self.fit, by_rate and single)):
            self.form.setRowVisible(widget, shown)
        if others := self._others():
            arrows_have = "1 other arrow has" if len(others) == 1 else f"{len(others):,} other arrows have"
            self.others.say(
                f"{arrows_have} the constant rate {shown_name(str(self.model.transitions[others[0]].rate))}.",
                "ink",
            )
        self.form.setRowVisible(self.others, bool(others))
        self.form.setRowVisible(self.include, bool(others))

    def _others(self) -> list[int]:
        clock = common(arrow.activity for arrow in self.arrows)
        return [] if clock is None else arrows_left_at_its_rate(self.model, clock)

    def _include_others(self) -> None:
        clock = self.arrows[0].activity
        self.change(
            "Change timing", lambda: change_transitions(self.model, self._others(), activity=clock, rate=None)
        )

    def _set_rate(self, text: str) -> None:
        rate = typed_value(text) if text else None
        self.change("Change rate", lambda: change_transitions(self.model, self.indices, rate=rate))

    def _set_timing(self, key: str) -> None:
        if not self.change("Change timing", partial(self._timed_by, key)):
            self.fill()

    def _timed_by(self, key: str) -> Model:
        model = self.model
        if key == _NEW:
            return with_new_activity(model, self.indices)[0]
        if key != _RATE:
            return change_transitions(model, self.indices, activity=key.removeprefix(_ACTIVITY), rate=None)
        for index, arrow in zip(self.indices, self.arrows, strict=True):
            if (clock := arrow.activity) is not None:
                model = change_transitions(model, [index], activity=None, rate=self._rate_like(clock))
        return model

    def _rate_like(self, activity: str) -> float | str | None:
        try:
            if 0 < mean_and_deviation(self.model, activity)[0] < math.inf:
                return tidied(f"1/({readable_mean(self.model, activity)})")
        except (ModelError, KeyError):
            pass
        return None

    def _set_family(self, family: str) -> None:
        def made() -> Model:
            return with_family(*with_new_activity(self.model, self.indices), family)

        if family != "exponential" and self.change("Change distribution", made):
            self.activity_made.emit()
        else:
            self.fill()


class BranchSection(_TransitionSection):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.heading.hide()
        tip = "The chance of this branch when the activity ends. Beside a rate, it multiplies the rate."
        self.probability = self.add_field("Probability", self._set_probability, tip, role=lambda: "number")
        self.tags = Tags(self, of_states=False)
        self.restarts = QVBoxLayout()
        self.measure = button("Count how often…", self._measure, icon="measure")
        self.measure.setToolTip("Make a measure, such as the repairman's visits, of these transitions")
        self.column.addLayout(self.restarts)
        self.column.addLayout(row(self.measure, None))
        self._boxes: dict[str, QCheckBox] = {}
        self.resumes: dict[str, Choice] = {}

    def fill(self) -> None:
        arrows = self.arrows
        self.show_formula(self.probability, (arrow.probability for arrow in arrows), "1")
        self.tags.show_tags([arrow.tags for arrow in arrows], transition_tags(self.model))
        interrupted = interrupted_clocks(self.model, self.indices)
        clocks = sorted(set[str]().union(*self._restartable().values()).difference(interrupted))
        if (clocks, list(interrupted)) != (list(self._boxes), list(self.resumes)):
            clear(self.restarts)
            self.resumes = {clock: Choice(name=f"What becomes of {clock}") for clock in interrupted}
            for clock, choice in self.resumes.items():
                choice.setPlaceholderText(f"{clock}: several")
                choice.setToolTip("This move interrupts it. To resume, it is paused until it runs again.")
                choice.chosen.connect(partial(self._set_resume, clock))
                self.restarts.addWidget(choice)
            self._boxes = {clock: QCheckBox(literal(f"Restart this clock: {clock}")) for clock in clocks}
            for clock, box in self._boxes.items():
                box.setToolTip("Otherwise it keeps its age on this move.")
                box.clicked.connect(partial(self._toggle_restart, clock))
                self.restarts.addWidget(box)
        for clock, choice in self.resumes.items():
            options = {False: f"{clock} restarts later", True: f"{clock} resumes later"}
            choice.offer(options, common(interrupted[clock].values()))
        for clock, box in self._boxes.items():
            states = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
            box.setCheckState(states.get(self._restarts(clock), Qt.CheckState.PartiallyChecked))  # type: ignore[arg-type]

    def _restartable(self) -> dict[int, frozenset[str]]:
        carried, arrows = carried_clocks(self.model, self.indices), self.model.transitions
        return {index: clocks.union(arrows[index].restart) for index, clocks in carried.items()}

    def _concerned(self, clock: str) -> list[int]:
        return [index for index, clocks in self._restartable().items() if clock in clocks]

    def _restarts(self, clock: str) -> bool | None:
        return common(clock in self.model.transitions[index].restart for index in self._concerned(clock))

    def _set_resume(self, clock: str, resumes: bool) -> None:
        text = "Resume clock" if resumes else "Restart clock"
        self.change(text, lambda: set_resume(self.model, self.indices, clock, resumes))

    def _toggle_restart(self, clock: str, *_: object) -> None:
        wanted = not self._restarts(clock)
        self.change("Restart clock", lambda: set_restart(self.model, self._concerned(clock), clock, wanted))

    def _set_probability(self, text: str) -> None:
        value = typed_value(text) if text else None
        self.change(
            "Change probability", lambda: change_transitions(self.model, self.indices, probability=value)
        )

    def _measure(self) -> None:
        NewMeasureDialog(self, self.document, counts=True).open()
