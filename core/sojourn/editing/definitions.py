"""Adding, changing and removing what the drawing refers to: parameters, activities, tags and measures."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from sojourn.editing.definition_text import closed, read_value, split_definition
from sojourn.editing.edits import change_transitions, fresh_name, set_restart, without
from sojourn.editing.quantity_text import Role, understand
from sojourn.editing.rename import part_names, require_new_name, state_tags, transition_tags
from sojourn.editing.speeds import set_speed
from sojourn.model.distributions.moments import mean_formula
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import QUESTIONS, Term, Value, leaves, names_in, parse, term_text
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Activity, Details, Model, measure_names
from sojourn.model.ranges import read_number
from sojourn.model.time_units import SECONDS, UNITS


def typed_value(text: str) -> Value:
    """Text that cannot be read is kept as typed, so that it can be mended; `diagnose` reports it."""
    try:
        return read_value(closed(text))
    except ModelError:
        return text.strip()


def unused_name(model: Model, like: str) -> str:
    return fresh_name(like, {*model.parameters, *model.activities, *measure_names(model), *part_names(model)})


def set_parameter(model: Model, name: str, value: Value) -> Model:
    if name not in model.parameters:
        require_new_name(model, name)
    return replace(model, parameters={**model.parameters, name: value})


def set_measure(model: Model, name: str, value: Value) -> Model:
    if name not in model.measures:
        require_new_name(model, name)
    return replace(model, measures={**model.measures, name: value})


def set_activity(model: Model, name: str, activity: Activity) -> Model:
    return replace(model, activities={**model.activities, name: activity})


def set_details(model: Model, name: str, **fields: Any) -> Model:
    details = {**model.details, name: model.details.get(name, Details())._replace(**fields)}
    return replace(model, details=without(details, [name] * (details[name] == Details())))


def remove_definition(model: Model, name: str) -> Model:
    """Remove a parameter or measure. Formulas that use it stay, and show up as problems."""
    if model.uncertainty:
        from sojourn.editing.uncertainty_edits import with_uncertainty

        model = with_uncertainty(model, name, None)
    parameters, measures = without(model.parameters, [name]), without(model.measures, [name])
    model = replace(
        model, phases=tuple(p._replace(parameters=without(p.parameters, [name])) for p in model.phases)
    )
    return replace(model, parameters=parameters, measures=measures, details=without(model.details, [name]))


def remove_activity(model: Model, name: str) -> Model:
    if users := sum(transition.activity == name for transition in model.transitions):
        arrows = "1 transition" if users == 1 else f"{users:,} transitions"
        raise ModelError(
            f"'{name}' is the timing of {arrows}. Give them another timing, or delete them first."
        )
    if model.system and name in model.system.activities:
        raise ModelError(f"'{name}' times a unit or crew. Give that another time first.")
    model = set_restart(model, range(len(model.transitions)), name, False)
    model = set_speed(model, model.state_index, name, None)
    return replace(model, activities=without(model.activities, [name]))


def undefined_names(model: Model, values: Iterable[Value | None]) -> list[str]:
    """The names in these formulas that could become new parameters."""
    taken = {*model.parameters, *model.activities, *measure_names(model)}
    used = (name for value in values if value is not None for name in names_in(value))
    return [name for name in dict.fromkeys(used) if name not in taken]


def with_new_activity(model: Model, indices: Collection[int]) -> tuple[Model, str]:
    """Time the transitions by a new exponential activity, and return its name too.

    Rates keep their meaning: those that leave one state become the branches of one choice.
    """
    name, first = unused_name(model, "T1"), model.transitions[min(indices)]
    rates: dict[str, dict[int, str]] = {}
    for index in sorted(indices):
        if (arrow := model.transitions[index]).rate is not None:
            share = "" if arrow.probability is None else f"({arrow.probability})*"
            rates.setdefault(arrow.source, {})[index] = f"{share}({arrow.rate})"
    totals = {source: tidied(" + ".join(summands.values())) for source, summands in rates.items()}
    if len(set(totals.values())) > 1:
        raise ModelError("These transitions have different rates, so one activity cannot stand for them.")
    activity = Activity("exponential", {"rate": next(iter(totals.values()), 1)})
    if not totals and first.activity is not None and first.activity in model.activities:
        activity = model.activities[first.activity]
    model = change_transitions(set_activity(model, name, activity), indices, activity=name, rate=None)
    for source, branches in rates.items():
        for index, rate in branches.items():
            chance = tidied(f"{rate}/({totals[source]})") if len(branches) > 1 else None
            model = change_transitions(model, [index], probability=chance)
    return model, name


def arrows_left_at_its_rate(model: Model, activity: str) -> list[int]:
    """The arrows that have, as their rate, the very parameter whose reciprocal is this activity's mean.

    They were the same repair, say, until one of them was given a distribution.
    """
    try:
        rate = tidied(f"1/({mean_formula(model.activities[activity])})")
    except (ModelError, KeyError):
        return []
    if rate not in model.parameters:
        return []
    timed = [t.source for t in model.transitions if t.activity == activity or t.rate == rate]
    once = {source for source, count in Counter(timed).items() if count == 1}
    return [
        at
        for at, t in enumerate(model.transitions)
        if t.rate == rate and t.probability is None and t.source in once
    ]


def retagged(
    model: Model,
    states: Collection[str],
    transitions: Collection[int],
    *,
    add: Sequence[str] = (),
    remove: Collection[str] = (),
) -> Model:
    def changed(tags: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*(tag for tag in tags if tag not in remove), *add]))

    arrows = list(model.transitions)
    for index in transitions:
        arrows[index] = arrows[index]._replace(tags=changed(arrows[index].tags))
    return replace(
        model,
        states=tuple(s._replace(tags=changed(s.tags)) if s.id in states else s for s in model.states),
        transitions=tuple(arrows),
    )


def with_time_measure(model: Model, name: str, states: Collection[str]) -> Model:
    """A new measure: the share of time in these states. A tag that marks just them is used again."""
    require_new_name(model, name)
    tags = state_tags(model)
    exact = (tag for tag in tags if {s.id for s in model.states if tag in s.tags} == set(states))
    tag = next(exact, None) or fresh_name(
        name, {*tags, *model.state_index, *(phase.name for phase in model.phases)}
    )
    return set_measure(retagged(model, states, (), add=[tag]), name, term_text("time", tag))


def with_count_measure(model: Model, name: str, transitions: Collection[int]) -> Model:
    """A new measure: how often these transitions are taken per unit time."""
    require_new_name(model, name)
    tags, arrows = transition_tags(model), list(enumerate(model.transitions))
    exact = (tag for tag in tags if {at for at, t in arrows if tag in t.tags} == set(transitions))
    tag = next(exact, None) or fresh_name(name, tags)
    return set_measure(retagged(model, (), transitions, add=[tag]), name, term_text("count", tag))


def measured_parts(model: Model, measure: str) -> tuple[frozenset[str], frozenset[int]]:
    """The states and the transitions that a measure's terms refer to."""
    try:
        terms = {leaf for leaf in leaves(parse(model.measures[measure])) if isinstance(leaf, Term)}
    except ModelError:
        terms = set()
    timed = {term.subject for term in terms if term.function in ("time", "first")}
    counted = {term.subject for term in terms if term.function == "count"}
    return (
        frozenset(s.id for s in model.states if timed and not timed.isdisjoint((s.id, *s.tags))),
        frozenset(at for at, t in enumerate(model.transitions) if counted and not counted.isdisjoint(t.tags)),
    )


