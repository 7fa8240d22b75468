"""Putting a fit into a model: its estimates become parameters that carry their uncertainty."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from scipy import special

from sojourn.editing.definitions import remove_definition, unused_name
from sojourn.editing.edits import change_transitions
from sojourn.editing.uncertainty_edits import with_uncertainty
from sojourn.model.distributions.domains import ANY
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.distributions.likelihood import scalars
from sojourn.model.distributions.moments import family_title
from sojourn.model.formula.expression import Value, is_name, names_in
from sojourn.model.model import Activity, Details, Model, field_values, formulas_in
from sojourn.model.spreads import SCORE_95
from sojourn.study.fitting.fit import Fit

_DIGITS = 8
_SUFFIXES = {"probabilities[0]": "p", "rates[0]": "rate1", "rates[1]": "rate2"}


class Applied(NamedTuple):
    """The new model, and what changed in a few sentences."""

    model: Model
    account: str


def fit_applied(model: Model, fit: Fit, target: str | int) -> Applied:
    """`target` is an activity's name or a transition's index."""
    if isinstance(target, int):
        clock = model.transitions[target].activity
        if clock is None and fit.distribution == "exponential" and "delay" not in fit.fields:
            return _to_rate(model, fit, target)
        if clock is None:
            return _to_new_activity(model, fit, target)
        target = clock
    return _to_activity(model, fit, target)


def with_source_noted(model: Model, fit: Fit, target: str | int, source: str) -> Model:
    """A line in the description, which opens the report. It replaces that of the target's earlier fit."""
    arrow = model.transitions[target] if isinstance(target, int) else None
    if arrow and arrow.activity is None:
        lead = f"The rate from {arrow.source} to {arrow.target} was fitted to "
    else:
        lead = f"Activity {arrow.activity if arrow else target} was fitted to "
    lines = [line for line in model.description.splitlines() if not line.startswith(lead)]
    line = f"{lead}{source}: {family_title(fit.distribution)}, with mean {fit.mean:.5g}."
    return replace(model, description="\n".join([*lines, line]))


def _to_rate(model: Model, fit: Fit, index: int) -> Applied:
    transition = model.transitions[index]
    stem = f"rate_{transition.source}_{transition.target}"
    name = _named_parameter(model, transition.rate) or unused_name(model, stem if is_name(stem) else "rate1")
    fitted = _with_estimates(change_transitions(model, [index], rate=name), fit, {"rate": name})
    shared = [f"{name} is used elsewhere too."] if _uses(fitted).count(name) > 1 else []
    return Applied(fitted, " ".join([f"The rate becomes {name} = {fit.fields['rate']:.5g}.", *shared]))


def _to_new_activity(model: Model, fit: Fit, index: int) -> Applied:
    arrow = model.transitions[index]
    stem = f"time_{arrow.source}_{arrow.target}"
    clock = unused_name(model, stem if is_name(stem) else "time1")
    # Arrows that share a rate out by probabilities are the branches of one event.
    branches = [
        at
        for at, other in enumerate(model.transitions)
        if at == index
        or (
            (other.source, other.rate, other.activity) == (arrow.source, arrow.rate, None)
            and None not in (arrow.probability, other.probability)
        )
    ]
    fitted, account = _to_activity(change_transitions(model, branches, rate=None, activity=clock), fit, clock)
    arrows = (
        "This arrow" if len(branches) == 1 else f"Each of the {len(branches)} arrows that share this rate"
    )
    return Applied(fitted, f"{arrows} gets a new activity instead of a constant rate. {account}")


