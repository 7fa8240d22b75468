"""Finding what lies under the pointer or in a rubber band."""

from itertools import pairwise
from typing import Literal, NamedTuple

from sojourn.present.diagram.curves import Bezier
from sojourn.present.diagram.geometry import Diagram
from sojourn.present.diagram.shapes import Box, StateShape

RIM_INSIDE = 8
RIM_OUTSIDE = 11


class Hit(NamedTuple):
    """`place` is an index of the model's states (for "state" and "rim") or of its transitions."""

    part: Literal["state", "rim", "arrow", "label", "tail", "head"]
    place: int

    @property
    def on_state(self) -> bool:
        return self.part in ("state", "rim")


def pick(diagram: Diagram, point: complex, reach: float, selected: int | None = None) -> Hit | None:
    """`reach` is how far a click may miss. The ends of the `selected` arrow can be picked too."""
    if selected is not None:
        curve = diagram.arrows[selected].curve
        if abs(point - curve.end) <= 1.5 * reach:
            return Hit("head", selected)
        if abs(point - curve.start) <= 1.5 * reach:
            return Hit("tail", selected)
    state = state_at(diagram, point, max(RIM_OUTSIDE, reach))
    gap = float("inf") if state is None else diagram.nodes[state].gap(point)
    if state is not None and gap < -RIM_INSIDE:
        return Hit("state", state)
    for index, arrow in enumerate(diagram.arrows):
        if abs(point - arrow.label) < arrow.text.width + 20 and arrow.label_box.grown(2).holds(point):
            return Hit("label", index)
    if state is not None:
        return Hit("rim", state)
    distances = (_distance(arrow.curve, point, reach) for arrow in diagram.arrows)
    distance, index = min(((far, index) for index, far in enumerate(distances)), default=(2 * reach, 0))
    return Hit("arrow", index) if distance <= reach else None


def state_at(diagram: Diagram, point: complex, margin: float = RIM_OUTSIDE) -> int | None:
    """The topmost state that holds the point, or else the nearest within the margin."""
    near = [
        (max(gap, -RIM_INSIDE), -index)
        for index, node in enumerate(_states(diagram))
        if abs(point - node.centre) < abs(node.half) + margin and (gap := node.gap(point)) <= margin
    ]
    return -min(near)[1] if near else None


def enclosed(diagram: Diagram, box: Box) -> tuple[frozenset[str], frozenset[int]]:
    """The states whose centres are in a box, and the arrows whose middles or labels are."""
    return (
        frozenset(node.id for node in _states(diagram) if box.holds(node.centre)),
        frozenset(
            index
            for index, arrow in enumerate(diagram.arrows)
            if box.holds(arrow.curve.middle) or box.holds(arrow.label)
        ),
    )


def _states(diagram: Diagram) -> list[StateShape]:
    return list(diagram.nodes[: len(diagram.model.states)])


def _distance(curve: Bezier, point: complex, reach: float) -> float:
    if abs(point - curve.start) > reach + sum(abs(b - a) for a, b in pairwise(curve[:4])):
        return float("inf")
    return min(_from_segment(point, start, end) for start, end in pairwise(curve.samples))


def _from_segment(point: complex, start: complex, end: complex) -> float:
    share = ((point - start) / (end - start)).real if end != start else 0
    return abs(point - start - min(1, max(0, share)) * (end - start))
