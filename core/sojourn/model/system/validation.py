"""Mistakes in the description of a system. Each names its unit, crew, shock or condition."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial

import numpy as np

from sojourn.model.arrays import Floats
from sojourn.model.compiled import CompiledModel, Fault, number_of
from sojourn.model.distributions.domains import NOT_NEGATIVE, PROBABILITY, Domain
from sojourn.model.errors import Diagnostic, ModelError, Part, did_you_mean
from sojourn.model.formula.conditions import WORDS, condition_names, parse_condition
from sojourn.model.formula.expression import FormulaError, Term, Value, is_name, leaves
from sojourn.model.model import AVAILABLE_KINDS, Model
from sojourn.model.system.description import ORDERS, WHILE_FAILED, Crew, Shock, System, UnitKind
from sojourn.model.system.structure import stepwise_parameters
from sojourn.model.validation.formulas import formula_faults, quoted, unknown_fields
from sojourn.model.validation.structure import structural_errors


def require_sound(model: Model) -> None:
    """Raise `ModelError` unless the description, with its numbers, is sound."""
    if errors := [describe(0) for where, describe in number_faults(model, None) if where[0]]:
        raise ModelError(errors)


def unit_model(model: Model, kind: UnitKind) -> Model:
    """One unit's diagram as a model, without its crews."""
    kind = kind.with_diagram()
    states = tuple(state._replace(crew=None) for state in kind.states)
    return Model(states, kind.transitions, model.parameters, model.activities)


def system_errors(model: Model, system: System) -> Iterator[Diagnostic]:
    if model.states or model.transitions or model.initial is not None:
        yield Diagnostic(
            "A model has either a system, or states and transitions; this one has both.", "system"
        )
    if not system.units:
        yield Diagnostic("The system has no units yet.", "system")
    yield from (
        Diagnostic(f"The system {fault}", "system") for fault in unknown_fields(system.unknown, System)
    )
    taken = dict.fromkeys(model.parameters, "parameter") | {phase.name: "phase" for phase in model.phases}
    parts: list[tuple[Part, UnitKind | Crew | Shock, Iterator[str]]] = []
    parts += [("unit", kind, _unit_faults(model, system, kind)) for kind in system.units]
    parts += [("crew", crew, _crew_faults(model, crew)) for crew in system.crews]
    parts += [("shock", shock, _shock_faults(model, system, shock)) for shock in system.shocks]
    for part, item, faults in parts:
        unknown = (f"it {fault}" for fault in unknown_fields(item.unknown, type(item)))
        for fault in (*_name_faults(item.name, part, taken), *unknown, *faults):
            yield Diagnostic(f"{part.capitalize()} {item.name}: {fault}", part, item.name)
        taken.setdefault(item.name, part)
    if system.works is None and system.units:
        example = system.units[0].name
        yield Diagnostic(
            f"The system needs 'works', a condition such as '{example} >= 1'.", "system", "works"
        )
    for key, condition in (("works", system.works), ("full", system.full)):
        for fault in _condition_faults(condition, model, system, system.kind_names):
            yield Diagnostic(f"The condition '{key}': {fault}", "system", key)
    for fault in _keyword_faults("while_failed", system.while_failed, WHILE_FAILED):
        yield Diagnostic(f"The system: {fault}", "system", "while_failed")
    for phase in model.phases:
        for name in set(phase.parameters).intersection(stepwise_parameters(model)):
            yield Diagnostic(
                f"Phase {phase.name}: it changes {name}, which settles the states of the system."
            )


def _name_faults(name: str, part: Part, taken: Mapping[str, str]) -> Iterator[str]:
    if name in taken:
        yield f"a {taken[name]} has the same name. Rename one."
    elif part == "unit" and (not is_name(name) or name.lower() in WORDS):
        yield "a name starts with a letter, holds only letters, digits and _, and is not a logical word."
    elif not name.strip():
        yield "it needs a name."


def _keyword_faults(key: str, word: str, choices: Collection[str]) -> Iterator[str]:
    if word not in choices:
        yield f"{key} '{word}' is not one of {', '.join(choices)}.{did_you_mean(word, choices)}"


def _condition_faults(value: Value | None, model: Model, system: System, kinds: list[str]) -> Iterator[str]:
    """`kinds` are those that it may use."""
    if value is None:
        return
    try:
        used = dict.fromkeys(leaves(parse_condition(value)))
    except FormulaError as error:
        yield f"{quoted(value)} cannot be read: {error}"
        return
    for leaf in used:
        if isinstance(leaf, Term):
            yield f"{quoted(value)} uses {leaf.function}(), which only a measure may use."
        elif leaf.name in system.kind_names and leaf.name not in kinds:
            allowed = "only the units listed before it" if kinds else "no unit"
            yield f"{quoted(value)} uses '{leaf.name}', but may use {allowed}."
        elif leaf.name not in kinds and leaf.name not in model.parameters:
            hint = did_you_mean(leaf.name, [*kinds, *model.parameters])
            what = "unit or parameter" if kinds else "parameter"
            yield f"{quoted(value)} uses '{leaf.name}', which is not a {what}.{hint}"


