"""An activity and its distribution: the one that is selected, or that times the selected transitions."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QToolButton

from sojourn.editing.arrow_text import times_how_many
from sojourn.editing.definition_text import read_value, split_outside_brackets
from sojourn.editing.definitions import set_activity, typed_value
from sojourn.editing.explanations import where_it_runs
from sojourn.editing.quantity_text import Role
from sojourn.editing.rename import rename_activity
from sojourn.editing.roles import field_role
from sojourn.editing.system_edits import without_leftovers
from sojourn.model.distributions import moments
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value
from sojourn.model.model import Activity, Model
from sojourn.present.table import number_text
from sojourn_gui.document import Document, Selection
from sojourn_gui.panels.inspector.density import DensityView
from sojourn_gui.panels.inspector.section import Section, common
from sojourn_gui.widgets.controls import Note, button, row

FAMILY_TITLES = {
    family: (title := moments.family_title(family))[0].upper() + title[1:] for family in FAMILIES
}

_SHOWN_DIGITS = 6
_LONGEST_MEAN = 24


def fit_button(section: Section, target: Callable[[], dict[str, Any]]) -> QToolButton:
    def fit() -> None:
        from sojourn_gui.data.fit_dialog import fit_from_data

        fit_from_data(section.window(), section.document, **target())

    return button("Fit from data…", fit, tip="Choose the distribution that best fits a log of durations")


def shown_activity(document: Document) -> str | None:
    model, chosen = document.model, document.selection
    name = common(model.transitions[index].activity for index in chosen.transitions)
    name = name if chosen.transitions else chosen.activity
    return name if name in model.activities else None


class ActivitySection(Section):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._given = ("", "")
        """An activity, and the moment of it that was given last. That one stays while the rest is typed."""
        self.family = self.add_choice("Distribution", self._set_family, "Changing it keeps the mean.")
        self.family.setPlaceholderText("Choose one")
        self.fields = [
            self.add_field("", partial(self._set_field, at), role=partial(self._role, at)) for at in range(3)
        ]
        self.density = DensityView()
        self.form.addRow(self.density)
        self.mean = self.add_field(
            "Mean", partial(self._set_moment, "mean", self._with_mean), role=lambda: "time"
        )
        self.deviation = self.add_field(
            "Std. dev.", partial(self._set_moment, "spread", moments.with_deviation), role=lambda: "time"
        )
        self.fit = fit_button(self, lambda: {"activity": self._name})
        self.light = button("Light up", self._light_up, tip="Show where it runs and where it keeps its age")
        self.form.addRow(row(self.more, None, self.fit, self.light))
        self.shifts = {
            key: self.add_field(label, partial(self._set_shift, key), tip, role=lambda: "time")
            for key, label, tip in (
                ("delay", "Delay", "A fixed time that is added, as in the three-parameter Weibull"),
                ("initial_age", "Age at start", "For a unit that is already in service at time 0"),
            )
        }
        self.name = self.add_field("Its name", self._rename)
        tip = "Of two clocks that end at the same instant, the one with the higher priority goes first."
        self.priority = self.add_field("Priority", self._set_priority, tip)
        self.places = Note()
        self.column.addWidget(self.places)

    @property
    def _name(self) -> str:
        return shown_activity(self.document) or ""

    @property
    def _activity(self) -> Activity:
        return self.model.activities[self._name]

    def applies(self) -> bool:
        return shown_activity(self.document) is not None

    def fill(self) -> None:
        activity, alone = self._activity, not self.document.selection.transitions
        self.heading.setText(f"Activity {self._name}")
        self.heading.setVisible(alone)
        self.light.setVisible(not alone)
        self.name.show_text(self._name)
        self.family.offer(FAMILY_TITLES, activity.distribution)
        self.priority.show_text(str(activity.priority))
        self.form.setRowVisible(self.priority, alone)
        self.places.say(
            where_it_runs(self.model, self._name) if alone else times_how_many(self.model, self._name)
        )
        self._fill_fields(activity)
        self._fill_moments(activity)
        for key, field in self.shifts.items():
            self.show_formula(field, [getattr(activity, key)], "0")
        self.show_seldom(*self.shifts.values())

    def take_over(self) -> None:
        """From the list in which a rate was just given a distribution of the same mean."""
        self._given = self._name, "mean"
        self.family.setFocus()

    def _fill_fields(self, activity: Activity) -> None:
        names = list(FAMILIES[activity.distribution].fields if activity.distribution in FAMILIES else ())
        # The inverse Gaussian's field "mean" is the row Mean. The normal's is from before the cut at 0.
        plain_mean = activity.distribution == "inverse_gaussian" and not activity.delay
        for at, field in enumerate(self.fields):
            self.form.setRowVisible(field, at < len(names) and (names[at] != "mean" or not plain_mean))
            if at < len(names):
                value = activity.fields.get(names[at])
                self.relabel(field, "Mean μ" if names[at] == "mean" else names[at].capitalize())
                listed = "Separate the values with commas" if names[at] in LIST_FIELDS else ""
                field.setToolTip(FAMILIES[activity.distribution].meanings.get(names[at], listed))
                self.show_formula(field, [", ".join(map(str, value)) if isinstance(value, tuple) else value])

    def _fill_moments(self, activity: Activity) -> None:
        self.deviation.setEnabled(moments.usual_cv(activity.distribution) is not None)
        try:
            law = moments.law_of(self.model, self._name)
        except ModelError:
            self.density.show_law(None, "")
            self.mean.show_text("")
            self.deviation.show_text("")
            return
        mean, deviation = (number_text(moment, _SHOWN_DIGITS) for moment in law.moments())
        formula = str(moments.readable_mean(self.model, self._name, digits=_SHOWN_DIGITS))
        self.show_formula(self.mean, [formula if len(formula) <= _LONGEST_MEAN else mean])
        self.deviation.show_text(deviation, self.model.time_unit)
        self.density.show_law(law, self.model.time_unit)

    def _set_family(self, family: str) -> None:
        self._given = self._name, "mean"
        self.change("Change distribution", lambda: moments.with_family(self.model, self._name, family))

    def change(self, text: str, make: Callable[[], Model], select: Selection | None = None) -> bool:
        return super().change(text, lambda: without_leftovers(self.model, make()), select)

    def _role(self, at: int) -> Role:
        family = self._activity.distribution
        return field_role(family, list(FAMILIES[family].fields)[at])

    def _set_field(self, at: int, text: str) -> None:
        name = list(FAMILIES[self._activity.distribution].fields)[at]
        items = (item for item in split_outside_brackets(text.strip("[]"), "[,;\t\n]") if item)
        value = tuple(map(typed_value, items)) if name in LIST_FIELDS else typed_value(text)
        if name == "shape":
            held = self._given == (self._name, "mean")
            self.change(
                "Change shape",
                partial(moments.with_shape, self.model, self._name, typed_value(text), same_mean=held),
            )
        else:
            self._given = "", ""
            self._replace(f"Change {name}", fields={**self._activity.fields, name: value})

    def _with_mean(self, model: Model, name: str, mean: Value) -> Model:
        return moments.with_mean(model, name, mean, same_deviation=self._given == (name, "spread"))

    def _set_moment(self, what: str, make: Callable[[Model, str, Any], Model], text: str) -> None:
        if self.change(f"Change {what}", lambda: make(self.model, self._name, read_value(text))):
            self._given = self._name, what
            self.fill()

    def _set_shift(self, key: str, text: str) -> None:
        self._replace(f"Change {key.replace('_', ' ')}", **{key: typed_value(text) or None})

    def _set_priority(self, text: str) -> None:
        try:
            self._replace("Change priority", priority=int(text or 0))
        except ValueError:
            self.message.say("The priority must be a whole number.")
            self.priority.mark_wrong()

    def _replace(self, text: str, **fields: Any) -> None:
        self.change(text, lambda: set_activity(self.model, self._name, self._activity._replace(**fields)))

    def _rename(self, name: str) -> None:
        chosen = self.document.selection
        follows = replace(chosen, activity=name) if chosen.activity == self._name else None
        self.change("Rename activity", lambda: rename_activity(self.model, self._name, name), follows)

    def _light_up(self) -> None:
        self.document.select(Selection(activity=self._name))
