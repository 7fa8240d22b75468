"""Every measure at each combination of some parameters' values."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, measure_names, require_measure
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.solver.batch import solve_many


@dataclass(frozen=True)
class Sweep(ShownInNotebook):
    """Every array has one entry for each point; `sweep["profit"]` looks up a measure or a parameter.

    Where the model is invalid the values are NaN and `faults` gives the reason, by point.
    `intervals` holds 95% bands, and is empty unless some point was simulated.
    """

    method: str
    parameters: Mapping[str, Floats]
    values: Mapping[str, Floats]
    intervals: Mapping[str, tuple[Floats, Floats]]
    faults: Mapping[int, str]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> Floats:
        return {**self.parameters, **self.values}[name]


def sweep(
    model: Model,
    vary: Mapping[str, Sequence[float] | Floats],
    *,
    also: Sequence[str] = (),
    progress: Progress = quietly,
) -> Sweep:
    """Every measure at each combination of some parameters' values.

    A point at which the model is invalid is a gap. Raises `ModelError` if all are.

    Args:
        model: The model to vary.
        vary: The values of each parameter. The first parameter changes fastest.
        also: Standard measures to add, such as "mtbf".
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> print(sojourn.sweep(unit, {"lam": [0.01, 0.02, 0.05]})["mtsf"].round(6))
        [100.  50.  20.]
    """
    points = combinations(vary)
    batch = solve_many(model, points, with_standard(model, also), progress=progress)
    if len(batch.faults) == len(batch.error):
        raise nowhere_valid(batch.faults[0])
    return Sweep(batch.method, points, batch.values, batch.intervals, batch.faults, batch.notes)


def with_standard(model: Model, also: Sequence[str]) -> list[str]:
    for name in also:
        require_measure(model, name)
    return list(dict.fromkeys([*measure_names(model), *also]))


def combinations(vary: Mapping[str, Sequence[float] | Floats]) -> dict[str, Floats]:
    if not vary:
        raise ModelError("Name a parameter to vary, with its values.")
    lists = {name: _numbers(name, values) for name, values in vary.items()}
    if (size := math.prod(map(len, lists.values()))) > limits.SWEEP_POINTS:
        raise ModelError(f"A study of {size:,} points is beyond the limit of {limits.SWEEP_POINTS:,}.")
    grids = np.meshgrid(*lists.values(), indexing="ij")
    return {name: grid.ravel("F") for name, grid in zip(lists, grids, strict=True)}


def _numbers(name: str, values: Sequence[float] | Floats) -> Floats:
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.ndim != 1 or not len(numbers):
        raise ModelError(f"The values of {name} must be a list of one or more numbers.")
    return numbers


def nowhere_valid(reason: str) -> ModelError:
    return ModelError(f"No point of the study has a value. {reason}")