def _missing(what: str, name: str | None, known: Collection[str]) -> Iterator[str]:
    if name is not None and name not in known:
        yield f"there is no {what} '{name}'.{did_you_mean(name, known)}"


def _unit_faults(model: Model, system: System, kind: UnitKind) -> Iterator[str]:
    names, crews = system.kind_names, [crew.name for crew in system.crews]
    usable = {"count": [], "running": names[: names.index(kind.name)], "standby": names, "load": names}
    for key, kinds in usable.items():
        yield from (f"{key} {fault}" for fault in _condition_faults(getattr(kind, key), model, system, kinds))
    yield from (f"start_failure {fault}" for fault in formula_faults(kind.start_failure, model.parameters))
    if kind.is_simple:
        if not kind.life:
            yield "it needs a 'life', or states and transitions."
        yield from _missing("activity", kind.life, model.activities)
        yield from _missing("activity", kind.repair, model.activities)
        yield from _missing("crew", kind.crew, crews)
        if kind.crew and not kind.repair:
            yield "it has a crew but no 'repair'."
        return
    if kind.life or kind.repair or kind.crew:
        yield "it has its own diagram, so it cannot have a 'life', 'repair' or 'crew' too."
    if not kind.states:
        yield "its diagram has no states."
    yield from (
        e.message for e in structural_errors(unit_model(model, kind)) if e.part in ("state", "transition")
    )
    for state in kind.states:
        yield from (f"State {state.id}: {fault}" for fault in _missing("crew", state.crew, crews))
        if state.crew and state.kind in AVAILABLE_KINDS:
            yield f"State {state.id}: only a state that is down or failed may name a crew."
    struck = any(kind.name in shock.units for shock in system.shocks)
    if (struck or kind.start_failure != 0) and not any(state.kind == "failed" for state in kind.states):
        cause = "a shock" if struck else "a failure to start"
        yield f"{cause} leads to its first failed state, and it has none."


def _crew_faults(model: Model, crew: Crew) -> Iterator[str]:
    assert model.system is not None
    yield from (f"size {fault}" for fault in _condition_faults(crew.size, model, model.system, []))
    yield from _keyword_faults("order", crew.order, ORDERS)
    yield from _missing("activity", crew.travel, model.activities)


def _shock_faults(model: Model, system: System, shock: Shock) -> Iterator[str]:
    if shock.rate is None:
        yield "it needs a 'rate'."
    if not shock.units:
        yield "it needs the 'units' that it strikes."
    for key, value in (("rate", shock.rate or 0), ("probability", shock.probability)):
        yield from (f"{key} {fault}" for fault in formula_faults(value, model.parameters))
    for name in shock.units:
        yield from _missing("unit", name, system.kind_names)


def number_faults(model: Model, points: Mapping[str, Floats] | None) -> list[Fault]:
    """The numbers that are out of bounds at some point. Raises `ModelError` for mistakes of structure."""
    assert model.system is not None
    numbers = CompiledModel(model).numbers(points)
    faults = list(numbers.faults)
    bounded: list[tuple[Part, str, str, Value, Domain]] = []
    for kind in model.system.units:
        bounded.append(("unit", kind.name, "start_failure", kind.start_failure, PROBABILITY))
        for where, describe in (
            [] if kind.is_simple else CompiledModel(unit_model(model, kind)).numbers(points).faults
        ):
            if describe(int(where.argmax())).part in ("state", "transition"):
                faults.append((where, partial(_in_unit, kind.name, describe)))
    for shock in model.system.shocks:
        bounded.append(("shock", shock.name, "rate", shock.rate or 0, NOT_NEGATIVE))
        bounded.append(("shock", shock.name, "probability", shock.probability, PROBABILITY))
    for part, name, key, value, domain in bounded:
        values = np.broadcast_to(np.real(number_of(value, numbers.parameters)), numbers.table.shape[1])
        if not (inside := domain.holds(values)).all():
            faults.append((~inside, partial(_outside, part, name, key, values, domain)))
    return faults


def _in_unit(name: str, describe: Callable[[int], Diagnostic], point: int) -> Diagnostic:
    return Diagnostic(f"Unit {name}: {describe(point).message}", "unit", name)


def _outside(part: Part, name: str, key: str, values: Floats, domain: Domain, point: int) -> Diagnostic:
    message = f"{part.capitalize()} {name}: {key} is {values[point]:.12g}, but must be {domain.wording}."
    return Diagnostic(message, part, name)


def system_warnings(model: Model, system: System) -> Iterator[Diagnostic]:
    conditions = [
        system.works,
        system.full,
        *(v for k in system.units for v in (k.running, k.load, k.standby)),
    ]
    used = {name for value in conditions for name in condition_names(value)}
    for kind in system.units:
        if kind.name not in used and system.works is not None:
            yield Diagnostic(f"Unit {kind.name} is not part of any condition.", "unit", kind.name, "warning")
    for crew in system.crews:
        if not any(crew.name in kind.crews for kind in system.units):
            yield Diagnostic(f"Crew {crew.name} attends no unit.", "crew", crew.name, "warning")
    for name in model.activities:
        if name not in system.activities:
            yield Diagnostic(f"Activity {name} is not used by any unit or crew.", "activity", name, "warning")
