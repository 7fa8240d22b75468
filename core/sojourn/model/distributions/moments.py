"""Activities by their mean and spread. The mean is a formula, so it goes on following the parameters.

The spread is the coefficient of variation (CV): the standard deviation over the mean.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sojourn.model.compiled import CompiledModel, number_of, parameter_values
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value, names_in
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Activity, Model, State

if TYPE_CHECKING:
    from sojourn.model.distributions.laws import Law

FIXED_SPREAD = ("exponential", "deterministic", "rayleigh", "lindley")
"""The families in which the mean settles the spread."""

_MEANS = {
    "exponential": "1/{rate}",
    "deterministic": "{value}",
    "erlang": "{shape}/{rate}",
    "gamma": "{shape}/{rate}",
    "rayleigh": f"{{sigma}}*{math.sqrt(math.pi / 2)!r}",
    "lognormal": "exp({mu})*exp({sigma}^2/2)",
    "uniform": "({low} + {high})/2",
    "inverse_gaussian": "{mean}",
    "lindley": "({theta} + 2)/({theta}*({theta} + 1))",
}
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_SHIFT = 10
_CV_OF_WEIBULL_2 = math.sqrt(4 / math.pi - 1)


def family_title(family: str) -> str:
    """The family as it is written within a sentence."""
    named = family in ("erlang", "weibull", "rayleigh", "lindley")
    return family.capitalize() if named else family.replace("_gaussian", " Gaussian")


def usual_cv(family: str) -> float | None:
    return None if family in FIXED_SPREAD else 2.0 if family == "hyperexponential" else 0.5


def law_of(model: Model, activity: str) -> "Law":
    """An activity's distribution at the model's values, whatever is wrong elsewhere in the model."""
    from sojourn.model.distributions.laws import make_law

    own = model.activities[activity]
    numbers = {name: float(x) for name, x in parameter_values(model).items() if math.isfinite(x)}
    usable = {name: x for name, x in numbers.items() if name not in ("mtsf", "availability")}
    alone = CompiledModel(Model((State("S"),), parameters=usable, activities={activity: own}))
    return make_law(own.distribution, alone.fields(activity, alone.valid_numbers().table[:, 0].tolist()))


def mean_and_deviation(model: Model, activity: str) -> tuple[float, float]:
    return law_of(model, activity).moments()


def mean_formula(activity: Activity) -> str:
    """The mean at every value of the parameters."""
    lists = {name: own for name, own in activity.fields.items() if isinstance(own, tuple)}
    fields = {name: f"({own})" for name, own in activity.fields.items()}
    if activity.distribution == "empirical":
        return f"({' + '.join(f'({own})' for own in lists['samples'])})/{len(lists['samples'])}"
    if activity.distribution == "hyperexponential":
        pairs = zip(lists["probabilities"], lists["rates"], strict=True)
        return " + ".join(f"({share})/({rate})" for share, rate in pairs)
    if activity.distribution == "weibull":
        return f"{fields['scale']}*{_gamma_function('1 + 1/' + fields['shape'])}"
    return _MEANS[activity.distribution].format(**fields)


def readable_mean(model: Model, activity: str, *, digits: int = 15) -> Value:
    """As `mean_formula`, but short: a Weibull shape counts with the value that it has now."""
    own = model.activities[activity]
    mean, _ = mean_and_deviation(model, activity)
    if not any(names_in(x) for field in own.fields.values() for x in _items(field)) and math.isfinite(mean):
        return tidied(mean, digits=digits)
    if own.distribution == "weibull":
        shape = float(number_of(_items(own.fields["shape"])[0], parameter_values(model)))
        own = own._replace(fields={**own.fields, "shape": shape})
    return tidied(mean_formula(own), digits=digits)


def with_family(model: Model, activity: str, family: str) -> Model:
    """Another distribution of the same mean, and of the same spread if both families leave a choice."""
    old = model.activities[activity]
    if family == old.distribution:
        return model
    try:
        mean, deviation = mean_and_deviation(model, activity)
    except ModelError:
        mean = deviation = math.nan
    formula = readable_mean(model, activity) if 0 < mean < math.inf else 1
    if old.distribution not in FIXED_SPREAD and 0 < deviation < math.inf:
        with suppress(ModelError):
            return _with(model, activity, family, formula, deviation / mean)
    return _with(model, activity, family, formula, _CV_OF_WEIBULL_2 if family == "weibull" else None)


def with_mean(model: Model, activity: str, mean: Value) -> Model:
    """Another mean. The standard deviation stays if the family allows, and else the CV does."""
    family, number = model.activities[activity].distribution, _positive(model, mean, "mean")
    for scale in (number, None):
        with suppress(ModelError, ZeroDivisionError):
            old_mean, deviation = mean_and_deviation(model, activity)
            if family != "erlang" or scale is None:
                return _with(model, activity, family, mean, deviation / (scale or old_mean))
    return _with(model, activity, family, mean, None)


def with_deviation(model: Model, activity: str, deviation: Value) -> Model:
    """Another standard deviation at the same mean. An Erlang time takes the nearest that it can have."""
    family = model.activities[activity].distribution
    if family in FIXED_SPREAD:
        raise ModelError(f"The mean settles the spread of the {family_title(family)} distribution.")
    mean = readable_mean(model, activity)
    cv = _positive(model, deviation, "standard deviation") / _positive(model, mean, "mean")
    return _with(model, activity, family, mean, cv)


def fields_with_mean(family: str, mean: Value, cv: float | None = None) -> dict[str, Any]:
    """The fields that give a family this mean and, where it has a choice, this CV or its usual one."""
    cv = 1.0 if family in FIXED_SPREAD else usual_cv(family) if cv is None else cv
    if cv is None or not 0.01 <= cv <= 100:
        raise ModelError(f"The standard deviation must be from 0.01 to 100 times the mean, not {cv:g} times.")
    formulas = _formulas(family, f"({mean})", cv)
    return {
        field: tuple(map(tidied, formulas[field])) if field in LIST_FIELDS else tidied(formulas[field])
        for field in FAMILIES[family]
    }


def _with(model: Model, activity: str, family: str, mean: Value, cv: float | None) -> Model:
    new = Activity(family, fields_with_mean(family, mean, cv), model.activities[activity].priority)
    return replace(model, activities={**model.activities, activity: new})


def _positive(model: Model, value: Value, what: str) -> float:
    number = float(number_of(value, parameter_values(model)))
    if not 0 < number < math.inf:
        raise ModelError(f"The {what} must be a number above 0, or a formula of parameters that gives one.")
    return number


def _items(field: Value | tuple[Value, ...]) -> tuple[Value, ...]:
    return field if isinstance(field, tuple) else (field,)


def _gamma_function(argument: str) -> str:
    """Formulas have no gamma function, but Stirling's series gives 14 digits ten steps further on."""
    if not names_in(argument):
        with suppress(OverflowError, ValueError):
            if math.isfinite(known := math.gamma(number_of(argument, {}))):
                return repr(known)
    z = f"({argument} + {_SHIFT})"
    series = " + ".join(f"({term!r})/{z}^{2 * order + 1}" for order, term in enumerate(_STIRLING))
    steps = "*".join(f"({argument} + {step})" for step in range(_SHIFT))
    return f"exp(({z} - 0.5)*log({z}) - {z} + {math.log(math.tau) / 2!r} + {series})/({steps})"


