"""The format number of a file: the oldest that can hold the model, so that older copies open it."""

from collections.abc import Iterator, Mapping
from typing import Any

from sojourn.model.distributions.families import FAMILIES
from sojourn.model.formula.tokens import tokens_of
from sojourn.model.keys import fields_of
from sojourn.model.model import STANDARD_MEASURES, Activity, Model, formulas_in

FORMAT = 2

# What format 1 knows besides its keys. These lists are frozen with it.
_FAMILIES_1 = """exponential deterministic erlang gamma weibull rayleigh lognormal uniform
    inverse_gaussian lindley hyperexponential empirical"""
_FUNCTIONS_2 = {
    "gamma",
    "erfc",
    "expint",
    "reliability",
    "unreliability",
    "life",
    "first",
    "at",
    "average",
    "discounted",
    "mean",
}
_STUDY_KEYS_1 = """kind curve measure goal vary series target alternatives samples seed to parameters
    parameter from log points values label activity distribution cv model"""
_STUDY_WORDS_1 = {
    "kind": ("sweep", "map", "sensitivity", "optimum", "comparison", "uncertainty", "time"),
    "curve": ("reliability", "availability", "unavailability", "states", "cumulative"),
}


def format_needed(model: Model) -> int:
    new_names = set(STANDARD_MEASURES).difference(model.parameters, model.measures)
    families = {activity.distribution for activity in model.activities.values()}
    new_families = FAMILIES.keys() - _FAMILIES_1.split()
    newer = (
        isinstance(model.initial, Mapping)
        or not families.isdisjoint(new_families)
        or any(_is_new_formula(formula, new_names) for formula in formulas_in(model))
        or any(_is_new_study(study, new_names | new_families) for study in model.studies.values())
    )
    return max(2 if newer else 1, *_formats_of_keys([model]))


def _formats_of_keys(records: Any) -> Iterator[int]:
    """The records are of one type."""
    yield 1
    for field in fields_of(type(records[0])).values() if records else ():
        if field.key.since > 1:
            yield from (field.key.since for r in records if getattr(r, field.attribute) != field.default)
        elif field.key.noun and not isinstance(records[0], Activity):
            for content in (getattr(record, field.attribute) for record in records):
                if isinstance(content, Mapping | tuple):
                    yield from _formats_of_keys(
                        [*content.values()] if isinstance(content, Mapping) else content
                    )


def _is_new_formula(formula: str, new_names: set[str]) -> bool:
    tokens = list(tokens_of(formula))
    return any(
        token.kind in _FUNCTIONS_2 or token.text in (_FUNCTIONS_2 if following.kind == "(" else new_names)
        for token, following in zip(tokens, tokens[1:], strict=False)  # noqa: RUF007
        if token.kind not in ("time", "count")
    )


def _is_new_study(data: Any, new_words: set[str]) -> bool:
    if isinstance(data, list | tuple):
        return any(_is_new_study(item, new_words) for item in data)
    return isinstance(data, Mapping) and any(
        key not in _STUDY_KEYS_1.split()
        or value not in _STUDY_WORDS_1.get(key, [value])
        or (key in ("measure", "distribution") and str(value) in new_words)
        or (key == "model" and isinstance(value, Mapping) and value.get("format") == 2)
        or (key not in ("model", "parameters") and _is_new_study(value, new_words))
        for key, value in data.items()
    )
