"""A state or an arrow of a system's diagram, which can be read but not changed."""

from sojourn.editing.explanations import why
from sojourn.editing.walk import what_happens
from sojourn_gui.panels.inspector.section import Section
from sojourn_gui.stage import Stage
from sojourn_gui.widgets.controls import Note


class DerivedSection(Section):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.text = Note(tone="ink")
        self.column.addWidget(self.text)

    def applies(self) -> bool:
        return bool(self.document.selection.states or self.document.selection.transitions)

    def fill(self) -> None:
        model, chosen = self.model, self.document.selection
        if chosen.states:
            state = model.states[model.state_index[min(chosen.states)]]
            heading, lines = f"State {state.id}, {state.kind}", [state.label, why(model, state.id).sentence]
        else:
            arrow = model.transitions[index := min(chosen.transitions)]
            heading, lines = (
                f"Transition {arrow.source} → {arrow.target}",
                what_happens(model, index, arrow.target),
            )
        self.heading.setText(heading)
        self.text.say("\n".join(lines))
