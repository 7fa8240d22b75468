"""The part of the form that lists what a model is compared with."""

import json
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from sojourn.files.model_writer import model_to_data
from sojourn.files.models import load
from sojourn.model.distributions.moments import family_title, usual_cv
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.figures.wording import symbol
from sojourn.study.same_mean import OTHER_FAMILIES
from sojourn.study.specification import Alternative
from sojourn.study.suggestion import other_value
from sojourn_gui import dialogs
from sojourn_gui.studies.fields import NumberField, typed
from sojourn_gui.studies.flow import phrase
from sojourn_gui.widgets.controls import button, literal

Alternatives = tuple[Alternative, ...]

_LONGEST_LABEL = 28


class AlternativesEditor:
    def __init__(self, change: Callable[[Alternatives], None], refuse: Callable[[str], None]) -> None:
        self._change, self._refuse = change, refuse
        self._model = Model()
        self._shown: Alternatives = ()
        self._chips: list[QWidget] = []
        self.menu = QMenu()
        self.menu.aboutToShow.connect(self.fill_menu)
        self.add = button(
            "Compare with…", self.menu, tip="Add another distribution, another value or another model"
        )

    def show(self, model: Model, alternatives: Alternatives) -> list[QWidget]:
        self._model = model
        if alternatives != self._shown:
            self._shown = alternatives
            for chip in self._chips:
                chip.deleteLater()
            self._chips = [self._chip(place, other) for place, other in enumerate(alternatives)]
        return [*self._chips, self.add]

    def fill_menu(self) -> None:
        self.menu.clear()
        for name in self._model.activities:
            families = self.menu.addMenu(literal(f"Another distribution of {name}, same mean"))
            for family in OTHER_FAMILIES:
                other = Alternative(activity=name, distribution=family, cv=usual_cv(family))
                families.addAction(family_title(family), partial(self._append, other))
        values = self.menu.addMenu("Another value of")
        for name in self._model.parameters:
            values.addAction(literal(symbol(name)), partial(self._append_value, name))
        self.menu.addAction("Another model…", self._append_model)

    def _chip(self, place: int, other: Alternative) -> QWidget:
        label = other.label or ("another model" if other.model is not None else "")
        parts: list[QWidget | str] = ["vs."]
        if other.activity and other.distribution:
            label = f"{label} {family_title(other.distribution)} {other.activity}".strip()
        if label:
            text = dialogs.plain_label(
                label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
            )
            text.setWordWrap(False)
            parts.append(text)
        if other.distribution and (usual := usual_cv(other.distribution)):
            parts += [
                "CV",
                self._field("CV", other.cv or usual, lambda cv: self._put(place, other._replace(cv=cv))),
            ]
            parts[-1].setToolTip("The standard deviation over the mean")  # type: ignore[union-attr]
        for name, value in (other.parameters or {}).items():
            sign = dialogs.plain_label(f"{symbol(name)} =")
            sign.setWordWrap(False)
            parts += [sign, self._field(name, value, partial(self._set_value, place, name))]
        if len(self._shown) == 1:
            return phrase(*parts)  # A comparison needs one.
        return phrase(*parts, button("×", lambda: self._put(place), tip="Leave this out of the comparison"))

    def _field(self, name: str, value: float, enter: Callable[[float | None], None]) -> NumberField:
        field = NumberField(name, 5)
        field.show_text(typed(value))
        field.entered.connect(enter)
        field.refused.connect(self._refuse)
        return field

    def _set_value(self, place: int, name: str, value: float | None) -> None:
        other = self._shown[place]
        if value is None:
            self._refuse(f"Give {name} a value.")
        else:
            self._put(place, other._replace(parameters={**(other.parameters or {}), name: value}))

    def _put(self, place: int, *new: Alternative) -> None:
        self._change((*self._shown[:place], *new, *self._shown[place + 1 :]))

    def _append(self, new: Alternative) -> None:
        self._change((*self._shown, new))

    def _append_value(self, name: str) -> None:
        self._append(other_value(self._model, name))

    def _append_model(self) -> None:
        if path := dialogs.ask_open_path(self.add, "Compare with a model", {"Sojourn model": ".json"}):
            try:
                other = load(path)
            except ModelError as error:
                dialogs.show_error(self.add, str(error))
                return
            data = {key: entry for key, entry in model_to_data(other).items() if key != "studies"}
            # Through JSON, so that the copy equals itself once it has been saved and read again.
            self._append(Alternative(label=path.stem, model=json.loads(json.dumps(data))))
