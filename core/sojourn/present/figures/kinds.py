"""The kinds of study. A new one is a function that runs it, and a record in `KINDS`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sojourn.files.model_reader import model_from_data
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, measure_names, require_parameter
from sojourn.model.progress import Progress, part_of
from sojourn.present.figures.comparison import comparison_outcome
from sojourn.present.figures.curves import curves_outcome
from sojourn.present.figures.heat_map import map_outcome
from sojourn.present.figures.histogram import uncertainty_outcome
from sojourn.present.figures.importance import importance_outcome
from sojourn.present.figures.optimum import optimum_outcome
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.over_time import curve_key, time_outcome
from sojourn.present.figures.tornado import tornado_outcome
from sojourn.present.figures.wording import setting
from sojourn.study.axis import Axis, current_value, make_axis, require_distinct
from sojourn.study.breakeven import breakevens
from sojourn.study.comparison import compare_over, holder_of, original_label
from sojourn.study.cost import cost_over, curve_points
from sojourn.study.horizon import follow, horizon_for
from sojourn.study.importance import importance
from sojourn.study.optimum import find_optimum
from sojourn.study.same_mean import with_same_mean
from sojourn.study.sensitivity import sensitivity
from sojourn.study.specification import Alternative, Span, Study
from sojourn.study.sweep import sweep
from sojourn.study.uncertainty import SEED, uncertainty

_MOST_CURVES = 50


@dataclass(frozen=True)
class StudyKind:
    """All that the file, the commands, the editor and the report need to know of a kind of study."""

    title: str
    opening: str
    """The editor's words before the measure."""
    run: Callable[[Model, Study, str, Progress], Outcome]
    """Takes the name of the measure too."""
    needs: str
    allows: str = ""
    """Fields of `Study`, parted by spaces. The editor shows a control for each."""
    name: str = "{Measure} against {varied}{series}"
    """Of one study. `study_title` fills in the braces."""
    axes: int = 0
    """How many parameters it varies; 0 for any number."""

    def has(self, field: str) -> bool:
        return field in f"{self.needs} {self.allows}".split()


def axis_of(model: Model, span: Span) -> Axis:
    return make_axis(model, span.parameter, span.low, span.high, span.log)


def _curves(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    axis, series, target = axis_of(model, study.vary[0]), study.series, study.target
    others = {series.parameter: np.array(series.values)} if series else {}
    if series:
        require_parameter(model, series.parameter)
        if len(series.values) > _MOST_CURVES:
            raise ModelError(f"A figure holds at most {_MOST_CURVES} curves, not {len(series.values):,}.")
    x = curve_points(model, axis, study.vary[0].points, measure)
    share = 1 if target is None else 0.4
    swept = sweep(model, {axis.parameter: x, **others}, also=[measure], progress=part_of(progress, 0, share))
    result = (
        []
        if target is None
        else breakevens(model, measure, axis, others, target, part_of(progress, share, 1))
    )
    return curves_outcome(model, measure, axis, series, swept, target, result)


def _map(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    axes = [axis_of(model, span) for span in study.vary]
    sizes = [cost_over(model, [axis], [*measure_names(model), measure]).pick(101, 25, 6) for axis in axes]
    vary = {
        a.parameter: a.spaced(span.points or n) for a, span, n in zip(axes, study.vary, sizes, strict=True)
    }
    return map_outcome(
        model, measure, axes, sweep(model, vary, also=[measure], progress=progress), study.target
    )


def _sensitivity(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    return tornado_outcome(model, measure, sensitivity(model, measure, progress=progress))


def _importance(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    return importance_outcome(measure, importance(model, measure, progress=progress))


def _optimum(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    axes, greatest = [axis_of(model, span) for span in study.vary], study.goal == "maximize"
    best = find_optimum(model, measure, axes, greatest, part_of(progress, 0, 0.8), study.subject_to)
    return optimum_outcome(model, measure, axes, greatest, best, study.subject_to, part_of(progress, 0.8, 1))


def _comparison(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    others, (span,) = study.alternatives, study.vary
    if not others:
        raise ModelError("Add something to compare the model with.")
    if any(other.model is not None for other in others):
        label = model.title or "this model"
    elif changed := [name for other in others for name in other.parameters or ()]:
        label = setting({name: current_value(model, name) for name in changed if name in model.parameters})
    else:
        label = original_label(model, [other.activity for other in others if other.activity])
    labelled = [(label, model), *(_rival(model, other, span, place) for place, other in enumerate(others))]
    holder = holder_of(labelled, span.parameter)
    axis = axis_of(holder, span)
    return comparison_outcome(
        holder, measure, axis, compare_over(labelled, measure, axis, span.points, progress)
    )


def _rival(model: Model, alternative: Alternative, span: Span, place: int) -> tuple[str, Model]:
    labels = []
    try:
        if alternative.model is not None:
            model = model_from_data(alternative.model)
            labels.append(model.title)
        if alternative.parameters:
            require_distinct([span.parameter, *alternative.parameters])
            model = model.with_parameters(alternative.parameters)
            labels.append(setting(alternative.parameters))
        if alternative.activity is not None and alternative.distribution is not None:
            label, model = with_same_mean(
                model, alternative.activity, alternative.distribution, alternative.cv
            )
            labels.append(label)
    except ModelError as error:
        raise ModelError(f"Alternative {place + 1}: {error}") from error
    return alternative.label or ", ".join(filter(None, labels)) or f"alternative {place + 1}", model


def _uncertainty(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    seed = SEED if study.seed is None else study.seed
    result = uncertainty(model, samples=study.samples, seed=seed, also=[measure], progress=progress)
    return uncertainty_outcome(model, measure, study.target, result)


def _time(model: Model, study: Study, measure: str, progress: Progress) -> Outcome:
    curve = curve_key(study)
    return time_outcome(model, follow(model, horizon_for(model, curve, study.to), progress), curve)


KINDS = {
    "sweep": StudyKind("Curves and break-even", "Plot", _curves, "measure vary", "series target", axes=1),
    "map": StudyKind(
        "Heat map of two parameters", "Map", _map, "measure vary", "target", "{Measure} over {varied}", 2
    ),
    "sensitivity": StudyKind(
        "Sensitivity", "Sensitivity of", _sensitivity, "measure", name="Sensitivity of {measure}"
    ),
    "importance": StudyKind(
        "Ranking of units", "Rank the units by", _importance, "measure", name="Ranking of units by {measure}"
    ),
    "optimum": StudyKind(
        "Optimum", "", _optimum, "measure goal vary", "subject_to", name="Best {varied} for {measure}"
    ),
    "comparison": StudyKind(
        "Comparison",
        "Compare",
        _comparison,
        "measure vary alternatives",
        "",
        "Comparison of {measure} against {varied}",
        1,
    ),
    "uncertainty": StudyKind(
        "Uncertainty",
        "Uncertainty of",
        _uncertainty,
        "measure",
        "target samples seed",
        "Uncertainty of {measure}",
    ),
    "time": StudyKind("Over time", "Plot", _time, "curve", "measure to", "{curve} over time"),
}
