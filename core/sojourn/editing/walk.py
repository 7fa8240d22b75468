"""Walking through a diagram move by move, and what each move does to the clocks."""

from sojourn.editing.arrow_text import arrow_text
from sojourn.editing.explanations import carried_clocks
from sojourn.editing.speeds import clocks_in, share_text
from sojourn.model.model import Model
from sojourn.model.names import listed


def ways_out(model: Model, state: str) -> dict[int, str]:
    """A caption for each transition that can come next. A paused clock cannot end."""
    paused = {clock for clock, speed in model.states[model.state_index[state]].speed if speed == 0}
    return {
        index: f"{arrow_text(arrow) or 'no label'} → {arrow.target}"
        for index, arrow in enumerate(model.transitions)
        if arrow.source == state and arrow.target in model.state_index and arrow.activity not in paused
    }


def what_happens(model: Model, index: int | None, state: str) -> list[str]:
    """To the clocks on taking this transition into the state, or at the start if there is none."""
    arrow = None if index is None else model.transitions[index]
    held = clocks_in(model, [state, *([arrow.source] if arrow else [])])
    carried = frozenset[str]() if index is None else carried_clocks(model, [index])[index]
    before = held[arrow.source] if arrow else frozenset[str]()
    speeds = dict(model.states[model.state_index[state]].speed)
    resting = (
        {c for c, speed in model.states[model.state_index[arrow.source]].speed if speed == 0}
        if arrow
        else set()
    )
    paused = {clock for clock in held[state] if speeds.get(clock) == 0}
    ended = {arrow.activity} if arrow and arrow.activity else set()
    fates = {
        "Ends": ended,
        "Starts afresh": held[state] - carried - paused,
        "Keeps its age": carried - paused - resting,
        "Resumes": (carried & resting) - paused,
        "Paused": paused,
        "Forgotten": before - carried - ended,
    }

    def named(clock: str) -> str:
        return f"{clock} (at {share_text(speeds[clock])})" if speeds.get(clock, 0) not in (0, 1) else clock

    sentences = [
        f"{fate}: {listed(list(map(named, sorted(clocks))))}." for fate, clocks in fates.items() if clocks
    ]
    return sentences or ["No clock runs: only constant rates lead on."]
