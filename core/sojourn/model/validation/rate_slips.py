"""Rates that say something else than they seem to: `exp(0.01)`, and shares that add up to more than 1."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.errors import ModelError, Part
from sojourn.model.formula.expression import Call, Name, Node, Number, Product, Sum, Value, parse
from sojourn.model.formula.tidying import formula_text
from sojourn.model.model import Model, transition_name
from sojourn.model.validation.warning import ModelWarning

_RATE_NAME = re.compile(r"lambda|mu|λ|μ|.*rate", re.IGNORECASE)
_ROUNDING = 1e-9

RateAndChance = tuple[Value | None, Value | None]
"""A transition's rate and probability."""


class Split(NamedTuple):
    """One rate, and the shares of it by their place among the ways out of a state."""

    rate: str
    shares: dict[int, str]
    total: float


def _factors(value: Value | None) -> list[Node]:
    """Divisors come as reciprocals."""
    try:
        node = None if value is None else parse(value)
    except ModelError:
        node = None
    if isinstance(node, Product):
        return [
            part if sign == "*" else Product((("*", Number(1)), ("/", part))) for sign, part in node.parts
        ]
    return [node] if node else []


def _product(factors: list[Node]) -> str:
    return formula_text(factors[0] if len(factors) == 1 else Product(tuple(("*", part) for part in factors)))


def without_exp(rate: Value, parameters: Mapping[str, Any]) -> str | None:
    """The rate that was meant, if `exp(x)` in it looks like "exponential with rate x".

    Arrhenius's exp(-E/T) and Cox's lambda*exp(b*z) are formulas in earnest, and pass.
    """
    factors = _factors(rate) if "exp" in str(rate) else []
    for at, call in enumerate(factors):
        if isinstance(call, Call) and call.function == "exp" and not isinstance(x := call.arguments[0], Sum):
            looks_like_rate = isinstance(x, Number) or (isinstance(x, Name) and _RATE_NAME.match(x.name))
            if (looks_like_rate or len(factors) == 1) and number_of(formula_text(x), parameters) > 0:
                return _product([*factors[:at], x, *factors[at + 1 :]])
    return None


def exp_warnings(model: Model) -> Iterator[ModelWarning]:
    places: dict[Value, tuple[str, Part, str | int]] = {}
    for index, arrow in enumerate(model.transitions):
        if isinstance(arrow.rate, str) and arrow.rate not in places:
            places[arrow.rate] = transition_name(model, index), "transition", index
    for name, activity in model.activities.items():
        if activity.distribution == "exponential" and isinstance(rate := activity.fields.get("rate"), str):
            places.setdefault(rate, (f"Activity {name}", "activity", name))
    for factors in [_factors(rate) for rate in places]:
        for name in [factor.name for factor in factors if isinstance(factor, Name)]:
            if name in model.parameters and (len(factors) == 1 or _RATE_NAME.match(name)):
                places.setdefault(model.parameters[name], (f"Parameter {name}", "parameter", name))
    parameters = parameter_values(model)
    for value, (place, part, key) in places.items():
        if meant := without_exp(value, parameters):
            message = (
                f"{place}: {value} is the rate {number_of(value, parameters):.4g}, since exp means e to "
                "the power. "
                f"For an exponential time, write its rate alone: {meant}."
            )
            yield ModelWarning(message, part, key, rule="exp-rate", names=(str(value),))


def excessive_splits(timings: tuple[RateAndChance, ...], parameters: Mapping[str, Any]) -> Iterator[Split]:
    """Among the ways out of one state, each rate whose shares add up to more than 1.

    A whole total passes: identical units each split their own rate. So does the β-factor model, in which
    each unit has the share 1 − β, and β is common.
    """
    factors = [_factors(rate) + _factors(chance) if rate is not None else [] for rate, chance in timings]
    sharing: dict[Node, list[int]] = defaultdict(list)
    for at, (rate, _) in enumerate(timings):
        for part in dict.fromkeys(parts := _factors(rate)):
            if len(factors[at]) > 1 and (len(parts) == 1 or not isinstance(part, Number)):
                sharing[part].append(at)
    for group in dict.fromkeys(tuple(places) for places in sharing.values() if len(places) > 1):
        common = [
            part
            for part in _factors(timings[group[0]][0])
            if all(part in _factors(timings[at][0]) for at in group)
        ]
        rests = {at: [part for part in factors[at] if part not in common] for at in group}
        # In p*lambda1 and p*lambda2, the common factor is the share.
        shares = {
            at: _product(rest) for at, rest in rests.items() if rest and not _RATE_NAME.match(_product(rest))
        }
        shares = {at: share for at, share in shares.items() if 0 < number_of(share, parameters) < 1}
        total = math.fsum(number_of(share, parameters) for share in shares.values())
        once = math.fsum(number_of(share, parameters) for share in set(shares.values()))
        if total > 1 and min(abs(total - round(total)), abs(once - 1)) > _ROUNDING:
            yield Split(_product(common), shares, total)


def share_warnings(model: Model) -> Iterator[ModelWarning]:
    ways_out: dict[str, list[RateAndChance]] = defaultdict(list)
    for arrow in model.transitions:
        if arrow.probability is not None or isinstance(arrow.rate, str):
            ways_out[arrow.source].append((arrow.rate, arrow.probability))
    parameters = parameter_values(model)
    splits = cache(lambda timings: list(excessive_splits(timings, parameters)))
    for state, timings in ways_out.items():
        for rate, shares, total in splits(tuple(timings)) if len(timings) > 1 else ():
            message = (
                f"State {state}: the shares {' + '.join(shares.values())} of the rate {rate} add up to "
                f"{total:.6g}, which is more than 1."
            )
            yield ModelWarning(message, "state", state, rule="shares", names=(state, rate))
