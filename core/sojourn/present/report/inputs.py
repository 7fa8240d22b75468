"""The tables of what a model assumes."""

from sojourn.derivation.expression import from_value, named
from sojourn.derivation.opening_sections import distribution
from sojourn.derivation.page import Page, Phrase, worded
from sojourn.editing.uncertainty_edits import summary
from sojourn.model.compiled import parameter_values
from sojourn.model.formula.expression import Value
from sojourn.model.model import Details, Model
from sojourn.model.names import shown
from sojourn.model.system.description import Crew, System
from sojourn.present.table import number_text

_SPARES: dict[Value, str] = {0: "cold", 1: "hot"}
_INTERRUPTIONS = {
    "priority": "work is never interrupted",
    "resume": "interrupted work is resumed",
    "restart": "interrupted work begins again",
}


def list_inputs(page: Page, model: Model) -> None:
    if model.time_unit:
        page.say(f"The unit of time is {model.time_unit}.")
    values = parameter_values(model)
    rows: list[list[str | Phrase]] = []
    for name, value in model.parameters.items():
        details, number = model.details.get(name, Details()), number_text(float(values[name]), 12)
        formula = from_value(value)
        definition = [] if isinstance(value, int | float) or isinstance(formula, float) else [formula, " = "]
        symbol = [named(name)] if shown(name) != name or named(name).stem != name or len(name) == 1 else []
        spread = summary(model, name) if name in model.uncertainty else ""
        rows.append([name, symbol, [*definition, number], spread, details.unit, worded(details.description)])
    page.grid("Parameters", ["Name", "Symbol", "Value", "Uncertainty", "Unit", "Meaning"], rows)
    rows = [[name, str(formula)] for name, formula in model.measures.items()]
    page.grid("How the measures are defined", ["Measure", "Formula"], rows)
    rows = [
        [name, distribution(clock), str(clock.priority or ""), _text(clock.initial_age)]
        for name, clock in model.activities.items()
    ]
    page.grid(
        "Activities", ["Activity", "Distribution of its duration", "Priority", "Age at the start"], rows
    )
    if model.system:
        _describe(page, model.system)
    rows = []
    for phase in model.phases:
        kinds = ", ".join(f"{state} is {kind}" for state, kind in phase.kinds.items())
        rows.append([phase.name, [from_value(phase.duration)], _settings(dict(phase.parameters)), kinds])
    page.grid("Phases, which follow one another and repeat", ["Phase", "Duration", "Values", "States"], rows)


def _settings(values: dict[str, Value]) -> Phrase:
    return [part for name, value in values.items() for part in (", ", named(name), " = ", from_value(value))][
        1:
    ]


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _order(system: System, crew: Crew) -> str:
    if crew.order not in _INTERRUPTIONS:
        return "first come, first served"
    served = ", then ".join(kind.name for kind in system.units if crew.name in kind.crews)
    return f"first {served}; {_INTERRUPTIONS[crew.order]}"


def _describe(page: Page, system: System) -> None:
    rows = []
    for kind in system.units:
        diagram = ", ".join(f"{t.source} → {t.target} ({t.activity or t.rate})" for t in kind.transitions)
        spares = None if kind.running is None else _SPARES.get(kind.standby, f"warm, speed {kind.standby}")
        cells = (
            kind.name,
            kind.count,
            kind.running,
            spares,
            kind.start_failure or None,
            None if kind.load == 1 else kind.load,
        )
        rows.append([*map(_text, cells), kind.life or diagram, _text(kind.repair), ", ".join(kind.crews)])
    titles = [
        "Unit",
        "Count",
        "In service",
        "Spares",
        "Fails to start",
        "Load",
        "Life",
        "Repair",
        "Crew",
    ]
    page.grid("The units", titles, rows)
    rows = [[*map(_text, (crew.name, crew.size, _order(system, crew), crew.travel))] for crew in system.crews]
    page.grid("The crews", ["Crew", "Members", "Order", "Time to come"], rows)
    rows = [[*map(_text, (s.name, s.rate, ", ".join(s.units), s.probability))] for s in system.shocks]
    page.grid("The shocks", ["Shock", "Rate", "Strikes", "Chance of failing each"], rows)
    full = f", and in full when {system.full}" * (system.full is not None)
    rest = "rest" if system.while_failed == "stop" else "go on"
    page.say(f"The system works when {system.works}{full}. While it is failed, able units {rest}.")
