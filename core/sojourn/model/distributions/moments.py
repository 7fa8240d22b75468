"""Activities by their mean and spread. The mean is a formula, so it goes on following the parameters.

The spread is the coefficient of variation (CV): the standard deviation over the mean. A delay counts
towards the mean, and stays as it is when the mean, the spread or the family changes.
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sojourn.model.compiled import CompiledModel, number_of, parameter_values
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS, make_law
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.shifted import shifted
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Activity, Model, State

_CV_OF_WEIBULL_2 = math.sqrt(4 / math.pi - 1)


def family_title(family: str) -> str:
    """The family as it is written within a sentence, even if it is misspelt."""
    return FAMILIES[family].title if family in FAMILIES else family


def usual_cv(family: str) -> float | None:
    """None where the mean settles the spread."""
    return FAMILIES[family].usual_cv if family in FAMILIES else None


def law_of(model: Model, activity: str) -> Law:
    """An activity's distribution from new at the model's values, whatever is wrong elsewhere in the model."""
    definition = model.activities[activity]
    numbers = {name: float(x) for name, x in parameter_values(model).items() if math.isfinite(x)}
    usable = {name: x for name, x in numbers.items() if name not in ("mtsf", "availability")}
    bare = definition._replace(delay=None, initial_age=None)
    alone = CompiledModel(Model((State("S"),), parameters=usable, activities={activity: bare}))
    alone.valid_numbers()
    if not 0 <= float(number_of(definition.delay or 0, usable)) < math.inf:
        raise ModelError(f"Activity {activity}: its delay must be a finite number, 0 or more.")
    return law_at(definition, usable)


def law_at(activity: Activity, parameters: Mapping[str, Any]) -> Law:
    """From new, for an activity that is known to be sound."""

    def number(value: Value) -> float:
        return float(number_of(value, parameters))

    fields = {
        name: tuple(map(number, v)) if isinstance(v, tuple) else number(v)
        for name, v in activity.fields.items()
    }
    return shifted(make_law(activity.distribution, fields), number(activity.delay or 0))


def mean_and_deviation(model: Model, activity: str) -> tuple[float, float]:
    return law_of(model, activity).moments()


def mean_formula(activity: Activity) -> str:
    """The mean at every value of the parameters."""
    bracketed = {
        name: tuple(map("({})".format, content)) if isinstance(content, tuple) else f"({content})"
        for name, content in activity.fields.items()
    }
    formula = FAMILIES[activity.distribution].mean_formula(bracketed)
    return f"({activity.delay}) + ({formula})" if activity.delay else formula


def readable_mean(model: Model, activity: str, *, digits: int = 15) -> Value:
    """`mean_formula`, tidied; or the number, where the formula cannot give it."""
    mean, _ = mean_and_deviation(model, activity)
    formula = mean_formula(model.activities[activity])
    holds = math.isfinite(number_of(formula, parameter_values(model))) or not math.isfinite(mean)
    return tidied(formula if holds else mean, digits=digits)


def with_family(model: Model, activity: str, family: str) -> Model:
    """Another distribution of the same mean, and of the same spread if both families leave a choice."""
    old = model.activities[activity]
    if family == old.distribution:
        return model
    try:
        mean, deviation = mean_and_deviation(bare := _undelayed(model, activity), activity)
    except ModelError:
        mean = deviation = math.nan
    formula = readable_mean(bare, activity) if 0 < mean < math.inf else 1
    if 0 < deviation < math.inf and usual_cv(old.distribution):
        with suppress(ModelError):
            return _with(model, activity, family, formula, deviation / mean)
    return _with(model, activity, family, formula, _CV_OF_WEIBULL_2 if family == "weibull" else None)


def with_mean(model: Model, activity: str, mean: Value, *, same_deviation: bool = False) -> Model:
    """Another mean. The shape stays, or if asked the standard deviation, where the family allows that."""
    old = model.activities[activity]
    family, number = old.distribution, _positive(model, mean, "mean")
    if old.delay:
        mean = tidied(f"({mean}) - ({old.delay})")
        number = _positive(model, mean, "mean less the delay")
    if not same_deviation and isinstance(shape := old.fields.get("shape"), int | float | str):
        with suppress(ModelError):
            return _with_activity(model, activity, _at_shape(old, shape, mean))
    for scale in (number, None) if same_deviation else (None,):
        with suppress(ModelError, ZeroDivisionError):
            old_mean, deviation = mean_and_deviation(_undelayed(model, activity), activity)
            if family != "erlang" or scale is None:
                return _with(model, activity, family, mean, deviation / (scale or old_mean))
    return _with(model, activity, family, mean, None)


def with_shape(model: Model, activity: str, shape: Value, *, same_mean: bool = False) -> Model:
    """Another shape. The mean stays if asked, or if the scale was written from it and the old shape."""
    old = model.activities[activity]
    with suppress(ModelError, KeyError):
        mean = tidied(mean_formula(old._replace(delay=None)))
        mentions = re.compile(rf"(?<![\w.]){re.escape(str(old.fields['shape']))}(?![\w.])").findall
        scale = old.fields[_scale_field(old)]
        if same_mean or (isinstance(scale, str) and len(mentions(scale)) > len(mentions(str(mean)))):
            return _with_activity(model, activity, _at_shape(old, shape, mean))
    return _with_activity(model, activity, old._replace(fields={**old.fields, "shape": shape}))


def with_deviation(model: Model, activity: str, deviation: Value) -> Model:
    """Another standard deviation at the same mean. An Erlang time takes the nearest that it can have."""
    family = model.activities[activity].distribution
    if not usual_cv(family):
        raise ModelError(f"The mean settles the spread of the {family_title(family)} distribution.")
    mean = readable_mean(_undelayed(model, activity), activity)
    cv = _positive(model, deviation, "standard deviation") / _positive(model, mean, "mean")
    return _with(model, activity, family, mean, cv)


def fields_with_mean(family: str, mean: Value, cv: float | None = None) -> dict[str, Any]:
    """The fields that give a family this mean and, where it has a choice, this CV or its usual one."""
    cv = 1.0 if (usual := usual_cv(family)) is None else usual if cv is None else cv
    if not 0.01 <= cv <= 100:
        raise ModelError(f"The standard deviation must be from 0.01 to 100 times the mean, not {cv:g} times.")
    formulas = FAMILIES[family].with_mean(f"({mean})", cv)
    return {
        field: tuple(map(tidied, formulas[field])) if field in LIST_FIELDS else tidied(formulas[field])
        for field in FAMILIES[family].fields
    }


def _with(model: Model, activity: str, family: str, mean: Value, cv: float | None) -> Model:
    new = model.activities[activity]._replace(distribution=family, fields=fields_with_mean(family, mean, cv))
    return _with_activity(model, activity, new)


def _with_activity(model: Model, name: str, activity: Activity) -> Model:
    return replace(model, activities={**model.activities, name: activity})


def _scale_field(activity: Activity) -> str:
    match list(FAMILIES[activity.distribution].fields if activity.distribution in FAMILIES else ()):
        case ["shape", "scale" | "rate" as key]:
            return key
    raise ModelError("This family has no scale beside a shape.")


def _at_shape(activity: Activity, shape: Value, mean: Value) -> Activity:
    key = _scale_field(activity)
    unit_mean = mean_formula(Activity(activity.distribution, {"shape": shape, key: 1}))
    if not names_in(unit_mean) and not 0 < number_of(unit_mean, {}) < math.inf:
        raise ModelError("At this shape there is no mean.")
    formula = f"({mean})/({unit_mean})" if key == "scale" else f"({unit_mean})/({mean})"
    return activity._replace(fields={"shape": shape, key: tidied(formula)})


def _positive(model: Model, value: Value, what: str) -> float:
    number = float(number_of(value, parameter_values(model)))
    if not 0 < number < math.inf:
        raise ModelError(f"The {what} must be a number above 0, or a formula of parameters that gives one.")
    return number


def _undelayed(model: Model, activity: str) -> Model:
    return replace(model, activities={activity: model.activities[activity]._replace(delay=None)})
