"""Typing a state's label and name, and choosing its kind."""

from PySide6.QtWidgets import QFormLayout, QHBoxLayout

from sojourn.editing.edits import change_states
from sojourn.editing.rename import rename_state
from sojourn.model.errors import ModelError
from sojourn.model.model import KINDS, Model
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection


class StateCard(Card):
    def __init__(self, surface: Surface, index: int, renaming: bool) -> None:
        diagram = surface.sheet.diagram
        node = diagram.nodes[index]
        super().__init__(surface, node.box.grown(4))
        self._model, self._state = diagram.model, diagram.model.states[index]
        self.label = self.new_field("Label", self._state.label)
        self.name = self.new_field("Name", self._state.id)
        self.kinds = {kind: self.new_choice(kind.capitalize()) for kind in KINDS}
        choices = QHBoxLayout()
        for kind, button in self.kinds.items():
            button.setChecked(kind == self._state.kind)
            choices.addWidget(button)
        form = QFormLayout()
        form.addRow("Label", self.label)
        form.addRow("Name", self.name)
        form.addRow("Kind", choices)
        self.column.addLayout(form)
        self.column.addWidget(self.message)
        first = self.name if renaming else self.label
        self.setFocusProxy(first)
        first.selectAll()
        self.say(
            "Measures and studies follow a new name." if renaming else "Write F_r for F with the subscript r."
        )

    def accept(self) -> None:
        try:
            self._commit(self.name.text().strip())
        except ModelError as error:
            self.say(str(error), wrong=True)

    def leave(self) -> None:
        try:
            self._commit(self.name.text().strip())
        except ModelError as error:
            self._commit(self._state.id)
            self.surface.hint.emit(f"The state keeps its name. {error}")

    def _changed(self) -> Model:
        kind = next((kind for kind, button in self.kinds.items() if button.isChecked()), self._state.kind)
        label = self.label.text().strip() if self.label.isModified() else self._state.label
        return change_states(self._model, [self._state.id], label=label, kind=kind)

    def _commit(self, name: str) -> None:
        model = self._changed()
        if name != self._state.id:
            model = rename_state(model, self._state.id, name)
        self.dismiss()
        self.document.edit(model, "Edit state", select=Selection(frozenset([name])))
