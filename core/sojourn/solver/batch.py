"""The long run at many points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.arrays import Floats, Ints
from sojourn.model.compiled import CompiledModel, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import NOT_ANALYTIC
from sojourn.model.model import Model, diagram_values, formulas_in, measure_names, require_parameter
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.system.structure import structural_parameters
from sojourn.model.validation.formulas import names_behind
from sojourn.model.validation.questions import question_parameters
from sojourn.solver.interpolation import FEWEST_POINTS, interpolated
from sojourn.solver.measures import Measures
from sojourn.solver.net import NoExactMethod
from sojourn.solver.net_building import clock_of
from sojourn.solver.numerics.arrays import column_groups, equal_columns
from sojourn.solver.quantities import Band, Quantities, QuantityKey
from sojourn.solver.questions import Subject
from sojourn.solver.results import Batch
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import PreparedDiagram, parts_of, subject_of

# Points are solved together while their arrays stay within some tens of MB, and progress stays smooth.
_MOST_ENTRIES = 2_000_000
_MOST_GENERAL_POINTS = 250
_LEAST_SECONDS = 0.5


def solve_many(
    model: Model, points: Mapping[str, Any], names: Sequence[str] = (), *, progress: Progress = quietly
) -> Batch:
    """Some measures, by default all, at points given as equally long arrays of parameter values.

    A point at which the model is invalid becomes a fault. In a Markov chain without questions the values
    may be complex, for derivatives by a complex step.
    """
    for name in points:
        require_parameter(model, name)
    arrays = {name: np.atleast_1d(np.asarray(values) * 1.0) for name, values in points.items()}
    size = max(map(len, arrays.values()), default=1)
    if size > limits.SWEEP_POINTS:
        raise ModelError(f"A study of {size:,} points is beyond the limit of {limits.SWEEP_POINTS:,}.")
    results, done = _Results(names or measure_names(model), size, np.result_type(float, *arrays.values())), 0
    for places, shaped in _by_structure(model, arrays, size):
        chosen = arrays if len(places) == size else {name: values[places] for name, values in arrays.items()}
        try:
            sweep = _Sweep(shaped, chosen, results, places)
        except ModelError as error:
            if shaped is model:
                raise
            results.faults |= dict.fromkeys(places.tolist(), str(error))
        else:
            sweep.run(part_of(progress, done / size, (done + len(places)) / size))
        done += len(places)
    return results.batch()


def seconds_per_point(model: Model, points: Mapping[str, Floats], names: Sequence[str] = ()) -> float | None:
    """The rough cost of the slowest valid point, without solving any. None if one must be simulated."""
    slowest = 0.0
    for at in range(max(map(len, points.values()), default=1)):
        with suppress(ModelError):
            here = model.with_parameters({name: float(values[at]) for name, values in points.items()})
            if (seconds := subject_of(here, names or measure_names(model), Effort()).seconds()) is None:
                return None
            slowest = max(slowest, seconds)
    return slowest


def _by_structure(model: Model, points: Mapping[str, Floats], size: int) -> Iterator[tuple[Ints, Model]]:
    """The points that share a diagram, and the model that has it."""
    values = parameter_values(model, points) if model.system else {}
    if not (names := [name for name in structural_parameters(model) if np.ndim(values[name])]):
        yield np.arange(size), model
        return
    CompiledModel(model)
    table = np.real([values[name] for name in names])
    for places in column_groups(table):
        yield places, model.with_parameters(dict(zip(names, table[:, places[0]].tolist(), strict=True)))


class _Results:
    def __init__(self, names: Sequence[str], size: int, dtype: Any) -> None:
        self.names, self.error = names, np.full(size, np.nan)
        self.values = {name: np.full(size, np.nan, dtype) for name in names}
        self.bands: list[tuple[Ints, Mapping[str, Band]]] = []
        self.faults: dict[int, str] = {}
        self.methods: dict[str, None] = {}
        self.notes: dict[str, None] = {}

    def batch(self) -> Batch:
        intervals = {name: (curve.copy(), curve.copy()) for name, curve in self.values.items() if self.bands}
        for places, bands in self.bands:
            for name, (low, high) in bands.items():
                intervals[name][0][places], intervals[name][1][places] = low, high
        method = " and ".join(filter(None, self.methods)) or "none"
        return Batch(
            method, self.error, self.values, intervals, dict(sorted(self.faults.items())), tuple(self.notes)
        )


class _Sweep:
    """Points of one structure. Those that differ only in prices share a column, and are solved once."""

    def __init__(self, model: Model, points: Mapping[str, Floats], results: _Results, places: Ints) -> None:
        self.model, self.points, self.results, self.places = model, points, results, places
        self.parameters = parameter_values(model, points)
        self.diagram = (
            None if parts_of(model, results.names, Effort()) else PreparedDiagram(model, results.names)
        )
        self.measures = self.diagram.measures if self.diagram else Measures(model, results.names)
        self.one_by_one = (
            not self.diagram or bool(self.measures.questions) or "ttf_deviation" in self.measures.inputs
        )
        inputs = question_parameters(model) if self.measures.questions else set()
        table, invalid = np.zeros((0, len(places))), np.zeros(len(places), bool)
        if self.diagram:
            numbers = self.diagram.compiled.numbers(points)
            table = numbers.table
            for where, describe in numbers.faults:
                for point in np.flatnonzero(where & ~invalid).tolist():
                    results.faults[int(places[point])] = describe(point).message
                invalid |= where
        else:
            inputs |= names_behind(diagram_values(model), model.parameters).intersection(model.parameters)
        self.valid, rows = np.flatnonzero(~invalid), len(table)
        if inputs:
            table = np.vstack(
                [table, *(np.broadcast_to(self.parameters[name], len(places)) for name in inputs)]
            )
        table = table[:, self.valid] if invalid.any() else table
        self.first = self.column = np.arange(len(self.valid))
        if len(self.valid) and (
            model.has_clocks or self.one_by_one or rows > 50 or (table == table[:, :1]).all()
        ):
            self.first, self.column = equal_columns(table)
            table = table[:, self.first]
        self.table = table[:rows]
        self.effort = Effort(seconds=max(Effort.seconds / max(len(self.first), 1), _LEAST_SECONDS))
        self.known: dict[QuantityKey, Floats] = {}
        self.error = np.full(len(self.first), np.nan)

    def run(self, progress: Progress) -> None:
        self._solve_columns(self._not_interpolated(progress), progress)
        known = {key: values[self.column] for key, values in self.known.items()}
        places, error = self.places[self.valid], self.error[self.column]
        self.results.error[places] = error
        for name, values in self.measures.evaluate(self._parameters_at(self.valid), known).items():
            self.results.values[name][places] = np.where(np.isnan(error), np.nan, values)

    def _solve_columns(self, columns: Ints, progress: Progress) -> None:
        groups: Iterable[Ints] = np.arange(len(columns))[:, None]
        if self.diagram and len(columns) > 1 and not self.one_by_one:
            groups = _alike_points(
                self.diagram.compiled,
                self.table if len(columns) == len(self.first) else self.table[:, columns],
            )
        done = len(self.first) - len(columns)
        for group in groups:
            self._solve(
                columns[group],
                part_of(progress, done / len(self.first), (done + len(group)) / len(self.first)),
            )
            done += len(group)

    def _not_interpolated(self, progress: Progress) -> Ints:
        """Interpolate along the parameter with the most values, where that is safe. Returns what is left."""
        left = np.ones(len(self.first), bool)
        if len(left) < FEWEST_POINTS or not _is_smooth(self.model):
            return np.flatnonzero(left)
        points = {name: values[self.valid[self.first]] for name, values in self.points.items()}
        along = max(points, key=lambda name: len(np.unique(points[name])))
        others = np.array([values * (name != along) for name, values in points.items()])

        def solve(column: int, x: Floats) -> Quantities | None:
            progress(1 - left.mean())
            nodes = {name: np.full(len(x), values[column]) for name, values in points.items()} | {along: x}
            if (
                seconds_per_point(
                    self.model, {name: values[1:2] for name, values in nodes.items()}, self.results.names
                )
                is None
            ):
                return None
            results = _Results(self.results.names, len(x), float)
            sweep = _Sweep(self.model, nodes, results, np.arange(len(x)))
            sweep._solve_columns(np.arange(len(sweep.first)), part_of(progress, *[1 - left.mean()] * 2))
            if results.faults or results.bands:
                return None
            known = {key: values[sweep.column] for key, values in sweep.known.items()}
            return Quantities(known, " and ".join(results.methods), sweep.error, tuple(results.notes))

        for line in column_groups(others):
            for chosen, solved in interpolated(partial(solve, line[0]), points[along][line]):
                self._keep(line[chosen], solved)
                left[line[chosen]] = False
        return np.flatnonzero(left)

    def _parameters_at(self, points: Ints | int) -> dict[str, Any]:
        return {name: value[points] if np.ndim(value) else value for name, value in self.parameters.items()}

    def _subject(self, columns: Ints) -> Subject:
        if self.diagram:
            return self.diagram.subject(self.table[:, columns], self.effort)
        point = self.valid[self.first[columns[0]]]
        model = self.model.with_parameters(
            {name: float(values[point]) for name, values in self.points.items()}
        )
        return subject_of(model, self.results.names, self.effort)

    def _solve(self, columns: Ints, progress: Progress) -> None:
        progress(0.0)
        try:
            subject = self._subject(columns)
            if self.one_by_one and len(self.first) > limits.SIMULATED_POINTS and subject.seconds() is None:
                raise NoExactMethod("No numerical method covers this model.")
            parameters = self._parameters_at(int(self.valid[self.first[columns[0]]]))
            self._keep(
                columns,
                reduce(add, subject.answers(parameters, part_of(progress, 1, 1)), subject.basics(progress)),
            )
            return
        except ModelError as error:
            if len(columns) == 1:
                self.results.faults |= dict.fromkeys(
                    self.places[self.valid[self.column == columns[0]]].tolist(), str(error)
                )
                return
        except NoExactMethod as obstacle:
            if len(self.first) > limits.SIMULATED_POINTS:
                raise ModelError(
                    f"{obstacle} So every point must be simulated, and {len(self.first):,} points "
                    f"are beyond the limit of {limits.SIMULATED_POINTS:,}."
                ) from None
        # Halving finds the points that need treatment of their own.
        middle = len(columns) // 2
        self._solve(columns[:middle], part_of(progress, 0, middle / len(columns)))
        self._solve(columns[middle:], part_of(progress, middle / len(columns), 1))

    def _keep(self, columns: Ints, solved: Quantities) -> None:
        for key, values in solved.values.items():
            if key not in self.known:
                self.known[key] = np.full(len(self.first), np.nan, self.table.dtype)
            self.known[key][columns] = values
        self.error[columns] = solved.error
        self.results.methods[solved.method] = None
        self.results.notes |= dict.fromkeys(solved.notes)
        if solved.is_simulated:
            points = self.valid[self.column == columns[0]]
            bands = solved.intervals(partial(self.measures.evaluate, self._parameters_at(points)))
            self.results.bands.append((self.places[points], bands))


def _alike_points(compiled: CompiledModel, table: Floats) -> Iterator[Ints]:
    """The points in groups that have the same moves and stages, and are small enough to solve at once."""
    model = compiled.model
    clocks = [name for name, activity in model.activities.items() if not activity.is_exponential]
    stages = [clock_of(compiled, name, table).stage_count() for name in clocks]
    size, most = len(model.states) + len(model.transitions), _MOST_ENTRIES
    if model.has_clocks:
        size, most = size * len(model.states), _MOST_GENERAL_POINTS
    for group in column_groups(np.vstack([table != 0, *stages]) if stages else table != 0):
        growth = np.prod([max(count[group[0]], 1.0) for count in stages]) if stages else 1
        step = int(min(most, max(1, _MOST_ENTRIES // (size * growth))))
        for first in range(0, len(group), step):
            yield group[first : first + step]


def _is_smooth(model: Model) -> bool:
    """Whether it has general times, and nothing that could give its results a narrow step or bump."""
    dated = sum(
        activity.distribution in ("deterministic", "empirical") for activity in model.activities.values()
    )
    plain = not any(NOT_ANALYTIC.search(formula) for formula in formulas_in(model))
    return model.has_clocks and plain and dated + len(model.phases) + (dated and bool(model.system)) < 2
