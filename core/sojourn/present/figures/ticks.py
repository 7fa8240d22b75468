"""Tick labels that can be read on their own: no offset in a corner, even at 0.99999."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axis import Axis

from sojourn.present.figures.wording import figure_text, times_ten

_MOST_NINES = 1e-6


class _Linear(ticker.Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return figure_text(x)

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        return linear_labels(values)


def linear_labels(values: Sequence[float]) -> list[str]:
    step = min(np.diff(sorted(set(values))), default=0.0)
    if not step:
        return [figure_text(value) for value in values]
    last = math.floor(math.log10(step * 1.01))
    last -= any(abs(value / 10.0**last - round(value / 10.0**last)) > 0.2 for value in values)
    if max(abs(1 - value) for value in values) < _MOST_NINES:
        gaps = [round(1 - value, -last) for value in values]
        return [f"1 {'+' if gap < 0 else '−'} {figure_text(abs(gap))}" if gap else "1" for gap in gaps]
    rounded = [round(value, -last) + 0.0 for value in values]
    exponent = math.floor(math.log10(max(map(abs, values))))
    if -4 < exponent < 6:
        labels = [f"{value:.{max(0, -last)}f}" for value in rounded]
    else:
        labels = [_power(value, exponent - last) if value else "0" for value in rounded]
    return [label.replace("-", "−") for label in labels]


def set_ticks(axis: Axis, room: float) -> None:
    """`room` is the length of the axis in inches."""
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log" and high > 8 * low:
        decades = math.log10(high) - math.log10(low)
        between = (1.0, 2.0, 5.0) if decades < min(2.5, 0.6 * room) else (1.0,)
        axis.set_major_locator(ticker.LogLocator(subs=between, numticks=max(4, int(1.8 * room))))
        powers = low < 1e-4 or high > 1e5
        axis.set_major_formatter(lambda value, _: _power(value) if powers else figure_text(value))
    else:
        longest = max(map(len, linear_labels(list(ticker.MaxNLocator(6).tick_values(low, high)))))
        each = 0.25 + 0.07 * longest if axis.axis_name == "x" else 0.24  # type: ignore[attr-defined]
        places: list[Any] = [*axis.axes.lines[0].get_xdata(orig=False)] if axis.axes.lines else []  # type: ignore[misc]
        whole = axis is axis.axes.xaxis and len(places) > 1 and all(x % 1 == 0 for x in places)
        most = max(2, min(8, int(room / each)))
        axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))
        axis.set_major_formatter(_Linear())
    axis.set_minor_formatter(ticker.NullFormatter())


def _power(value: float, decimals: int = 0) -> str:
    mantissa, exponent = f"{value:.{max(0, decimals)}e}".split("e")
    return times_ten(f"{float(mantissa):.15g}", int(exponent))
