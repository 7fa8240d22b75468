"""Tags that differ from one in use by letter case or by a slip of the finger."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from sojourn.model.formula.tokens import tokens_of
from sojourn.model.model import Model, State, Transition, transition_name
from sojourn.model.names import listed
from sojourn.model.validation.warning import ModelWarning

_SHORTEST_WORD = 4
"""Shorter tags, such as pm and cm, differ by one letter on purpose."""
_MOST_TAGS = 300
_MOST_NAMED = 4
_INDEX = re.compile(r"(\d+|[_ -]\w|(?<=[a-z])[A-Z])$")


def tag_warnings(model: Model) -> Iterator[ModelWarning]:
    tokens = [token for formula in model.measures.values() for token in tokens_of(str(formula))]
    timed = {token.text for token in tokens if token.kind in ("time", "first")}
    counted = {token.text for token in tokens if token.kind == "count"}
    for slip, meant, places in _slips(model.states, timed):
        names = [model.states[at].id for at in places]
        names[_MOST_NAMED:] = ["others"] * (len(names) > _MOST_NAMED)
        subject = f"State {names[0]} has" if len(names) == 1 else f"States {listed(names)} have"
        message = _message(subject, slip, meant, meant in timed)
        yield ModelWarning(message, "state", names[0], rule="tag-slip", names=(slip, meant))
    for slip, meant, places in _slips(model.transitions, counted):
        message = _message(f"{transition_name(model, places[0])} has", slip, meant, meant in counted)
        yield ModelWarning(message, "transition", places[0], rule="tag-slip", names=(slip, meant))


def _message(subject: str, slip: str, meant: str, measured: bool) -> str:
    effect = f"is left out of the measures of '{meant}'" if measured else f"is another tag than '{meant}'"
    return f"{subject} the tag '{slip}', which {effect}."


def _slips(
    parts: Sequence[State] | Sequence[Transition], measured: set[str]
) -> Iterator[tuple[str, str, list[int]]]:
    """A tag that no measure uses, the one that it resembles, and the parts that have only the former."""
    tags = [part.tags for part in parts]
    uses = Counter(tag for held in tags for tag in held)
    ranked = sorted(uses, key=lambda tag: (tag not in measured, -uses[tag]))[:_MOST_TAGS]
    for rank, slip in enumerate(ranked):
        for meant in ranked[:rank] if slip not in measured else ():
            established = meant in measured or uses[meant] > uses[slip]
            if _folded(slip) == _folded(meant) or (established and _is_slip(slip, meant)):
                places = [at for at, held in enumerate(tags) if slip in held and meant not in held]
                if places:
                    yield slip, meant, places
                break


def _folded(tag: str) -> str:
    return re.sub(r"[\s_-]", "", tag).casefold()


def _is_slip(one: str, other: str) -> bool:
    """One letter more, less or other, or two exchanged. An index, as in busy2 or busy_B, is no slip."""
    if max(len(one), len(other)) < _SHORTEST_WORD or _INDEX.sub("", one) == _INDEX.sub("", other):
        return False
    pairs = enumerate(zip(one.casefold(), other.casefold(), strict=False))
    start = next((at for at, (x, y) in pairs if x != y), min(len(one), len(other)))
    a, b = one.casefold()[start:], other.casefold()[start:]
    if a[:1].isdigit() or b[:1].isdigit():
        return False
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or a[1::-1] + a[2:] == b
