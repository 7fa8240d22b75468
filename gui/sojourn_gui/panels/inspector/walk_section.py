"""Stepping through the diagram, event by event."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QToolButton, QVBoxLayout

from sojourn.editing.walk import ways_out, what_happens
from sojourn_gui.document import Selection
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.stage import Picking, Stage
from sojourn_gui.widgets.controls import Note, button, clear, row


class WalkSection(Section):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.path: list[int] = []
        """The transitions taken."""
        self._picking = Picking(
            "Stepping through: click the arrow that comes next.", self._click, lambda _: None
        )
        self.fates, self.question, self.ways = Note(tone="ink"), Note(), QVBoxLayout()
        self.back = button("Step back", lambda: self._go(self.path[:-1]), icon="back")
        self.column.addWidget(self.fates)
        self.column.addWidget(self.question)
        self.column.addLayout(self.ways)
        self.column.addLayout(row(self.back, button("Start again", partial(self._go, []), flat=True), None))

    @property
    def state(self) -> str:
        return self.model.transitions[self.path[-1]].target if self.path else self.model.initial_state or ""

    def begin(self) -> None:
        self.path = []
        if self.state in self.model.state_index:
            self._stage.start_picking(self._picking)
            self._go([])

    def applies(self) -> bool:
        return self._stage.picking is self._picking

    def fill(self) -> None:
        state, ways = self.model.states[self.model.state_index[self.state]], ways_out(self.model, self.state)
        self.heading.setText(
            f"{f'Step {len(self.path)}' if self.path else 'Start'}: in {state.id}, {state.kind}"
        )
        self.fates.say("\n".join(what_happens(self.model, self.path[-1] if self.path else None, state.id)))
        self.question.say("What happens next?" if ways else "Nothing can happen here.")
        self.back.setEnabled(bool(self.path))
        clear(self.ways)
        for index, caption in ways.items():
            self.ways.addWidget(way := button(caption, partial(self._go, [*self.path, index])))
            way.setSizePolicy(way.sizePolicy().Policy.Ignored, way.sizePolicy().Policy.Fixed)
            way.show()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._stage.stop_picking()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(
            way := self.focusWidget(), QToolButton
        ):
            way.click()
        else:
            super().keyPressEvent(event)

    def _go(self, path: list[int]) -> None:
        self.path = path
        self._stage.select(Selection(frozenset([self.state]), frozenset(path[-1:])))
        self.fill()
        if (first := self.ways.itemAt(0)) and (way := first.widget()):
            way.setFocus()

    def _click(self, clicked: Selection) -> None:
        arrows = self.model.transitions
        ways = [
            at
            for at in ways_out(self.model, self.state)
            if at in clicked.transitions or arrows[at].target in clicked.states
        ]
        if len(ways) == 1:
            self._go([*self.path, *ways])
