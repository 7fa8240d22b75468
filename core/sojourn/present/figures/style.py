"""The look that all figures share. Curves differ by dashes as well as by colour."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

from sojourn.model.model import Model
from sojourn.model.names import split_name
from sojourn.present.diagram.palette import LIGHT
from sojourn.present.figures.wording import details_of, figure_text, opening, symbol

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, MUTED, GRID, PAPER = LIGHT.ink, LIGHT.muted, LIGHT.grid, LIGHT.paper
CURVES = ("#0072b2", "#c8500a", "#008a64", "#b0568c", "#c98a00", "#5b4fb0", INK)
ON_SCREEN, WITH_CURRENT_VALUE = "on screen", "with the current value"
"""Labels of the figures that mark where the model stands."""
FONT_SIZE = 9
MOST_IN_LEGEND = 12

_DASHES = ((), (5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (2.5, 2.5), (6, 1.5, 1, 1.5, 1, 1.5), (10, 2.5), (1, 3.5))
_LETTERS_AN_INCH = 14


def curve_style(index: int) -> dict[str, Any]:
    dashes = _DASHES[index % len(_DASHES)]
    return {
        "color": CURVES[index % len(CURVES)],
        "linestyle": (0, dashes) if dashes else "-",
        "linewidth": 1.6,
    }


def literal(text: str) -> str:
    """Text that matplotlib will not take for a formula."""
    return text.replace("$", r"\$")


def typeset(name: str) -> str:
    """A name for a figure, where letters too can be lowered."""
    stem, subscript = split_name(name)
    if subscript.isascii() and subscript.isalnum() and not subscript.isdigit():
        return rf"{stem}$_\mathrm{{{subscript}}}$"
    return literal(symbol(name))


def axis_label(model: Model, name: str, inches: float) -> str:
    """The description, symbol and unit; without the description where it would not fit."""
    details = details_of(model, name)
    unit = literal(f" ({details.unit})") if details.unit else ""
    word = opening(name)
    short = typeset(name) if word == symbol(name) else word
    description = details.description.split(":")[0].strip()
    if description.casefold().startswith(f"{name.casefold()} "):
        return short + unit if unit else literal(description)
    width = max(10, int(inches * _LETTERS_AN_INCH))
    lines = textwrap.wrap(f"{literal(description)}, \0{unit.replace(' ', chr(160))}", width)
    if not description or len(lines) > 2:
        return short + unit
    return "\n".join(lines).replace("\0", typeset(name)).replace(chr(160), " ")


def level_name(measure: str, target: float) -> str:
    return "break-even" if target == 0 else f"{typeset(measure)} = {figure_text(target, 12)}"


def room(figure: Figure) -> tuple[float, float]:
    """About how many inches the axes have."""
    width, height = figure.get_size_inches()
    return width - 1.0, height - 0.9


def tidy(axes: Axes, *, grid: bool = True, numbers: str = "xy", spare: float = 0.0) -> None:
    """Call it last. `numbers` names the axes that carry numbers rather than names, and
    `spare` is how many inches of the width go to other things."""
    from sojourn.present.figures.ticks import set_ticks

    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(MUTED)
    axes.tick_params(which="both", labelsize=FONT_SIZE - 0.5, color=MUTED, labelcolor=INK)
    axes.set_axisbelow(True)
    figure = axes.get_figure()
    assert figure is not None
    width, height = room(figure.figure)
    rows, columns = grid_spec.get_geometry() if (grid_spec := axes.get_gridspec()) else (1, 1)
    for name, axis, inches in (
        ("x", axes.xaxis, (width - spare) / columns),
        ("y", axes.yaxis, height / rows),
    ):
        axis.label.set(fontsize=FONT_SIZE, color=INK)
        if name in numbers:
            set_ticks(axis, inches)
            if grid:
                axis.grid(True, color=GRID, linewidth=0.5)


def add_legend(figure: Figure, entries: list[tuple[Any, str]]) -> None:
    """Above the axes, where it covers no curve. The labels must be `literal` already."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    widths = [0.55 + len(label.replace(r"$_\mathrm{", "")) / (_LETTERS_AN_INCH + 1.5) for label in labels]

    def fits(rows: int) -> bool:
        columns = [widths[first : first + rows] for first in range(0, len(widths), rows)]
        return len(columns) == 1 or sum(map(max, columns)) <= figure.get_figwidth() - 0.05

    rows = next(filter(fits, range(1, len(widths) + 1)))
    figure.legend(
        handles,
        labels,
        loc="outside upper center",
        ncols=-(-len(labels) // rows),
        frameon=False,
        fontsize=FONT_SIZE - 0.5,
        labelcolor=INK,
        handlelength=2.6,
        handletextpad=0.5,
        columnspacing=1.2,
        borderaxespad=0.1,
    )
