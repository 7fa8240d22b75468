"""Long-run results as tables, JSON and a sentence on their accuracy."""

import math
from collections.abc import Sequence
from typing import Any

from sojourn.model.model import BUILT_IN_MEASURES, STANDARD_MEASURES, Model, measure_names
from sojourn.model.system.diagram import diagram_of
from sojourn.present.table import Cell, Table, number_text, table_text
from sojourn.solver.results import Solution


def state_classes(model: Model) -> dict[str, str]:
    model = diagram_of(model)
    if not model.activities:
        return dict.fromkeys(model.state_index, "regenerative")
    from sojourn.model.graph import classify

    return dict(classify(model).classes)


def accuracy_text(solution: Solution) -> str:
    if not solution.intervals:
        rough = (
            f"{name} {10.0 ** _error_exponent(solution, name):.0e}"
            for name, error in solution.errors.items()
            if error > 1e-8 and _error_exponent(solution, name) > _error_exponent(solution)
        )
        others = f" ({listing})" if (listing := ", ".join(rough)) else ""
        return (
            f"Method: {solution.method}. Relative error below "
            f"{10.0 ** _error_exponent(solution):.0e}{others}."
        )
    width = f", within ±{100 * solution.error:.2g}% on unavailability and MTSF" if solution.error < 1 else ""
    return f"Method: {solution.method}. Intervals are at 95%{width}."


def _error_exponent(solution: Solution, name: str = "") -> int:
    error = 1e-6 if solution.intervals else solution.errors.get(name, solution.error)
    return math.ceil(math.log10(min(max(error, 1e-14), 10)))


def measures_table(model: Model, solution: Solution, names: Sequence[str] = ()) -> Table:
    rows: list[list[Cell]] = [
        [name, solution[name], *solution.intervals.get(name, [None] * 2 * bool(solution.intervals))]
        for name in names or shown_names(model)
    ]
    return Table(["measure", "value", *(["low", "high"] if solution.intervals else [])], rows)


def shown_names(model: Model) -> list[str]:
    return list(
        dict.fromkeys(
            [*BUILT_IN_MEASURES, *(n for n in STANDARD_MEASURES if n not in model.measures), *model.measures]
        )
    )


def solution_table(model: Model, solution: Solution) -> Table:
    """The measures, then each state's probability as `P(id)`, then the standard measures."""
    measures = measures_table(model, solution, measure_names(model))
    standard = [row for row in measures_table(model, solution).rows if row[0] not in measure_names(model)]
    blank = [None] * (len(measures.columns) - 2)
    states: list[list[Cell]] = [
        [f"P({name})", share, *blank] for name, share in solution.probabilities.items()
    ]
    return Table(measures.columns, [*measures.rows, *states, *standard])


def solution_text(model: Model, solution: Solution) -> str:
    classes = state_classes(model) if solution.probabilities else {}
    measures = measures_table(model, solution)
    rounded = [
        [cell if isinstance(cell, str | None) else result_text(solution, cell, str(row[0])) for cell in row]
        for row in measures.rows
    ]
    states = [
        [state.id, state.kind, classes[state.id], result_text(solution, solution.probabilities[state.id])]
        + [state.label] * bool(model.system)
        for state in (diagram_of(model).states if classes else ())
    ]
    parts = [
        f"{model.title}\n" if model.title else "",
        table_text(Table(measures.columns, rounded)),
        table_text(Table(["state", "kind", "class", "probability", *["units"] * bool(model.system)], states))
        if states
        else "",
        accuracy_text(solution) + "\n",
    ]
    return "\n".join(part for part in parts if part)


def result_text(solution: Solution, number: float, name: str = "", most: int = 10) -> str:
    """One of the solution's numbers, to the digits it deserves. Leading nines do not count as digits."""
    exponent = _error_exponent(solution, name)
    # An exact result beside simulated ones has an interval of no width.
    digits = (
        5
        if len(set(solution.intervals.get(name, (0, 1)))) > 1 and solution.intervals
        else min(most, max(2, -exponent))
    )
    nines = int(-math.log10(1 - number)) if 0.9 < number < 1 else 0
    return number_text(number, min(digits + nines, 16))


def solution_data(model: Model, solution: Solution) -> dict[str, Any]:
    classes = state_classes(model) if solution.probabilities else {}
    return {
        "method": solution.method,
        "error": solution.error,
        "mtsf": solution.mtsf,
        "availability": solution.availability,
        "unavailability": solution.unavailability,
        **{name: getattr(solution, name) for name in STANDARD_MEASURES},
        "measures": solution.measures,
        **({"errors": solution.errors} if solution.errors else {}),
        **({"intervals": solution.intervals} if solution.intervals else {}),
        "states": {
            name: {"probability": p, "class": classes[name]} for name, p in solution.probabilities.items()
        },
        "notes": solution.notes,
    }
