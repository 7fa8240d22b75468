"""Curves on shared axes: the drawing behind sweeps, comparisons, optima and results over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.present.figures import style
from sojourn.present.figures.mark_labels import label_marks
from sojourn.present.figures.wording import figure_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTTED = 15
_WIDE_RANGE = 30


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
            curves = [(curve.x, curve.y) for curve in self.curves]
            label_marks(axes, self.marks, curves, self.now if marked else None, self.target)
        return entries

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


def spans_decades(values: Floats, target: float | None) -> bool:
    """Whether a logarithmic scale shows the values better, and can show the target."""
    finite = values[np.isfinite(values)]
    return bool(
        len(finite) and (target is None or target > 0) and finite.max() / _WIDE_RANGE > finite.min() > 0
    )
