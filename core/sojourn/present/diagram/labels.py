"""Putting each arrow's label beside it, clear of states, other labels and, where possible, other arrows."""

from collections.abc import Collection, Iterator

from sojourn.present.diagram.curves import Bezier
from sojourn.present.diagram.search_budget import SearchBudget
from sojourn.present.diagram.shapes import Box
from sojourn.present.diagram.spatial_index import SpatialIndex
from sojourn.present.diagram.text import TextLine

NO_ARROW = -1

_ALONG = (0.5, 0.38, 0.62, 0.27, 0.73, 0.17, 0.83)
_GAPS = (4, 22, 42)
_COVERING = 100
_CROSSING = 6
_NEARNESS = 1.1
_NEAR = 11
_EFFORT_OF_A_TRY = 40


def label_box(text: TextLine, centre: complex) -> Box:
    return Box.at(centre, complex(text.width / 2 + 1, 0.62 * text.size))


class Labeller:
    """Everything is entered with the arrow that owns it, or with `NO_ARROW`."""

    def __init__(self) -> None:
        self._boxes: SpatialIndex[tuple[int, Box]] = SpatialIndex()
        self._points: SpatialIndex[tuple[int, complex]] = SpatialIndex()

    def add_box(self, owner: int, box: Box) -> None:
        self._boxes.add((owner, box), box)

    def add_curve(self, owner: int, curve: Bezier) -> None:
        for point in curve.samples:
            self._points.add_at((owner, point), point)

    def place(
        self, owner: int, curve: Bezier, text: TextLine, budget: SearchBudget, ignored: Collection[int]
    ) -> complex:
        """The centre of the best place. The arrows in `ignored` are no longer where they were entered."""
        best, least = curve.middle, float("inf")
        for centre, cost in _candidates(curve, text):
            if budget.is_spent:
                return centre if least == float("inf") else best
            if cost < least:
                cost += self._crowding(owner, label_box(text, centre), budget, ignored, least - cost)
                if cost < least:
                    best, least = centre, cost
            if least < 0.2:
                break
        return best

    def _crowding(
        self, owner: int, box: Box, budget: SearchBudget, ignored: Collection[int], too_much: float
    ) -> float:
        padded = box.grown(2)
        budget.spend(_EFFORT_OF_A_TRY)
        left, top, right, bottom = around = box.grown(_NEAR)
        boxes = {entry for entry in self._boxes.near(around) if entry[0] not in ignored}
        cost = sum(_COVERING + area / 10 for _, taken in boxes if (area := padded.overlap(taken)))
        if cost >= too_much:
            return cost
        crossed = set()
        neared = {other for other, taken in boxes if other not in (NO_ARROW, owner) and around.overlap(taken)}
        points = self._points.near(around)
        budget.spend(len(points))
        for other, point in points:
            if left < point.real < right and top < point.imag < bottom and other not in ignored:
                if padded.holds(point):
                    crossed.add(other)
                elif other != owner:
                    neared.add(other)
        return cost + _CROSSING * len(crossed) + _NEARNESS * len(neared)


def _candidates(curve: Bezier, text: TextLine) -> Iterator[tuple[complex, float]]:
    """Places with the cost of their distance from the ideal: halfway, outside a bend, else above or right."""
    half = label_box(text, 0j).size / 2
    bulge = curve.point(0.5) - (curve.start + curve.end) / 2
    bent = abs(bulge) > 2
    favoured = bulge if bent else 0.01 - 1j
    side = 1j if (1j * curve.direction(0.5) * favoured.conjugate()).real > 0 else -1j
    spots = []
    for t in _ALONG:
        point, normal = curve.point(t), side * curve.direction(t)
        reach = abs(normal.real) * half.real + abs(normal.imag) * half.imag
        spots.append((point, normal, reach, 4 * abs(t - 0.5)))
        yield point + normal * (reach + _GAPS[0]), spots[-1][-1]
    for gap in _GAPS:
        for point, normal, reach, cost in spots:
            cost += (gap - _GAPS[0]) / 2
            if gap != _GAPS[0]:
                yield point + normal * (reach + gap), cost
            yield point - normal * (reach + gap), cost + (1.5 if bent else 0.2)
