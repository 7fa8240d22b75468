"""A whole diagram ready for print: dark on white, tightly cropped, with its legend beneath."""

from collections.abc import Mapping
from typing import NamedTuple

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.geometry import arrange
from sojourn.present.diagram.layout import is_drawable, why_not_drawn
from sojourn.present.diagram.legend import key_entries, legend_entries, legend_marks
from sojourn.present.diagram.marks import Mark, arrow_marks, extent, node_marks, start_marks
from sojourn.present.diagram.palette import LIGHT, Scale
from sojourn.present.diagram.shapes import Box
from sojourn.present.diagram.system_drawing import drawing_of, label_key

POINTS_PER_UNIT = 0.6
"""The printed size: labels come out at about 8 pt, and four columns of states fill a page's width."""

_MARGIN = 4
_LEAST_LEGEND_WIDTH = 420


class Figure(NamedTuple):
    """`parts` are captioned groups of marks, from back to front."""

    parts: list[tuple[str, list[Mark]]]
    box: Box

    @property
    def inches(self) -> complex:
        return self.box.size * POINTS_PER_UNIT / 72


def figure(model: Model, *, legend: bool, probabilities: Mapping[str, float] | None) -> Figure:
    model, key = drawing_of(model), label_key(model)
    if not model.states:
        raise ModelError("The model has no states yet, so there is nothing to draw.")
    if not is_drawable(model):
        raise ModelError(why_not_drawn(model))
    from sojourn.model.graph import classify  # networkx is slow to import.

    diagram, classes = arrange(model), classify(model).classes
    scale = Scale.of(probabilities.values()) if probabilities else None
    parts = []
    for node in diagram.nodes:
        shading = (probabilities.get(node.id, float("nan")), scale) if probabilities and scale else None
        parts.append((f"state {node.id}", node_marks(node, LIGHT, classes.get(node.id), shading)))
    for transition, arrow in zip(model.transitions, diagram.arrows, strict=True):
        parts.append((f"{transition.source} to {transition.target}", arrow_marks(arrow, LIGHT.ink)))
    if diagram.start_marker:
        parts.append(("initial state", start_marks(diagram.start_marker, LIGHT)))
    box = diagram.box.grown(2)
    if legend and (
        entries := [*legend_entries(model, set(classes.values()), LIGHT, scale), *key_entries(key, LIGHT)]
    ):
        top = complex((box.left + box.right) / 2, box.bottom + 16)
        parts.append(("legend", legend_marks(entries, top, max(box.size.real, _LEAST_LEGEND_WIDTH), LIGHT)))
        box = Box.around([*box.corners, *extent(parts[-1][1]).corners])
    return Figure(parts, box.grown(_MARGIN))
