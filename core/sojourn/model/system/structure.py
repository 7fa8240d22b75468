"""The numbers that settle which states a system has, and the groups into which its units fall."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sojourn.model.errors import Diagnostic, ModelError, Part
from sojourn.model.formula.conditions import compared_names, condition_names, parse_condition, substituted
from sojourn.model.formula.expression import FormulaError, Node, Number, Value, names_in
from sojourn.model.model import Model
from sojourn.model.system.description import System, UnitKind

MOST_UNITS = 1_000_000
_ROUNDING = 1e-9


def _counts(system: System) -> list[Value | None]:
    return [
        *(v for kind in system.units for v in (kind.count, kind.running)),
        *(c.size for c in system.crews),
    ]


def _parameters(model: Model, names: Iterable[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name in model.parameters]


def _with_sources(model: Model, names: Iterable[str]) -> list[str]:
    """These parameters, and those from which they are computed."""
    reached = _parameters(model, names)
    for name in reached:
        reached += [
            source for source in _parameters(model, names_in(model.parameters[name])) if source not in reached
        ]
    return reached


def structural_parameters(model: Model) -> list[str]:
    """The parameters that stand in counts and conditions. Each set of their values has its own diagram."""
    if (system := model.system) is None:
        return []
    names = [
        name for value in (*_counts(system), system.works, system.full) for name in condition_names(value)
    ]
    for speed in (value for kind in system.units for value in (kind.load, kind.standby)):
        try:
            names += compared_names(parse_condition(speed))
        except FormulaError:
            continue
    return _parameters(model, names)


def stepwise_parameters(model: Model) -> list[str]:
    """The parameters with which results change in steps, so that they have no derivative."""
    return _with_sources(model, structural_parameters(model))


def whole_parameters(model: Model) -> list[str]:
    """The parameters that count units or members, and so take whole values only."""
    if model.system is None:
        return []
    counting = _parameters(
        model, (name for value in _counts(model.system) for name in condition_names(value))
    )
    # A count may be computed from a fraction, as in `demand/capacity`.
    return [
        name
        for name in stepwise_parameters(model)
        if name in counting or (not isinstance(value := model.parameters[name], str) and value % 1 == 0)
    ]


def whole_number(node: Node, value: Value, place: str, part: Part, key: str) -> int:
    number = node.value if isinstance(node, Number) else math.nan
    if not 0 <= number <= MOST_UNITS or abs(number - round(number)) > _ROUNDING:
        subject = f"{place} '{value}'" if isinstance(value, str) else place
        given = "undefined" if math.isnan(number) else f"{number:.12g}"
        message = f"{subject} is {given}, but must be a whole number from 0 to {MOST_UNITS:,}."
        raise ModelError([Diagnostic(message, part, key)])
    return round(number)


@dataclass(frozen=True)
class Structure:
    """A sound system, with the `values` of its structural parameters."""

    system: System
    values: Mapping[str, float]

    def formula(self, value: Value) -> Node:
        """What is left to depend on the units in service, and on other parameters."""
        return substituted(parse_condition(value), self.values)

    def count(self, kind: UnitKind) -> int:
        return whole_number(
            self.formula(kind.count), kind.count, f"Unit {kind.name}: count", "unit", kind.name
        )

    def size(self, crew: str) -> int:
        size = next(other.size for other in self.system.crews if other.name == crew)
        return whole_number(self.formula(size), size, f"Crew {crew}: size", "crew", crew)

    def running(self, kind: UnitKind, in_service: Mapping[str, int]) -> int:
        """How many are wanted in service. A shortfall such as `1 - mains` may be negative, and is then 0."""
        if kind.running is None:
            return self.count(kind)
        node = substituted(self.formula(kind.running), in_service)
        if isinstance(node, Number) and node.value < 0 and self.varies(kind):
            return 0
        return whole_number(node, kind.running, f"Unit {kind.name}: running", "unit", kind.name)

    def varies(self, kind: UnitKind) -> bool:
        """Whether `running` depends on other kinds."""
        return any(name not in self.values for name in condition_names(kind.running))


def linked_kinds(system: System) -> list[list[UnitKind]]:
    """The kinds in groups that share no crew or shock and whose `running` and speeds ignore each other."""
    names = system.kind_names
    links = [list(shock.units) for shock in system.shocks]
    links += [[kind.name for kind in system.units if crew.name in kind.crews] for crew in system.crews]
    for kind in system.units:
        used = (name for value in (kind.running, kind.load, kind.standby) for name in condition_names(value))
        links.append([kind.name, *(name for name in used if name in names)])
    group = {name: name for name in names}
    for link in links:
        merged = {group[name] for name in link}
        group = {name: link[0] if leader in merged else leader for name, leader in group.items()}
    leaders = dict.fromkeys(group.values())
    return [[kind for kind in system.units if group[kind.name] == leader] for leader in leaders]
