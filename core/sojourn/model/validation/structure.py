"""Mistakes that show without computing anything: names, fields and the grammar of formulas."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from graphlib import CycleError
from itertools import chain, islice
from operator import attrgetter

from sojourn.model import limits
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import Diagnostic, Part, did_you_mean
from sojourn.model.formula.expression import FormulaError, Name, Value, is_name, leaves, parse
from sojourn.model.keys import fields_of
from sojourn.model.model import (
    KINDS,
    SCHEMA_KEY,
    Details,
    Model,
    State,
    Transition,
    all_measure_names,
    field_values,
    shifts_of,
    transition_name,
)
from sojourn.model.validation.formulas import evaluation_order as evaluation_order
from sojourn.model.validation.formulas import formula_faults as formula_faults
from sojourn.model.validation.formulas import quoted as quoted
from sojourn.model.validation.formulas import unknown_fields
from sojourn.model.validation.phases import phase_errors
from sojourn.model.validation.questions import question_errors

_HINTED = 20


def structural_errors(model: Model) -> list[Diagnostic]:
    if len(model.states) > limits.STATES:
        return [Diagnostic(f"The model has {len(model.states):,} states; the limit is {limits.STATES:,}.")]
    unknown = tuple(field for field in model.unknown if field[0] != SCHEMA_KEY)
    errors = chain(
        (Diagnostic(f"The model {fault}") for fault in unknown_fields(unknown, Model)),
        _state_errors(model),
        _definition_errors(model),
        _activity_errors(model),
        _transition_errors(model),
        phase_errors(model),
    )
    first = list(islice(errors, limits.REPORTED_MISTAKES))
    return first + [Diagnostic("There are more mistakes than can be listed.") for _ in islice(errors, 1)]


def _state_errors(model: Model) -> Iterator[Diagnostic]:
    if model.system:
        # It checks each unit's diagram by this module.
        from sojourn.model.system.validation import system_errors

        yield from system_errors(model, model.system)
    elif not model.states:
        yield Diagnostic("The model has no states yet.")
    elif not model.initial_chances:
        yield Diagnostic("'initial' names no state.")
    for name, chance in model.initial_chances.items() if model.states else ():
        if name not in model.state_index:
            yield Diagnostic(
                f"The initial state '{name}' does not exist.{did_you_mean(name, model.state_index)}"
            )
        for fault in formula_faults(chance, model.parameters):
            yield Diagnostic(f"The chance of starting in {name}: {fault}", "state", name)
    if len(model.state_index) < len(model.states):
        for name, count in Counter(state.id for state in model.states).items():
            if count > 1:
                yield Diagnostic(f"State {name}: {count} states have this id.", "state", name)
    for state in model.states:
        if state.kind not in KINDS:
            hint = did_you_mean(state.kind, KINDS)
            message = f"State {state.id}: the kind '{state.kind}' is not one of {', '.join(KINDS)}.{hint}"
            yield Diagnostic(message, "state", state.id)
        for name, speed in state.speed:
            faults = [f"the speed of '{name}' {fault}" for fault in formula_faults(speed, model.parameters)]
            if name not in model.activities:
                hint = did_you_mean(name, model.activities)
                faults.append(f"it gives a speed to '{name}', which is not an activity.{hint}")
            yield from (Diagnostic(f"State {state.id}: {fault}", "state", state.id) for fault in faults)
        if state.crew is not None:
            yield Diagnostic(f"State {state.id}: only a unit's state may name a crew.", "state", state.id)
        if state.unknown:
            for fault in unknown_fields(state.unknown, State):
                yield Diagnostic(f"State {state.id} {fault}", "state", state.id)


def _definition_errors(model: Model) -> Iterator[Diagnostic]:
    yield from _named_value_errors("parameter", model.parameters, model.parameters, None)
    if model.measures:
        subjects = {
            "time": dict.fromkeys(
                [
                    *(tag for state in model.states for tag in state.tags),
                    *model.state_index,
                    *(phase.name for phase in model.phases),
                ]
            ),
            "first": dict.fromkeys(
                [*(tag for state in model.states for tag in state.tags), *model.state_index]
            ),
            "count": dict.fromkeys(tag for transition in model.transitions for tag in transition.tags),
        }
        for function, more in model.system.subjects.items() if model.system else ():
            subjects[function] = subjects.get(function, {}) | dict.fromkeys(more)
        names = dict.fromkeys([*all_measure_names(model), *model.parameters])
        yield from _named_value_errors("measure", model.measures, names, subjects)
        yield from question_errors(model)
    for name in model.measures:
        if name in model.parameters:
            yield Diagnostic(f"Measure {name}: a parameter has the same name. Rename one.", "measure", name)
    for name, details in model.details.items():
        for fault in unknown_fields(details.unknown, Details):
            yield Diagnostic(f"The entry for {name} under 'details' {fault}", "parameter", name)


def _named_value_errors(
    part: Part,
    definitions: Mapping[str, Value],
    names: Collection[str],
    subjects: Mapping[str, Collection[str]] | None,
) -> Iterator[Diagnostic]:
    for name, value in definitions.items():
        faults = list(formula_faults(value, names, subjects))
        if name in ("mtsf", "availability"):
            faults.append("this name belongs to a built-in measure. Choose another.")
        elif part == "parameter" and not is_name(name):
            faults.append("a name starts with a letter and holds only letters, digits and _.")
        for fault in faults:
            yield Diagnostic(f"{part.capitalize()} {name}: {fault}", part, name)
    try:
        evaluation_order(definitions)
    except CycleError as error:
        circle = error.args[1][::-1]
        message = f"{part.capitalize()} {circle[0]} is defined in a circle: {' uses '.join(circle)}."
        yield Diagnostic(message, part, circle[0])


def _activity_errors(model: Model) -> Iterator[Diagnostic]:
    for name in model.activities:
        for fault in _activity_faults(model, name):
            yield Diagnostic(f"Activity {name}: {fault}", "activity", name)


def _activity_faults(model: Model, name: str) -> Iterator[str]:
    activity = model.activities[name]
    family = activity.distribution
    if family not in FAMILIES:
        hint = did_you_mean(family, FAMILIES) or f" Choose from {', '.join(FAMILIES)}."
        yield f"'{family}' is not a distribution.{hint}" if family else f"it has no distribution.{hint}"
        return
    wanted = FAMILIES[family].fields
    for field, content in activity.fields.items():
        if field not in wanted:
            hint = (
                did_you_mean(field, [*wanted, *fields_of(type(activity))])
                or f" Its fields are {', '.join(wanted)}."
            )
            yield f"the {family} distribution has no field '{field}'.{hint}"
        elif field in LIST_FIELDS and not (isinstance(content, tuple) and content):
            yield f"'{field}' must be a list of one or more values."
        elif field not in LIST_FIELDS and isinstance(content, tuple):
            yield f"'{field}' must be one value, not a list."
    for field in wanted:
        if field not in activity.fields:
            yield f"the {family} distribution needs '{field}'."
    if len({len(content) for content in activity.fields.values() if isinstance(content, tuple)}) > 1:
        yield "its lists must be equally long."
    for field, value in (*field_values(activity), *shifts_of(activity).items()):
        if field in wanted or field in shifts_of(activity):
            yield from (f"{field} {fault}" for fault in formula_faults(value, model.parameters))


def _transition_errors(model: Model) -> Iterator[Diagnostic]:
    """Each distinct name and formula is checked once; the transitions are searched only after a mistake."""
    states, transitions = model.state_index, model.transitions
    timings = set(map(attrgetter("rate", "activity", "probability", "restart"), transitions))
    clocks = {clock for _, activity, _, restart in timings for clock in (activity, *restart)}
    no_activity = clocks.difference([None, *model.activities])
    formulas = {value for rate, _, share, _ in timings for value in (rate, share) if isinstance(value, str)}
    unsound = {formula for formula in formulas if not _is_sound(formula, model.parameters)}
    if (
        not (no_activity or unsound or any(map(attrgetter("unknown"), transitions)))
        and all((rate is None) != (activity is None) for rate, activity, _, _ in timings)
        and all(
            all(map(states.__contains__, map(attrgetter(end), transitions))) for end in ("source", "target")
        )
    ):
        return
    hints: dict[str, str] = {}

    def hint(name: str) -> str:
        # Comparing a name with every state is slow, so only the first few get a suggestion.
        if name not in hints and len(hints) < _HINTED:
            hints[name] = did_you_mean(name, states)
        return hints.get(name, "")

    for index, transition in enumerate(transitions):
        source, target, rate, activity = (
            transition.source,
            transition.target,
            transition.rate,
            transition.activity,
        )
        probability, restart, unknown = transition.probability, transition.restart, transition.unknown
        faults = [
            f"there is no state '{end}'.{hint(end)}"
            for end in dict.fromkeys((source, target))
            if end not in states
        ]
        if (rate is None) == (activity is None):
            faults.append(f"it needs a rate or an activity{'' if rate is None else ', not both'}.")
        for clock in dict.fromkeys(restart if activity is None else (activity, *restart)):
            if clock in no_activity:
                faults.append(f"there is no activity '{clock}'.{did_you_mean(clock, model.activities)}")
        for field, value in (("rate", rate), ("probability", probability)):
            if isinstance(value, str) and value in unsound:
                faults += [f"{field} {fault}" for fault in formula_faults(value, model.parameters)]
        faults += [f"it {fault}" for fault in unknown_fields(unknown, Transition)]
        for fault in faults:
            yield Diagnostic(f"{transition_name(model, index)}: {fault}", "transition", index)


def _is_sound(formula: str, names: Collection[str]) -> bool:
    try:
        return all(isinstance(leaf, Name) and leaf.name in names for leaf in leaves(parse(formula)))
    except FormulaError:
        return False
