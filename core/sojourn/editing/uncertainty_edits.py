"""Giving a parameter an uncertainty, changing it, and saying it in a few words."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from sojourn.model.compiled import parameter_values
from sojourn.model.formula.expression import Value
from sojourn.model.model import Model
from sojourn.model.spreads import SCORE_95, SPREADS
from sojourn.model.uncertainty import SpreadEntry, entry_faults, family_of, links_of, values_at


def with_uncertainty(
    model: Model, name: str, entry: SpreadEntry | None, correlations: Mapping[str, Value] | None = None
) -> Model:
    """Replace a parameter's entry, or remove it, along with every correlation that involves it."""
    entries = {
        other: _linked(spread, [link for link in links_of(spread) if link[0] != name])
        if name in dict(links_of(spread))
        else spread
        for other, spread in model.uncertainty.items()
    }
    if entry is None:
        entries.pop(name, None)
    else:
        entries[name] = _linked(entry, list((correlations or {}).items()))
    return replace(model, uncertainty=entries)


def _linked(entry: SpreadEntry, links: list[tuple[str, Value]]) -> dict[str, Any]:
    fields = {field: value for field, value in entry.items() if field != "correlations"}
    listed = [{"parameter": other, "coefficient": coefficient} for other, coefficient in links]
    return fields | ({"correlations": listed} if listed else {})


def correlations_of(model: Model, name: str) -> dict[str, Value]:
    """A parameter's coefficients by the other parameter, under whichever of the two they stand."""
    theirs = {other: dict(links_of(entry)) for other, entry in model.uncertainty.items()}
    return {other: links[name] for other, links in theirs.items() if name in links} | theirs.get(name, {})


def summary(model: Model, name: str) -> str:
    """For a table cell: a bounded distribution's ends, or else its 95% interval."""
    if name not in model.uncertainty:
        return ""
    if any(entry_faults(model, name, parameter_values(model))):
        return "faulty"
    bounded = "low" in SPREADS[family_of(model.uncertainty[name])].fields
    low, high = values_at(model, name, np.array([-1, 1]) * (math.inf if bounded else SCORE_95))
    return f"{low:.4g} to {high:.4g}{'' if bounded else ' (95%)'}"


def suggested_entry(model: Model, name: str, family: str) -> dict[str, Value]:
    """A start for editing: about ±20% around the parameter, written to follow its value."""
    value = float(parameter_values(model)[name])
    low, high = f"0.8*{name}", f"1.2*{name}"
    if not value > 0:
        low, high = (high, low) if value < 0 else (name, f"{name} + 1")
    fields: dict[str, Value] = {
        "low": low,
        "mode": name,
        "high": high,
        "mean": name,
        "mu": f"log({name})",
        "sigma": f"0.1*abs({name})" if family == "normal" and value else 0.1,
        "shape": 100,
        "rate": f"100/{name}",
        "a": f"50*{name}",
        "b": f"50*(1 - {name})",
    }
    return {"distribution": family} | {field: fields[field] for field in SPREADS[family].fields}
