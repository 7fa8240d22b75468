"""A system as its user describes it. Like a model, it may be faulty."""

from typing import Annotated, NamedTuple

from sojourn.model.elements import State, Transition, Unknown
from sojourn.model.formula.conditions import condition_names
from sojourn.model.formula.expression import Value
from sojourn.model.keys import Key

ORDERS = ("arrival", "priority", "resume", "restart")
INTERRUPTING_ORDERS = ("resume", "restart")
WHILE_FAILED = ("stop", "run")


def unable_tag(kind: str) -> str:
    """The tag of the states in which a unit of this kind is down or failed."""
    return f"{kind} out"


class UnitKind(NamedTuple):
    """Identical units: simple ones with a `life` and a `repair`, or ones with a diagram of their own."""

    name: str = ""
    count: Annotated[Value, Key("How many there are.", domain="notNegative")] = 1  # type: ignore[assignment]
    running: Annotated[Value | None, Key("How many are in service at once.", domain="notNegative")] = None
    standby: Annotated[Value, Key("The speed of a spare: 0 is cold, 1 hot.", domain="notNegative")] = 0
    load: Annotated[Value, Key("The speed of a unit in service.", domain="notNegative")] = 1
    start_failure: Annotated[
        Value, Key("The chance that a spare fails when called.", domain="probability")
    ] = 0
    life: Annotated[str | None, Key("The activity at whose end a simple unit fails.")] = None
    repair: Annotated[str | None, Key("The activity that restores it.")] = None
    crew: Annotated[str | None, Key("Who repairs it. Without a crew it never waits.")] = None
    states: Annotated[tuple[State, ...], Key(noun="State")] = ()
    transitions: Annotated[tuple[Transition, ...], Key(noun="Transition")] = ()
    unknown: Unknown = ()

    @property
    def is_simple(self) -> bool:
        return not (self.states or self.transitions)

    def with_diagram(self) -> "UnitKind":
        """The same units, with a simple unit's two states written out."""
        if not self.is_simple:
            return self
        states = State("O", "up"), State("F", "failed", "F_r" if self.repair else "", crew=self.crew)
        moves = Transition("O", "F", activity=self.life), Transition("F", "O", activity=self.repair)
        transitions = tuple(move for move in moves if move.activity)
        return self._replace(life=None, repair=None, crew=None, states=states, transitions=transitions)

    @property
    def crews(self) -> list[str]:
        crews = [self.crew] if self.is_simple else [state.crew for state in self.states]
        return list(dict.fromkeys(filter(None, crews)))

    @property
    def activities(self) -> list[str]:
        named = [self.life, self.repair, *(move.activity for move in self.transitions)]
        named += [name for state in self.states for name, _ in state.speed]
        return list(dict.fromkeys(filter(None, named)))


class Crew(NamedTuple):
    name: str = ""
    size: Annotated[Value, Key("Its members.", domain="notNegative")] = 1
    order: Annotated[str, Key("Whom it attends first, and whether it interrupts.", choices=ORDERS)] = (
        "arrival"
    )
    travel: Annotated[str | None, Key("The activity that it takes to come when it has been idle.")] = None
    unknown: Unknown = ()


class Shock(NamedTuple):
    """A common cause of failure."""

    name: str = ""
    rate: Annotated[Value | None, Key("How often it comes.", domain="notNegative")] = None
    units: Annotated[tuple[str, ...], Key("The kinds that it strikes.")] = ()
    probability: Annotated[Value, Key("The chance that it fails each able unit.", domain="probability")] = 1
    unknown: Unknown = ()


class System(NamedTuple):
    units: Annotated[tuple[UnitKind, ...], Key(noun="Unit", by_name=True)] = ()
    crews: Annotated[tuple[Crew, ...], Key(noun="Crew", by_name=True)] = ()
    shocks: Annotated[tuple[Shock, ...], Key(noun="Shock", by_name=True)] = ()
    works: Annotated[Value | None, Key("Where it is false, the state is failed.")] = None
    full: Annotated[Value | None, Key("Where it is false and the system works, the state is degraded.")] = (
        None
    )
    while_failed: Annotated[str, Key("Whether able units then rest.", choices=WHILE_FAILED)] = "stop"
    unknown: Unknown = ()

    @property
    def kind_names(self) -> list[str]:
        return [kind.name for kind in self.units]

    @property
    def activities(self) -> list[str]:
        named = [name for kind in self.units for name in kind.activities]
        return list(dict.fromkeys([*named, *(crew.travel for crew in self.crews if crew.travel)]))

    @property
    def values(self) -> set[Value]:
        """Its rates, probabilities and speeds, and the names other than kinds that its conditions use."""
        conditions = [self.works, self.full, *(crew.size for crew in self.crews)]
        plain = [value for shock in self.shocks for value in (shock.rate, shock.probability)]
        for kind in self.units:
            conditions += kind.count, kind.running, kind.standby, kind.load
            plain += [
                kind.start_failure,
                *(value for t in kind.transitions for value in (t.rate, t.probability)),
            ]
            plain += [speed for state in kind.states for _, speed in state.speed]
        names = {name for value in conditions for name in condition_names(value)}.difference(self.kind_names)
        return {*names, *(value for value in plain if value is not None)}

    @property
    def subjects(self) -> dict[str, list[str]]:
        """What each of the terms `time`, `first`, `count` and `mean` may name."""
        parts = [*self.kind_names, *(crew.name for crew in self.crews)]
        marks = [mark for kind in self.units for state in kind.states for mark in (*state.tags, state.id)]
        tags = [tag for kind in self.units for move in kind.transitions for tag in move.tags]
        timed = [*parts, *marks, *map(unable_tag, self.kind_names)]
        return {
            "time": timed,
            "first": timed,
            "count": [*parts, *tags, *(s.name for s in self.shocks)],
            "mean": parts,
        }
