"""Fitted distributions as JSON, a table and text."""

import math
from typing import Any

from sojourn.model.distributions.likelihood import scalars
from sojourn.present.table import Cell, Table, number_text, table_text
from sojourn.study.fitting.fit import Fit, Fits


def fits_data(found: Fits) -> dict[str, Any]:
    """An entry holds its fields as an activity does, so the mean is `mean_time`: `mean` is a field."""
    fits = [
        {"distribution": fit.distribution, **fit.fields, "aic": fit.aic, "log_likelihood": fit.log_likelihood}
        | {"mean_time": fit.mean, "intervals": fit.intervals}
        | {
            "correlations": [
                {"fields": pair, "coefficient": value} for pair, value in fit.correlations.items()
            ]
        }
        for fit in found.fits
    ]
    return {
        "fits": fits,
        "ended": found.ended,
        "censored": found.censored,
        "unit": found.unit or None,
        "notes": found.notes,
    }


def fits_table(found: Fits) -> Table:
    """A row for each estimate."""
    rows: list[list[Cell]] = [
        [
            fit.distribution,
            name,
            value,
            *fit.intervals.get(name, (None, None)),
            fit.mean,
            fit.log_likelihood,
            fit.aic,
        ]
        for fit in found.fits
        for name, value in scalars(fit.fields).items()
    ]
    return Table(
        ["distribution", "field", "estimate", "low", "high", "mean_time", "log_likelihood", "aic"], rows
    )


def ranking_table(found: Fits) -> Table:
    """A row for each family, rounded for reading."""
    best = found.fits[0].aic
    rows = [
        [
            fit.distribution,
            *(["", ""] if math.isnan(fit.aic) else [f"{fit.aic:.2f}", f"{abs(fit.aic - best):.2f}"]),
            number_text(fit.mean, 5),
            "; ".join(estimate_texts(fit)),
        ]
        for fit in found.fits
    ]
    mean = f"mean ({found.unit})" if found.unit else "mean"
    return Table(["distribution", "AIC", "ΔAIC", mean, "estimates (95% interval)"], rows)


def estimate_texts(fit: Fit) -> list[str]:
    if "samples" in fit.fields:
        return [f"the {len(fit.fields['samples']):,} durations themselves"]
    names = {"probabilities[0]": "probability 1", "rates[0]": "rate 1", "rates[1]": "rate 2"}
    return [
        f"{names.get(name, name)} {value:.5g}"
        + (_interval(*fit.intervals[name]) if name in fit.intervals else "")
        for name, value in scalars(fit.fields).items()
        if name != "probabilities[1]"
    ]


def _interval(low: float, high: float) -> str:
    digits = next((n for n in range(3, 12) if f"{low:.{n - 1}g}" != f"{high:.{n - 1}g}"), 12)
    return " ({:.12g} to {:.12g})".format(*(float(f"{end:.{digits}g}") for end in (low, high)))


def counts_text(found: Fits) -> str:
    total = found.ended + found.censored
    hint = " Fits within 2 of the lowest AIC are about equally good." if len(found.fits) > 1 else ""
    return f"{total:,} duration{'s' * (total > 1)}: {found.ended:,} ended, {found.censored:,} censored.{hint}"


def fits_text(found: Fits) -> str:
    return f"{counts_text(found)}\n\n{table_text(ranking_table(found))}"
