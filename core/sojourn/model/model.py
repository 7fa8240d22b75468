"""The model: plain immutable data. It may be half-drawn or faulty; `diagnose` says how."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.formula.expression import Value

KINDS = ("up", "degraded", "down", "failed")
AVAILABLE_KINDS = ("up", "degraded")
BUILT_IN_MEASURES = ("mtsf", "availability", "unavailability")

Point = tuple[float, float]
Unknown = tuple[tuple[str, Any], ...]
"""Fields of a file that Sojourn does not know. They are reported, and kept when saving."""


class State(NamedTuple):
    id: str
    kind: str = "up"
    label: str = ""
    tags: tuple[str, ...] = ()
    position: Point | None = None
    unknown: Unknown = ()


class Transition(NamedTuple):
    """An arrow. `bend` and `label_offset` are None until the user drags them."""

    source: str
    target: str
    rate: Value | None = None
    activity: str | None = None
    probability: Value | None = None
    tags: tuple[str, ...] = ()
    restart: tuple[str, ...] = ()
    bend: float | None = None
    label_offset: Point | None = None
    unknown: Unknown = ()


class Activity(NamedTuple):
    """A named clock. `fields` are those of its family; a list field holds a tuple."""

    distribution: str
    fields: Mapping[str, Value | tuple[Value, ...]]
    priority: int = 0


class Details(NamedTuple):
    """What is known of a parameter or measure besides its value. `range` bounds its slider."""

    description: str = ""
    unit: str = ""
    range: Point | None = None
    unknown: Unknown = ()


@dataclass(frozen=True)
class Model:
    """A state diagram with its parameters, activities and measures. Changes make a new model."""

    states: tuple[State, ...] = ()
    transitions: tuple[Transition, ...] = ()
    parameters: Mapping[str, Value] = field(default_factory=dict)
    activities: Mapping[str, Activity] = field(default_factory=dict)
    measures: Mapping[str, Value] = field(default_factory=dict)
    initial: str | None = None
    title: str = ""
    description: str = ""
    time_unit: str = ""
    details: Mapping[str, Details] = field(default_factory=dict)
    uncertainty: Mapping[str, Any] = field(default_factory=dict)
    studies: Mapping[str, Any] = field(default_factory=dict)
    unknown: Unknown = ()

    def with_parameters(self, values: Mapping[str, Value] | None = None, /, **named: Value) -> "Model":
        """A copy with other values or formulas for parameters that exist."""
        changes = {**(values or {}), **named}
        for name in changes:
            require_parameter(self, name)
        return replace(self, parameters={**self.parameters, **changes})

    def with_initial(self, state: str) -> "Model":
        """A copy that starts in another state."""
        if state not in self.state_index:
            raise ModelError(f"There is no state '{state}'.{did_you_mean(state, self.state_index)}")
        return replace(self, initial=state)

    @property
    def initial_state(self) -> str | None:
        """The id of the state that the system starts in; None in an empty model."""
        return self.states[0].id if self.initial is None and self.states else self.initial

    @cached_property
    def state_index(self) -> Mapping[str, int]:
        """Each state's place in `states`, by id."""
        return {state.id: index for index, state in enumerate(self.states)}


def require_parameter(model: Model, name: str) -> None:
    if name not in model.parameters:
        raise ModelError(f"There is no parameter '{name}'.{did_you_mean(name, model.parameters)}")


def measure_names(model: Model) -> list[str]:
    """Everything that can be plotted or studied: the built-in measures, then the model's own."""
    return list(dict.fromkeys([*BUILT_IN_MEASURES, *model.measures]))


def require_measure(model: Model, name: str) -> None:
    if name not in (known := measure_names(model)):
        hint = did_you_mean(name, known) or f" The measures are {', '.join(known)}."
        raise ModelError(f"There is no measure '{name}'.{hint}")


def field_values(activity: Activity) -> Iterator[tuple[str, Value]]:
    """Every value of an activity with the name of its field, lists item by item."""
    for name, content in activity.fields.items():
        for value in content if isinstance(content, tuple) else (content,):
            yield name, value


def transition_name(model: Model, index: int) -> str:
    """How messages refer to a transition; the number is its place in the file."""
    transition = model.transitions[index]
    return f"Transition {index + 1} ({transition.source} -> {transition.target})"
