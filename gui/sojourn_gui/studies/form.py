"""A study's settings, as a sentence of controls."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from sojourn.model.model import Model, all_measure_names, measure_names
from sojourn.present.figures.kinds import KINDS
from sojourn.present.figures.over_time import CUMULATIVE, CURVE_TITLES, curve_key, curve_title
from sojourn.present.figures.saved import with_measure
from sojourn.present.figures.wording import setting, symbol
from sojourn.study.specification import Series, Span, Study
from sojourn.study.suggestion import free_parameters, suggested_series
from sojourn_gui import dialogs
from sojourn_gui.studies.alternatives import AlternativesEditor
from sojourn_gui.studies.fields import NumberField, SpanEditor, ValuesField, WordChoice, typed
from sojourn_gui.studies.flow import Flow, phrase
from sojourn_gui.widgets import Field
from sojourn_gui.widgets.controls import button, literal


class StudyForm(Flow):
    """It shows what it is given, and asks for changes through `edited`."""

    edited = Signal(object)
    refused = Signal(str)
    uncertainty_wanted = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._model, self._study = Model(), Study("sweep")
        self._opening, self._settings = dialogs.plain_label(), dialogs.plain_label()
        self.goal, self.measure, self.curve = WordChoice("Goal"), WordChoice("Measure"), WordChoice("Curve")
        self.series, self.values = WordChoice("Second parameter"), ValuesField("Values", 14)
        self.target = NumberField("Target", placeholder="none")
        self.samples = NumberField("Draws", placeholder="auto")
        self.horizon = NumberField("Horizon", placeholder="auto")
        self.conditions = Field()
        self.conditions.setAccessibleName("Conditions")
        self.conditions.setPlaceholderText("none; say availability >= 0.999")
        self.conditions.setToolTip("Conditions that the optimum must meet, parted by semicolons")
        self.conditions.setMinimumWidth(self.fontMetrics().horizontalAdvance("x" * 32))
        self.conditions.committed.connect(self._enter_conditions)
        self.spans: list[SpanEditor] = []
        self.more = button("Add parameter", self._add_span, tip="Vary one more parameter")
        self.alternatives = AlternativesEditor(
            lambda axis: self._change(alternatives=axis), self.refused.emit
        )
        self.uncertain = QMenu(self)
        self.uncertain.aboutToShow.connect(self._list_uncertain)
        self._set_uncertainty = button(
            "Set uncertainty of…", self.uncertain, tip="Give a parameter a range or a distribution"
        )
        unset = button("×", lambda: self._change(parameters={}), tip="Use the model's own values")
        self._phrases = {
            "opening": phrase(self._opening, self.goal, self.measure, self.curve),
            "series": phrase("one curve for each", self.series, self.values),
            "target": phrase("target", self.target),
            "subject_to": phrase("provided that", self.conditions),
            "samples": phrase("draws", self.samples),
            "to": phrase("up to time", self.horizon),
            "parameters": phrase(self._settings, unset),
        }
        for label in (self._opening, self._settings):
            label.setWordWrap(False)
        self.values.setToolTip("A list such as 1, 2, 5, or FROM:TO:POINTS")
        self.target.setToolTip("Find where the measure meets this value: 0 for break-even")
        self.goal.chosen.connect(lambda goal: self._change(goal=goal))
        self.measure.chosen.connect(self._choose_measure)
        self.curve.chosen.connect(self._choose_curve)
        self.series.chosen.connect(self._choose_series)
        self.values.entered.connect(self._enter_values)
        self.target.entered.connect(lambda target: self._change(target=target))
        self.samples.entered.connect(
            lambda count: self._change(samples=None if count is None else int(count))
        )
        self.horizon.entered.connect(lambda end: self._change(to=end))
        for field in (self.values, self.target, self.samples, self.horizon):
            field.refused.connect(self.refused)

    def show_study(self, model: Model, study: Study | None) -> None:
        if study is None:
            self.set_items([])
            return
        self._model, self._study, kind = model, study, KINDS[study.kind]
        self._show_opening(model, study)
        items = [self._phrases["opening"], *self._span_widgets(model, study)]
        if kind.has("alternatives"):
            items += self.alternatives.show(model, study.alternatives)
        if kind.has("samples"):
            items.append(self._set_uncertainty)
        others = [name for name in model.parameters if name not in (axis.parameter for axis in study.vary)]
        self.series.offer_names(model, others, study.series.parameter if study.series else "", "none")
        self.values.setVisible(study.series is not None)
        self.values.show_text(", ".join(map(typed, study.series.values if study.series else ())))
        for field, value in (
            (self.target, study.target),
            (self.samples, study.samples),
            (self.horizon, study.to),
        ):
            field.show_text(typed(value))
        self.conditions.show_text("; ".join(study.subject_to))
        self._settings.setText(f"with {setting(study.parameters)}")
        optional = [*kind.allows.split(), *["parameters"] * bool(study.parameters)]
        self.set_items(items + [self._phrases[key] for key in optional if key in self._phrases])

    def _show_opening(self, model: Model, study: Study) -> None:
        self._opening.setText(KINDS[study.kind].opening)
        self._opening.setVisible(bool(self._opening.text()))
        self.goal.offer({"maximize": "Maximise", "minimize": "Minimise"}, study.goal or "maximize")
        self.goal.setVisible(study.goal is not None)
        self.measure.offer_names(model, all_measure_names(model), study.measure or "availability")
        self.measure.setVisible(study.curve is None)
        keys = [*CURVE_TITLES, *(CUMULATIVE + name for name in measure_names(model) if name != "mtsf")]
        self.curve.offer({key: curve_title(key) for key in keys}, curve_key(study) or "availability")
        self.curve.setVisible(study.curve is not None)

    def _span_widgets(self, model: Model, study: Study) -> list[QWidget]:
        while len(self.spans) < len(study.vary):
            self.spans.append(SpanEditor(partial(self._change_span, len(self.spans)), self.refused.emit))
        widgets: list[QWidget] = []
        axes = KINDS[study.kind].axes
        first, free = "against" if axes == 1 else "over", bool(study.vary) and not axes
        for place, (editor, span) in enumerate(zip(self.spans, study.vary, strict=False)):
            editor.show(model, span, "and" if place else first, free and len(study.vary) > 1)
            widgets += editor.widgets
        return widgets + [self.more] * (free and len(study.vary) < len(model.parameters))

    def _list_uncertain(self) -> None:
        self.uncertain.clear()
        for name in self._model.parameters:
            action = self.uncertain.addAction(
                literal(symbol(name)), partial(self.uncertainty_wanted.emit, name)
            )
            action.setCheckable(True)
            action.setChecked(name in self._model.uncertainty)

    def _change(self, **changes: Any) -> None:
        self.edited.emit(replace(self._study, **changes))

    def _choose_measure(self, measure: str) -> None:
        if measure != self._study.measure:
            self.edited.emit(with_measure(self._study, measure))

    def _choose_curve(self, key: str) -> None:
        cumulative = key.startswith(CUMULATIVE)
        self._change(
            curve="cumulative" if cumulative else key,
            measure=key.removeprefix(CUMULATIVE) if cumulative else None,
        )

    def _choose_series(self, name: str) -> None:
        if name != (self._study.series.parameter if self._study.series else ""):
            self._change(series=suggested_series(self._model, name) if name else None)

    def _enter_values(self, values: tuple[float, ...] | None) -> None:
        series = self._study.series
        self._change(series=Series(series.parameter, values) if series and values else None)

    def _enter_conditions(self, text: str) -> None:
        self._change(subject_to=tuple(filter(None, map(str.strip, text.split(";")))))

    def _change_span(self, place: int, span: Span | None) -> None:
        spans, series = list(self._study.vary), self._study.series
        if span is None:
            del spans[place]
        else:
            # Choosing the other axis's parameter swaps the axes.
            twin = next(
                (at for at, axis in enumerate(spans) if axis.parameter == span.parameter and at != place),
                None,
            )
            if twin is not None:
                span, spans[twin] = spans[twin], spans[place]
            spans[place] = span
        clash = series is not None and any(axis.parameter == series.parameter for axis in spans)
        self._change(vary=tuple(spans), series=None if clash else series)

    def _add_span(self) -> None:
        spans = self._study.vary
        free = free_parameters(self._model, [axis.parameter for axis in spans])
        self._change(vary=(*spans, *map(Span, free[:1])))
