"""Transitions that are never taken, because a rate or a probability is 0."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.formula.expression import names_in
from sojourn.model.model import Model, field_values


def shut_transitions(model: Model, parameters: Mapping[str, Any]) -> set[int]:
    """Those that are never taken at these values of the parameters."""
    shut = set()
    for index, transition in enumerate(model.transitions):
        speeds = dict(model.states[model.state_index[transition.source]].speed)
        values = [transition.rate, transition.probability, speeds.get(transition.activity or "")]
        activity = model.activities.get(transition.activity or "")
        if activity and activity.is_exponential:
            values += [rate for _, rate in field_values(activity)]
        if any(value is not None and number_of(value, parameters) == 0 for value in values):
            shut.add(index)
    return shut


def always_shut(model: Model) -> set[int]:
    """Those that stay shut when the parameters move, as with a rate typed as 0."""
    now, random = parameter_values(model), np.random.default_rng(0)
    free = [name for name, value in model.parameters.items() if not names_in(value)]
    moved = parameter_values(model, {name: now[name] * 1.01 + random.uniform(0.01, 0.02) for name in free})
    return shut_transitions(model, now) & shut_transitions(model, moved)
