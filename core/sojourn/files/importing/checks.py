"""Doubts about an imported model that its cells, one by one, do not raise."""

import math
import unicodedata
from collections import Counter
from collections.abc import Collection

from sojourn.files.sheets.units import rate_unit
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import Model


def doubts(model: Model, listed_states: Collection[str]) -> list[str]:
    """Notes, or `ModelError` for what can hardly be meant."""
    scaled = [
        f"Parameter {name} was not converted from {details.unit}: a parameter's unit is only a label."
        for name, details in model.details.items()
        if name in model.parameters and (unit := rate_unit(details.unit)) and unit.factor != 1
    ]
    return [*_near_twins(model, listed_states), *_step_probabilities(model), *scaled]


def _near_twins(model: Model, listed_states: Collection[str]) -> list[str]:
    """A slip of the shift key would quietly add a state."""
    seen: dict[str, str] = {}
    notes = []
    passed_through = {t.source for t in model.transitions} & {t.target for t in model.transitions}
    for name in model.state_index:
        plain = unicodedata.normalize("NFKC", name).casefold().replace(" ", "").rstrip(".")
        twin = seen.setdefault(plain, name)
        if twin != name and not (twin in listed_states and name in listed_states):
            if not {twin, name} <= passed_through:
                raise ModelError(
                    f"The states '{twin}' and '{name}' differ only in letter case, spaces, a full stop "
                    "or the form of a letter. "
                    "Spell them alike, or list both under the headings state and kind."
                )
            notes.append(f"'{twin}' and '{name}' were read as two states.")
    return notes


def _step_probabilities(model: Model) -> list[str]:
    parameters, totals = parameter_values(model), dict[str, float]()
    rates = {rate: float(number_of(rate or 0, parameters)) for rate in {t.rate for t in model.transitions}}
    for transition in model.transitions:
        totals[transition.source] = totals.get(transition.source, 0) + rates[transition.rate]
    branching = max(Counter(t.source for t in model.transitions).values(), default=0) > 1
    if branching and all(math.isclose(total, 1, abs_tol=0.011) for total in totals.values()):
        return [
            "The rates out of every state add up to 1, as probabilities per step would. They were read as "
            "rates per unit of time, which is wrong for such probabilities."
        ]
    return []
