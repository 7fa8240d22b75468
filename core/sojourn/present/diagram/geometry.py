"""Where everything in a model's picture is. It works on faulty models too."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, compress, count
from operator import is_not
from typing import NamedTuple

from sojourn.model.model import Model, State, Transition
from sojourn.present.diagram.curves import Bezier
from sojourn.present.diagram.labels import NO_ARROW, Labeller, label_box
from sojourn.present.diagram.layout import with_positions
from sojourn.present.diagram.routing import Link, Router
from sojourn.present.diagram.search_budget import SearchBudget
from sojourn.present.diagram.shapes import MISSING, Box, StateShape, make_node
from sojourn.present.diagram.spatial_index import SpatialIndex
from sojourn.present.diagram.text import TextLine, arrow_line

_ALWAYS_AFRESH = 30
"""Up to this many arrows, arranging everything again is quick enough for each frame of a drag."""
_ROUTING_EFFORT, _LABELLING_EFFORT = 80_000, 700_000
_FRAME_SHARE = 200
"""A frame of a drag gets this many times less."""


class Arrow(NamedTuple):
    curve: Bezier
    text: TextLine
    label: complex

    @property
    def label_box(self) -> Box:
        return label_box(self.text, self.label)

    def shift_from(self, other: "Arrow") -> complex | None:
        """How far it has moved as a whole since it was `other`; None if its shape has changed."""
        if self is other:
            return 0j
        shift = self.label - other.label
        points = zip(self.curve[:4], other.curve[:4], strict=True)
        return shift if all(abs(new - old - shift) < 1e-6 for new, old in points) else None


@dataclass(frozen=True)
class Diagram:
    """`nodes` and `arrows` are in the model's order. Stand-ins for missing states come after the states."""

    model: Model
    nodes: Sequence[StateShape]
    links: Sequence[Link]
    arrows: Sequence[Arrow]
    start_marker: Bezier | None
    _obstacles: SpatialIndex[int] = field(compare=False, repr=False)
    _labeller: Labeller = field(compare=False, repr=False)

    @property
    def box(self) -> Box:
        box = self.box_of(self.nodes, self.arrows)
        return Box.around([*box.corners, *(self.start_marker.samples if self.start_marker else ())])

    @staticmethod
    def box_of(nodes: Iterable[StateShape], arrows: Iterable[Arrow]) -> Box:
        points = [corner for node in nodes for corner in node.box.corners]
        for arrow in arrows:
            points += [*arrow.curve.samples, *arrow.label_box.corners]
        return Box.around(points)

    @cached_property
    def touching(self) -> list[list[int]]:
        """For each node, the arrows that start or end at it."""
        arrows: list[list[int]] = [[] for _ in self.nodes]
        for index, link in enumerate(self.links):
            for end in {link.source, link.target}:
                arrows[end].append(index)
        return arrows

    def node(self, state: str) -> StateShape:
        return self.nodes[self.model.state_index[state]]


def arrange(model: Model) -> Diagram:
    """The diagram of a model. Its own `model` has a position for every state."""
    model = with_positions(model)
    whole = _with_stand_ins(model)
    nodes = [_node(state) for state in whole.states]
    places = whole.state_index
    links = [Link(places[t.source], places[t.target], t.bend) for t in model.transitions]
    obstacles = Router.obstacles(nodes)
    router = Router(nodes, obstacles, SearchBudget(_ROUTING_EFFORT))
    curves = _route(router, links, range(len(links)))
    marker = _start_marker(model, router)
    labeller = Labeller()
    for node in nodes:
        labeller.add_box(NO_ARROW, node.box)
    for index, curve in [*curves.items(), *([(NO_ARROW, marker)] if marker else [])]:
        labeller.add_curve(index, curve)
    arrows, budget = {}, SearchBudget(_LABELLING_EFFORT)
    # Labels that the user has placed come first, so that the others make way.
    for index in sorted(curves, key=lambda at: (model.transitions[at].label_offset is None, at)):
        arrows[index] = _arrow(labeller, budget, index, model.transitions[index], curves[index])
        labeller.add_box(index, arrows[index].label_box)
    return Diagram(model, nodes, links, [arrows[at] for at in range(len(links))], marker, obstacles, labeller)


