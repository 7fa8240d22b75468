"""From shares of time, counts and the answers to questions, to the model's measures."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sojourn.model.formula.expression import (
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Term,
    Value,
    evaluate,
    parse,
)
from sojourn.model.model import BUILT_IN_MEASURES, STANDARD_MEASURES, Model
from sojourn.model.validation.formulas import evaluation_order
from sojourn.model.validation.questions import leaves_behind
from sojourn.solver.net_building import FAILURES, OUTAGES
from sojourn.solver.quantities import Known, QuantityKey

OF_THE_LIFETIME = ("mtsf", "ttf_deviation")
OF_THE_FREQUENCIES = tuple(name for name in STANDARD_MEASURES if name not in OF_THE_LIFETIME)
_UNAVAILABLE = Term("built-in", "unavailability")


class Measures:
    """Some measures of a model, and what the solver must find for them.

    `inputs` are the built-in measures and terms that they use outside any question. `used` has those
    within questions too.
    """

    def __init__(self, model: Model, names: Iterable[str]) -> None:
        self.model, self.names = model, list(names)
        whole = Sum(tuple(("+", Name(name)) for name in self.names))
        behind = leaves_behind(model, whole)
        self.used = self.inputs = self._keys(behind)
        if any(map(is_question, self.used)):
            self.inputs = self._keys(leaves_behind(model, whole, nested=False))
        # A standard measure that is asked for is found even where the model has one of its name.
        self.used = [*self.used, *(n for n in self.names if n in OF_THE_FREQUENCIES and n not in self.used)]
        named = {leaf.name for leaf in behind if isinstance(leaf, Name)}
        self.formulas = {name: value for name, value in model.measures.items() if name in named}
        self._order = evaluation_order(self.formulas)
        self.questions = [key for key in self.inputs if isinstance(key, Term) and is_question(key)]
        self.streams = [key for key in self.inputs if key not in OF_THE_LIFETIME and not is_question(key)]
        """The inputs that are made of shares of time and counts."""

    def _keys(self, used: list[Name | Term]) -> list[QuantityKey]:
        keys: list[QuantityKey] = [leaf if isinstance(leaf, Term) else leaf.name for leaf in used]
        return [
            key
            for key in keys
            if key not in self.model.measures and (key not in self.model.parameters or key in self.names)
        ]

    def evaluate(self, parameters: Mapping[str, Any], known: Known) -> dict[str, Any]:
        """By name. What needs more than is `known` is NaN."""
        with np.errstate(all="ignore"):
            known = {**known, **standard_measures(known)}
            scope = self._scope(parameters, known)
        return {name: (scope if name in self.formulas else known).get(name, np.nan) for name in self.names}

    def evaluate_formula(self, node: Node, parameters: Mapping[str, Any], known: Known) -> Any:
        with np.errstate(all="ignore"):
            scope = self._scope(parameters, {**known, **standard_measures(known)})
            return evaluate(_without_one_minus(node), scope)

    def _scope(self, parameters: Mapping[str, Any], known: Known) -> dict[Any, Any]:
        scope = _Scope({**known, **parameters, _UNAVAILABLE: known.get("unavailability", np.nan)})
        for name in self._order:
            scope[name] = evaluate(_prepared(self.formulas[name]), scope)
        return scope

    def degree(self, node: Node) -> float:
        """In shares of time and counts: 0 for a constant, 1 for a rate that accumulates, more for a ratio."""
        if isinstance(node, Name) and node.name in self.formulas:
            return self.degree(parse(self.formulas[node.name]))
        if isinstance(node, Name):
            linear = node.name in (*BUILT_IN_MEASURES, "failure_frequency")
            return 0 if node.name in self.model.parameters or node.name not in self.streams else 2 - linear
        if isinstance(node, Sum):
            return max(self.degree(part) for _, part in node.parts)
        if isinstance(node, Product):
            return sum(self.degree(part) * (1 if sign == "*" else 2) for sign, part in node.parts)
        if isinstance(node, Power | Call):
            return 2 * max(
                map(self.degree, node.arguments if isinstance(node, Call) else (node.base, node.exponent))
            )
        return node in self.streams


class _Scope(dict[Any, Any]):
    def __missing__(self, key: Any) -> float:
        return np.float64("nan")


def is_question(key: QuantityKey) -> bool:
    """Whether the term asks about a time, a present value or the first failure."""
    return isinstance(key, Term) and (bool(key.arguments) or key.function == "first")


def standard_measures(known: Known) -> dict[QuantityKey, Any]:
    """Those that follow from the frequencies, if these are known."""
    if (failures := known.get(Term("count", FAILURES))) is None:
        return {}
    outages = known[Term("count", OUTAGES)]
    return {
        "failure_frequency": failures,
        "mtbf": np.divide(1, failures),
        "mean_up_time": np.divide(known["availability"], outages),
        "mean_down_time": np.divide(known["unavailability"], outages),
    }


@lru_cache(maxsize=1000)
def _prepared(value: Value) -> Node:
    return _without_one_minus(parse(value))


def _without_one_minus(node: Node) -> Node:
    """Replace `1 - share` by the complementary share, which is known to full precision however small."""
    if isinstance(node, Power):
        return Power(_without_one_minus(node.base), _without_one_minus(node.exponent))
    if isinstance(node, Call):
        return replace(node, arguments=tuple(map(_without_one_minus, node.arguments)))
    if not isinstance(node, Sum | Product):
        return node
    parts = [(sign, _without_one_minus(part)) for sign, part in node.parts]
    for index, (sign, part) in enumerate(parts if isinstance(node, Sum) else ()):
        one = "-" if sign == "+" else "+", Number(1.0)
        if one in parts and (complement := _complement(part)):
            parts[index] = one[0], complement
            parts.remove(one)
            break
    return replace(node, parts=tuple(parts))


def _complement(node: Node) -> Node | None:
    if node == Name("availability"):
        return _UNAVAILABLE
    other = complement_of(node) if isinstance(node, Term) else None
    return other if isinstance(other, Term) else None


def complement_of(key: QuantityKey) -> QuantityKey | None:
    """The key of one minus this chance, which the solver gives with all its digits."""
    if isinstance(key, Term):
        other = {"time": "outside", "reliability": "unreliability"}.get(key.function)
        return replace(key, function=other) if other else None
    return "unavailability" if key == "availability" else None
