"""What is typed on an arrow.

2*lambda                    a rate
lambda = 0.01               a rate, and the value of its parameter
repair                      an activity
p*repair                    a branch of it
weibull(2, theta)           a new activity
repair = weibull(2, theta)  a new activity with a name
repair; restart need        any of these, and clocks that start afresh
"""

import difflib
import re
from typing import NamedTuple

from sojourn.editing import definition_text as typed
from sojourn.editing.edits import change_transitions, fresh_name, parameters_used
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import FormulaError, Number, Sum, Value, names_in, parse
from sojourn.model.model import Model, Transition
from sojourn.model.names import shown, split_name

_TIMES = r"(?<!\*)\*(?!\*)|[·×]"
_RESTART = re.compile(r"(?:[;,]\s*restarts?\b|\srestarts?\s|↺)")
_ANY_FAMILY = re.compile(rf"\b({'|'.join(FAMILIES)})\s*\(", re.IGNORECASE)


class NewName(NamedTuple):
    """A name that the model lacks. It can always become a parameter."""

    name: str
    may_be_activity: bool

    @property
    def looks_like_activity(self) -> bool:
        """By custom, symbols such as λ₁ are numbers and words such as repair are activities."""
        return self.may_be_activity and len(split_name(self.name)[0]) > 1 and "rate" not in self.name.lower()


class Reading(NamedTuple):
    """The model with the text applied, the names still to define, and what the text means in a sentence."""

    model: Model
    new_names: list[NewName]
    meaning: str


class Completion(NamedTuple):
    text: str
    caption: str


def arrow_text(transition: Transition) -> str:
    timing = [own for own in (transition.probability, transition.rate) if own is not None]
    alone = len(timing) == 1 and transition.activity is None
    factors = [f"({own})" if not alone and _is_sum(own) else str(own) for own in timing]
    text = "*".join(factors if transition.activity is None else [*factors, transition.activity])
    return text + (f"; restart {', '.join(transition.restart)}" if transition.restart else "")


def read_arrow_text(model: Model, index: int, text: str) -> Reading:
    """Apply the text to a transition. Raises `ModelError` if it cannot be read."""
    old = model.transitions[index]
    # Text cannot tell a rate with a probability from a product, so what was not retyped is not read again.
    if text.strip() != arrow_text(old) or not _is_sound(model, old):
        timing, *restarts = _RESTART.split(text, maxsplit=1)
        model = _with_timing(model, index, typed.closed(timing))
        model = change_transitions(model, [index], restart=_clocks(model, "".join(restarts)))
    new = model.transitions[index]
    return Reading(model, _new_names(model, new), _meaning(model, new))


def completions(
    model: Model, start: str, *, activities: bool = True, families: bool = True
) -> list[Completion]:
    """The names that begin with `start`, in any letter case; an exact match comes first."""
    found = [Completion(name, f"{name} = {value}") for name, value in model.parameters.items()]
    if activities:
        clocks = model.activities.items()
        found = [*(Completion(n, f"{n}: {typed.distribution_text(own)}") for n, own in clocks), *found]
    if families:
        found += [Completion(f"{family}(", typed.signature(family)) for family in FAMILIES]
    matching = (own for own in found if own.text.casefold().startswith(start.casefold()))
    return sorted(matching, key=lambda own: own.text != start)


def meant_instead(model: Model, new: NewName) -> str | None:
    """The known name that a new one may be a misspelling of. β₂ beside β₁ is no mistake."""
    known = [*model.parameters, *(model.activities if new.may_be_activity else ())]
    others = [name for name in known if split_name(name)[0] != split_name(new.name)[0]]
    return next(iter(difflib.get_close_matches(new.name, others, n=1, cutoff=0.8)), None)


def _is_sum(value: Value) -> bool:
    try:
        return isinstance(parse(value), Sum)
    except FormulaError:
        return False


