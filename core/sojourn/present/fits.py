"""Fitted distributions as JSON, a table and text."""

import math
from typing import Any

from sojourn.model.distributions.likelihood import scalars
from sojourn.present.table import Cell, Table, number_text, table_text
from sojourn.study.fitting.fit import Fit, Fits


def fits_data(ranking: Fits) -> dict[str, Any]:
    """An entry holds its fields as an activity does, so the mean is `mean_time`: `mean` is a field."""
    fits = [
        {"distribution": fit.distribution, **fit.fields, "aic": fit.aic, "log_likelihood": fit.log_likelihood}
        | {"mean_time": fit.mean, "intervals": fit.intervals}
        | {
            "correlations": [
                {"fields": pair, "coefficient": value} for pair, value in fit.correlations.items()
            ]
        }
        for fit in ranking.fits
    ]
    return {
        "fits": fits,
        "ended": ranking.ended,
        "censored": ranking.censored,
        "inspected": ranking.inspected,
        "entered_late": ranking.entered_late,
        "unit": ranking.unit or None,
        "notes": ranking.notes,
    }


def fits_table(ranking: Fits) -> Table:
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
        for fit in ranking.fits
        for name, value in scalars(fit.fields).items()
    ]
    return Table(
        ["distribution", "field", "estimate", "low", "high", "mean_time", "log_likelihood", "aic"], rows
    )


def ranking_table(ranking: Fits) -> Table:
    """A row for each family, rounded for reading."""
    best = ranking.fits[0].aic
    rows = [
        [
            fit.distribution,
            *(["", ""] if math.isnan(fit.aic) else [f"{fit.aic:.2f}", f"{abs(fit.aic - best):.2f}"]),
            number_text(fit.mean, 5),
            "; ".join(estimate_texts(fit)),
        ]
        for fit in ranking.fits
    ]
    mean = f"mean ({ranking.unit})" if ranking.unit else "mean"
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


def counts_text(ranking: Fits) -> str:
    total = ranking.ended + ranking.censored
    hint = " Fits within 2 of the lowest AIC are about equally good." if len(ranking.fits) > 1 else ""
    ended = f"{ranking.ended:,} ended" + f" ({ranking.inspected:,} between two ages)" * bool(
        ranking.inspected
    )
    late = f" {ranking.entered_late:,} were not watched from new." * bool(ranking.entered_late)
    return f"{total:,} duration{'s' * (total > 1)}: {ended}, {ranking.censored:,} censored.{late}{hint}"


def fits_text(ranking: Fits) -> str:
    return f"{counts_text(ranking)}\n\n{table_text(ranking_table(ranking))}"
