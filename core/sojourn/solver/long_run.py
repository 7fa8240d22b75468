"""Long-run results and the MTSF."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import CompiledModel, Floats, Ints, Numbers
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Term
from sojourn.model.model import Model, measure_names, require_parameter
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.solver.interface import Exact
from sojourn.solver.measures import Key, Terms, all_measures
from sojourn.solver.methods import solve_exactly
from sojourn.solver.net import Net
from sojourn.solver.net_building import build_net
from sojourn.solver.numerics.arrays import column_groups, equal_columns
from sojourn.solver.results import Batch, Solution
from sojourn.solver.simulation.long_run import SECONDS, Simulated, estimate_by_simulation

# Points are solved together while their arrays stay within some tens of MB, and progress stays smooth.
_MOST_ENTRIES = 2_000_000
_MOST_GENERAL_POINTS = 200
_OUT_OF_RANGE = "The rates differ by too many orders of magnitude to compute with."
_HUGE_MTSF = (
    "The MTSF is finite but above 1e290, beyond the range of the arithmetic. It is given as infinite."
)


def solve(model: Model, *, progress: Progress = quietly) -> Solution:
    """MTSF, availability, the model's measures and each state's probability, in the long run.

    A model that no numerical method covers is simulated; the result then has `intervals`.

    Args:
        model: Raises `ModelError` if it has mistakes.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> solution = sojourn.solve(unit)
        >>> print(f"{solution.mtsf:g} {solution.availability:g} {solution['profit']:g}")
        100 0.98 48.02
    """
    compiled = CompiledModel(model)
    numbers, terms = compiled.valid_numbers(), Terms(model)
    net = build_net(compiled, numbers.table, terms.tags)
    exact = solve_exactly(net, progress)
    if exact.long_run is None or exact.mtsf is None:
        return estimate_by_simulation(net, terms, exact, progress=progress).solution(
            model, numbers.parameters
        )
    rows, error, notes = _checked(exact, terms)
    keys: list[Key] = [*terms.keys, "mtsf"]
    quantities = dict(zip(keys, rows[:, 0], strict=True))
    measures = all_measures(model, numbers.parameters, quantities)
    return Solution(
        method=exact.method,
        error=float(error[0]),
        mtsf=float(quantities["mtsf"]),
        availability=float(quantities["availability"]),
        unavailability=float(quantities["unavailability"]),
        measures={name: float(measures[name]) for name in model.measures},
        probabilities=dict(zip(net.names, np.minimum(exact.long_run.values[:, 0], 1).tolist(), strict=False)),
        notes=tuple(notes),
    )


def solve_many(model: Model, points: Mapping[str, Any], *, progress: Progress = quietly) -> Batch:
    """The long run at many points, given as equally long arrays of parameter values.

    A point at which the model is invalid becomes a fault. Where every activity is exponential
    the values may be complex, for derivatives by a complex step.
    """
    for name in points:
        require_parameter(model, name)
    arrays = {name: np.atleast_1d(np.asarray(values) * 1.0) for name, values in points.items()}
    size = max(map(len, arrays.values()), default=1)
    if size > limits.SWEEP_POINTS:
        raise ModelError(f"A study of {size:,} points is beyond the limit of {limits.SWEEP_POINTS:,}.")
    compiled = CompiledModel(model)
    return _Sweep(compiled, compiled.numbers(arrays)).run(progress)


def _checked(exact: Exact, terms: Terms) -> tuple[Floats, Floats, list[str]]:
    """A row for each term and one for the MTSF, their error, and what must be said of them."""
    assert exact.long_run is not None and exact.mtsf is not None
    if not np.isfinite(exact.long_run.values).all():
        raise ModelError(_OUT_OF_RANGE)
    error = np.maximum(exact.long_run.error, exact.mtsf.error)
    huge = np.isnan(exact.mtsf.values)
    notes = [_HUGE_MTSF] if huge.any() else []
    if error.max() > exact.promised_error:
        notes.append(
            f"This model is hard to integrate: results may be off by {error.max():.0e} of their size."
        )
    return (
        np.vstack([terms.reduce(exact.long_run.values), np.where(huge, np.inf, exact.mtsf.values)]),
        error,
        notes,
    )


class _Sweep:
    """Points that differ only in prices share their column of numbers, and are solved once."""

    def __init__(self, compiled: CompiledModel, numbers: Numbers) -> None:
        self.compiled, self.numbers, self.terms = compiled, numbers, Terms(compiled.model)
        self.faults: dict[int, str] = {}
        for where, describe in numbers.faults:
            for point in np.flatnonzero(where).tolist():
                if point not in self.faults:
                    self.faults[point] = describe(point).message
        self.valid = np.delete(np.arange(numbers.table.shape[1]), list(self.faults))
        table = numbers.table[:, self.valid] if self.faults else numbers.table
        general = any(a.distribution != "exponential" for a in compiled.model.activities.values())
        first = self.column = np.arange(len(self.valid))
        if len(self.valid) and (general or len(table) > 50 or (table == table[:, :1]).all()):
            first, self.column = equal_columns(table)
            table = table[:, first]
        self.table = table
        self.rows = np.full((len(self.terms.keys) + 1, len(first)), np.nan, table.dtype)
        self.error = np.full(len(first), np.nan)
        self.simulated: dict[int, Simulated] = {}
        self.refused: dict[int, str] = {}
        self.methods: dict[str, None] = {}
        self.notes: dict[str, None] = {}

    def run(self, progress: Progress) -> Batch:
        done, count = 0, self.table.shape[1]
        for group in _alike_points(self.compiled, self.table) if count else ():
            self._solve(group, part_of(progress, done / count, (done + len(group)) / count))
            done += len(group)
        return self._batch()

    def _net(self, columns: Ints) -> Net:
        return build_net(self.compiled, self.table[:, columns], self.terms.tags)

    def _solve(self, columns: Ints, progress: Progress) -> None:
        progress(0.0)
        try:
            net = self._net(columns)
            exact = solve_exactly(net, part_of(progress, 0, 1 if len(columns) > 1 else 0))
            if exact.long_run is not None and exact.mtsf is not None:
                self.rows[:, columns], self.error[columns], notes = _checked(exact, self.terms)
                self.methods[exact.method] = None
                self.notes |= dict.fromkeys(notes)
                return
            if len(columns) == 1:
                self._simulate(int(columns[0]), net, exact, progress)
                return
        except ModelError as error:
            if len(columns) == 1:
                self.refused[int(columns[0])] = str(error)
                return
        else:
            if self.table.shape[1] > limits.SIMULATED_POINTS:
                raise ModelError(
                    f"{exact.obstacle} So every point must be simulated, and {self.table.shape[1]:,} points "
                    f"are beyond the limit of {limits.SIMULATED_POINTS:,}."
                )
        # Halving finds the points that need treatment of their own.
        middle = len(columns) // 2
        self._solve(columns[:middle], part_of(progress, 0, middle / len(columns)))
        self._solve(columns[middle:], part_of(progress, middle / len(columns), 1))

    def _simulate(self, column: int, net: Net, exact: Exact, progress: Progress) -> None:
        seconds = max(SECONDS / self.table.shape[1], 0.25)
        simulated = estimate_by_simulation(net, self.terms, exact, seconds=seconds, progress=progress)
        self.simulated[column] = simulated
        self.rows[:, column], self.error[column] = simulated.values, simulated.error
        self.methods[simulated.method] = None
        self.notes |= dict.fromkeys(simulated.notes)

    def _batch(self) -> Batch:
        model, size = self.compiled.model, self.numbers.table.shape[1]
        rows, error = np.full((len(self.rows), size), np.nan, self.rows.dtype), np.full(size, np.nan)
        rows[:, self.valid], error[self.valid] = self.rows[:, self.column], self.error[self.column]
        for column, reason in self.refused.items():
            self.faults |= dict.fromkeys(self.valid[self.column == column].tolist(), reason)
        keys: list[Key] = [*self.terms.keys, "mtsf"]
        quantities = dict(zip(keys, rows, strict=True))
        measures = all_measures(model, self.numbers.parameters, quantities)
        values = {name: np.where(np.isnan(error), np.nan, measures[name]) for name in measure_names(model)}
        return Batch(
            method=" and ".join(self.methods) or "none",
            error=error,
            values=values,
            terms={key: row for key, row in quantities.items() if isinstance(key, Term)},
            intervals=self._intervals(values) if self.simulated else {},
            faults=dict(sorted(self.faults.items())),
            notes=tuple(self.notes),
        )

    def _intervals(self, values: Mapping[str, Floats]) -> dict[str, tuple[Floats, Floats]]:
        bands = {name: (curve.copy(), curve.copy()) for name, curve in values.items()}
        for column, simulated in self.simulated.items():
            points = self.valid[self.column == column]
            parameters = {n: v[points] if np.ndim(v) else v for n, v in self.numbers.parameters.items()}
            for name, (low, high) in simulated.intervals(self.compiled.model, parameters).items():
                bands[name][0][points], bands[name][1][points] = low, high
        return bands


def _alike_points(compiled: CompiledModel, table: Floats) -> Iterator[Ints]:
    """The points in groups that have the same moves and stages, and are small enough to solve at once."""
    if table.shape[1] == 1:
        yield np.zeros(1, np.intp)
        return
    model = compiled.model
    stages = [
        stage_count(Clock(name, activity.distribution, 0, compiled.fields(name, table)))
        for name, activity in model.activities.items()
        if activity.distribution != "exponential"
    ]
    size, most = len(model.states) + len(model.transitions), _MOST_ENTRIES
    if stages:
        size, most = size * len(model.states), _MOST_GENERAL_POINTS
    for group in column_groups(np.vstack([table != 0, *stages]) if stages else table != 0):
        growth = np.prod([max(count[group[0]], 1.0) for count in stages]) if stages else 1
        step = int(min(most, max(1, _MOST_ENTRIES // (size * growth))))
        for first in range(0, len(group), step):
            yield group[first : first + step]
