"""Speeds of clocks: in words, and the pauses that let interrupted work resume."""

import re
from collections import defaultdict
from collections.abc import Collection, Container, Iterable
from dataclasses import replace

from sojourn.editing.edits import set_restart
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Number, Value, parse
from sojourn.model.model import Model, State

_PAUSED = re.compile(r"(is )?(paused?|stopped|rests?|cold)( here)?", re.IGNORECASE)
_USUAL = re.compile(r"((ages|runs) )?(as usual|normal(ly)?|full speed)?", re.IGNORECASE)
_AGES_AT = re.compile(
    r"(?:(?:ages |runs )?at )?(?:speed )?(.*?)\s*(%|×|times)?(?: here)?", re.IGNORECASE | re.DOTALL
)
_ADVICE = "Type paused, a share such as 30%, or a number or formula such as 1.8 or k."


def share_text(share: Value) -> str:
    """A number as a percentage, and a formula as it is."""
    return share if isinstance(share, str) else f"{100 * share:.12g}%"


def speed_text(speed: Value) -> str:
    return "paused here" if speed == 0 else f"ages at {share_text(speed)}"


def read_share(text: str) -> Value:
    """`30%`, `0.3` or a formula."""
    formula, percent = text.strip().removesuffix("%").strip(), text.strip().endswith("%")
    if isinstance(node := parse(formula), Number):
        number = float(f"{node.value / 100:.15g}") if percent else node.value
        if not number < float("inf"):
            raise ModelError("This number is too large.")
        return int(number) if number in (0, 1) else number
    return f"({formula})/100" if percent else formula


def read_speed(text: str) -> Value | None:
    """What `speed_text` writes, or any part of it. None is the usual speed."""
    if _PAUSED.fullmatch(text := text.strip()):
        return 0
    words = _AGES_AT.fullmatch(text)
    if not words or _USUAL.fullmatch(text):
        return None
    try:
        speed = read_share(words[1] + "%" * (words[2] == "%"))
    except ModelError as error:
        raise ModelError(f"{_ADVICE} This cannot be read: {error}") from error
    return None if speed == 1 else speed


def set_speed(model: Model, states: Container[str], clock: str, speed: Value | None) -> Model:
    def changed(state: State) -> State:
        speeds = dict(state.speed) | {clock: speed}
        kept = tuple((name, value) for name, value in speeds.items() if value is not None)
        return state if kept == state.speed else state._replace(speed=kept)

    return replace(
        model, states=tuple(changed(state) if state.id in states else state for state in model.states)
    )


def clocks_in(model: Model, states: Collection[str]) -> dict[str, frozenset[str]]:
    """The activities that run or are paused in each of a few states."""
    held = dict.fromkeys(states, frozenset[str]())
    for state in states:
        if state in model.state_index:
            held[state] = frozenset(clock for clock, _ in model.states[model.state_index[state]].speed)
    for transition in model.transitions if model.activities else ():
        if transition.activity is not None and transition.source in held:
            held[transition.source] |= {transition.activity}
    return held


def interrupted_clocks(model: Model, indices: Iterable[int]) -> dict[str, dict[int, bool]]:
    """For each clock that some of these moves stop unfinished: those moves, and whether it resumes later.

    Exponential clocks are left out: for them the two are the same.
    """
    arrows = {index: model.transitions[index] for index in indices}
    held = clocks_in(model, {end for arrow in arrows.values() for end in arrow[:2]})
    ageing = {name for name, activity in model.activities.items() if not activity.is_exponential}
    running = {(t.source, t.activity) for t in model.transitions if t.activity in ageing} if ageing else set()
    clocks: dict[str, dict[int, bool]] = defaultdict(dict)
    for index, arrow in arrows.items():
        for clock in sorted(held[arrow.source] & ageing - {arrow.activity}):
            if (arrow.target, clock) not in running:
                clocks[clock][index] = clock in held[arrow.target] and clock not in arrow.restart
    return {clock: moves for clock, moves in clocks.items() if _can_return(model, moves, clock)}


def set_resume(model: Model, indices: Collection[int], clock: str, resumes: bool) -> Model:
    """Let a clock that these moves interrupt go on where it stopped, or begin again.

    To resume, it is paused in every state on the way back to where it runs. Other moves that
    interrupt it keep their meaning: those that dropped it now restart it.
    """
    every = range(len(model.transitions))
    moves = interrupted_clocks(model, every).get(clock, {})
    running = _running(model, clock)
    sources = {index: model.transitions[index].source for index in moves}
    restarting = {at for at, resumed in moves.items() if not (resumes if at in indices else resumed)}
    arrows = [
        arrow
        for at, arrow in enumerate(model.transitions)
        if at not in restarting and (at in indices or clock not in arrow.restart)
    ]
    starts = [
        model.transitions[at].target
        for at in sources
        if at not in restarting and (at in indices or sources[at] in running)
    ]
    aged = model.activities[clock].initial_age is not None
    starts += [
        state for state, held in clocks_in(model, model.initial_chances).items() if aged and clock in held
    ]
    paused = _reached(starts, ((t.source, t.target) for t in arrows), running) & _leading_back(model, clock)
    model = set_speed(
        set_speed(model, model.state_index.keys() - running - paused, clock, None), paused, clock, 0
    )
    marked = {at for at in restarting if model.transitions[at].target in paused}
    return set_restart(set_restart(model, moves.keys() - marked, clock, False), marked, clock, True)


def _running(model: Model, clock: str) -> set[str]:
    return {transition.source for transition in model.transitions if transition.activity == clock}


def _leading_back(model: Model, clock: str) -> set[str]:
    running = _running(model, clock)
    before = [t.source for t in model.transitions if t.target in running]
    return _reached(before, ((t.target, t.source) for t in model.transitions), running)


def _can_return(model: Model, indices: Iterable[int], clock: str) -> bool:
    return not _leading_back(model, clock).isdisjoint(model.transitions[index].target for index in indices)


def _reached(starts: Iterable[str], links: Iterable[tuple[str, str]], avoided: Container[str]) -> set[str]:
    following = defaultdict(list)
    for source, target in links:
        following[source].append(target)
    reached, queue = set(), list(starts)
    for state in queue:  # The list grows while it is read.
        if state not in reached and state not in avoided:
            reached.add(state)
            queue += following[state]
    return reached
