"""Fitted survival curves over the Kaplan-Meier curve of the data."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sojourn.files.failure_log import Log
from sojourn.model.distributions.families import make_law
from sojourn.model.distributions.moments import family_title
from sojourn.model.distributions.sample import Sample
from sojourn.present.figures.outcome import Draw
from sojourn.present.figures.style import INK, MUTED, add_legend, curve_style, literal, tidy
from sojourn.study.fitting.fit import Fit
from sojourn.study.fitting.kaplan_meier import kaplan_meier

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = 4
_MOST_STEPS = 2000
_MOST_MARKS = 300
_SKEWED = 30


def fit_figure(log: Log, fits: Sequence[Fit], chosen: Fit | None = None) -> Draw:
    """The best few fits. The `chosen` one is always among them, and stands out."""
    shown = list(fits[:_SHOWN])
    if chosen is not None and chosen not in shown:
        shown[-1] = chosen
    sample = Sample.of(log.durations, log.censored)
    curve = kaplan_meier(sample)
    marks = sample.running.times[_thinned(len(sample.running.times), _MOST_MARKS)]
    mark_heights = curve.survival[np.searchsorted(curve.times, marks, side="right") - 1]
    times, survival, low, high = (values[_thinned(len(values), _MOST_STEPS)] for values in curve)
    positive = log.durations[log.durations > 0]
    # On a linear axis, most of a very skewed log would be squeezed against the left edge.
    logarithmic = times[-1] > _SKEWED * np.median(positive)
    first, last = (positive.min() / 1.5, times[-1] * 1.5) if logarithmic else (0, times[-1] * 1.04)
    grid = np.geomspace(first, last, 500) if logarithmic else np.linspace(last * 1e-9, last, 500)
    times = np.maximum(times, first)

    def draw(figure: "Figure") -> None:
        axes = figure.add_subplot()
        band = axes.fill_between(times, low, high, step="post", color=MUTED, alpha=0.2, linewidth=0)
        (steps,) = axes.step(times, survival, where="post", color=INK, linewidth=1.1, zorder=3)
        entries: list[tuple[Any, str]] = [((band, steps), "Kaplan–Meier, 95%")]
        if len(marks):
            (ticks,) = axes.plot(marks, mark_heights, "|", color=INK, markersize=8, zorder=3)
            entries.append((ticks, "censored"))
        for index, fit in enumerate(shown):
            style = curve_style(index)
            if chosen is not None:
                style["linewidth"] = 2.4 if fit is chosen else 1.1
            with np.errstate(all="ignore"):
                fitted = make_law(fit.distribution, fit.fields).sf(grid)
            (line,) = axes.plot(grid, fitted, **style)
            entries.append((line, family_title(fit.distribution)))
        axes.set(xscale="log" if logarithmic else "linear", xlim=(first, last), ylim=(0, 1.02))
        axes.set(
            xlabel=literal(f"Duration ({log.unit})" if log.unit else "Duration"),
            ylabel="Share that lasts longer",
        )
        add_legend(figure, entries)
        tidy(axes)

    return draw


def _thinned(count: int, most: int) -> Any:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
