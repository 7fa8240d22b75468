"""How well the parameters are known: the model's "uncertainty" object, checked and sampled.

    "lambda": {"low": 0.005, "high": "2*lambda"},
    "shape": {"distribution": "lognormal", "mu": "log(shape)", "sigma": 0.15,
              "correlations": [{"parameter": "scale", "coefficient": -0.2}]}

An entry gives one parameter's distribution; without a name it is uniform, which makes a range.
Formulas in it use the parameters' own values. A coefficient is the correlation of the two
parameters' normal scores (a Gaussian copula), and stands under either of them, once.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from sojourn.model.compiled import Floats, number_of, parameter_values
from sojourn.model.errors import Diagnostic, ModelError, did_you_mean
from sojourn.model.model import Model
from sojourn.model.spreads import SPREADS
from sojourn.model.validation.structure import formula_faults

SpreadEntry = Mapping[str, Any]

_ROUNDING = 1e-9


def uncertain_parameters(model: Model) -> list[str]:
    """The parameters that carry an uncertainty, in the model's order."""
    return [name for name in model.parameters if name in model.uncertainty]


def uncertainty_errors(model: Model) -> list[Diagnostic]:
    """What stands in the way of sampling. The model itself can be solved regardless."""
    values = parameter_values(model) if model.uncertainty else {}
    errors = [
        Diagnostic(f"Uncertainty of {name}: {fault}", "parameter", name)
        for name in model.uncertainty
        for fault in entry_faults(model, name, values)
    ]
    if model.uncertainty and not errors and np.linalg.eigvalsh(_correlation_matrix(model))[0] < -_ROUNDING:
        return [Diagnostic("The correlations of the uncertain parameters contradict one another.")]
    return errors


def sample_parameters(model: Model, count: int, seed: int) -> dict[str, Floats]:
    """Independent draws of all the uncertain parameters together, or `ModelError`."""
    if errors := uncertainty_errors(model):
        raise ModelError(errors)
    names = uncertain_parameters(model)
    # Unlike Cholesky's, this root exists for a correlation of 1 too.
    weights, axes = np.linalg.eigh(_correlation_matrix(model))
    root = axes * np.sqrt(np.maximum(weights, 0)) @ axes.T
    scores = np.random.default_rng(seed).standard_normal((count, len(names))) @ root
    return {name: values_at(model, name, scores[:, place]) for place, name in enumerate(names)}


def values_at(model: Model, name: str, scores: Floats) -> Floats:
    """The quantiles of a sound entry at standard normal scores: ±1.96 gives its 95% interval."""
    entry, values = model.uncertainty[name], parameter_values(model)
    spread = SPREADS[family_of(entry)]
    with np.errstate(all="ignore"):
        return np.asarray(spread.value_at(scores, *(number_of(entry[f], values) for f in spread.fields)))


def family_of(entry: SpreadEntry) -> str:
    return str(entry.get("distribution", "uniform"))


def links_of(entry: SpreadEntry) -> list[tuple[str, Any]]:
    """The well-formed correlations of an entry, as the other parameter and the coefficient."""
    links = entry.get("correlations", ())
    return [
        (link["parameter"], link["coefficient"])
        for link in (links if isinstance(links, list | tuple) else ())
        if isinstance(link, dict)
        and link.keys() == {"parameter", "coefficient"}
        and isinstance(link["parameter"], str)
    ]


def _correlation_matrix(model: Model) -> Floats:
    places = {name: place for place, name in enumerate(uncertain_parameters(model))}
    matrix, values = np.eye(len(places)), parameter_values(model)
    for name, place in places.items():
        for other, coefficient in links_of(model.uncertainty[name]):
            matrix[place, places[other]] = matrix[places[other], place] = number_of(coefficient, values)
    return matrix


def entry_faults(model: Model, name: str, values: Mapping[str, Any]) -> Iterator[str]:
    entry = model.uncertainty[name]
    if name not in model.parameters:
        yield f"there is no such parameter.{did_you_mean(name, model.parameters)}"
    elif (family := family_of(entry)) not in SPREADS:
        yield f"'{family[:40]}' is not one of {', '.join(SPREADS)}.{did_you_mean(family, SPREADS)}"
    else:
        yield from _field_faults(entry, values)
        yield from _correlation_faults(model, name, values)


def _value_faults(field: str, value: Any, values: Mapping[str, Any]) -> list[str]:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return [f"'{field}' must be a number or a formula."]
    return [f"{field} {fault}" for fault in formula_faults(value, values)]


def _field_faults(entry: SpreadEntry, values: Mapping[str, Any]) -> Iterator[str]:
    family = family_of(entry)
    wanted = SPREADS[family].fields
    known = ["distribution", *wanted, "correlations"]
    for field in entry:
        if field not in known:
            hint = did_you_mean(field, known) or f" Its fields are {', '.join(wanted)}."
            yield f"the {family} distribution has no field '{field}'.{hint}"
    numbers = {}
    for field, domain in wanted.items():
        if field not in entry:
            yield f"the {family} distribution needs '{field}'."
        elif faults := _value_faults(field, entry[field], values):
            yield from faults
        elif domain.holds(number := number_of(entry[field], values)):
            numbers[field] = number
        else:
            yield f"{field} is {number:.10g}, but must be {domain.wording}.".replace("is nan", "is undefined")
    for (first, low), (second, high) in pairwise(numbers.items() if "low" in wanted else ()):
        if low > high:
            yield f"{first} ({low:.10g}) must not be above {second} ({high:.10g})."


def _correlation_faults(model: Model, name: str, values: Mapping[str, Any]) -> Iterator[str]:
    entry = model.uncertainty[name]
    given, links = entry.get("correlations", ()), links_of(entry)
    if not isinstance(given, list | tuple) or len(links) < len(given):
        yield """'correlations' must be a list like [{"parameter": "scale", "coefficient": -0.2}]."""
    seen = set()
    for other, coefficient in links:
        if other == name or other not in model.uncertainty:
            yield f"it is correlated with '{other}', which is not another uncertain parameter."
        elif other in seen or (other < name and name in dict(links_of(model.uncertainty[other]))):
            yield f"its correlation with {other} is given twice. Keep one."
        elif faults := _value_faults("coefficient", coefficient, values):
            yield from faults
        elif not abs(number_of(coefficient, values)) <= 1:
            yield f"its correlation with {other} must be between -1 and 1."
        seen.add(other)
