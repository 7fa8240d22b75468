"""The spread of a measure that the uncertain parameters cause."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.model import Model, require_measure
from sojourn.model.names import listed
from sojourn.present.figures import style
from sojourn.present.figures.crossing_text import against_target
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.figures.wording import figure_text, opening, percent, quantity, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.uncertainty import Uncertainty, chance_interval

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SKEWED = 30
_TAIL = 0.002


def uncertainty_outcome(model: Model, measure: str, target: float | None, spread: Uncertainty) -> Outcome:
    require_measure(model, measure)
    rows: list[list[Cell]] = [
        [name, median, *spread.intervals[name], spread.chance_below(name)]
        for name, median in spread.medians.items()
    ]
    table = Table(["measure", "median", "low (2.5%)", "high (97.5%)", "chance negative"], rows)
    (low, high), values = spread.intervals[measure], spread.samples[measure]
    count = int(np.count_nonzero(~np.isnan(values)))
    sentences = [
        f"{opening(measure)} lies between {figure_text(low, 4)} and {quantity(model, measure, high, 4)} "
        f"with 95% probability, given the uncertainty in {listed(map(symbol, spread.parameters))}. "
        f"Its median is {figure_text(spread.medians[measure], 4)}."
    ]
    if target is None and (measure.casefold() == "profit" or (values < 0).any()):
        target = 0.0
    if target is not None and count:
        chance = spread.chance_below(measure, target)
        least, most = map(percent, chance_interval(chance, count))
        event = f"The chance that {symbol(measure)} is {against_target('', target).sides[-1]}"
        if 0 < chance < 1:
            sentences.append(f"{event} is {percent(chance)} ({least} to {most}, from {count:,} draws).")
        else:
            bound = f"above {least}: it was so in all" if chance else f"below {most}: it was so in none"
            sentences.append(f"{event} is {bound} of {count:,} draws.")
    return Outcome(_figure(model, measure, target, spread), table, sentences, spread.notes)


def _figure(model: Model, measure: str, target: float | None, spread: Uncertainty) -> Draw:
    everything = spread.samples[measure]
    values = everything[np.isfinite(everything)]
    edges, log = _bins(values, target)
    shares = 100 * np.histogram(values, edges)[0] / len(everything)

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot()
        axes.set_xscale("log" if log else "linear")
        entries: list[tuple[Any, str]] = []
        below = edges[1:] <= (-np.inf if target is None else target)
        axes.stairs(shares * ~below, edges, fill=True, color=style.CURVES[0], alpha=0.6, linewidth=0)
        if target is not None and (shares * below).any():
            look: dict[str, Any] = {
                "facecolor": style.PAPER,
                "edgecolor": style.CURVES[1],
                "hatch": "/////",
                "linewidth": 0.8,
            }
            side = against_target("", target).sides[-1]
            hatched = axes.stairs(shares[below], edges[: below.sum() + 1], fill=True, **look)
            entries.append((hatched, f"{side} ({percent(spread.chance_below(measure, target))})"))
        marks = ("median", [spread.medians[measure]], "-"), ("95% interval", spread.intervals[measure], "--")
        for label, places, dashes in marks:
            lines = [axes.axvline(at, color=style.INK, lw=1, ls=dashes) for at in places if np.isfinite(at)]
            entries += [(line, label) for line in lines[:1]]
        axes.set_xlim(edges[0], edges[-1])
        style.add_legend(figure, entries)
        axes.set_xlabel(style.axis_label(model, measure, style.room(figure)[0]))
        axes.set_ylabel("Share of draws (%)")
        axes.format_coord = lambda x, y: (  # type: ignore[method-assign]
            f"below {figure_text(x, 4)} in {percent(spread.chance_below(measure, x))} of draws"
        )
        style.tidy(axes)

    return draw


def _bins(values: Floats, target: float | None) -> tuple[Floats, bool]:
    """The edges, and whether they are even in the logarithm. The target, if among them, is one."""
    low, high = np.quantile(values, [_TAIL, 1 - _TAIL]) if len(values) else (0.0, 1.0)
    if high - low <= 1e-14 * abs(high):
        half = 0.1 * abs(high) or 1.0
        low, high = low - half, high + half
    log = bool(high > _SKEWED * low > 0)
    forward: Any = np.log if log else np.asarray
    width = (forward(high) - forward(low)) / min(60, max(8, int(len(values) ** 0.5)))
    origin = target if target is not None and low < target < high else low
    first, last = ((forward(end) - forward(origin)) / width for end in (low, high))
    steps = width * np.arange(np.floor(first) - 1, np.ceil(last) + 2)
    return origin * np.exp(steps) if log else origin + steps, log
