"""The model: plain immutable data. It may be half-drawn or faulty; `diagnose` says how."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple

from sojourn.model.distributions.families import FAMILIES
from sojourn.model.elements import AVAILABLE_KINDS as AVAILABLE_KINDS
from sojourn.model.elements import KINDS as KINDS
from sojourn.model.elements import Point as Point
from sojourn.model.elements import Speeds as Speeds
from sojourn.model.elements import State as State
from sojourn.model.elements import Transition as Transition
from sojourn.model.elements import Unknown as Unknown
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import Value
from sojourn.model.keys import Key
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.system.description import System

BUILT_IN_MEASURES = ("mtsf", "availability", "unavailability")
STANDARD_MEASURES = ("failure_frequency", "mtbf", "mean_up_time", "mean_down_time", "ttf_deviation")
"""Built in too, but a parameter or measure of the same name takes their place."""
SCHEMA_KEY = "$schema"
"""It is for text editors: Sojourn only keeps it."""

Initial = str | Mapping[str, Value]


class Activity(NamedTuple):
    """A named clock. `fields` are those of its family; a list field holds a tuple."""

    distribution: Annotated[str, Key(choices=tuple(FAMILIES), always=True)]
    fields: Mapping[str, Value | tuple[Value, ...]]
    priority: Annotated[int, Key("Of two clocks that end together, the higher acts first.", place=1)] = 0
    delay: Annotated[Value | None, Key("A fixed time that is added.", since=2, domain="notNegative")] = None
    initial_age: Annotated[Value | None, Key("Its age at time 0.", since=2, domain="notNegative")] = None

    @property
    def is_exponential(self) -> bool:
        """Whether it is no more than a rate."""
        return self.distribution == "exponential" and self.delay is None


class Phase(NamedTuple):
    """A season or a stage of a mission. Phases follow one another from time 0, and repeat."""

    name: Annotated[str, Key("For time(name).")]
    duration: Annotated[Value, Key(domain="positive")]
    parameters: Annotated[
        Mapping[str, Value], Key("These hold in rates, probabilities and speeds.", noun="Parameter")
    ] = {}
    kinds: Annotated[Mapping[str, str], Key("Other kinds for states.", noun="Kind of", choices=KINDS)] = {}
    unknown: Unknown = ()


class Dismissal(NamedTuple):
    """A warning that the user has answered with "it is meant so"."""

    warning: Annotated[str, Key("Its rule, such as twin-clocks.")]
    names: Annotated[tuple[str, ...], Key("What it is about.")] = ()
    unknown: Unknown = ()


class Details(NamedTuple):
    """What is known of a parameter or measure besides its value."""

    description: Annotated[str, Key(cosmetic=True)] = ""
    unit: Annotated[str, Key(cosmetic=True)] = ""
    range: Annotated[Point | None, Key("The ends of a parameter's slider.", cosmetic=True)] = None
    unknown: Unknown = ()


@dataclass(frozen=True)
class Model(ShownInNotebook):
    """A state diagram with its parameters, activities and measures. Changes make a new model."""

    states: Annotated[tuple[State, ...], Key(noun="State", always=True, place=70)] = ()
    transitions: Annotated[tuple[Transition, ...], Key(noun="Transition", always=True, place=70)] = ()
    parameters: Annotated[
        Mapping[str, Value], Key("Named numbers or formulas.", noun="Parameter", place=10)
    ] = field(default_factory=dict)
    activities: Annotated[Mapping[str, Activity], Key("Named clocks.", noun="Activity", place=40)] = field(
        default_factory=dict
    )
    measures: Annotated[Mapping[str, Value], Key("Formulas of the results.", noun="Measure", place=80)] = (
        field(default_factory=dict)
    )
    initial: Annotated[
        Initial | None,
        Key("The first state, or the chance of each.", noun="Initial state", domain="probability", place=60),
    ] = None
    title: Annotated[str, Key(cosmetic=True)] = ""
    description: Annotated[str, Key("Free text: assumptions, source.", cosmetic=True)] = ""
    time_unit: Annotated[str, Key("The unit of every time and rate, such as h.", cosmetic=True)] = ""
    details: Annotated[
        Mapping[str, Details], Key("By parameter or measure.", cosmetic=True, noun="Details of", place=20)
    ] = field(default_factory=dict)
    uncertainty: Annotated[
        Mapping[str, dict[str, Any]],
        Key("How well each parameter is known.", cosmetic=True, noun="Uncertainty of", place=30),
    ] = field(default_factory=dict)
    studies: Annotated[Mapping[str, Any], Key("Saved studies.", cosmetic=True, noun="Study", place=90)] = (
        field(default_factory=dict)
    )
    unknown: Unknown = ()
    phases: Annotated[tuple[Phase, ...], Key(since=2, noun="Phase", place=50)] = ()
    system: Annotated[
        System | None, Key("Units and crews, in place of states and transitions.", since=2, place=65)
    ] = None

    dismissed: Annotated[
        tuple[Dismissal, ...],
        Key("Warnings that are not shown.", since=2, cosmetic=True, noun="Dismissed warning", place=95),
    ] = ()

    def with_parameters(self, values: Mapping[str, Value] | None = None, /, **named: Value) -> "Model":
        """A copy with other values or formulas for parameters that exist."""
        changes = {**(values or {}), **named}
        for name in changes:
            require_parameter(self, name)
        return replace(self, parameters={**self.parameters, **changes})

    def with_initial(self, state: str) -> "Model":
        """A copy that starts in another state."""
        if self.system:
            raise ModelError("A described system starts with each unit in its first state.")
        if state not in self.state_index:
            raise ModelError(f"There is no state '{state}'.{did_you_mean(state, self.state_index)}")
        return replace(self, initial=state)

    @property
    def initial_state(self) -> str | None:
        """The id of the state that the system starts in, or the first of several; None in an empty model."""
        return next(iter(self.initial_chances), None)

    @property
    def initial_chances(self) -> Mapping[str, Value]:
        """The chance of starting in each state that is named, by id."""
        if self.initial is None:
            return {state.id: 1 for state in self.states[:1]}
        return {self.initial: 1} if isinstance(self.initial, str) else self.initial

    @property
    def is_blank(self) -> bool:
        return not self.states and self.system is None

    @property
    def has_clocks(self) -> bool:
        """Whether anything in it has an age, so that it is no Markov chain."""
        return len(self.phases) > 1 or not all(a.is_exponential for a in self.activities.values())

    @cached_property
    def state_index(self) -> Mapping[str, int]:
        """Each state's place in `states`, by id."""
        return {state.id: index for index, state in enumerate(self.states)}


