"""Fit every family to a log, and rank the fits."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.files.disk import PathLike
from sojourn.files.failure_log import Column, Layout, Log, open_log
from sojourn.files.json_values import keyword
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.distributions.family import Family
from sojourn.model.distributions.likelihood import FieldEstimate, scalars
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.names import listed
from sojourn.model.progress import Progress, quietly
from sojourn.model.spreads import SCORE_95

_FEW = 10
_SHORTEST, _LONGEST = 1e-100, 1e100


@dataclass(frozen=True)
class Fit:
    """One family's best fit. `fields` are named as in a model file.

    `intervals` holds 95% confidence intervals by field; an item of a list is named like `rates[0]`.
    `correlations` holds those of the estimates by pair, on the scale on which each is nearly normal.
    `aic` is NaN for a family that has none.
    """

    distribution: str
    fields: Mapping[str, Any]
    intervals: Mapping[str, tuple[float, float]]
    correlations: Mapping[tuple[str, str], float]
    mean: float
    log_likelihood: float
    aic: float


@dataclass(frozen=True)
class Fits:
    """`fits` are in order of AIC, the best first. `notes` must be shown with them.

    `ended` and `censored` count the durations. `unit` is empty where the data are bare numbers.
    """

    fits: tuple[Fit, ...]
    ended: int
    censored: int
    unit: str
    notes: tuple[str, ...]


def fit(
    data: PathLike | Sequence[float],
    *,
    column: Column = None,
    censored: Column | Sequence[bool] = None,
    distribution: str | None = None,
    ended: Column = None,
    start: Column = None,
    end: Column = None,
    until: str | None = None,
    unit: str = "h",
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    progress: Progress = quietly,
) -> Fits:
    """Fit distributions by maximum likelihood to a CSV or xlsx file, or to a sequence of durations.

    For a file, the keywords are the options of `sojourn fit`. For a sequence, `censored` is a
    sequence too, true for each duration that had not ended yet.
    """
    if not isinstance(data, str | os.PathLike):
        if any(
            option is not None
            for option in (column, ended, start, end, until, sheet, decimal, dates, encoding)
        ):
            raise ModelError("A sequence of durations takes only `censored` and `distribution`.")
        log = _given_log(data, censored)
    elif censored is None or isinstance(censored, str | int):
        layout = Layout(column, censored, ended, start, end, until, unit, decimal, dates)
        log = open_log(data, layout, sheet=sheet, encoding=encoding)
    else:
        raise ModelError("For a file, `censored` is the name of a column.")
    return fit_log(log, None if distribution is None else [distribution], progress)


def _given_log(data: Any, censored: Any) -> Log:
    try:
        durations = np.asarray(data, float)
        flags = np.zeros(durations.shape) if censored is None else np.asarray(censored, float)
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError("The durations must be numbers, and `censored` true or false for each.") from error
    if durations.ndim != 1 or flags.shape != durations.shape or not np.isin(flags, (0, 1)).all():
        raise ModelError("The durations must be one sequence, and `censored` true or false for each.")
    return Log(durations, flags == 1, range(1, len(durations) + 1))


def fit_log(log: Log, families: Collection[str] | None = None, progress: Progress = quietly) -> Fits:
    """`families` defaults to those that the AIC can rank. Any others come after them."""
    names = [*map(_family, families or ())]
    wanted = [f for f in FAMILIES.values() if (f.has_aic if families is None else f.name in names)]
    sample = _checked_sample(log)
    ranked: list[Fit] = []
    unranked: list[Fit] = []
    left_out: dict[str, list[str]] = {}
    for done, family in enumerate(wanted):
        progress(done / len(wanted))
        try:
            with np.errstate(all="ignore"):
                (ranked if family.has_aic else unranked).append(_described(family, family.fit(sample)))
        except NoFit as reason:
            if family.has_aic or len(wanted) == 1:
                left_out.setdefault(str(reason), []).append(family.name)
    reasons = [f"No {listed(names, 'or')} fit: {reason}" for reason, names in left_out.items()]
    if (zeros := np.flatnonzero((log.durations == 0) & ~log.censored)).size and reasons:
        reasons.append(f"Row {log.rows[int(zeros[0])]} holds 0. If that was rounded, enter the real time.")
    if not ranked and not unranked:
        raise ModelError(" ".join(reasons))
    count = round(sample.ended.total())
    few = [f"Only {count} of the durations had ended, so the intervals and the ranking are rough."] * (
        count < _FEW
    )
    # Rounding keeps the simpler family first where two fits are the same curve.
    fits = (*sorted(ranked, key=lambda fitted: round(fitted.aic, 7)), *unranked)
    return Fits(fits, count, len(log.durations) - count, log.unit, (*log.notes, *few, *reasons))


def _family(name: str) -> str:
    if (family := keyword(name, FAMILIES)) not in FAMILIES:
        hint = did_you_mean(name, FAMILIES) or f" Choose from {', '.join(FAMILIES)}."
        raise ModelError(f"'{name}' is not a distribution.{hint}")
    return family


def _checked_sample(log: Log) -> Sample:
    durations = log.durations
    for at in np.flatnonzero(
        ~((durations == 0) | ((durations >= _SHORTEST) & (durations <= _LONGEST)))
    ).tolist():
        raise ModelError(
            f"Row {log.rows[at]}: {durations[at]:g} is not a duration from {_SHORTEST:g} to {_LONGEST:g}."
        )
    sample = Sample.of(durations, log.censored)
    if not sample.exposure:
        raise ModelError("Every duration is 0." if len(durations) else "There are no durations.")
    if log.censored.all():
        bound = -math.log(0.05) / sample.exposure
        raise ModelError(
            "Every duration is censored: none had ended, so nothing can be fitted. "
            f"A constant rate would be below {bound:.3g} with 95% confidence."
        )
    return sample


def _described(family: type[Family], estimate: FieldEstimate) -> Fit:
    """Wald intervals, on the scale of the covariance."""
    values, names = scalars(estimate.fields), estimate.varying
    errors = np.sqrt(np.diag(estimate.covariance))
    intervals = {}
    for name, error in zip(names, errors, strict=True):
        domain = family.fields[name.partition("[")[0]]
        low, high = domain.unlink(domain.link(values[name]) + SCORE_95 * error * np.array([-1, 1]))
        if not math.isfinite(high) or not math.isfinite(domain.link(low)):
            raise NoFit("the data do not pin it down.")
        intervals[name] = float(low), float(high)
    correlation = np.clip(estimate.covariance / np.outer(errors, errors), -1, 1)
    pairs = {
        (a, b): float(correlation[i, j]) for i, a in enumerate(names) for j, b in enumerate(names) if i < j
    }
    mean = family.of(**estimate.fields).moments()[0]
    aic = 2 * (estimate.free - estimate.log_likelihood) if family.has_aic else math.nan
    return Fit(
        family.name,
        estimate.fields,
        intervals,
        pairs,
        float(mean),
        float(estimate.log_likelihood),
        float(aic),
    )
