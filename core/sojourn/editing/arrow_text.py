"""What is typed on an arrow.

2*lambda                    a rate
lambda = 0.01               a rate, and the value of its parameter
repair                      an activity
p*repair                    a branch of it
weibull(2, theta)           a new activity
repair = weibull(2, theta)  a new activity with a name
MTBF 1000, 3/year           a rate, as people say it
    g(t)                        an activity, as the papers write it
    repair; restart need        any of these, and clocks that start afresh
"""

import difflib
import re
from typing import NamedTuple

from sojourn.editing import definition_text as typed
from sojourn.editing.edits import change_transitions, fresh_name, parameters_used
from sojourn.editing.quantity_text import MEAN_WORDS, Understood, understand, without_percent
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import FUNCTIONS, FormulaError, Number, Sum, Value, names_in, parse
from sojourn.model.model import Model, Transition
from sojourn.model.names import shown, split_name

_TIMES = r"(?<!\*)\*(?!\*)|[·×]"
_RESTART = re.compile(r"(?:[;,]\s*restarts?\b|\srestarts?\s|↺)")
_DENSITY = re.compile(r"(?<![\w.])([^\W\d]\w*)\s*\(\s*t\s*\)")
_EXPONENTIAL_DENSITY = re.compile(r"([\w.]+)[\s*]*(?:exp|e\^)\(-\s*\1[\s*]*t\)")
_ANY_FAMILY = re.compile(rf"\b({'|'.join(FAMILIES)})\s*\(", re.IGNORECASE)


class NewName(NamedTuple):
    """A name that the model lacks. It can become a parameter unless it was written as a density, g(t)."""

    name: str
    may_be_activity: bool
    must_be_activity: bool = False

    @property
    def looks_like_activity(self) -> bool:
        """By custom, symbols such as λ₁ are numbers and words such as repair are activities."""
        word = len(split_name(self.name)[0]) > 1 and "rate" not in self.name.lower()
        return self.must_be_activity or (self.may_be_activity and word)


class Reading(NamedTuple):
    """The model with the text applied, the names still to define, and what the text means in a sentence."""

    model: Model
    new_names: list[NewName]
    meaning: str


class Completion(NamedTuple):
    text: str
    caption: str


def arrow_text(transition: Transition) -> str:
    timing = [value for value in (transition.probability, transition.rate) if value is not None]
    alone = len(timing) == 1 and transition.activity is None
    factors = [f"({value})" if not alone and _is_sum(value) else str(value) for value in timing]
    text = "*".join(factors if transition.activity is None else [*factors, transition.activity])
    return text + (f"; restart {', '.join(transition.restart)}" if transition.restart else "")


def read_arrow_text(model: Model, index: int, text: str) -> Reading:
    """Apply the text to a transition. Raises `ModelError` if it cannot be read."""
    old, activities, reading = model.transitions[index], model.activities, ""
    # Text cannot tell a rate with a probability from a product, so what was not retyped is not read again.
    if text.strip() != arrow_text(old) or not _is_sound(model, old):
        timing, *restarts = _RESTART.split(text, maxsplit=1)
        timing, densities = _without_densities(model, typed.closed(timing))
        model, timing, reading = _understood(model, timing, densities)
        model = _with_timing(model, index, timing, densities)
        model = change_transitions(model, [index], restart=_clocks(model, "".join(restarts)))
    new = model.transitions[index]
    changed = [name for name, activity in activities.items() if model.activities[name] != activity]
    sentences = [reading, *(times_how_many(model, name) for name in changed)]
    if not (reading and new.rate is not None):
        sentences.append(_meaning(model, new))
    return Reading(model, _new_names(model, new), " ".join(filter(None, sentences)))


def times_how_many(model: Model, activity: str) -> str:
    """A warning for whoever changes an activity at one of its arrows; empty if there is only that one."""
    count = sum(transition.activity == activity for transition in model.transitions)
    return f"{shown(activity)} times {count:,} arrows, and a change holds for them all." if count > 1 else ""


