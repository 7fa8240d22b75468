"""Long-run results for reading on screen, alone or beside the intervals of a check by simulation."""

import math

from sojourn.model.model import Details, Model, measure_names
from sojourn.model.names import shown
from sojourn.present.results import result_text, solution_table
from sojourn.present.table import Cell, Table, number_text
from sojourn.solver.results import Interval, Solution

_TITLES = {"mtsf": "MTSF", "availability": "Availability", "unavailability": "Unavailability"}
_ROUNDING = 1e-9


def agrees(solution: Solution, check: Solution, name: str) -> bool | None:
    """Whether the check's interval holds the value, or meets its interval. None if it can tell nothing."""
    own_low, own_high = solution.intervals.get(name, (solution[name], solution[name]))
    low, high = check.intervals.get(name, (math.nan, math.nan))
    if any(map(math.isnan, (own_low, own_high, low, high))) or (
        math.isinf(high - low) and own_low < math.inf
    ):
        return None
    slack = _ROUNDING * abs(own_low) if math.isfinite(own_low) else 0
    return low <= own_high + slack and own_low - slack <= high


def verdict(model: Model, solution: Solution, check: Solution) -> str:
    judged = [own for name in measure_names(model) if (own := agrees(solution, check, name)) is not None]
    if not judged:
        return "The simulation saw too little to confirm anything."
    if all(judged):
        rest = "" if len(judged) == len(measure_names(model)) else " where it could tell"
        return f"The simulation agrees{rest}."
    return (
        f"The simulation misses {judged.count(False)} of {len(judged)}. "
        "One interval in 20 does by chance, and related measures miss together: check again."
    )


def reading_table(model: Model, solution: Solution, check: Solution | None) -> tuple[Table, Table]:
    """The measures as rounded text, and the same cells with the values in full."""
    rows: list[list[Cell]] = []
    for name in measure_names(model):
        own = model.details.get(name, Details())
        cells: list[Cell] = [_TITLES.get(name, shown(name)), result_text(solution, solution[name])]
        if solution.intervals:
            cells.append(_interval_text(solution.intervals.get(name)))
        if check:
            mark = {True: "✓ ", False: "✗ ", None: ""}[agrees(solution, check, name)]
            cells.append(mark + _interval_text(check.intervals.get(name)))
        rows.append([*cells, model.time_unit if name == "mtsf" else own.description or own.unit])
    intervals = ["95% interval"] * bool(solution.intervals) + ["Simulated, 95%"] * bool(check)
    columns = ["Measure", "Value", *intervals, ""]
    exact = [[own[0], solution[name], *own[2:]] for name, own in zip(measure_names(model), rows, strict=True)]
    return Table(columns, rows), Table(columns, exact)


def exported_table(model: Model, solution: Solution, check: Solution | None) -> Table:
    table = solution_table(model, solution)
    if check is None:
        return table
    simulated = [[check[name], *check.intervals.get(name, (None, None))] for name in measure_names(model)]
    simulated += [[share, None, None] for share in check.probabilities.values()]
    columns = [*table.columns, "simulated", "simulated low", "simulated high"]
    return Table(columns, [[*own, *more] for own, more in zip(table.rows, simulated, strict=True)])


def _interval_text(interval: Interval | None) -> str:
    """With enough digits to tell its ends apart."""
    if interval is None:
        return ""
    low, high = interval
    size, width = max(abs(low), abs(high)), high - low
    digits = 2 + math.ceil(math.log10(size / width)) if 0 < width < math.inf else 5
    return " to ".join(number_text(end, min(16, max(digits, 4))) for end in interval)
