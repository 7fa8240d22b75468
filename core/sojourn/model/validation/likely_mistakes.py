"""Models that are legal but almost surely not meant. `editing.remedies` holds the cure for each."""

from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any

from sojourn.model import limits
from sojourn.model.model import Model, all_measure_names
from sojourn.model.validation.rate_slips import exp_warnings, share_warnings
from sojourn.model.validation.tag_slips import tag_warnings
from sojourn.model.validation.twin_clocks import twin_warnings
from sojourn.model.validation.warning import ModelWarning, undismissed


def likely_mistakes(model: Model) -> list[ModelWarning]:
    """Those that are not dismissed. It works on faulty models too."""
    rules = (twin_warnings, exp_warnings, share_warnings, tag_warnings, _nothing_fails, _stale_studies)
    warnings = undismissed(model, chain.from_iterable(rule(model) for rule in rules))
    return list(islice(warnings, limits.REPORTED_MISTAKES))


def _nothing_fails(model: Model) -> Iterator[ModelWarning]:
    kinds = chain((state.kind for state in model.states), *(phase.kinds.values() for phase in model.phases))
    if model.transitions and "failed" not in kinds:
        yield ModelWarning(
            "No state is failed, so the system never fails: its MTSF is infinite.", rule="nothing-fails"
        )


def _stale_studies(model: Model) -> Iterator[ModelWarning]:
    known = {"measure": all_measure_names(model), "parameter": model.parameters, "activity": model.activities}
    for name, study in model.studies.items():
        for kind, used in dict.fromkeys(_names_in_study(study)):
            if used not in known[kind]:
                message = f"The study '{name}' uses the {kind} '{used}', which the model does not have."
                yield ModelWarning(message, rule="stale-study", names=(name, used))


def _names_in_study(data: Any) -> Iterator[tuple[str, str]]:
    if isinstance(data, list | tuple):
        yield from chain.from_iterable(map(_names_in_study, data))
    # An alternative that brings a model of its own speaks of that one.
    elif isinstance(data, Mapping) and "model" not in data:
        for key, item in data.items():
            if key in ("measure", "parameter", "activity") and isinstance(item, str):
                yield key, item
            elif key == "parameters" and isinstance(item, Mapping):
                yield from (("parameter", name) for name in item)
            else:
                yield from _names_in_study(item)