def _to_activity(model: Model, fit: Fit, clock: str) -> Applied:
    old = model.activities.get(clock, Activity("", {}))
    same = {**(scalars(old.fields) if old.distribution == fit.distribution else {}), "delay": old.delay}
    kept = {
        f: name
        for f, value in same.items()
        if (name := _named_parameter(model, value)) and (f != "delay" or f in fit.fields)
    }
    stem = f"{clock}_" if is_name(clock) else "fit_"
    former = dict.fromkeys(
        name for _, value in (*field_values(old), ("", old.delay or 0)) for name in names_in(value)
    )
    bare = replace(
        model, activities={**model.activities, clock: Activity("", {}, initial_age=old.initial_age)}
    )
    # What an earlier fit made for this activity alone goes with it.
    for name in former:
        if name.startswith(stem) and name not in kept.values() and not _is_needed(bare, name):
            bare = remove_definition(bare, name)
    names: dict[str, str] = {}
    estimated = fit.intervals or [field for field in fit.fields if field != "samples"]
    for field in dict.fromkeys([*estimated, *fit.fields.keys() & {"delay"}]):
        reusable = field in kept and kept[field] not in names.values()
        names[field] = kept[field] if reusable else unused_name(bare, stem + _SUFFIXES.get(field, field))
    activity = old._replace(
        distribution=fit.distribution, fields=_fields(fit, names), delay=names.get("delay")
    )
    fitted = _with_estimates(replace(bare, activities={**bare.activities, clock: activity}), fit, names)
    values = ", ".join(f"{name} = {fitted.parameters[name]:.5g}" for name in names.values())
    uses = _uses(fitted)
    sentences = [
        f"Activity {clock} becomes {fit.distribution}{f', with {values}' if values else ''}.",
        *["It no longer has a delay."] * bool(old.delay and not activity.delay),
        *(f"{name} is used elsewhere too." for name in names.values() if name in _uses(bare)),
        *(f"{name} is no longer used." for name in former if name in fitted.parameters and name not in uses),
    ]
    return Applied(fitted, " ".join(sentences))


def _fields(fit: Fit, names: Mapping[str, str]) -> dict[str, Any]:
    if fit.distribution != "hyperexponential":
        return {field: names.get(field, value) for field, value in fit.fields.items() if field != "delay"}
    share = names["probabilities[0]"]
    return {"probabilities": (share, f"1 - {share}"), "rates": (names["rates[0]"], names["rates[1]"])}


def _with_estimates(model: Model, fit: Fit, names: Mapping[str, str]) -> Model:
    estimates = scalars(fit.fields)
    values = {name: _rounded(estimates[field]) for field, name in names.items()}
    details = dict(model.details)
    for name, value in values.items():
        if (ends := details.get(name, Details()).range) and not min(ends) <= value <= max(ends):
            details[name] = details[name]._replace(range=_slider(value))
    model = replace(model, parameters={**model.parameters, **values}, details=details)
    for field, name in names.items():
        # Each pair is entered once, with the later of the two.
        links = {
            names[first]: round(link, 12 if abs(link) > 0.999 else 6)
            for (first, second), link in fit.correlations.items()
            if second == field
        }
        entry = _spread(fit, field, name) if field in fit.intervals else None
        model = with_uncertainty(model, name, entry, links)
    return model


def _spread(fit: Fit, field: str, name: str) -> dict[str, Value]:
    """The distribution behind the confidence interval, written to follow the parameter's value."""
    value, (low, high) = scalars(fit.fields)[field], fit.intervals[field]
    if field == "delay":
        # It lies between 0 and the first end, which no distribution with a tail would respect.
        ends = {"low": f"{low / value:.6g}*{name}", "high": f"{high / value:.6g}*{name}"}
        return {"distribution": "triangular", "mode": name, **ends}
    if FAMILIES[fit.distribution].fields.get(field) is ANY:
        return {"distribution": "normal", "mean": name, "sigma": _rounded((high - low) / (2 * SCORE_95))}
    if field.startswith("probabilities"):
        # The logit of a beta variable has a variance of about 1/a + 1/b.
        variance = ((special.logit(value) - special.logit(low)) / SCORE_95) ** 2
        weight = f"{1 / (variance * value * (1 - value)):.6g}"
        return {"distribution": "beta", "a": f"{weight}*{name}", "b": f"{weight}*(1 - {name})"}
    return {
        "distribution": "lognormal",
        "mu": f"log({name})",
        "sigma": _rounded(math.log(high / value) / SCORE_95),
    }


def _slider(value: float) -> tuple[float, float] | None:
    low, high = sorted(float(f"{end:.2g}") for end in (value / 3, value * 3))
    return (low, high) if low < high else None


def _rounded(number: float) -> float:
    return float(f"{number:.{_DIGITS}g}")


def _named_parameter(model: Model, value: Value | None) -> str | None:
    """The parameter that the value merely names, unless that one follows from others."""
    name = value.strip() if isinstance(value, str) else ""
    return name if name in model.parameters and not names_in(model.parameters[name]) else None


def _uses(model: Model) -> list[str]:
    """A name comes once for each arrow that uses it, and once for each other formula."""
    arrows = [value for t in model.transitions for value in (t.rate, t.probability) if value is not None]
    return [
        name for value in (*arrows, *formulas_in(replace(model, transitions=()))) for name in names_in(value)
    ]


def _is_needed(model: Model, name: str) -> bool:
    return name in _uses(model) or json.dumps(name) in json.dumps(dict(model.studies))
