"""A sensible first study of each kind, so that a plot appears before anything is typed."""

from sojourn.model.formula.expression import names_in
from sojourn.model.model import Model, all_measure_names
from sojourn.study.axis import current_value, default_range, is_price, is_whole
from sojourn.study.specification import Alternative, Series, Study


def usual_measure(model: Model) -> str:
    return next((name for name in ("profit", "cost") if name in model.measures), "availability")


def usual_goal(measure: str) -> str:
    return "minimize" if measure.casefold().startswith(("cost", "unavail", "loss")) else "maximize"


def free_parameters(model: Model, taken: list[str]) -> list[str]:
    """Those most worth varying first: rates and times before prices, and derived ones last."""
    names = [name for name in model.parameters if name not in taken]
    return sorted(names, key=lambda name: (bool(names_in(model.parameters[name])), is_price(model, name)))


def first_alternative(model: Model, varied: str) -> tuple[Alternative, ...]:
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
    return study.measure in (None, *all_measure_names(model)) and all(
        n in model.parameters for n in parameters
    )