def rearrange(before: Diagram, model: Model) -> Diagram:
    """A quick `arrange` for one frame of a drag: in a large diagram, only what moved is routed again.

    `model` may differ from that of `before` in positions, bends and label offsets alone.
    """
    if len(before.arrows) <= _ALWAYS_AFRESH:
        return arrange(model)
    nodes, links, arrows = list(before.nodes), list(before.links), list(before.arrows)
    shifts = {}
    for index in differing(before.model.states, model.states):
        nodes[index] = nodes[index]._replace(centre=complex(*model.states[index].position or (0, 0)))
        shifts[index] = nodes[index].centre - before.nodes[index].centre
    stale = set(differing(before.model.transitions, model.transitions))
    for index in stale:
        links[index] = links[index]._replace(bend=model.transitions[index].bend)
    pairs = {frozenset(links[index][:2]) for index in stale}
    for index in {index for node in chain(shifts, *pairs) for index in before.touching[node]}:
        source, target, _ = links[index]
        if source in shifts and target in shifts and abs(shifts[source] - shifts[target]) < 0.1:
            curve, text, label = arrows[index]
            arrows[index] = Arrow(curve.shifted(shifts[source]), text, label + shifts[source])
        elif source in shifts or target in shifts or frozenset((source, target)) in pairs:
            stale.add(index)
    router = Router(nodes, before._obstacles, SearchBudget(_ROUTING_EFFORT // _FRAME_SHARE))
    budget = SearchBudget(_LABELLING_EFFORT // _FRAME_SHARE)
    for index, curve in _route(router, links, sorted(stale)).items():
        arrows[index] = _arrow(before._labeller, budget, index, model.transitions[index], curve, stale)
    marker, initial = before.start_marker, model.state_index.get(model.initial_state or "")
    if marker and initial in shifts:
        marker = marker.shifted(shifts[initial])
    return replace(before, model=model, nodes=nodes, links=links, arrows=arrows, start_marker=marker)


def differing(old: Sequence[object], new: Sequence[object]) -> list[int]:
    """The places at which two equally long lists do not hold the very same object."""
    return [] if old is new else list(compress(count(), map(is_not, old, new)))


def _with_stand_ins(model: Model) -> Model:
    ends = dict.fromkeys(end for transition in model.transitions for end in transition[:2])
    missing = tuple(State(end, MISSING, "missing") for end in ends if end not in model.state_index)
    return with_positions(replace(model, states=model.states + missing)) if missing else model


def _node(state: State) -> StateShape:
    return make_node(state.id, state.kind, state.label, complex(*state.position or (0, 0)), state.speed)


def _route(router: Router, links: Sequence[Link], indices: Iterable[int]) -> Mapping[int, Bezier]:
    fans: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for index in indices:
        fans[frozenset(links[index][:2])].append(index)
    curves = {}
    loops: list[int] = []
    for ends, fan in fans.items():
        if len(ends) == 1:
            loops += fan
            continue
        for index, curve in zip(fan, router.fan([links[index] for index in fan]), strict=True):
            curves[index] = curve
            router.occupy(links[index], curve)
    for index in sorted(loops, key=lambda at: links[at].bend is None):
        curves[index] = router.loop(links[index])
    return curves


def _start_marker(model: Model, router: Router) -> Bezier | None:
    initial = model.state_index.get(model.initial_state or "")
    return None if initial is None else router.start_marker(initial)


def _arrow(
    labeller: Labeller,
    budget: SearchBudget,
    index: int,
    transition: Transition,
    curve: Bezier,
    ignored: Collection[int] = (),
) -> Arrow:
    text = arrow_line(transition)
    if transition.label_offset is not None:
        return Arrow(curve, text, curve.middle + complex(*transition.label_offset))
    return Arrow(curve, text, labeller.place(index, curve, text, budget, ignored))
