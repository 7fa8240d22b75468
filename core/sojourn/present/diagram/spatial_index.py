"""What stands where, on a coarse grid, so that finding neighbours does not slow down with size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from sojourn.present.diagram.shapes import Box

_T = TypeVar("_T")
_CELL = 80


def _cells(box: Box) -> Iterator[tuple[float, float]]:
    for x in range(int(box.left // _CELL), int(box.right // _CELL) + 1):
        for y in range(int(box.top // _CELL), int(box.bottom // _CELL) + 1):
            yield x, y


class SpatialIndex(Generic[_T]):
    """Look-ups may give things that are merely close, and the same thing twice."""

    def __init__(self) -> None:
        self._things: defaultdict[tuple[float, float], list[_T]] = defaultdict(list)

    def add(self, thing: _T, box: Box) -> None:
        for cell in _cells(box):
            self._things[cell].append(thing)

    def add_at(self, thing: _T, point: complex) -> None:
        self._things[point.real // _CELL, point.imag // _CELL].append(thing)

    def at(self, point: complex) -> Iterable[_T]:
        return self._things.get((point.real // _CELL, point.imag // _CELL), ())

    def near(self, box: Box) -> list[_T]:
        return [thing for cell in _cells(box) for thing in self._things.get(cell, ())]