def _is_sound(model: Model, transition: Transition) -> bool:
    if transition.rate is None:
        return transition.activity in model.activities
    try:
        parse(transition.rate)
    except FormulaError:
        return False
    return transition.activity is None and set(names_in(transition.rate)) <= model.parameters.keys()


def _with_timing(model: Model, index: int, text: str) -> Model:
    name, text = typed.split_definition(text)
    if not text and name is None:
        return change_transitions(model, [index], rate=None, activity=None, probability=None)
    factors = typed.split_outside_brackets(text, _TIMES)
    for at, factor in enumerate(factors):
        if family := typed.family_called(factor):
            factors[at] = name or fresh_name(f"{family}1", {*model.activities, *model.parameters})
            model, name = typed.define_activity(model, factors[at], factor), None
    if name in model.activities:
        raise ModelError(f"{name} is an activity: give it a distribution, as in {name} = exponential(2).")
    if name is not None:
        model, factors, text = typed.define_parameter(model, name, text), [name], name
    clock = next((factor for factor in reversed(factors) if factor in model.activities), None)
    if clock is None:
        rate = _number(model, text)
        return change_transitions(model, [index], rate=rate, activity=None, probability=None)
    factors.remove(clock)
    if any(_is_sum(factor) and not _bracketed(factor) for factor in factors):
        raise ModelError(f"Put the probability in brackets, as in (1 - p)*{clock}.")
    share = factors[0][1:-1] if len(factors) == 1 and _bracketed(factors[0]) else "*".join(factors)
    probability = _number(model, share) if factors else None
    return change_transitions(model, [index], rate=None, activity=clock, probability=probability)


def _bracketed(text: str) -> bool:
    return text[:1] + text[-1:] == "()" and len(typed.split_outside_brackets(text, r"[^()\[\]]")) == 1


def _number(model: Model, text: str) -> Value:
    if call := _ANY_FAMILY.search(text):
        raise ModelError(f"A distribution stands alone or after a probability, as in p*{call[1]}(…).")
    value = typed.read_value(text)
    for name in names_in(value):
        if name in model.activities and name not in model.parameters:
            raise ModelError(
                f"{name} is an activity. It stands alone or after a probability, as in p*{name}."
            )
    return value


def _clocks(model: Model, text: str) -> tuple[str, ...]:
    clocks = tuple(dict.fromkeys(name.strip() for name in text.split(",") if name.strip()))
    for clock in clocks:
        if clock not in model.activities:
            raise ModelError(
                f"There is no activity '{clock}' to restart.{did_you_mean(clock, model.activities)}"
            )
    return clocks


def _new_names(model: Model, transition: Transition) -> list[NewName]:
    """A name that may be the arrow's activity comes first, since the rest is then a probability."""
    factors = typed.split_outside_brackets(str(transition.rate or ""), _TIMES)
    if transition.rate is None or _is_sum(transition.rate) or any(map(_is_above_one, factors)):
        factors = []
    names = [name for name in parameters_used(model, [transition]) if name not in model.parameters]
    found = [NewName(name, factors.count(name) == 1) for name in names]
    return sorted(found, key=lambda new: (not new.looks_like_activity, new.name not in factors[-1:]))


def _is_above_one(factor: str) -> bool:
    try:
        return isinstance(node := parse(factor), Number) and node.value > 1
    except FormulaError:
        return False


def _meaning(model: Model, transition: Transition) -> str:
    if transition.activity is not None:
        chance = "" if transition.probability is None else f", with probability {transition.probability}"
        law = typed.distribution_text(model.activities[transition.activity])
        return f"Taken when {shown(transition.activity)} ends{chance}. Its time is {law}."
    if transition.rate is None:
        return "Type a rate (2*lambda), an activity (repair), a branch (p*repair) or weibull(2, theta)."
    known = [
        f"{name} = {model.parameters[name]}" for name in names_in(transition.rate) if name in model.parameters
    ]
    return "A constant rate" + (f", with {', '.join(known)}." if known else ".")
