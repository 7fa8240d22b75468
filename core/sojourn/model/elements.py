"""The states and arrows of a diagram, be it a whole model's or one unit's."""

from typing import Annotated, Any, NamedTuple

from sojourn.model.formula.expression import Value
from sojourn.model.keys import Key

KINDS = ("up", "degraded", "down", "failed")
AVAILABLE_KINDS = ("up", "degraded")

Point = tuple[float, float]
Speeds = tuple[tuple[str, Value], ...]
Unknown = tuple[tuple[str, Any], ...]
"""Fields of a file that Sojourn does not know. They are reported, and kept when saving."""


class State(NamedTuple):
    id: Annotated[str, Key()]
    kind: Annotated[
        str,
        Key(
            "Up and degraded states are available; a failed one ends the time to failure.",
            choices=KINDS,
            always=True,
        ),
    ] = "up"
    label: Annotated[str, Key(cosmetic=True)] = ""
    tags: Annotated[tuple[str, ...], Key("For time(tag).")] = ()
    position: Annotated[
        Point | None, Key("On the canvas; y runs downwards.", cosmetic=True, coordinate=True)
    ] = None
    unknown: Unknown = ()
    speed: Annotated[
        Speeds,
        Key("How fast activities age here; 0 pauses one.", since=2, noun="Speed of", domain="notNegative"),
    ] = ()
    crew: Annotated[str | None, Key("In a unit's diagram: who must attend for time to pass.", since=2)] = None


class Transition(NamedTuple):
    """An arrow. `bend` and `label_offset` are None until the user drags them."""

    source: Annotated[str, Key(name="from")]
    target: Annotated[str, Key(name="to")]
    rate: Annotated[Value | None, Key("A constant rate. Zero means never.", domain="notNegative")] = None
    activity: Annotated[str | None, Key("The clock whose end takes this transition.")] = None
    probability: Annotated[
        Value | None, Key("Multiplies a rate, or chooses among an activity's branches.", domain="probability")
    ] = None
    tags: Annotated[tuple[str, ...], Key("For count(tag).")] = ()
    restart: Annotated[
        tuple[str, ...], Key("Activities that start afresh instead of keeping their age.")
    ] = ()
    bend: Annotated[
        float | None, Key("How far it is dragged from straight.", cosmetic=True, coordinate=True)
    ] = None
    label_offset: Annotated[
        Point | None, Key("How far its label is dragged.", cosmetic=True, coordinate=True)
    ] = None
    unknown: Unknown = ()
