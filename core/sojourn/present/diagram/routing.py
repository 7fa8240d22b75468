"""Choosing the bends that the user has not: arrows fan apart and go round states, loops take a free side."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from sojourn.present.diagram.curves import Bezier, arc, bearing, heading, loop, straight
from sojourn.present.diagram.search_budget import SearchBudget
from sojourn.present.diagram.shapes import StateShape
from sojourn.present.diagram.spatial_index import SpatialIndex

_CLEARANCE = 9
_DETOURS = (30, 60, 90, 130, 180)
_APART = 28
_START_LENGTH = 34
_LOOP_SIDES = (0, 180, 90, 270, 45, 315, 135, 225)
_START_SIDES = (270, 0, 180, 315, 225, 90, 45, 135, 292, 248)


class Link(NamedTuple):
    """The ends of a transition as places in the list of nodes, and its saved bend."""

    source: int
    target: int
    bend: float | None


class Router:
    def __init__(
        self, nodes: Sequence[StateShape], obstacles: SpatialIndex[int], budget: SearchBudget
    ) -> None:
        """`obstacles` holds places in `nodes`; it may lag behind the nodes that are being dragged."""
        self._nodes = nodes
        self._obstacles = obstacles
        self._effort = budget
        self._taken: defaultdict[int, list[float]] = defaultdict(list)

    @staticmethod
    def obstacles(nodes: Sequence[StateShape]) -> SpatialIndex[int]:
        grid: SpatialIndex[int] = SpatialIndex()
        for index, node in enumerate(nodes):
            grid.add(index, node.box.grown(_CLEARANCE))
        return grid

    def occupy(self, link: Link, curve: Bezier) -> None:
        """Keep loops and the start marker away from the ends of an arrow."""
        for node, end in ((link.source, curve.start), (link.target, curve.end)):
            self._taken[node].append(bearing(end - self._nodes[node].centre))

    def fan(self, links: Sequence[Link]) -> list[Bezier]:
        """The arrows that join two different states. Each keeps to its own left, like a row of lanes."""
        first = links[0].source
        length = abs(self._nodes[first].centre - self._nodes[links[0].target].centre)
        spacing = min(max(0.16 * length, 34), 56)
        lanes = sorted(range(len(links)), key=lambda at: links[at].source != first)
        used = [link.bend * (1 if link.source == first else -1) for link in links if link.bend is not None]
        curves = {}
        for lane, at in enumerate(lanes):
            link = links[at]
            sign, bend = 1 if link.source == first else -1, link.bend
            if bend is None:
                wanted = sign * spacing * ((len(links) - 1) / 2 - lane)
                bend = self._clear_bend(link, wanted, [sign * other for other in used])
                used.append(sign * bend)
            curves[at] = arc(self._nodes[link.source], self._nodes[link.target], bend)
        return [curves[at] for at in range(len(links))]

    def _clear_bend(self, link: Link, wanted: float, used: Sequence[float]) -> float:
        sides = (1, -1) if wanted == 0 else (1 if wanted > 0 else -1,)
        least: tuple[float, float] | None = None
        for bend in (wanted, *(wanted + side * detour for detour in _DETOURS for side in sides)):
            if self._effort.is_spent:
                break
            self._effort.spend(len(used))
            if any(abs(bend - other) < _APART for other in used):
                continue
            curve = arc(self._nodes[link.source], self._nodes[link.target], bend)
            if not (blocked := self._blocked(curve.samples, link)):
                return bend
            if least is None or blocked < least[0]:
                least = blocked, bend
        return wanted if least is None else least[1]

    def _blocked(self, points: Sequence[complex], link: Link) -> int:
        self._effort.spend(len(points))
        ends = link.source, link.target
        return sum(
            self._nodes[index].gap(point) < _CLEARANCE
            for point in points
            for index in self._obstacles.at(point)
            if index not in ends
        )

    def loop(self, link: Link) -> Bezier:
        side = self._free_side(link.source, _LOOP_SIDES, 55) if link.bend is None else link.bend
        curve = loop(self._nodes[link.source], side)
        self.occupy(link, curve)
        self._taken[link.source].append(side)
        return curve

    def start_marker(self, index: int) -> Bezier:
        """The short arrow that points at the initial state."""
        outwards = heading(self._free_side(index, _START_SIDES, 28))
        tip = self._nodes[index].rim(outwards)
        return straight(tip + _START_LENGTH * outwards, tip)

    def _free_side(self, index: int, sides: Sequence[float], enough: float) -> float:
        def room(side: float) -> float:
            outwards = heading(side)
            if self._blocked([self._nodes[index].rim(outwards) + 40 * outwards], Link(index, index, None)):
                return -1
            return min([enough, *(abs((side - other + 180) % 360 - 180) for other in self._taken[index])])

        self._effort.spend(len(self._taken[index]))
        return sides[0] if self._effort.is_spent else max(sides, key=room)
