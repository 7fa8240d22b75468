"""The model being edited, its undo history and the selection. Every panel watches one of these."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sojourn.model.model import Model


@dataclass(frozen=True)
class Selection:
    """States by id, transitions by index, and the activity that is lit up."""

    states: frozenset[str] = frozenset()
    transitions: frozenset[int] = frozenset()
    activity: str | None = None

    def within(self, model: Model) -> "Selection":
        return Selection(
            frozenset(state for state in self.states if state in model.state_index),
            frozenset(index for index in self.transitions if index < len(model.transitions)),
            self.activity if self.activity in model.activities else None,
        )


class Document(QObject):
    changed = Signal()
    """The model is another one: after an edit, undo, redo or `reset`."""
    replaced = Signal()
    """After `changed`, when `reset` put in an unrelated model."""
    selection_changed = Signal()

    def __init__(self, model: Model | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = model or Model()
        self.selection = Selection()
        self.undo_stack = QUndoStack(self)

    def edit(
        self, model: Model, text: str, *, select: Selection | None = None, merge: object | None = None
    ) -> None:
        """Make `model` current as one undo step named `text`.

        Successive edits with an equal `merge` token, such as those of one slider drag, are one step.
        """
        selection = self.selection if select is None else select
        if model.studies != self.model.studies:
            from sojourn.present.figures.titles import with_current_titles

            model = with_current_titles(self.model, model)
        # Equal mappings may differ in order, and the order is saved.
        if model == self.model and _orders(model) == _orders(self.model):
            self.select(selection)
        else:
            self.undo_stack.push(_Edit(self, (model, selection), text, merge))

    def select(self, selection: Selection) -> None:
        self.show(self.model, selection)

    def reset(self, model: Model) -> None:
        """Start afresh with another model and no history."""
        self.undo_stack.clear()
        self.show(model, Selection())
        self.replaced.emit()

    def show(self, model: Model, selection: Selection) -> None:
        """Set both without touching the history."""
        old_model, old_selection = self.model, self.selection
        self.model, self.selection = model, selection.within(model)
        if model is not old_model:
            self.changed.emit()
        if self.selection != old_selection:
            self.selection_changed.emit()


def _orders(model: Model) -> list[list[str]]:
    return [list(names) for names in (model.parameters, model.activities, model.measures, model.studies)]


class _Edit(QUndoCommand):
    def __init__(
        self, document: Document, after: tuple[Model, Selection], text: str, merge: object | None
    ) -> None:
        super().__init__(text)
        self.document = document
        self.before = document.model, document.selection
        self.after = after
        self.merge = merge

    def id(self) -> int:
        return -1 if self.merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.merge != self.merge:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self.document.show(*self.after)

    def undo(self) -> None:
        self.document.show(*self.before)
