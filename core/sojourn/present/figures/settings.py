"""A figure as its study's settings want it."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sojourn.present.figures import style
from sojourn.present.figures.mark_labels import MARK_LABEL
from sojourn.present.figures.outcome import Draw
from sojourn.study.specification import FigureSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GREYS = dict(zip(style.CURVES, ("0.0", "0.5", "0.25", "0.6", "0.4", "0.15", "0.0"), strict=True))


@dataclass(frozen=True)
class Styled:
    draw: Draw
    settings: FigureSettings

    def __call__(self, figure: Figure) -> None:
        settings = self.settings
        if figure.get_label() != style.ON_SCREEN:
            width, height = figure.get_size_inches() * 2.54
            if settings.width:
                # A narrow figure needs more than its share of the height, for the legend and the titles.
                width, height = (
                    settings.width,
                    min(height * max(1, settings.width / width), 0.8 * settings.width),
                )
            figure.set_size_inches(width / 2.54, (settings.height or height) / 2.54)
            figure.set_label(style.WITH_CURRENT_VALUE if settings.current_value else "")
        self.draw(figure)
        if not figure.axes:
            return
        axes = figure.axes[0]
        for axis, label in (axes.xaxis, settings.x_label), (axes.yaxis, settings.y_label):
            if label is not None:
                axis.set_label_text(style.literal(label))
        for scale, limit, ends in (
            (axes.get_xscale(), axes.set_xlim, (settings.x_from, settings.x_to)),
            (axes.get_yscale(), axes.set_ylim, (settings.y_from, settings.y_to)),
        ):
            low, high = (None if end is None or (scale == "log" and end <= 0) else end for end in ends)
            if low != high:
                limit(low, high)
                for line in axes.lines:
                    line.set_clip_on(True)
        if settings.legend is False:
            figure.legends.clear()
        for text in list(axes.texts):
            if settings.mark_labels is False and text.get_gid() == MARK_LABEL:
                text.remove()
        if settings.title:
            self._entitle(figure, settings.title)
        if settings.black_and_white:
            _in_greys(figure)

    def _entitle(self, figure: Figure, title: str) -> None:
        title = style.literal(textwrap.fill(title, int(12 * figure.get_figwidth())))
        font: Any = {"size": style.FONT_SIZE + 1, "weight": "bold"}
        # The legend stands where a title would, so it takes the title as its own.
        if figure.legends:
            figure.legends[0].set_title(title, prop=font)
        else:
            figure.suptitle(title, color=style.INK, **font)


def _in_greys(figure: Figure) -> None:
    """Curves differ by their dashes already."""
    from matplotlib.colors import to_hex, to_rgba

    def grey(colour: Any) -> Any:
        red, green, blue, alpha = to_rgba(colour)
        level = float(_GREYS.get(to_hex(colour), 0.3 * red + 0.59 * green + 0.11 * blue))
        return level, level, level, alpha

    for axes in figure.axes:  # Their ticks are made only when they are drawn.
        axes.tick_params(color="0.4", labelcolor="0.1", grid_color="0.88")
    leaders = [patch for artist in figure.findobj() if (patch := getattr(artist, "arrow_patch", None))]
    for artist in (*figure.findobj(), *leaders):
        part: Any = artist
        if getattr(part, "get_array", lambda: None)() is not None:
            part.set_cmap("gray_r" if part.get_cmap().name.endswith("_r") else "gray")
        elif hasattr(part, "get_facecolor") and hasattr(part, "get_edgecolor"):
            for name in ("facecolor", "edgecolor"):
                colours = getattr(part, f"get_{name}")()
                many = getattr(colours, "ndim", 1) == 2
                getattr(part, f"set_{name}")([grey(colour) for colour in colours] if many else grey(colours))
        elif hasattr(part, "get_color"):
            part.set_color(grey(part.get_color()))