def with_question(model: Model, name: str, function: str, subject: str, number: str) -> Model:
    """A new measure such as `at(subject, number)`. A number typed as `T = 8760` becomes a parameter."""
    require_new_name(model, name)
    if function == "first":
        return set_measure(model, name, term_text(function, subject))
    parameter, text = split_definition(number)
    if not text:
        raise ModelError("Give the number that the question needs.")
    role: Role = "number" if function == "life" else "rate" if function == "discounted" else "time"
    if function == "discounted" and "%" in text:
        text = _continuous_rate(model, text)
    else:
        model, text, _ = understand(model, text, role)
    if parameter:
        model = set_parameter(model, parameter, read_value(text))
    for missing in undefined_names(model, [read_value(text)]):
        raise ModelError(f"'{missing}' is not a parameter. Type {missing} = and its value to make it one.")
    arguments = [subject] * (QUESTIONS[function].count(",")) + [parameter or text]
    return set_measure(model, name, f"{function}({', '.join(arguments)})")


def _continuous_rate(model: Model, text: str) -> str:
    """Of interest such as 4%, which is by the year, or 1% a month."""
    unit = UNITS.get(model.time_unit.lower())
    if unit is None:
        raise ModelError(
            "Interest is by the year, so set the model's time unit first, or type a continuous rate."
        )
    percent, _, rest = text.partition("%")
    word = re.sub(r"^(/|(per|an?|each)\s)\s*", "", rest.strip().lower())
    period = UNITS.get(word or "year")
    if period is None:
        raise ModelError(f"'{rest.strip()}' is not a period. Type, for example, 4% a year or 1% a month.")
    growth = 1 + read_number(percent) / 100
    return f"log({growth:.12g})" + f"/{SECONDS[period] / SECONDS[unit]:.12g}" * (unit != period)
