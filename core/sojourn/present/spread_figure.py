"""The density of an uncertain parameter, with its own value and its 95% interval."""

from typing import TYPE_CHECKING

import numpy as np

from sojourn.model.compiled import parameter_values
from sojourn.model.model import Model
from sojourn.model.spreads import SCORE_95
from sojourn.model.uncertainty import values_at
from sojourn.present.figures.outcome import Draw
from sojourn.present.figures.style import CURVES, INK, axis_label, room, tidy

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def spread_sentence(model: Model, name: str) -> str:
    """For a sound entry."""
    least, low, median, high, most = values_at(model, name, np.array([-3.5, -SCORE_95, 0, SCORE_95, 3.5]))
    value = float(parameter_values(model)[name])
    outside = not (least <= value <= most or np.isclose(value, [least, most], 0, (most - least) / 100).any())
    return " ".join(
        [
            f"95% of the draws lie between {low:.4g} and {high:.4g}; the median is {median:.4g}.",
            *[f"The model's own value, {value:.4g}, lies outside them all."] * outside,
            *["Some are negative, which no rate or time can be."] * bool(least < 0 < value),
        ]
    )


def spread_figure(model: Model, name: str) -> Draw:
    scores = np.linspace(-3, 3, 601)
    edges, middle = values_at(model, name, scores), (scores[1:] + scores[:-1]) / 2
    values = (edges[1:] + edges[:-1]) / 2
    with np.errstate(all="ignore"):
        density = np.exp(-(middle**2) / 2) / np.diff(edges)
    shown = np.isfinite(density) & (abs(values) < 1e150)
    nominal = float(parameter_values(model)[name])

    def draw(figure: "Figure") -> None:
        axes = figure.add_subplot()
        for part, alpha in ((shown, 0.15), (shown & (abs(middle) <= SCORE_95), 0.25)):
            axes.fill_between(values[part], density[part], color=CURVES[0], alpha=alpha, linewidth=0)
        axes.plot(values[shown], density[shown], color=CURVES[0], linewidth=1.6)
        if np.isfinite(nominal):
            axes.axvline(nominal, color=INK, linewidth=1, linestyle=":")
        # A density with a pole would flatten the rest.
        axes.set_ylim(0, 1.15 * np.quantile(density[shown], 0.98) if shown.any() else 1)
        axes.set(xlabel=axis_label(model, name, room(figure)[0]), yticks=[])
        tidy(axes, grid=False, numbers="x")
        axes.spines["left"].set_visible(False)

    return draw
