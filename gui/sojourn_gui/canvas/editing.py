"""Edits of whatever is selected."""

from collections import defaultdict
from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from sojourn.editing import edits
from sojourn.editing.speeds import set_resume
from sojourn.editing.uses import emptied_measures
from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, Transition
from sojourn.model.names import listed
from sojourn.present.diagram import alignment, layout
from sojourn.present.diagram.shapes import StateShape
from sojourn_gui import dialogs
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_MOST_KEPT_IN_VIEW = 12


class Editing:
    def __init__(self, surface: Surface) -> None:
        self._surface, self._document = surface, surface.document

    @property
    def _model(self) -> Model:
        """The document's model with the positions that are on show."""
        return self._surface.sheet.diagram.model

    @property
    def _chosen(self) -> Selection:
        return self._document.selection

    def _nodes(self) -> list[StateShape]:
        return [node for node in self._surface.sheet.diagram.nodes if node.id in self._chosen.states]

    def select_all(self) -> None:
        model = self._model
        self._document.select(
            Selection(frozenset(model.state_index), frozenset(range(len(model.transitions))))
        )

    def go_on(self, step: int) -> None:
        """Through each state and then the arrows that leave it."""
        leaving = defaultdict(list)
        for index, arrow in enumerate(self._model.transitions):
            leaving[arrow.source].append(Selection(transitions=frozenset([index])))
        stops = [stop for s in self._model.states for stop in (Selection(frozenset([s.id])), *leaving[s.id])]
        at = stops.index(self._chosen) + step if self._chosen in stops else min(step, 0)
        self._document.select(stops[at % len(stops)])
        self._surface.reveal_selection()

    def _with_new_state(self) -> Model:
        beside = (self._nodes() or self._surface.sheet.diagram.nodes)[-1:]
        wanted = beside[0].centre + layout.SPACING if beside else self._surface.on_sheet(self._surface.middle)
        return edits.add_state(self._model, alignment.as_point(layout.free_place(self._model, wanted)))

    def add_state(self) -> None:
        model = self._with_new_state()
        self._document.edit(model, "Add state", select=Selection(frozenset([model.states[-1].id])))
        self._keep_in_view()

    def connect(self, target: str | None) -> tuple[int, object]:
        """From the selected state; to a new one without a target. Returns the arrow and its undo step."""
        model, step = self._model if target else self._with_new_state(), object()
        index, arrow = (
            len(model.transitions),
            Transition(min(self._chosen.states), target or model.states[-1].id),
        )
        chosen = Selection(transitions=frozenset([index]))
        self._document.edit(edits.add_transition(model, arrow), "Add transition", select=chosen, merge=step)
        self._keep_in_view()
        return index, step

    def _keep_in_view(self) -> None:
        if len(self._model.states) <= _MOST_KEPT_IN_VIEW:
            self._surface.fit()
        self._surface.reveal_selection()

    def delete(self, text: str = "Delete") -> None:
        model = edits.remove(self._model, self._chosen.states, self._chosen.transitions)
        if measures := emptied_measures(self._model, model):
            question = f"Nothing else is left for {listed(measures)} to measure. {text} all the same?"
            if dialogs.choose(self._surface, question, [text, dialogs.CANCEL]) != text:
                return
        self._document.edit(model, text, select=Selection())

    def set_kind(self, kind: str) -> None:
        self._document.edit(edits.change_states(self._model, self._chosen.states, kind=kind), f"Make {kind}")

    def make_initial(self) -> None:
        self._document.edit(self._model.with_initial(min(self._chosen.states)), "Set initial state")

    def reverse(self) -> None:
        model = self._model
        for index in self._chosen.transitions:
            model = edits.reconnect(model, index, *reversed(model.transitions[index][:2]))
        self._document.edit(model, "Reverse")

    def reset_shape(self) -> None:
        model = edits.change_transitions(self._model, self._chosen.transitions, bend=None, label_offset=None)
        self._document.edit(model, "Reset bend and label")

    def set_restart(self, clock: str, restarts: bool) -> None:
        model = edits.set_restart(self._model, self._chosen.transitions, clock, restarts)
        self._document.edit(model, "Restart clock" if restarts else "Carry clock over")

    def nudge(self, step: complex) -> None:
        places = {node.id: alignment.as_point(node.centre + step) for node in self._nodes()}
        self._document.edit(edits.move_states(self._model, places), "Nudge", merge=("nudge", self._chosen))

    def align(self, axis: complex, side: int) -> None:
        places = alignment.aligned(self._nodes(), axis, side)
        self._document.edit(edits.move_states(self._model, places), "Align")

    def distribute(self, axis: complex) -> None:
        places = alignment.distributed(self._nodes(), axis)
        self._document.edit(edits.move_states(self._model, places), "Distribute")

    def lay_out(self, arrange: Callable[[Model], Model]) -> None:
        self._document.edit(arrange(self._model), "Lay out")
        self._surface.fit()

    def set_resume(self, clock: str, resumes: bool) -> None:
        model = set_resume(self._model, self._chosen.transitions, clock, resumes)
        self._document.edit(model, "Resume clock" if resumes else "Restart clock")

    def _fragment(self) -> Model:
        return edits.fragment(self._model, self._chosen.states, self._chosen.transitions)

    def copy(self) -> None:
        """As a model file's text, which any window of Sojourn, and any text editor, can take."""
        content = QMimeData()
        content.setText(model_to_json(self._fragment()))
        QGuiApplication.clipboard().setMimeData(content)

    def cut(self) -> None:
        self.copy()
        self.delete("Cut")

    def paste(self, place: complex | None = None) -> None:
        try:
            piece = model_from_json(QGuiApplication.clipboard().text())
        except ModelError:
            piece = Model()
        if not piece.states:
            self._surface.hint.emit("The clipboard holds no states to paste.")
        elif not layout.is_drawable(piece):
            self._surface.hint.emit(f"Nothing was pasted. {layout.why_not_drawn(piece)}")
        else:
            self._insert(piece, place, "Paste")

    def duplicate(self) -> None:
        self._insert(self._fragment(), None, "Duplicate")

    def _insert(self, piece: Model, place: complex | None, text: str) -> None:
        old = self._model
        new = edits.paste(old, layout.set_beside(piece, old, place))
        states = frozenset(state.id for state in new.states[len(old.states) :])
        arrows = frozenset(range(len(old.transitions), len(new.transitions)))
        self._document.edit(new, text, select=Selection(states, arrows))
        self._surface.reveal_selection()
        if differing := edits.conflicts(old, piece):
            self._surface.hint.emit(f"This model keeps its own definition of {', '.join(differing)}.")
