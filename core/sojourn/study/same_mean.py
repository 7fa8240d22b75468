"""A model whose activity has another distribution, of the same mean at every value of the parameters."""

import math
from dataclasses import replace

from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.families import FAMILIES
from sojourn.model.formula import Value
from sojourn.model.model import Activity, Model
from sojourn.model.numbers import Indexed

OTHER_FAMILIES = [family for family in FAMILIES if family != "empirical"]
FIXED_SPREAD = ("exponential", "deterministic", "rayleigh", "lindley")

_MEANS = {
    "exponential": "1/{rate}",
    "deterministic": "{value}",
    "erlang": "{shape}/{rate}",
    "gamma": "{shape}/{rate}",
    "rayleigh": f"{{sigma}}*{math.sqrt(math.pi / 2)!r}",
    "lognormal": "exp({mu} + {sigma}^2/2)",
    "uniform": "({low} + {high})/2",
    "inverse_gaussian": "{mean}",
    "lindley": "({theta} + 2)/({theta}*({theta} + 1))",
}
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_SHIFT = 10


def usual_cv(family: str) -> float | None:
    return None if family in FIXED_SPREAD else 2.0 if family == "hyperexponential" else 0.5


def with_same_mean(model: Model, activity: str, family: str, cv: float | None = None) -> tuple[str, Model]:
    """A label and the model. `cv` is the standard deviation over the mean, for a family that has a choice."""
    if activity not in model.activities:
        raise ModelError(f"There is no activity '{activity}'.{did_you_mean(activity, model.activities)}")
    if family not in OTHER_FAMILIES:
        hint = did_you_mean(family, OTHER_FAMILIES) or f" Choose from {', '.join(OTHER_FAMILIES)}."
        raise ModelError(f"'{family}' is not a distribution that a mean can set.{hint}")
    if cv is not None and family in FIXED_SPREAD:
        raise ModelError(f"The mean settles the spread of the {family} distribution, so it takes no CV.")
    Indexed(model)
    cv, old = usual_cv(family) if cv is None else cv, model.activities[activity]
    if cv is not None and not 0.01 <= cv <= 100:
        raise ModelError(f"The CV of the {family} distribution must be from 0.01 to 100, not {cv:g}.")
    if family == "erlang" and cv:
        cv = max(1, round(cv**-2)) ** -0.5
    new = Activity(family, _fields(family, f"({_mean(old)})", cv or 0.0), old.priority)
    label = f"{family_title(family)} {activity}" + (f" (CV {cv:.3g})" if cv else "")
    return label, replace(model, activities={**model.activities, activity: new})


def family_title(family: str) -> str:
    named = family in ("erlang", "weibull", "rayleigh", "lindley")
    return family.capitalize() if named else family.replace("_gaussian", " Gaussian")


def _mean(activity: Activity) -> str:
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


def _gamma_function(argument: str) -> str:
    """Formulas have no gamma function, but Stirling's series gives 14 digits ten steps further on."""
    z = f"({argument} + {_SHIFT})"
    series = " + ".join(f"({term!r})/{z}^{2 * order + 1}" for order, term in enumerate(_STIRLING))
    steps = "*".join(f"({argument} + {step})" for step in range(_SHIFT))
    return f"exp(({z} - 0.5)*log({z}) - {z} + {math.log(math.tau) / 2!r} + {series})/({steps})"


def _fields(family: str, mean: str, cv: float) -> dict[str, Value | tuple[Value, ...]]:
    square = cv * cv
    match family:
        case "exponential":
            return {"rate": f"1/{mean}"}
        case "deterministic":
            return {"value": mean}
        case "erlang" | "gamma":
            shape = round(1 / square) if family == "erlang" else 1 / square
            return {"shape": shape, "rate": f"{shape!r}/{mean}"}
        case "weibull":
            shape = _weibull_shape(square)
            return {"shape": shape, "scale": f"{mean}/{math.gamma(1 + 1 / shape)!r}"}
        case "rayleigh":
            return {"sigma": f"{mean}*{math.sqrt(2 / math.pi)!r}"}
        case "lognormal":
            return {"mu": f"log({mean}) - {math.log1p(square) / 2!r}", "sigma": math.sqrt(math.log1p(square))}
        case "inverse_gaussian":
            return {"mean": mean, "shape": f"{mean}/{square!r}"}
        case "lindley":
            return {"theta": f"4/({mean} - 1 + sqrt(({mean} - 1)^2 + 8*{mean}))"}
        case "uniform" if (half := math.sqrt(3 * square)) <= 1:
            return {"low": f"{1 - half!r}*{mean}", "high": f"{1 + half!r}*{mean}"}
        case "hyperexponential" if cv >= 1:
            # Each of the two branches makes up half of the mean.
            rare = (1 - math.sqrt((square - 1) / (square + 1))) / 2
            return {
                "probabilities": (1 - rare, rare),
                "rates": tuple(f"{2 * p!r}/{mean}" for p in (1 - rare, rare)),
            }
    limit = "at most 0.577" if family == "uniform" else "at least 1"
    raise ModelError(f"The CV of the {family} distribution is {limit}, not {cv:g}.")


def _weibull_shape(cv_squared: float) -> float:
    from scipy.optimize import brentq

    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - math.log1p(cv_squared)

    return round(float(brentq(excess, 0.05, 200, xtol=1e-14)), 12)
