"""Mistakes that show without computing anything: names, fields and the grammar of formulas."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import chain, islice
from operator import attrgetter

from sojourn.model import limits
from sojourn.model.distributions.families import FAMILIES, LIST_FIELDS
from sojourn.model.errors import Diagnostic, Part, did_you_mean
from sojourn.model.formula.expression import FormulaError, Name, Term, Value, is_name, leaves, names_in, parse
from sojourn.model.model import KINDS, Model, Unknown, field_values, measure_names, transition_name

MODEL_FIELDS = (
    *("format", "title", "description", "time_unit", "parameters", "details", "uncertainty"),
    *("activities", "initial", "states", "transitions", "measures", "studies"),
)
STATE_FIELDS = ("id", "kind", "label", "tags", "position")
TRANSITION_FIELDS = (
    *("from", "to", "rate", "activity", "probability", "tags", "restart"),
    *("bend", "label_offset"),
)
DETAILS_FIELDS = ("description", "unit", "range")
SCHEMA_KEY = "$schema"
"""It is for text editors: Sojourn only keeps it."""

_HINTED = 20


def structural_errors(model: Model) -> list[Diagnostic]:
    if len(model.states) > limits.STATES:
        return [Diagnostic(f"The model has {len(model.states):,} states; the limit is {limits.STATES:,}.")]
    unknown = tuple(field for field in model.unknown if field[0] != SCHEMA_KEY)
    errors = chain(
        (Diagnostic(f"The model {fault}") for fault in _unknown_fields(unknown, MODEL_FIELDS)),
        _state_errors(model),
        _definition_errors(model),
        _activity_errors(model),
        _transition_errors(model),
    )
    first = list(islice(errors, limits.REPORTED_MISTAKES))
    return first + [Diagnostic("There are more mistakes than can be listed.") for _ in islice(errors, 1)]


def evaluation_order(definitions: Mapping[str, Value]) -> list[str]:
    """Parameters or measures, each after those it uses. Raises `CycleError`."""
    uses = {name: [n for n in names_in(value) if n in definitions] for name, value in definitions.items()}
    return list(TopologicalSorter(uses).static_order()) if any(uses.values()) else list(uses)


def quoted(value: Value) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def _unknown_fields(unknown: Unknown, known: Collection[str]) -> Iterator[str]:
    for name, _ in unknown:
        yield f"has an unknown field '{name}'.{did_you_mean(name, known)}"


def formula_faults(
    value: Value, names: Collection[str], subjects: Mapping[str, Collection[str]] | None = None
) -> Iterator[str]:
    """`subjects` are what `time` and `count` may name; None outside measures."""
    try:
        used = dict.fromkeys(leaves(parse(value)))
    except FormulaError as error:
        yield f"{quoted(value)} cannot be read: {error}"
        return
    for leaf in used:
        if isinstance(leaf, Name) and leaf.name not in names:
            what = "parameter" if subjects is None else "parameter or measure"
            hint = did_you_mean(leaf.name, names)
            yield f"{quoted(value)} uses '{leaf.name}', which is not a {what}.{hint}"
        elif isinstance(leaf, Term) and subjects is None:
            yield f"{quoted(value)} uses {leaf.function}(), which only a measure may use."
        elif isinstance(leaf, Term) and subjects and leaf.subject not in subjects[leaf.function]:
            owner = "no state has the tag or id" if leaf.function == "time" else "no transition has the tag"
            hint = did_you_mean(leaf.subject, subjects[leaf.function])
            yield f"{quoted(value)} cannot be measured: {owner} '{leaf.subject}'.{hint}"


def _state_errors(model: Model) -> Iterator[Diagnostic]:
    if not model.states:
        yield Diagnostic("The model has no states yet.")
    elif model.initial is not None and model.initial not in model.state_index:
        hint = did_you_mean(model.initial, model.state_index)
        yield Diagnostic(f"The initial state '{model.initial}' does not exist.{hint}")
    if len(model.state_index) < len(model.states):
        for name, count in Counter(state.id for state in model.states).items():
            if count > 1:
                yield Diagnostic(f"State {name}: {count} states have this id.", "state", name)
    for state in model.states:
        if state.kind not in KINDS:
            hint = did_you_mean(state.kind, KINDS)
            message = f"State {state.id}: the kind '{state.kind}' is not one of {', '.join(KINDS)}.{hint}"
            yield Diagnostic(message, "state", state.id)
        if state.unknown:
            for fault in _unknown_fields(state.unknown, STATE_FIELDS):
                yield Diagnostic(f"State {state.id} {fault}", "state", state.id)


def _definition_errors(model: Model) -> Iterator[Diagnostic]:
    yield from _named_value_errors("parameter", model.parameters, model.parameters, None)
    if model.measures:
        subjects = {
            "time": dict.fromkeys(
                [*(tag for state in model.states for tag in state.tags), *model.state_index]
            ),
            "count": dict.fromkeys(tag for transition in model.transitions for tag in transition.tags),
        }
        names = dict.fromkeys([*measure_names(model), *model.parameters])
        yield from _named_value_errors("measure", model.measures, names, subjects)
    for name in model.measures:
        if name in model.parameters:
            yield Diagnostic(f"Measure {name}: a parameter has the same name. Rename one.", "measure", name)
    for name, details in model.details.items():
        for fault in _unknown_fields(details.unknown, DETAILS_FIELDS):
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
            hint = did_you_mean(field, [*wanted, "priority"]) or f" Its fields are {', '.join(wanted)}."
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
    for field, value in field_values(activity):
        if field in wanted:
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
        source, target, rate, activity, probability, _, restart, _, _, unknown = transition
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
        faults += [f"it {fault}" for fault in _unknown_fields(unknown, TRANSITION_FIELDS)]
        for fault in faults:
            yield Diagnostic(f"{transition_name(model, index)}: {fault}", "transition", index)


def _is_sound(formula: str, names: Collection[str]) -> bool:
    try:
        return all(isinstance(leaf, Name) and leaf.name in names for leaf in leaves(parse(formula)))
    except FormulaError:
        return False
