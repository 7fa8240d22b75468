"""Fitted distributions over what the data show by themselves: as survival curves, or on probability paper."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sojourn.files.failure_log import Log
from sojourn.model.arrays import Floats
from sojourn.model.distributions import special
from sojourn.model.distributions.moments import family_title
from sojourn.present.figures.outcome import Draw
from sojourn.present.figures.style import GRID, INK, MUTED, add_legend, curve_style, literal, tidy
from sojourn.study.fitting.fit import Fit, sample_of
from sojourn.study.fitting.nonparametric import SurvivalCurve, survival_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHOWN = 4
_MOST_STEPS = 2000
_MOST_MARKS = 300
_SKEWED = 30
_PERCENTS = (
    50,
    1,
    99,
    10,
    90,
    *(10.0**-k for k in range(1, 11)),
    99.9,
    99.99,
    30,
    5,
    70,
    2,
    20,
    0.5,
    0.2,
    0.05,
    0.02,
)


class _Paper(NamedTuple):
    """The axes on which a family's distribution functions are straight lines."""

    name: str
    height: Callable[[Any], Any]
    time_scale: str = "log"


_WEIBULL = _Paper("Weibull", lambda share: np.log(-np.log1p(-share)))
_PAPERS = {
    "lognormal": _Paper("lognormal", lambda share: special.ndtri(share)),
    "loglogistic": _Paper("log-logistic", lambda share: special.logit(share)),
    "normal": _Paper("normal", lambda share: special.ndtri(share), "linear"),
}


def fit_figure(log: Log, fits: Sequence[Fit], chosen: Fit | None = None) -> Draw:
    """The best few fits. The `chosen` one is always among them, and stands out."""
    sample = sample_of(log)
    curve = _curve(log)
    longest = max(sample.greatest_age, *curve.times[-1:])
    # Each fall has two corners. An exact end has them at one time, and an inspection at its two bounds.
    times = np.concatenate([[0], np.column_stack([curve.starts, curve.times]).ravel(), [longest]])
    survival, low, high = (np.repeat(np.append(1, y), 2) for y in (curve.survival, curve.low, curve.high))
    marks = sample.running.times[_thinned(len(sample.running.times), _MOST_MARKS)]
    mark_heights = np.append(1, curve.survival)[np.searchsorted(curve.times, marks, side="right")]
    times, survival, low, high = (y[_thinned(len(y), 2 * _MOST_STEPS)] for y in (times, survival, low, high))
    positive = sample.everything.times[sample.everything.times > 0]
    # On a linear axis, most of a very skewed log would be squeezed against the left edge.
    logarithmic = longest > _SKEWED * np.median(positive)
    first, last = (positive.min() / 1.5, longest * 1.5) if logarithmic else (0, longest * 1.04)
    grid = np.geomspace(first, last, 500) if logarithmic else np.linspace(last * 1e-9, last, 500)
    times = np.maximum(times, first)
    # Where few units had ended, everything would be squeezed against the top.
    lowest = float(np.nanmin([low, survival]))
    bottom = 1 - 1.3 * (1 - lowest) if 0.6 < lowest < 1 else 0

    def draw(figure: "Figure") -> None:
        axes = figure.add_subplot()
        (steps,) = axes.plot(times, survival, color=INK, linewidth=1.1, zorder=3)
        entries: list[tuple[Any, str]] = [(steps, curve.method)]
        if np.isfinite(low).all():
            band = axes.fill_between(times, low, high, color=MUTED, alpha=0.2, linewidth=0)
            entries = [((band, steps), f"{curve.method}, 95%")]
        if len(marks):
            (ticks,) = axes.plot(marks, mark_heights, "|", color=INK, markersize=8, zorder=3)
            entries.append((ticks, "censored"))
        entries += _fitted_curves(axes, fits, chosen, grid, lambda fit: fit.law.sf(grid))
        axes.set(
            xscale="log" if logarithmic else "linear", xlim=(first, last), ylim=(bottom, 1.02 - bottom / 50)
        )
        axes.set(xlabel=_duration_label(log), ylabel="Share that lasts longer")
        add_legend(figure, entries)
        tidy(axes)

    return draw


def probability_figure(log: Log, fits: Sequence[Fit], chosen: Fit | None = None) -> Draw:
    """On the paper of the chosen or best family, or on Weibull paper if it has none.

    An exact end is plotted halfway up its step, and an inspection at the share that had ended by then
    (Meeker and Escobar, Statistical Methods for Reliability Data, 1998, section 6.4).
    """
    paper = _PAPERS.get((chosen or fits[0]).distribution, _WEIBULL)
    curve = _curve(log)
    before, after = 1 - np.append(1, curve.survival)[:-1], 1 - curve.survival
    shares = np.where(np.isclose(curve.starts, curve.times, rtol=1e-12, atol=0), (before + after) / 2, after)
    seen = np.flatnonzero((shares > 0) & (shares < 1) & (curve.times > 0))
    seen = seen[_thinned(len(seen), _MOST_STEPS)]
    times, heights = curve.times[seen], paper.height(shares[seen])
    ages = times if len(times) else curve.times[curve.times > 0]
    first, last = ages.min(), max(ages.max(), log.durations.max())
    if paper.time_scale == "log":
        grid = np.geomspace(first / 1.5, last * 1.5, 400)
    else:
        margin = (last - first or last) / 10
        grid = np.linspace(max(first - margin, last * 1e-9), last + margin, 400)
    bottom, top = (heights.min() - 0.7, heights.max() + 0.7) if len(heights) else (-2, 2)

    def draw(figure: "Figure") -> None:
        axes = figure.add_subplot()
        (points,) = axes.plot(times, heights, "o", color=INK, markersize=3.5, zorder=3)
        fitted = _fitted_curves(axes, fits, chosen, grid, lambda fit: paper.height(fit.law.cdf(grid)))
        axes.set(xscale=paper.time_scale, xlim=(grid[0], grid[-1]), xlabel=_duration_label(log))
        axes.set(ylim=(bottom, top), ylabel=f"Share that has ended (%), {paper.name} scale")
        ticks: dict[float, str] = {}
        for percent in _PERCENTS:
            at = float(paper.height(percent / 100))
            if bottom <= at <= top and all(abs(at - other) > (top - bottom) / 16 for other in ticks):
                ticks[at] = np.format_float_positional(percent, precision=12, trim="-")
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.yaxis.grid(True, color=GRID, linewidth=0.5)
        add_legend(figure, [(points, "data"), *fitted])
        tidy(axes, numbers="x")

    return draw


@lru_cache(maxsize=1)
def _curve(log: Log) -> SurvivalCurve:
    return survival_curve(sample_of(log))


def _fitted_curves(
    axes: "Axes", fits: Sequence[Fit], chosen: Fit | None, grid: Floats, heights: Callable[[Fit], Floats]
) -> list[tuple[Any, str]]:
    shown, entries = list(fits[:_SHOWN]), []
    if chosen is not None and chosen not in shown:
        shown[-1] = chosen
    for index, fit in enumerate(shown):
        style = curve_style(index)
        if chosen is not None:
            style["linewidth"] = 2.4 if fit is chosen else 1.1
        with np.errstate(all="ignore"):
            (line,) = axes.plot(grid, heights(fit), **style)
        entries.append((line, family_title(fit.distribution) + " with delay" * ("delay" in fit.fields)))
    return entries


def _duration_label(log: Log) -> str:
    return literal(f"Duration ({log.unit})" if log.unit else "Duration")


def _thinned(count: int, most: int) -> Any:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
