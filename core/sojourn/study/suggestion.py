"""A sensible first study of each kind, so that a plot appears before anything is typed."""

from dataclasses import replace

from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import names_in
from sojourn.model.model import Model, measure_names
from sojourn.study.axis import current_value, default_range, is_price, is_whole
from sojourn.study.specification import AXES, KINDS, Alternative, Series, Span, Study


def usual_measure(model: Model) -> str:
    return next((name for name in ("profit", "cost") if name in model.measures), "availability")


def usual_goal(measure: str) -> str:
    return "minimize" if measure.casefold().startswith(("cost", "unavail", "loss")) else "maximize"


def free_parameters(model: Model, taken: list[str]) -> list[str]:
    """Those most worth varying first: rates and times before prices, and derived ones last."""
    names = [name for name in model.parameters if name not in taken]
    return sorted(names, key=lambda name: (bool(names_in(model.parameters[name])), is_price(model, name)))


def suggested_study(model: Model, kind: str, like: Study | None = None) -> Study:
    """Keeps the measure and the ranges of `like` where the model still has them."""
    measure = like.measure if like and like.measure in measure_names(model) else usual_measure(model)
    assert measure is not None
    if kind == "time":
        return Study(kind, curve="availability")
    study = Study(kind, measure=measure)
    if "vary" in KINDS[kind][0]:
        spans = [
            span._replace(points=None)
            for span in (like.vary if like else ())
            if span.parameter in model.parameters
        ]
        spans += map(Span, free_parameters(model, [span.parameter for span in spans]))
        if len(spans) < (count := AXES.get(kind, 1)):
            wanted = "two parameters" if count > 1 else "a parameter"
            raise ModelError(f"This plot needs {wanted} to vary. Write a rate as a name, such as lambda.")
        study = replace(study, vary=tuple(spans[:count]))
    if kind in ("sweep", "map") and measure == "profit":
        study = replace(study, target=0.0)
    if kind == "optimum":
        study = replace(study, goal=usual_goal(measure))
    if kind == "comparison":
        study = replace(study, alternatives=_first_alternative(model, study.vary[0].parameter))
    return study


def _first_alternative(model: Model, varied: str) -> tuple[Alternative, ...]:
    for name, activity in sorted(model.activities.items(), key=lambda item: "repair" not in item[0]):
        other = "deterministic" if activity.distribution == "exponential" else "exponential"
        return (Alternative(activity=name, distribution=other),)
    return tuple(other_value(model, name) for name in free_parameters(model, [varied])[:1])


def other_value(model: Model, parameter: str) -> Alternative:
    return Alternative(parameters={parameter: suggested_series(model, parameter).values[-1]})


def suggested_series(model: Model, parameter: str) -> Series:
    """The current value and one on either side, within the parameter's usual range."""
    value, (low, high) = current_value(model, parameter), default_range(model, parameter)
    around = [value / 2, value, value * 2] if abs(value) > 0 else [low, (low + high) / 2, high]
    values = [min(max(number, low), high) for number in around]
    tidy = {float(round(number) if is_whole(model, parameter) else f"{number:.10g}") for number in values}
    return Series(parameter, tuple(sorted(tidy)))


def fits(model: Model, study: Study) -> bool:
    """Whether the model has the measure and the parameters that the study names."""
    parameters = [span.parameter for span in (*study.vary, study.series) if span] + list(study.parameters)
    return study.measure in (None, *measure_names(model)) and all(n in model.parameters for n in parameters)
