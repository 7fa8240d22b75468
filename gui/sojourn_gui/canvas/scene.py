"""The picture of a model. Each new model is compared with the last, and only what differs is redrawn."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QGraphicsScene

from sojourn.model.errors import Diagnostic
from sojourn.model.model import Model
from sojourn.present.diagram import emphasis
from sojourn.present.diagram.emphasis import ArrowLook, NodeLook
from sojourn.present.diagram.geometry import arrange, differing, rearrange
from sojourn.present.diagram.layout import is_drawable
from sojourn.present.diagram.legend import Entry, legend_entries
from sojourn.present.diagram.marks import start_marks
from sojourn.present.diagram.palette import LIGHT, Scale
from sojourn_gui.canvas.drawing import Drawing
from sojourn_gui.document import Selection

if TYPE_CHECKING:
    from sojourn.model.graph import Classification

_ARROWS, _STATES, _OVERLAY = range(3)

_Drawings = dict[Hashable, Drawing]


class DiagramScene(QGraphicsScene):
    """Set the attributes that decide the look, then call `restyle`."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.colours = LIGHT
        self.selection = Selection()
        self.problems: Mapping[str | int, Sequence[Diagnostic]] = {}
        self.probabilities: Mapping[str, float] | None = None
        self.diagram = arrange(Model())
        """That of the current model; an empty one if that is too large to draw."""
        self.shown = self.diagram
        """The same, except while a gesture shows a preview."""
        self.classification: Classification | None = None
        self.overlay = Drawing(self, _OVERLAY)
        self.states: _Drawings = {}
        self.arrows: _Drawings = {}
        self._marker = Drawing(self, _ARROWS)
        self._given = Model()
        self._node_looks: list[NodeLook] = []
        self._arrow_looks: list[ArrowLook] = []

    def set_model(self, model: Model) -> None:
        model = model if is_drawable(model) else Model()
        old, self._given = self._given, model
        if (old.states, old.transitions, old.initial) == (model.states, model.transitions, model.initial):
            placed = replace(model, states=self.diagram.model.states)
            self.diagram = self.shown = replace(self.diagram, model=placed)
            return
        # networkx is slow to import, and an empty canvas does not need it.
        from sojourn.model.graph import classify

        self.diagram = self.shown = arrange(model)
        self.classification = classify(model)
        self.states = self._matched(self.states, (node.id for node in self.diagram.nodes), _STATES)
        self.arrows = self._matched(self.arrows, (arrow[:2] for arrow in model.transitions), _ARROWS)

    def preview(self, model: Model | None) -> None:
        """Show the current model with other positions, bends or label offsets; None ends the preview."""
        before, self.shown = self.shown, self.diagram if model is None else rearrange(self.diagram, model)
        self._redraw(differing(before.nodes, self.shown.nodes), differing(before.arrows, self.shown.arrows))

    def restyle(self) -> None:
        classified, chosen, clock = self.classification, self.selection, self.selection.activity
        shares, scale = self.probabilities or {}, self._scale()
        self._node_looks = [
            NodeLook(
                classified.classes.get(node.id) if classified else None,
                (shares[node.id], scale) if scale and node.id in shares else None,
                node.id in chosen.states,
                classified is not None and clock in classified.running.get(node.id, ()),
                self._severity(node.id),
            )
            for node in self.diagram.nodes
        ]
        self._arrow_looks = [
            ArrowLook(
                index in chosen.transitions,
                clock is not None and transition.activity == clock,
                classified is not None and clock in classified.carried[index],
                self._severity(index),
            )
            for index, transition in enumerate(self.diagram.model.transitions)
        ]
        self._redraw(range(len(self.states)), range(len(self.arrows)))

    def legend(self) -> list[Entry]:
        classes = set(self.classification.classes.values()) if self.classification else set()
        entries = list(legend_entries(self.diagram.model, classes, self.colours, self._scale()))
        if entries and self.selection.activity is not None:
            entries += emphasis.clock_entries(self.selection.activity, self.colours)
        return entries

    def _scale(self) -> Scale | None:
        return Scale.of(self.probabilities.values()) if self.probabilities and self.states else None

    def _severity(self, place: str | int) -> str | None:
        return self.problems[place][0].severity if place in self.problems else None

    def _matched(self, old: _Drawings, names: Iterable[Hashable], depth: int) -> _Drawings:
        """Drawings in the new order. They go by name, so deleting one thing leaves the others alone."""
        seen: Counter[Hashable] = Counter()
        new: _Drawings = {}
        for name in names:
            seen[name] += 1
            key = name, seen[name]
            new[key] = old.pop(key) if key in old else Drawing(self, depth)
        for gone in old.values():
            gone.show()
        return new

    def _redraw(self, nodes: Iterable[int], arrows: Iterable[int]) -> None:
        shown, rest, colours = self.shown, self.diagram, self.colours
        drawings = list(self.states.values())
        for at in nodes:
            drawing, source = drawings[at], (rest.nodes[at], self._node_looks[at], colours)
            if drawing.source != source:
                drawing.source = source
                drawing.show(emphasis.emphasised_node(*source))
            drawing.shift(shown.nodes[at].centre - rest.nodes[at].centre)
        drawings = list(self.arrows.values())
        for at in arrows:
            drawing, shift = drawings[at], shown.arrows[at].shift_from(rest.arrows[at])
            origin = (shown if shift is None else rest).arrows[at], self._arrow_looks[at], colours
            if drawing.source != origin:
                drawing.source = origin
                drawing.show(emphasis.emphasised_arrow(*origin))
            drawing.shift(shift or 0j)
        self._marker.show(start_marks(shown.start_marker, colours) if shown.start_marker else ())
