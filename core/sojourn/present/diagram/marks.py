"""A diagram as outlines and lines of text, which is all that the canvas and the exports have to draw."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from sojourn.present.diagram.curves import Bezier
from sojourn.present.diagram.geometry import Arrow
from sojourn.present.diagram.labels import label_box
from sojourn.present.diagram.palette import Palette, Scale
from sojourn.present.diagram.shapes import LINE_HEIGHT, Box, Path, StateShape, circle
from sojourn.present.diagram.text import TextLine, formula_runs, line

STROKE = 1.4


class Outline(NamedTuple):
    path: Path
    stroke: str | None = None
    fill: str | None = None
    width: float = STROKE
    closed: bool = True
    dashed: bool = False


class Text(NamedTuple):
    line: TextLine
    centre: complex
    colour: str


Mark = Outline | Text


def node_marks(
    node: StateShape, palette: Palette, state_class: str | None, shading: tuple[float, Scale] | None = None
) -> list[Mark]:
    """With `shading`, the state's probability sets its colour and takes the place of its label."""
    fill, lines = palette.fill(node.kind), node.lines
    if shading and not math.isnan(shading[0]):
        probability, scale = shading
        fill, lines = palette.shade(scale.depth(probability)), (_probability_line(probability),)
    marks: list[Mark] = [
        Outline(node.outline(), palette.rim(node.kind), fill, 1.8, dashed=node.kind not in palette.rims)
    ]
    top = node.centre - 1j * (LINE_HEIGHT * len(lines) / 2 + (5 if lines else 1))
    marks.append(Text(node.title, top, palette.ink))
    marks += [
        Text(text, top + 1j * (2 + LINE_HEIGHT * row), palette.ink) for row, text in enumerate(lines, 1)
    ]
    return marks + dot_marks(node.centre + 1j * (node.half.imag - (9 if lines else 13)), palette, state_class)


def _probability_line(probability: float) -> TextLine:
    # Rounding must not turn "nearly always" into "always".
    text = ">0.9999" if 0.99995 <= probability < 1 else f"{probability:.{4 if probability > 0.9 else 2}g}"
    return line(formula_runs(f"{probability:.1e}" if 0 < probability < 1e-3 else text), 11)


def dot_marks(centre: complex, palette: Palette, state_class: str | None) -> list[Mark]:
    """The literature's dot marks a regenerative state; a ring, one that is so on some ways in only."""
    if state_class not in ("regenerative", "mixed"):
        return []
    return [Outline(circle(centre, 2.6), palette.ink, palette.ink if state_class != "mixed" else None, 1.1)]


def curve_marks(curve: Bezier, colour: str, width: float = STROKE, *, dashed: bool = False) -> list[Mark]:
    shaft, head = curve.drawn()
    return [Outline(shaft, colour, None, width, False, dashed), Outline(head, colour, colour, width / 2)]


def arrow_marks(arrow: Arrow, colour: str, width: float = STROKE) -> list[Mark]:
    return [*curve_marks(arrow.curve, colour, width), Text(arrow.text, arrow.label, colour)]


def start_marks(curve: Bezier, palette: Palette) -> list[Mark]:
    """An arrow from a short bar; a dot at its tail would be mistaken for the regenerative one."""
    across = 6j * curve.direction(0.5)
    bar = Outline(((curve.start - across,), (curve.start + across,)), palette.ink, None, 2.2, False)
    return [bar, *curve_marks(curve, palette.ink, 1.8)]


def extent(marks: Iterable[Mark]) -> Box:
    """A box round marks. It may be generous round curves."""
    points: list[complex] = []
    for mark in marks:
        if isinstance(mark, Text):
            points += label_box(mark.line, mark.centre).corners
        else:
            points += Box.around(point for step in mark.path for point in step).grown(mark.width).corners
    return Box.around(points)