def completions(
    model: Model, start: str, *, activities: bool = True, families: bool = True
) -> list[Completion]:
    """The names that begin with `start`, in any letter case; an exact match comes first."""
    offers = [Completion(name, f"{name} = {value}") for name, value in model.parameters.items()]
    if activities:
        clocks = model.activities.items()
        offers = [*(Completion(n, f"{n}: {typed.distribution_text(item)}") for n, item in clocks), *offers]
    if families:
        offers += [Completion(f"{family}(", typed.signature(family)) for family in FAMILIES]
    matching = (item for item in offers if item.text.casefold().startswith(start.casefold()))
    return sorted(matching, key=lambda item: item.text != start)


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


def _without_densities(model: Model, text: str) -> tuple[str, set[str]]:
    """The text with g for g(t), and those names."""
    taken = {*FUNCTIONS, *FAMILIES}
    names = {name for name in _DENSITY.findall(text) if name.lower() not in taken}
    if parameters := names & model.parameters.keys() - model.activities.keys():
        name = min(parameters)
        raise ModelError(
            f"{name} is a parameter. Type {name} for that rate, or give the activity another name."
        )
    return _DENSITY.sub(lambda match: match[1] if match[1] in names else match[0], text), names


def _understood(model: Model, text: str, densities: set[str]) -> Understood:
    """The same timing in plain values."""
    name, text = typed.split_definition(text)
    if re.fullmatch(MEAN_WORDS, mean := name or text, re.IGNORECASE) and mean not in model.activities:
        # MTBF = 1000 names a time, and taking it for the rate would be wrong a millionfold.
        if name and not typed.family_called(text):
            model, text, _ = understand(model, text, "time")
            model, name = typed.define_parameter(model, name, text), None
        if not name:
            return Understood(model, f"1/{mean}", f"{mean} is a mean time, so the rate is 1/{mean}.")
    if name in densities and "t" in re.findall(r"\w+", text) and "t" not in model.parameters:
        if not (exponential := _EXPONENTIAL_DENSITY.fullmatch(text)):
            raise ModelError(
                f"Name the distribution in place of its density, as in {name}(t) = weibull(2, 8)."
            )
        text = f"exponential({exponential[1]})"
    *shares, last = typed.split_outside_brackets(text, _TIMES)
    if shares and not typed.family_called(last):
        text = f"exponential({text})" if name in densities else text
        return Understood(model, f"{name} = " * bool(name) + without_percent(text))
    model, last, reading = typed.understand_distribution(model, last)
    if (name in densities or (reading and name in model.activities)) and not typed.family_called(last):
        last = f"exponential({last})"
    return Understood(
        model, f"{name} = " * bool(name) + "*".join([*map(without_percent, shares), last]), reading
    )


def _with_timing(model: Model, index: int, text: str, densities: set[str]) -> Model:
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
    clock = next((factor for factor in reversed(factors) if factor in {*model.activities, *densities}), None)
    if clock is None and densities:
        name = min(densities)
        raise ModelError(f"{name}(t) stands alone or after a probability, as in p*{name}(t).")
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
    new_names = [NewName(name, factors.count(name) == 1) for name in names]
    if transition.activity is not None and transition.activity not in model.activities:
        new_names.append(NewName(transition.activity, True, True))
    return sorted(new_names, key=lambda new: (not new.looks_like_activity, new.name not in factors[-1:]))


def _is_above_one(factor: str) -> bool:
    try:
        return isinstance(node := parse(factor), Number) and node.value > 1
    except FormulaError:
        return False


def _meaning(model: Model, transition: Transition) -> str:
    if transition.activity is not None and transition.activity not in model.activities:
        return f"Taken when {shown(transition.activity)} ends."
    if transition.activity is not None:
        chance = "" if transition.probability is None else f", with probability {transition.probability}"
        law = typed.distribution_text(model.activities[transition.activity])
        return f"Taken when {shown(transition.activity)} ends{chance}. Its time is {law}."
    if transition.rate is None:
        return "Type a rate (2*lambda, 3/year, MTBF 1000), an activity (repair), p*repair or weibull(2, 8)."
    known = [
        f"{name} = {model.parameters[name]}" for name in names_in(transition.rate) if name in model.parameters
    ]
    return "A constant rate" + (f", with {', '.join(known)}." if known else ".")