def _formulas(family: str, mean: str, cv: float) -> dict[str, Any]:
    square = cv * cv
    match family:
        case "exponential":
            return {"rate": f"1/{mean}"}
        case "deterministic":
            return {"value": mean}
        case "erlang" | "gamma":
            shape = max(1, round(1 / square)) if family == "erlang" else 1 / square
            return {"shape": shape, "rate": f"{shape!r}/{mean}"}
        case "weibull":
            shape = _weibull_shape(square)
            return {"shape": shape, "scale": f"{mean}/{math.gamma(1 + 1 / shape)!r}"}
        case "rayleigh":
            return {"sigma": f"{mean}*{math.sqrt(2 / math.pi)!r}"}
        case "lognormal":
            return {"mu": f"log({mean}/{math.sqrt(1 + square)!r})", "sigma": math.sqrt(math.log1p(square))}
        case "inverse_gaussian":
            return {"mean": mean, "shape": f"{mean}/{square!r}"}
        case "lindley":
            return {"theta": f"4/({mean} - 1 + sqrt(({mean} - 1)^2 + 8*{mean}))"}
        case "uniform" if (half := math.sqrt(3 * square)) <= 1 + 1e-12:
            return {"low": f"{max(0.0, 1 - half)!r}*{mean}", "high": f"{1 + half!r}*{mean}"}
        case "empirical" if cv <= 1:
            return {"samples": (f"{1 - cv!r}*{mean}", f"{1 + cv!r}*{mean}")}
        case "hyperexponential" if cv >= 1:
            # Each of the two branches makes up half of the mean.
            rare = (1 - math.sqrt((square - 1) / (square + 1))) / 2
            shares = (1 - rare, rare)
            return {"probabilities": shares, "rates": tuple(f"{2 * p!r}/{mean}" for p in shares)}
    limit = {"uniform": "at most 0.577 times", "empirical": "at most"}.get(family, "at least")
    raise ModelError(f"The standard deviation of the {family} distribution is {limit} its mean.")


def _weibull_shape(cv_squared: float) -> float:
    """By bisection: the spread falls as the shape grows."""
    low, high = 0.05, 200.0
    for _ in range(60):
        shape = (low + high) / 2
        wide = math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) > math.log1p(cv_squared)
        low, high = (shape, high) if wide else (low, shape)
    return round(shape, 10)
