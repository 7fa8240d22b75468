"""From shares of time and counts to the model's measures."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sojourn.model.compiled import Floats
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
    leaves,
    parse,
)
from sojourn.model.model import AVAILABLE_KINDS, BUILT_IN_MEASURES, Model
from sojourn.model.validation.structure import evaluation_order

Key = str | Term

_UNAVAILABLE = Term("built-in", "unavailability")


class Terms:
    """The quantities that a model's measures are made of, apart from parameters and the MTSF."""

    def __init__(self, model: Model) -> None:
        used = {leaf: None for value in model.measures.values() for leaf in leaves(parse(value))}
        self.tags = [leaf.subject for leaf in used if isinstance(leaf, Term) and leaf.function == "count"]
        subjects = [leaf.subject for leaf in used if isinstance(leaf, Term) and leaf.function == "time"]
        row = {subject: number + 1 for number, subject in enumerate(subjects)}
        inside = np.zeros((len(subjects) + 1, len(model.states)), bool)
        for index, state in enumerate(model.states):
            inside[0, index] = state.kind in AVAILABLE_KINDS
            for subject in (state.id, *state.tags):
                if subject in row:
                    inside[row[subject], index] = True
        self._members = np.vstack([inside, ~inside])
        self.keys: list[Key] = [
            "availability",
            *(Term("time", subject) for subject in subjects),
            "unavailability",
            *(Term("outside", subject) for subject in subjects),
            *(Term("count", tag) for tag in self.tags),
        ]
        self.shares = len(self._members)
        """The first so many keys are shares of time."""

    def reduce(self, values: Floats) -> Floats:
        """From rows for the states and then the counted tags, to a row for each key."""
        states = self._members.shape[1]
        shares = self._members @ values[:states]
        # Dividing by the total makes a share of all states exactly 1, and none larger.
        half = self.shares // 2
        total = np.tile(shares[:half] + shares[half:], (2, 1))
        return np.vstack([shares / np.where(total == 0, 1, total), values[states:]])

    def moved(self, values: Floats, key: int, value: Any) -> Floats:
        """`values` with one key changed; a share's complement follows."""
        values = values.copy()
        values[key] = value
        if key < self.shares:
            values[key] = np.minimum(value, 1)
            values[(key + self.shares // 2) % self.shares] = 1 - values[key]
        return values


def evaluate_measures(
    model: Model, parameters: Mapping[str, Any], found: Mapping[Key, Any]
) -> dict[str, Any]:
    """The model's own measures. `found` holds the built-in measures and the terms."""
    scope: dict[Any, Any] = {**found, **parameters, _UNAVAILABLE: found["unavailability"]}
    with np.errstate(all="ignore"):
        for name in evaluation_order(model.measures):
            scope[name] = evaluate(_prepared(model.measures[name]), scope)
    return {name: scope[name] for name in model.measures}


def all_measures(model: Model, parameters: Mapping[str, Any], found: Mapping[Key, Any]) -> dict[str, Any]:
    """The built-in measures, then the model's own."""
    own = evaluate_measures(model, parameters, found)
    return {name: found[name] for name in BUILT_IN_MEASURES} | own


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
    return Term("outside", node.subject) if isinstance(node, Term) and node.function == "time" else None
