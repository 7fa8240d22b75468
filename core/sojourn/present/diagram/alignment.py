"""Lining states up and spacing them out."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from sojourn.model.model import Point
from sojourn.present.diagram.geometry import Diagram
from sojourn.present.diagram.layout import snapped
from sojourn.present.diagram.shapes import StateShape

ACROSS, DOWN = 1 + 0j, 1j


class Snap(NamedTuple):
    """Where a state comes to rest, and the centres of the states that it lines up with there."""

    place: complex
    guides: tuple[complex, ...] = ()


def as_point(place: complex) -> Point:
    """Rounded, so that files hold no noise."""
    return round(place.real, 1), round(place.imag, 1)


def _along(point: complex, axis: complex) -> float:
    return (point / axis).real


def snap(diagram: Diagram, wanted: complex, reach: float, moving: Container[str] = ()) -> Snap:
    """In line with another state if one is within `reach`, and on the grid otherwise."""
    others = [node.centre for node in diagram.nodes if node.id not in moving]
    place, guides = snapped(wanted), []
    for axis in (ACROSS, DOWN):
        line, grid_line = _along(wanted, axis), _along(place, axis)
        level = [o for o in others if abs((at := (o / axis).real) - line) <= reach or at == grid_line]
        if level:
            guides.append(min(level, key=lambda other: abs(other - wanted)))
            place += axis * _along(guides[-1] - place, axis)
    return Snap(place, tuple(guides))


def aligned(nodes: Sequence[StateShape], axis: complex, side: int) -> dict[str, Point]:
    """`side` is -1 for the left or top edges, 0 for the centres and 1 for the right or bottom edges."""
    edges = [_along(node.centre + side * node.half, axis) for node in nodes]
    middle = (min(edges) + max(edges)) / 2
    # Centres meet at that of a state, which keeps them on the grid.
    line = {-1: min(edges), 0: min(edges, key=lambda edge: abs(edge - middle)), 1: max(edges)}[side]
    return {n.id: as_point(n.centre + axis * (line - edge)) for n, edge in zip(nodes, edges, strict=True)}


def distributed(nodes: Sequence[StateShape], axis: complex) -> dict[str, Point]:
    """Equal steps between the centres; the outermost two stay."""
    nodes = sorted(nodes, key=lambda node: _along(node.centre, axis))
    first, step = nodes[0].centre, (nodes[-1].centre - nodes[0].centre) / (len(nodes) - 1)
    return {
        node.id: as_point(node.centre + axis * _along(first + rank * step - node.centre, axis))
        for rank, node in enumerate(nodes)
    }
