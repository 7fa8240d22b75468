"""Positions for states that have none."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from sojourn.model.model import Model
from sojourn.present.diagram.layered import distances, layered
from sojourn.present.diagram.shapes import Box, make_node
from sojourn.present.diagram.spatial_index import SpatialIndex

DRAWABLE_STATES = 1000
DRAWABLE_TRANSITIONS = 3000
GRID = 20
SPACING = 200
"""The distance between neighbours in an automatic layout."""

_ROOM = 130
_COLUMN_GAP, _ROW_GAP = 130, 70


def is_drawable(model: Model) -> bool:
    return len(model.states) <= DRAWABLE_STATES and len(model.transitions) <= DRAWABLE_TRANSITIONS


def why_not_drawn(model: Model) -> str:
    return (
        f"The model is too large to draw: it has {len(model.states):,} states and "
        f"{len(model.transitions):,} transitions, and the limits are {DRAWABLE_STATES:,} and "
        f"{DRAWABLE_TRANSITIONS:,}."
    )


def snapped(point: complex, step: float = GRID) -> complex:
    return complex(round(point.real / step) * step, round(point.imag / step) * step)


def with_positions(model: Model) -> Model:
    """Fill in the missing positions, always in the same way. States that have one stay where they are."""
    places = [None if state.position is None else complex(*state.position) for state in model.states]
    if None not in places:
        return model
    if len(places) > 2 * DRAWABLE_STATES or len(model.transitions) > 2 * DRAWABLE_TRANSITIONS:
        columns = math.isqrt(len(places))
        rows = [SPACING * complex(at % columns, at // columns) for at in range(len(places))]
        return _placed(
            model, [row if place is None else place for row, place in zip(rows, places, strict=True)]
        )
    if all(place is None for place in places):
        return _placed(model, _embedded(model))
    return _placed(model, _beside_neighbours(model, places))


def in_columns(model: Model, columns: Sequence[int] | None = None) -> Model:
    """Lay the diagram out in these columns, or else by the number of moves from the initial state."""
    if not model.states:
        return model
    if columns is None:
        index = model.state_index
        arrows = [(index[t.source], index[t.target]) for t in model.transitions if {*t[:2]} <= index.keys()]
        columns = distances(len(model.states), arrows, index.get(model.initial_state or "", 0))
    places = layered(columns, _pairs(model))
    halves = [make_node(state.id, state.kind, state.label, 0j, state.speed).half for state in model.states]
    down = 2 * max(half.imag for half in halves) + _ROW_GAP
    # Tall columns stand further apart, so that arrows between them stay flat enough to follow.
    tallest = 2 * max(place.imag for place in places) * down
    across = 2 * max(half.real for half in halves) + min(max(_COLUMN_GAP, 0.3 * tallest), 5 * _COLUMN_GAP)
    across, down = (GRID * math.ceil(gap / GRID) for gap in (across, down))
    transitions = tuple(t._replace(bend=None, label_offset=None) for t in model.transitions)
    return _placed(
        replace(model, transitions=transitions),
        [complex(across * at.real, round(down * at.imag)) for at in places],
    )


def laid_out(model: Model) -> Model:
    """Lay the whole diagram out afresh, forgetting dragged bends and labels."""
    transitions = tuple(t._replace(bend=None, label_offset=None) for t in model.transitions)
    return _placed(replace(model, transitions=transitions), _embedded(model)) if model.states else model


def set_beside(piece: Model, model: Model, centre: complex | None = None) -> Model:
    """Move a fragment to `centre`; without one, down from where it is until it is clear of the model."""
    places, taken = _places(with_positions(piece)), _places(with_positions(model))
    box = Box.around(places)
    if centre is not None:
        shift = snapped(centre - sum(box.corners) / 2)
    else:
        shift, room = 0j, box.grown(_ROOM - GRID)
        for other in sorted(taken, key=lambda place: place.imag):
            if room.holds(other - shift):
                shift = snapped(1j * (other.imag - box.top + _ROOM + GRID))
    return _placed(piece, [place + shift for place in places])


def free_place(model: Model, wanted: complex) -> complex:
    taken: SpatialIndex[complex] = SpatialIndex()
    for place in _places(model):
        _occupy(place, taken)
    return _claim(snapped(wanted), taken)


def _places(model: Model) -> list[complex]:
    return [complex(*state.position) for state in model.states if state.position]


def _claim(wanted: complex, taken: SpatialIndex[complex]) -> complex:
    """Take the place nearest to `wanted` that leaves room for a state."""
    place = next(at for at in _outwards(wanted) if all(abs(at - other) >= _ROOM for other in taken.at(at)))
    _occupy(place, taken)
    return place


def _occupy(place: complex, taken: SpatialIndex[complex]) -> None:
    taken.add(place, Box.at(place, _ROOM * (1 + 1j)))


def _outwards(centre: complex) -> Iterator[complex]:
    yield centre
    for ring in count(1):
        side = [complex(ring, step) for step in sorted(range(1 - ring, ring + 1), key=abs)]
        yield from (centre + 0.8 * SPACING * place * turn for place in side for turn in (1, 1j, -1j, -1))


def _pairs(model: Model) -> list[tuple[int, int]]:
    """Neighbouring states, each pair once."""
    places = model.state_index
    ends = ((places[t.source], places[t.target]) for t in model.transitions if {*t[:2]} <= places.keys())
    return sorted({(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]})


def _embedded(model: Model) -> list[complex]:
    from sojourn.present.diagram.embedding import embed

    first = model.state_index.get(model.initial_state or "", 0)
    taken: SpatialIndex[complex] = SpatialIndex()
    return [_claim(snapped(SPACING * at), taken) for at in embed(len(model.states), _pairs(model), first)]


def _beside_neighbours(model: Model, places: list[complex | None]) -> list[complex]:
    neighbours: list[list[int]] = [[] for _ in places]
    for one, other in _pairs(model):
        neighbours[one].append(other)
        neighbours[other].append(one)
    taken: SpatialIndex[complex] = SpatialIndex()
    for last in (place for place in places if place is not None):
        _occupy(last, taken)
    for index, position in enumerate(places):
        if position is None:
            known = [place for other in neighbours[index] if (place := places[other]) is not None] or [last]
            places[index] = last = _claim(snapped(sum(known) / len(known)), taken)
    return [place or 0j for place in places]


def _placed(model: Model, places: Sequence[complex]) -> Model:
    states = zip(model.states, places, strict=True)
    return replace(model, states=tuple(s._replace(position=(at.real, at.imag)) for s, at in states))
