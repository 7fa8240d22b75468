"""Finding a state by its name, label or tag: to go there, or to draw an arrow to it."""

from PySide6.QtCore import Signal

from sojourn.model.names import shown
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.editing import Editing
from sojourn_gui.canvas.suggestions import Suggestions
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_MOST_LISTED = 200


class FindCard(Card):
    def __init__(self, surface: Surface) -> None:
        super().__init__(surface, None)
        self._listed: list[str] = []
        self.field = self.new_field("Find a state")
        self.field.setPlaceholderText("Find a state by name, label or tag")
        self.suggestions = Suggestions(self.field, self)
        for widget in (self.field, self.message, self.suggestions):
            self.column.addWidget(widget)
        self.setFocusProxy(self.field)
        self.field.textEdited.connect(self._search)
        self.suggestions.chosen.connect(self._go)
        self._search("")

    def accept(self) -> None:
        if self._listed:
            self._go(0)

    def _search(self, text: str) -> None:
        wanted = text.strip().casefold()
        states = [
            state
            for state in self.document.model.states
            if any(
                wanted in text.casefold() for text in (state.id, shown(state.id), state.label, *state.tags)
            )
        ]
        listed = sorted(states, key=lambda state: state.id.casefold() != wanted)[:_MOST_LISTED]
        self._listed = [state.id for state in listed]
        self.suggestions.offer([f"{state.id}   {state.label}" for state in listed])
        self.say(f"{len(states):,} of {len(self.document.model.states):,} states")

    def _go(self, row: int) -> None:
        self.dismiss()
        self.document.select(Selection(frozenset([self._listed[row]])))
        self.surface.reveal_selection()


class ConnectCard(FindCard):
    """An arrow from the selected state, without the mouse."""

    arrow_drawn = Signal(int, object)

    def __init__(self, surface: Surface) -> None:
        super().__init__(surface)
        self.field.setAccessibleName("Target state")
        self.field.setPlaceholderText("To which state? Enter alone makes a new one")

    def accept(self) -> None:
        self._go(0) if self.field.text().strip() and self._listed else self._draw(None)

    def _go(self, row: int) -> None:
        self._draw(self._listed[row])

    def _draw(self, target: str | None) -> None:
        self.dismiss()
        if self.document.selection.states:
            self.arrow_drawn.emit(*Editing(self.surface).connect(target))
