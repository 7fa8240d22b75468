"""Long-run results for reading on screen, alone or beside the intervals of a check by simulation."""

import math
from collections.abc import Collection, Iterator

from sojourn.model.model import BUILT_IN_MEASURES, STANDARD_MEASURES, Model, measure_names
from sojourn.model.names import shown
from sojourn.model.time_units import SECONDS, UNITS
from sojourn.present.figures.wording import details_of, opening
from sojourn.present.results import result_text, solution_table
from sojourn.present.table import Cell, Table, number_text
from sojourn.solver.results import Interval, Solution

_MEANINGS = {
    "mtsf": "The mean time from the start until the first failed state.",
    "availability": "The long-run share of time in up and degraded states.",
    "unavailability": "The long-run share of time in down and failed states.",
    "failure_frequency": "How often the system fails per unit time, in the long run.",
    "mtbf": "The mean time from one failure to the next, down time included.",
    "mean_up_time": "The mean length of an unbroken stretch of being available.",
    "mean_down_time": "The mean length of an unbroken stretch of not being available.",
    "ttf_deviation": "The standard deviation of the time whose mean is the MTSF.",
}
_ROUNDING = 1e-9
HOURS_A_YEAR = SECONDS["year"] / SECONDS["h"]


def agrees(solution: Solution, check: Solution, name: str) -> bool | None:
    """Whether the check's interval holds the value, or meets its interval. None if it can tell nothing."""
    solved_low, solved_high = solution.intervals.get(name, (solution[name], solution[name]))
    low, high = check.intervals.get(name, (math.nan, math.nan))
    if any(map(math.isnan, (solved_low, solved_high, low, high))) or (
        math.isinf(high - low) and solved_low < math.inf
    ):
        return None
    slack = _ROUNDING * abs(solved_low) if math.isfinite(solved_low) else 0
    return low <= solved_high + slack and solved_low - slack <= high


def verdict(model: Model, solution: Solution, check: Solution) -> str:
    judged = [
        agreement for name in measure_names(model) if (agreement := agrees(solution, check, name)) is not None
    ]
    if not judged:
        return "The simulation saw too little to confirm anything."
    if all(judged):
        rest = "" if len(judged) == len(measure_names(model)) else " where it could tell"
        return f"The simulation agrees{rest}."
    return (
        f"The simulation misses {judged.count(False)} of {len(judged)}. "
        "One interval in 20 does by chance, and related measures miss together: check again."
    )


def reading_table(
    model: Model, solution: Solution, check: Solution | None, digits: int = 6, pending: Collection[str] = ()
) -> tuple[Table, Table, list[str]]:
    """The measures as rounded text, the same cells with the values in full, and each row's meaning."""
    rows: list[list[Cell]] = []
    exact: list[list[Cell]] = []
    meanings = []
    for title, name, factor, remark, meaning in _rows(model):
        value = math.nan if name in pending else factor * solution[name]
        cells: list[Cell] = [title, "…" if name in pending else result_text(solution, value, name, digits)]
        if solution.intervals:
            cells.append(_interval_text(solution.intervals.get(name), factor))
        if check:
            mark = {True: "✓ ", False: "✗ ", None: ""}[
                None if name in pending else agrees(solution, check, name)
            ]
            cells.append(mark + _interval_text(check.intervals.get(name), factor))
        rows.append([*cells, remark])
        exact.append([title, value, *rows[-1][2:]])
        meanings.append(meaning)
    intervals = ["95% interval"] * bool(solution.intervals) + ["Simulated, 95%"] * bool(check)
    columns = ["Measure", "Value", *intervals, ""]
    return Table(columns, rows), Table(columns, exact), meanings


def _rows(model: Model) -> Iterator[tuple[str, str, float, str, str]]:
    """Title, measure, factor, remark and meaning. The model's measures come before the standard ones."""
    # What the other measures were made for must not be scrolled out of sight by them.
    totals = [name for name in ("profit", "cost") if name in model.measures]
    for name in dict.fromkeys([*BUILT_IN_MEASURES, *totals, *model.measures, *STANDARD_MEASURES]):
        details = details_of(model, name)
        if name in model.measures:
            unit = "" if " per " in details.description else details.unit
            remark = "; ".join(filter(None, (unit, details.description)))
            meaning = "\n".join(filter(None, (details.description, f"{name} = {model.measures[name]}")))
            yield shown(name), name, 1, remark, meaning
        else:
            yield opening(name), name, 1, details.unit, _MEANINGS[name]
    if has_yearly_down_time(model):
        yield (
            "Down time a year",
            "unavailability",
            HOURS_A_YEAR,
            "h",
            "The unavailability, as hours in a year.",
        )


def has_yearly_down_time(model: Model) -> bool:
    return model.time_unit.lower() in UNITS and "unavailability" not in model.measures


def exported_table(model: Model, solution: Solution, check: Solution | None) -> Table:
    table = solution_table(model, solution)
    if check is None:
        return table
    simulated = {row[0]: row[1:] for row in solution_table(model, check).rows}
    columns = [*table.columns, "simulated", "simulated low", "simulated high"]
    return Table(columns, [[*row, *simulated.get(row[0], [None] * 3)] for row in table.rows])


def _interval_text(interval: Interval | None, factor: float) -> str:
    """With enough digits to tell its ends apart."""
    if interval is None:
        return ""
    low, high = (factor * end for end in interval)
    if low == high:
        return ""
    size, width = max(abs(low), abs(high)), high - low
    digits = 2 + math.ceil(math.log10(size / width)) if 0 < width < math.inf else 5
    return " to ".join(number_text(end, min(16, max(digits, 4))) for end in (low, high))
