"""Curves on shared axes: the drawing behind sweeps, comparisons, optima and results over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.present.figures import style
from sojourn.present.figures.wording import figure_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTTED = 15
_WIDE_RANGE = 30
_LABEL_GAP = 5
_MOST_LABELLED = 10


@dataclass(frozen=True)
class Curve:
    """`label` is plain text, for the readout; `legend` replaces it in the figure. `gaps` are by point."""

    label: str
    x: Floats
    y: Floats
    band: tuple[Floats, Floats] | None = None
    gaps: Mapping[int, str] = field(default_factory=dict)
    legend: str = ""


@dataclass(frozen=True)
class Lines:
    """`marks` are points to ring, and `now` is where the model stands on the x axis."""

    x_name: str
    curves: Sequence[Curve]
    log: bool = False
    target: float | None = None
    marks: Sequence[tuple[float, float]] = ()
    mark_name: str = ""
    now: float | None = None
    may_log_y: bool = True

    def plot(self, axes: Axes) -> list[tuple[Any, str]]:
        """Returns the entries of the legend."""
        axes.set_xscale("log" if self.log else "linear")
        wide = spans_decades(np.concatenate([curve.y for curve in self.curves]), self.target)
        axes.set_yscale("log" if wide and self.may_log_y else "linear")
        axes.margins(x=0, y=0.07)
        entries: list[tuple[Any, str]] = []
        for index, curve in enumerate(self.curves):
            look = style.curve_style(index)
            y = np.where(np.isfinite(curve.y), curve.y, np.nan)
            alone = np.isfinite(y) & np.isnan(np.r_[np.nan, y[:-1]]) & np.isnan(np.r_[y[1:], np.nan])
            if len(y) <= _MOST_DOTTED or alone.any():
                look |= {"marker": "os^Dv"[index % 5], "markersize": 3.5, "clip_on": False}
                look["markevery"] = None if len(y) <= _MOST_DOTTED else alone.tolist()
            entries.append((axes.plot(curve.x, y, **look)[0], curve.legend or style.literal(curve.label)))
            if curve.band:
                axes.fill_between(curve.x, *curve.band, color=look["color"], alpha=0.2, linewidth=0)
        entries = entries[: style.MOST_IN_LEGEND] if len(entries) > 1 or self.curves[0].legend else []
        if any(curve.band for curve in self.curves):
            entries.append((axes.collections[0], "95% interval"))
        low, high = min(line.x.min() for line in self.curves), max(line.x.max() for line in self.curves)
        if low < high:
            axes.set_xlim(low, high)
        axes.format_coord = lambda x, y: self.readout(x)  # type: ignore[method-assign]
        return entries + self._annotate(axes, low, high)

    def _annotate(self, axes: Axes, low: float, high: float) -> list[tuple[Any, str]]:
        entries: list[tuple[Any, str]] = []
        bottom, top = axes.get_ylim()
        # A target far from every curve would flatten them all.
        if self.target is not None and 2 * bottom - top <= self.target <= 2 * top - bottom:
            axes.axhline(self.target, color=style.INK, linewidth=0.7, zorder=1.8)
        marked = axes.figure.get_label() in (style.ON_SCREEN, style.WITH_CURRENT_VALUE)
        if marked and self.now is not None and low <= self.now <= high:
            axes.axvline(self.now, color=style.MUTED, linewidth=0.7, zorder=1.8)
            pointer: dict[str, Any] = {
                "color": style.MUTED,
                "markersize": 5,
                "clip_on": False,
                "scaley": False,
            }
            entries.append(
                (
                    axes.plot(self.now, 1, "v", transform=axes.get_xaxis_transform(), **pointer)[0],
                    "current value",
                )
            )
        for curve in self.curves[:1]:
            missing = np.all(
                [np.isnan(line.y) for line in self.curves if len(line.y) == len(curve.y)], axis=0
            )
            if missing.any():
                hatching: dict[str, Any] = {
                    "facecolor": "none",
                    "edgecolor": style.GRID,
                    "hatch": "///",
                    "linewidth": 0,
                }
                across = axes.get_xaxis_transform()
                gap = axes.fill_between(curve.x, 0, 1, where=missing, transform=across, **hatching)
                entries.append((gap, "no value"))
        if self.marks:
            ring: dict[str, Any] = {
                "markerfacecolor": style.PAPER,
                "markeredgewidth": 1.2,
                "markersize": 5.5,
                "zorder": 4,
            }
            x, y = zip(*self.marks, strict=True)
            entries.append((axes.plot(x, y, "o", color=style.INK, clip_on=False, **ring)[0], self.mark_name))
            self._label_marks(axes)
        return entries

    def _label_marks(self, axes: Axes) -> None:
        """A label that finds no room beside its mark stands further off, with a line to it."""
        axes.autoscale_view(scalex=False)
        to_share = axes.transScale + axes.transLimits
        if len(places := to_share.transform(self.marks)) > _MOST_LABELLED:
            return
        fine = np.linspace(0, 1, 400)
        shares = [to_share.transform(np.c_[curve.x, curve.y]).T for curve in self.curves]
        drawn = [np.c_[fine, np.interp(fine, *curve)] for curve in shares]
        # A steep curve needs points along its height too.
        drawn += [
            (curve.T[:-1] + step * np.diff(curve.T, axis=0))
            for curve in shares
            for step in (0.2, 0.4, 0.6, 0.8)
        ]
        if self.now is not None:
            drawn.append(np.c_[np.full_like(fine, to_share.transform((self.now, self.marks[0][1]))[0]), fine])
        if self.target is not None:
            drawn.append(np.c_[fine, np.full_like(fine, places[0][1])])
        # The axes are not laid out yet: allow for their ticks and titles.
        size = np.maximum(np.multiply(axes.figure.bbox.size, 72 / axes.figure.dpi) - 55, 30)
        obstacles = np.vstack([*drawn, places]) * size
        for mark, place in zip(self.marks, places, strict=True):
            text = figure_text(mark[0], 4)
            half = np.array([0.31 * len(text), 0.5]) * style.FONT_SIZE
            offset, far = _clearest_place(half, place * size, obstacles, size)
            box = np.mgrid[-1:1:9j, -1:1:3j].reshape(2, -1).T * half
            obstacles = np.vstack([obstacles, place * size + offset + box])
            leader = (
                {"arrowstyle": "-", "color": style.MUTED, "linewidth": 0.5, "shrinkB": 4} if far else None
            )
            axes.annotate(
                text,
                mark,
                tuple(offset),
                textcoords="offset points",
                ha="center",
                va="center",
                fontsize=style.FONT_SIZE - 1,
                color=style.INK,
                arrowprops=leader,
            ).set_in_layout(False)

    def readout(self, x: float) -> str:
        """Each curve's value at the computed point nearest to x."""
        lines: list[str] = []
        for curve in self.curves[: style.MOST_IN_LEGEND]:
            at = int(np.argmin(abs(np.log(curve.x / x) if self.log else curve.x - x)))
            lines = lines or [f"{self.x_name} = {figure_text(curve.x[at])}"]
            value = curve.gaps.get(at) or figure_text(curve.y[at])
            if curve.band and at not in curve.gaps:
                value += f" ({' to '.join(figure_text(edge[at], 4) for edge in curve.band)})"
            lines.append(f"{curve.label}: {value}")
        return "\n".join(lines)


def _clearest_place(half: Floats, place: Floats, drawn: Floats, size: Floats) -> tuple[Floats, bool]:
    """The offset from `place` at which a label stays inside the axes and covers least, and whether it is far.
    Lengths are in points."""
    sides = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1)]
    offsets = [
        ((half + gap) * side, gap > _LABEL_GAP)
        for gap in _LABEL_GAP * np.array([1, 3, 6, 10, 15])
        for side in sides
    ]

    def crowding(offset: Floats) -> tuple[bool, int]:
        outside = (abs(place + offset - size / 2) + half > size / 2).any()
        return bool(outside), int((abs(drawn - place - offset) < half + 2).all(axis=1).sum())

    return min(offsets, key=lambda choice: crowding(choice[0]))


def spans_decades(values: Floats, target: float | None) -> bool:
    """Whether a logarithmic scale shows the values better, and can show the target."""
    finite = values[np.isfinite(values)]
    return bool(
        len(finite) and (target is None or target > 0) and finite.max() / _WIDE_RANGE > finite.min() > 0
    )
