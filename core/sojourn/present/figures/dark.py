"""Recolouring a finished figure for a dark screen."""

from typing import Any

from matplotlib.collections import Collection, QuadMesh
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from sojourn.present.diagram.palette import DARK, LIGHT, mixed

_COUNTERPARTS = {
    LIGHT.paper: DARK.paper,
    LIGHT.ink: DARK.ink,
    "#000000": DARK.ink,
    LIGHT.muted: DARK.muted,
    LIGHT.grid: DARK.grid,
}


def darken(figure: Figure) -> None:
    """What lies on a heat map keeps its colours, since the map does."""
    maps = [axes for axes in figure.axes if any(isinstance(part, QuadMesh) for part in axes.collections)]
    kept = {id(part) for axes in maps for part in (*axes.collections, *axes.lines, *axes.texts)}
    for artist in {id(part): part for part in figure.findobj() if id(part) not in kept}.values():
        if isinstance(artist, Text):
            artist.set_color(_on_dark(artist.get_color()))
        elif isinstance(artist, Line2D):
            face, edge = artist.get_markerfacecolor(), artist.get_markeredgecolor()
            artist.set(color=_on_dark(artist.get_color()), mfc=_on_dark(face), mec=_on_dark(edge))
        elif isinstance(artist, Patch):
            artist.set(facecolor=_on_dark(artist.get_facecolor()), edgecolor=_on_dark(artist.get_edgecolor()))
        elif isinstance(artist, Collection):
            faces, edges = artist.get_facecolor(), artist.get_edgecolor()
            artist.set(facecolor=list(map(_on_dark, faces)), edgecolor=list(map(_on_dark, edges)))
    # Ticks are made afresh when the figure is drawn.
    for axes in figure.axes:
        axes.tick_params(which="both", color=DARK.muted, labelcolor=DARK.ink, grid_color=DARK.grid)


def _on_dark(colour: Any) -> Any:
    *_, alpha = to_rgba(colour)
    if not alpha:
        return "none"
    light = to_hex(colour)
    return to_rgba(_COUNTERPARTS.get(light) or mixed(light, "#ffffff", 0.3), alpha)
