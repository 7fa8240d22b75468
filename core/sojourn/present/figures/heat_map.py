"""One measure over two parameters, with the contour on which it meets a target."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.figures import style
from sojourn.present.figures.crossing_text import against_target
from sojourn.present.figures.curves import gap_notes, sweep_table
from sojourn.present.figures.lines import spans_decades
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.wording import figure_text, opening, quantity, setting, symbol
from sojourn.study.axis import Axis, current_value
from sojourn.study.sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def map_outcome(model: Model, measure: str, axes: list[Axis], swept: Sweep, target: float | None) -> Outcome:
    heat = _Map(model, measure, axes, swept, target)
    values, notes = swept[measure], [*swept.notes, *gap_notes(swept.faults, len(swept[measure]))]
    sentences = []
    if not np.isnan(values).all():
        extremes = [
            f"{quantity(model, measure, values[at], 3 if swept.intervals else 5)} at {heat.place(at)}"
            for at in (int(np.nanargmin(values)), int(np.nanargmax(values)))
        ]
        sentences.append(f"{opening(measure)} runs from {extremes[0]} to {extremes[1]}.")
    if target is not None and sentences:
        words = against_target(opening(measure), target)
        if heat.crosses:
            side = f"{words.subject} is {words.sides[1]} on the lighter side of the contour"
            sentences.append(f"{side}, which is interpolated between the {len(values):,} computed points.")
        elif (values != target)[~np.isnan(values)].all():
            sentences.append(f"It is {words.sides[1 if np.nanmin(values) > target else -1]} at every point.")
    return Outcome(heat.draw, sweep_table(swept, [measure]), sentences, notes)


class _Map:
    def __init__(
        self, model: Model, measure: str, axes: list[Axis], swept: Sweep, target: float | None
    ) -> None:
        self.model, self.measure, self.axes, self.swept, self.target = model, measure, axes, swept, target
        (self.x, columns), (self.y, rows) = (
            np.unique(swept[side.parameter], return_inverse=True) for side in axes
        )
        if min(len(self.x), len(self.y)) < 2:
            raise ModelError("A heat map needs at least two values of each parameter.")
        self.points = np.empty((len(self.y), len(self.x)), int)
        self.points[rows, columns] = np.arange(len(rows))
        self.heights = np.ma.masked_invalid(swept[measure][self.points])
        self.crosses = target is not None and (self.heights < target).any() and (self.heights > target).any()

    def place(self, point: int) -> str:
        return setting({side.parameter: self.swept[side.parameter][point] for side in self.axes})

    def draw(self, figure: Figure) -> None:
        from sojourn.present.figures.ticks import set_ticks

        axes, (width, height) = figure.add_subplot(), style.room(figure)
        across, upward = self.axes
        axes.set(xscale="log" if across.log else "linear", yscale="log" if upward.log else "linear")
        norm = "log" if spans_decades(self.swept[self.measure], self.target) else None
        edges = _edges(self.x, across.log), _edges(self.y, upward.log)
        mesh = axes.pcolormesh(*edges, self.heights, cmap="viridis", norm=norm, rasterized=True)
        for side, values, limit in ((across, self.x, axes.set_xlim), (upward, self.y, axes.set_ylim)):
            limit(*(values[[0, -1]] + np.array([-0.5, 0.5]) * side.whole))
        bar = figure.colorbar(mesh, aspect=25, pad=0.03)
        bar.set_label(style.axis_label(self.model, self.measure, height), fontsize=style.FONT_SIZE)
        bar.ax.tick_params(labelsize=style.FONT_SIZE - 0.5)
        bar.ax.format_coord = lambda x, y: ""  # type: ignore[method-assign]
        set_ticks(bar.ax.yaxis, height)
        style.add_legend(figure, self._annotate(axes))
        axes.set_xlabel(style.axis_label(self.model, across.parameter, width - 1))
        axes.set_ylabel(style.axis_label(self.model, upward.parameter, height))
        axes.format_coord = self._readout  # type: ignore[method-assign]
        style.tidy(axes, grid=False, spare=1.0)

    def _annotate(self, axes: Axes) -> list[tuple[Any, str]]:
        from matplotlib.lines import Line2D
        from matplotlib.patheffects import withStroke

        entries: list[tuple[Any, str]] = []
        halo: list[Any] = [withStroke(linewidth=3.2, foreground=style.PAPER)]
        if self.crosses and self.target is not None:
            levels: list[tuple[Any, Any, str]] = [
                ("-", self.heights, style.level_name(self.measure, self.target))
            ]
            for edge in self.swept.intervals.get(self.measure, ()):
                levels.append((":", np.ma.masked_invalid(edge[self.points]), "95% interval"))
            for dashes, heights, _ in levels:
                look: dict[str, Any] = {"colors": style.INK, "linewidths": 1.4, "linestyles": dashes}
                axes.contour(self.x, self.y, heights, [self.target], **look).set_path_effects(halo)
            entries += [
                (Line2D([], [], color=style.INK, linestyle=side), name) for side, _, name in levels[:2]
            ]
        now = [current_value(self.model, side.parameter) for side in self.axes]
        if all(side.low <= value <= side.high for side, value in zip(self.axes, now, strict=True)):
            dot: dict[str, Any] = {
                "color": style.INK,
                "markerfacecolor": style.PAPER,
                "markersize": 6,
                "clip_on": False,
            }
            entries.append((axes.plot(*now, "D", zorder=5, **dot)[0], "current values"))
        return entries

    def _readout(self, x: float, y: float) -> str:
        point = int(self.points[np.argmin(abs(self.y - y)), np.argmin(abs(self.x - x))])
        value = self.swept.faults.get(point) or figure_text(self.swept[self.measure][point])
        return f"{self.place(point)}\n{symbol(self.measure)}: {value}"


def _edges(centres: Floats, log: bool) -> Floats:
    even = np.log(centres) if log else centres
    padded = np.pad(even, 1, "reflect", reflect_type="odd")
    edges = (padded[:-1] + padded[1:]) / 2
    return np.asarray(np.exp(edges) if log else edges)
