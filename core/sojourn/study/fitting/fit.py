"""Fit every family to a log, and rank the fits."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sojourn.files.disk import PathLike
from sojourn.files.failure_log import Log, open_log
from sojourn.files.json_values import keyword
from sojourn.files.log_layout import Column, LogLayout
from sojourn.model.distributions.domains import NOT_NEGATIVE
from sojourn.model.distributions.families import FAMILIES, make_law
from sojourn.model.distributions.family import Family
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.likelihood import FieldEstimate, scalars
from sojourn.model.distributions.maximum_likelihood import NoFit
from sojourn.model.distributions.sample import Sample
from sojourn.model.distributions.shifted import shifted
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.names import listed
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.model.spreads import SCORE_95
from sojourn.study.fitting.delay import fit_with_delay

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

    @property
    def law(self) -> Law:
        return _law(self.distribution, self.fields)


@dataclass(frozen=True)
class Fits(ShownInNotebook):
    """`fits` are in order of AIC, the best first. `notes` must be shown with them.

    `ended` and `censored` count the durations. `unit` is empty where the data are bare numbers.
    Of those that ended, `inspected` have only bounds. `entered_late` were not watched from their start.
    """

    fits: tuple[Fit, ...]
    ended: int
    censored: int
    unit: str
    notes: tuple[str, ...]
    inspected: int = 0
    entered_late: int = 0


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
    lower: Column = None,
    upper: Column | Sequence[float] = None,
    count: Column | Sequence[int] = None,
    entry: Column | Sequence[float] = None,
    delay: bool = False,
    unit: str = "h",
    sheet: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    progress: Progress = quietly,
) -> Fits:
    """Fit distributions by maximum likelihood to a CSV or xlsx file, or to a sequence of durations.

    A column is given by its heading, letter or number. With a sequence, `censored`, `upper`, `count` and
    `entry` are sequences too.

    Args:
        data: The file, or the durations. With `upper`, they are the lower bounds.
        column: The durations.
        censored: Where yes means that a duration had not ended yet.
        distribution: The one family to fit. By default, all that the AIC can rank.
        ended: Where yes means that a duration had ended.
        start: The start times, in place of `column`.
        end: The end times.
        until: When the log was closed.
        lower: The age after which each ended, in place of `column`.
        upper: The age by which each had ended. Empty, NaN or infinite if it had not.
        count: How many units each row stands for.
        entry: The age from which each was watched.
        delay: Whether to fit a delay too, as in the three-parameter Weibull distribution.
        unit: The unit of the results, where cells are dates or carry a unit.
        sheet: The sheet of a workbook.
        decimal: "point" or "comma", where the file leaves it open.
        dates: "day-first", "month-first", "year-first", "serial" or "numbers".
        encoding: The code page of a CSV file.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> fits = sojourn.fit([10, 30], censored=[False, True], count=[2, 1], distribution="exponential")
        >>> fits.fits[0].fields
        {'rate': 0.04}
    """
    either: dict[str, Any] = {"censored": censored, "upper": upper, "count": count, "entry": entry}
    if not isinstance(data, str | os.PathLike):
        if {column, ended, start, end, until, lower, sheet, decimal, dates, encoding} != {None}:
            raise ModelError(
                "A sequence of durations takes only `censored`, `upper`, `count`, `entry`, "
                "`delay` and `distribution`."
            )
        log = _given_log(data, either)
    else:
        for name in (name for name, given in either.items() if not isinstance(given, str | int | None)):
            raise ModelError(f"For a file, `{name}` is the name of a column.")
        layout = LogLayout(
            column,
            ended=ended,
            start=start,
            end=end,
            until=until,
            unit=unit,
            decimal=decimal,
            dates=dates,
            lower=lower,
            **either,
        )
        log = open_log(data, layout, sheet=sheet, encoding=encoding)
    return fit_log(log, None if distribution is None else [distribution], progress, delay=delay)


def _given_log(data: Any, options: Mapping[str, Any]) -> Log:
    try:
        durations = np.asarray(data, float)
        given = {name: np.asarray(values, float) for name, values in options.items() if values is not None}
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError("The durations must be numbers, and so must what is given for each.") from error
    if durations.ndim != 1 or any(values.shape != durations.shape for values in given.values()):
        raise ModelError("The durations must be one sequence, and the others must have a value for each.")
    zeros = np.zeros(len(durations))
    flags, counts, entries = (
        given.get("censored", zeros),
        given.get("count", zeros + 1),
        given.get("entry", zeros),
    )
    uppers = np.where(
        flags == 1, np.inf, np.nan_to_num(given.get("upper", durations), nan=np.inf, posinf=np.inf)
    )
    for holds, fault in (
        (np.isin(flags, (0, 1)), "`censored` must be true or false for each"),
        (~(uppers < durations), "`upper` is below the duration"),
        (
            NOT_NEGATIVE.holds(counts) & (counts == counts.round()),
            "`count` must be a whole number, 0 or more",
        ),
        (
            (entries == 0) | (entries > 0) & (entries <= durations) & (entries < uppers),
            "`entry` must be an age before its end",
        ),
    ):
        if not holds.all():
            raise ModelError(f"Row {np.argmin(holds) + 1}: {fault}.")
    return Log(durations, uppers, counts, entries, range(1, len(durations) + 1))


def fit_log(
    log: Log, families: Collection[str] | None = None, progress: Progress = quietly, *, delay: bool = False
) -> Fits:
    """`families` defaults to those that the AIC can rank. Any others come after them."""
    names = [*map(_family, families or ())]
    wanted = [f for f in FAMILIES.values() if (f.has_aic if families is None else f.name in names)]
    sample = sample_of(log)
    fits: list[Fit] = []
    left_out: dict[tuple[str, str], list[str]] = {}
    for done, family in enumerate(wanted):
        progress(done / len(wanted))
        # A family that has no delay to show is fitted without one.
        for delayed in (True, False) if delay and family.has_aic else (False,):
            try:
                with np.errstate(all="ignore"):
                    fits.append(
                        _described(family, fit_with_delay(family, sample) if delayed else family.fit(sample))
                    )
                break
            except NoFit as reason:
                if family.has_aic or len(wanted) == 1:
                    left_out.setdefault(("delay" if delayed else "fit", str(reason)), []).append(family.name)
    reasons = [f"No {listed(names, 'or')} {what}: {reason}" for (what, reason), names in left_out.items()]
    if (zeros := np.flatnonzero((log.uppers == 0) & (log.counts > 0))).size and reasons:
        reasons.append(f"Row {log.rows[int(zeros[0])]} holds 0. If that was rounded, enter the real time.")
    if not fits:
        raise ModelError(" ".join(reasons))
    ended = round(sample.ends.total())
    few = [f"Only {ended} of the durations had ended, so the intervals and the ranking are rough."] * (
        ended < _FEW
    )
    # Rounding keeps the simpler family first where two fits are the same curve.
    fits.sort(key=lambda fitted: math.inf if math.isnan(fitted.aic) else round(fitted.aic, 7))
    counts = (log.counts.sum() - ended, sample.inspected.counts.sum(), sample.entries.total())
    censored, inspected, late = map(round, counts)
    return Fits(tuple(fits), ended, censored, log.unit, (*log.notes, *few, *reasons), inspected, late)


def _law(family: str, fields: Mapping[str, Any]) -> Law:
    return shifted(
        make_law(family, {name: fields[name] for name in FAMILIES[family].fields}), fields.get("delay", 0)
    )


def _family(name: str) -> str:
    if (family := keyword(name, FAMILIES)) not in FAMILIES:
        hint = did_you_mean(name, FAMILIES) or f" Choose from {', '.join(FAMILIES)}."
        raise ModelError(f"'{name}' is not a distribution.{hint}")
    return family


def sample_of(log: Log) -> Sample:
    """Or `ModelError`, if nothing can be fitted to it."""
    for ages in (log.durations, np.where(log.censored, 0, log.uppers)):
        for at in np.flatnonzero(~((ages == 0) | ((ages >= _SHORTEST) & (ages <= _LONGEST)))).tolist():
            raise ModelError(
                f"Row {log.rows[at]}: {ages[at]:g} is not a duration from {_SHORTEST:g} to {_LONGEST:g}."
            )
    sample = Sample.of(log.durations, log.censored, log.uppers, log.counts, log.entries)
    if not sample.exposure:
        raise ModelError("Every duration is 0." if log.counts.any() else "There are no durations.")
    if not sample.ends.total():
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
        domain = {**family.fields, **estimate.domains}[name.partition("[")[0]]
        low, high = domain.unlink(domain.link(values[name]) + SCORE_95 * error * np.array([-1, 1]))
        if not math.isfinite(high) or not math.isfinite(domain.link(low)):
            raise NoFit("the data do not pin it down.")
        intervals[name] = float(low), float(high)
    correlation = np.clip(estimate.covariance / np.outer(errors, errors), -1, 1)
    pairs = {
        (a, b): float(correlation[i, j]) for i, a in enumerate(names) for j, b in enumerate(names) if i < j
    }
    mean = _law(family.name, estimate.fields).moments()[0]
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
