"""A measure's sensitivity to each parameter, as ranked bars."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Any

from sojourn.model.model import Model
from sojourn.present.figures import style
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.figures.wording import details_of, figure_text, opening, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.axis import current_value
from sojourn.study.sensitivity import Sensitivity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STATED = 3
_BAR_INCHES = 0.15


def tornado_outcome(model: Model, measure: str, ranking: Sensitivity) -> Outcome:
    values = {name: current_value(model, name) for name in ranking.derivatives}
    rows: list[list[Cell]] = [
        [
            name,
            values[name],
            slope,
            ranking.elasticities[name],
            ranking.errors[name],
            ranking.remarks.get(name),
        ]
        for name, slope in ranking.derivatives.items()
    ]
    table = Table(["parameter", "value", "derivative", "elasticity", "error of derivative", "remark"], rows)
    clear = [
        (name, elasticity)
        for name, elasticity in ranking.elasticities.items()
        if abs(elasticity) > 0 and abs(ranking.derivatives[name]) > ranking.errors[name]
    ]
    sentences = [
        f"A rise of 1% in {symbol(name)} {'raises' if elasticity * ranking.value > 0 else 'lowers'} "
        f"{symbol(measure)} by about {figure_text(abs(elasticity), 3)}%."
        for name, elasticity in clear[:_MOST_STATED]
    ]
    if not any(ranking.derivatives.values()):
        sentences.append(f"{opening(measure)} does not change with any parameter.")
    return Outcome(_figure(model, measure, ranking, values), table, sentences, ranking.notes)


def _figure(model: Model, measure: str, ranking: Sensitivity, values: dict[str, float]) -> Draw:
    relative = not all(map(math.isnan, ranking.elasticities.values()))
    scales = {name: value / ranking.value if relative else value / 100 for name, value in values.items()}
    bars = {
        name: slope * scales[name] for name, slope in ranking.derivatives.items() if not math.isnan(slope)
    }
    ranked = sorted(bars, key=lambda name: -abs(bars[name]))

    def draw(figure: Figure) -> None:
        axes, (width, height) = figure.add_subplot(), style.room(figure)
        names = ranked[: max(3, int(height / _BAR_INCHES))]
        lengths = [bars[name] + 0.0 for name in names]
        errors = [abs(ranking.errors[name] * scales[name]) for name in names]
        rough = any(error > 1e-3 * max(map(abs, lengths)) for error in errors)
        colours = [style.CURVES[length < 0] for length in lengths]
        whiskers: dict[str, Any] = (
            {"xerr": errors, "ecolor": style.INK, "error_kw": {"linewidth": 0.8}} if rough else {}
        )
        drawn = axes.barh(range(len(names)), lengths, 0.66, color=colours, **whiskers)
        labels = [figure_text(length, 2 if rough else 3) for length in lengths]
        axes.bar_label(drawn, labels, padding=3, fontsize=style.FONT_SIZE - 1, color=style.INK)
        axes.axvline(0, color=style.INK, linewidth=0.7)
        low, high = min([0.0, *lengths]), max([0.0, *lengths])
        margin = 0.3 * (high - low or 1) + max(errors, default=0) * rough
        axes.set(xlim=(low - margin * (low < 0), high + margin), ylim=(max(1, len(names)) - 0.4, -0.6))
        axes.set_yticks(range(len(names)), [_label(model, name, width) for name in names])
        change = "Elasticity: % change" if relative else "Change"
        axes.set_xlabel(f"{change} in {style.typeset(measure)} for a 1% rise")
        if len(names) < len(ranked):
            axes.set_ylabel(f"Top {len(names)} of {len(ranked)}")
        axes.format_coord = lambda x, y: readout(names, round(y))  # type: ignore[method-assign]
        style.tidy(axes, numbers="x", spare=0.3 * width)
        axes.tick_params(axis="y", length=0)

    def readout(names: list[str], row: int) -> str:
        if not 0 <= row < len(names):
            return ""
        name = names[row]
        lines = [
            details_of(model, name).description,
            f"{symbol(name)} = {figure_text(values[name])}",
            f"derivative: {figure_text(ranking.derivatives[name])}",
            f"elasticity: {figure_text(ranking.elasticities[name])}",
            ranking.remarks.get(name),
        ]
        return "\n".join(filter(None, lines))

    return draw


def _label(model: Model, name: str, inches: float) -> str:
    description = details_of(model, name).description.split(":")[0]
    if inches < 4.5 or not description:
        return style.typeset(name)
    short = textwrap.shorten(description, int(7.6 * inches), placeholder="…")
    return f"{style.literal(short)}, {style.typeset(name)}"