def require_parameter(model: Model, name: str) -> None:
    if name not in model.parameters:
        raise ModelError(f"There is no parameter '{name}'.{did_you_mean(name, model.parameters)}")


def measure_names(model: Model) -> list[str]:
    """What every solution holds: the built-in measures, then the model's own."""
    return list(dict.fromkeys([*BUILT_IN_MEASURES, *model.measures]))


def all_measure_names(model: Model) -> list[str]:
    """`measure_names`, then the standard measures, which are computed only where they are asked for."""
    standard = [name for name in STANDARD_MEASURES if name not in model.parameters]
    return list(dict.fromkeys([*measure_names(model), *standard]))


def require_measure(model: Model, name: str) -> None:
    if name not in (known := all_measure_names(model)):
        hint = did_you_mean(name, known) or f" The measures are {', '.join(known)}."
        raise ModelError(f"There is no measure '{name}'.{hint}")


def shifts_of(activity: Activity) -> dict[str, Value]:
    """Its delay and its initial age, where it has them."""
    shifts = {"delay": activity.delay, "initial_age": activity.initial_age}
    return {name: value for name, value in shifts.items() if value is not None}


def activity_values(activity: Activity) -> list[Value]:
    return [*(value for _, value in field_values(activity)), *shifts_of(activity).values()]


def diagram_values(model: Model) -> set[Value]:
    """Every value that the behaviour of the system depends on directly."""
    values = {value for t in model.transitions for value in (t.rate, t.probability) if value is not None}
    for activity in model.activities.values():
        values.update(activity_values(activity))
    for phase in model.phases:
        values.update([phase.duration], phase.parameters.values())
    values.update(value for state in model.states for _, value in state.speed)
    values.update(model.system.values if model.system else ())
    return values.union(model.initial_chances.values())


def formulas_in(model: Model) -> list[str]:
    values = diagram_values(model).union(model.parameters.values(), model.measures.values())
    return [value for value in values if isinstance(value, str)]


def field_values(activity: Activity) -> Iterator[tuple[str, Value]]:
    """Every value of an activity with the name of its field, lists item by item."""
    for name, content in activity.fields.items():
        for value in content if isinstance(content, tuple) else (content,):
            yield name, value


def transition_name(model: Model, index: int) -> str:
    """How messages refer to a transition; the number is its place in the file."""
    transition = model.transitions[index]
    return f"Transition {index + 1} ({transition.source} -> {transition.target})"


def kinds_by_phase(model: Model) -> list[str]:
    """The kind of each state, once for each phase."""
    changes = [phase.kinds for phase in model.phases] or [{}]
    return [kinds.get(state.id, state.kind) for kinds in changes for state in model.states]
