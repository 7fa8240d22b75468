"""Units in a row, with equal neighbours counted instead of listed."""

from collections.abc import Iterable
from typing import NamedTuple


class Unit(NamedTuple):
    """`state` is a place in the unit's diagram. `slots` has, for each activity of its kind that ages,
    the number of the clock that holds the unit's age, or 0 while it has none."""

    state: int
    slots: tuple[int, ...]


Queue = tuple[tuple[Unit, int], ...]


def length(queue: Queue) -> int:
    return sum([number for _, number in queue])


def merged(runs: Iterable[tuple[Unit, int]]) -> Queue:
    queue: list[tuple[Unit, int]] = []
    for unit, number in runs:
        if queue and queue[-1][0] == unit:
            queue[-1] = unit, queue[-1][1] + number
        elif number:
            queue.append((unit, number))
    return tuple(queue)


def split(queue: Queue, first: int) -> tuple[Queue, Queue]:
    """The first so many units, and the rest."""
    for at, (unit, number) in enumerate(queue):
        if first < number:
            head = (*queue[:at], (unit, first)) if first else queue[:at]
            return head, ((unit, number - first), *queue[at + 1 :])
        first -= number
    return queue, ()


def changed(queue: Queue, run: int, before: int, into: Unit | None) -> Queue:
    """With one unit of a run, after its first `before`, taken out or turned `into` another."""
    unit, size = queue[run]
    middle = [(unit, before), *([(into, 1)] if into else []), (unit, size - before - 1)]
    return merged((*queue[:run], *middle, *queue[run + 1 :]))
