"""What a screen reader hears of the canvas."""

from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent

from sojourn.editing.arrow_text import arrow_text
from sojourn.model.model import Model, Transition
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Selection

_MOST_READ = 8


def announce(surface: Surface) -> None:
    surface.setAccessibleDescription(text := spoken(surface.document.model, surface.document.selection))
    if QAccessible.isActive() and surface.hasFocus():
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(surface, text))


def spoken(model: Model, chosen: Selection) -> str:
    def timing(arrow: Transition) -> str:
        return arrow_text(arrow) or "no label"

    if not (chosen.states or chosen.transitions):
        return f"{len(model.states)} states, {len(model.transitions)} arrows. Page Down goes through them."
    if len(chosen.states) + len(chosen.transitions) > 1:
        return f"{len(chosen.states)} states and {len(chosen.transitions)} arrows are selected."
    if chosen.transitions:
        arrow = model.transitions[min(chosen.transitions)]
        return f"Arrow from {arrow.source} to {arrow.target}: {timing(arrow)}."
    state = model.states[model.state_index[min(chosen.states)]]
    ways = [
        f"to {arrow.target} by {timing(arrow)}" for arrow in model.transitions if arrow.source == state.id
    ]
    about = filter(None, [state.id, state.label, state.kind, "initial" * (state.id in model.initial_chances)])
    return f"State {', '.join(about)}. Ways out: {'; '.join(ways[:_MOST_READ]) or 'none'}."
