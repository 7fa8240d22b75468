"""Long-run results at the model's own values."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add

import numpy as np

from sojourn.model.compiled import parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import BUILT_IN_MEASURES, STANDARD_MEASURES, Model, measure_names
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.solver.measures import OF_THE_FREQUENCIES, Measures, standard_measures
from sojourn.solver.results import Solution
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import subject_of

# In seconds, as the methods reckon them: the deviation takes several solves, and is left for later first.
_PROMPT, _PATIENCE = 2e-3, 2.0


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
    return solve_for(model, [*measure_names(model), *OF_THE_FREQUENCIES], Effort(), progress)


def simulate(
    model: Model,
    *,
    seed: int = Effort.seed,
    precision: float = Effort.precision,
    seconds: float = Effort.seconds,
    progress: Progress = quietly,
) -> Solution:
    """The results of `solve` by simulation, with 95% intervals.

    Args:
        model: Raises `ModelError` if it has mistakes.
        seed: The same seed gives the same result, unless time runs out.
        precision: Stop when the intervals of unavailability and MTSF are within this share of their values.
        seconds: Stop after about this long in any case.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> low, high = sojourn.simulate(unit, precision=0.02).intervals["mtsf"]
        >>> 90 < low < high < 110
        True
    """
    if not 0 < precision < 1:
        raise ModelError(f"The precision must lie between 0 and 1, such as 0.01 for 1%, not {precision:g}.")
    if not 0 < seconds < math.inf:
        raise ModelError(f"The time allowed must be a positive number of seconds, not {seconds:g}.")
    if seed < 0:
        raise ModelError(f"The seed must be 0 or more, not {seed}.")
    return solve_fully(model, Effort(seed, precision, seconds, always=True), progress)


def solve_fully(model: Model, effort: Effort, progress: Progress) -> Solution:
    return solve_for(model, [*measure_names(model), *STANDARD_MEASURES], effort, progress)


def solve_promptly(model: Model, progress: Progress) -> tuple[Solution, list[str]]:
    """What can be had soon, and the names of the measures that must wait for `solve_fully`."""
    names = list(dict.fromkeys([*measure_names(model), *STANDARD_MEASURES]))
    subject = subject_of(model, names, Effort(), part_of(progress, 0, 0))
    slow: set[object] = set()
    if (
        subject.process.seconds() is not None
        and (seconds := subject.lifetime.seconds() or math.inf) > _PROMPT
    ):
        slow = {
            "ttf_deviation",
            *(["mtsf", *Measures(model, names).questions] if seconds > _PATIENCE else []),
        }
    later = [name for name in names if slow and not slow.isdisjoint(Measures(model, [name]).inputs)]
    return solve_for(model, [name for name in names if name not in later], Effort(), progress), later


def solve_for(model: Model, names: Sequence[str], effort: Effort, progress: Progress) -> Solution:
    """Only what these measures need is computed. The others are NaN."""
    subject, parameters = subject_of(model, names, effort, part_of(progress, 0, 0)), parameter_values(model)
    measures = subject.measures
    basics = subject.basics(part_of(progress, 0, 0.8 if measures.questions else 1))
    whole = reduce(
        add, subject.answers(parameters, part_of(progress, 0.8 if measures.questions else 1, 1)), basics
    )
    values = {
        name: np.asarray(value, float).item(0)
        for name, value in measures.evaluate(parameters, whole.values).items()
    }
    known = {key: float(value[0]) for key, value in whole.values.items()}
    with np.errstate(all="ignore"):
        known |= standard_measures(known)
    bands = whole.intervals(partial(measures.evaluate, parameters)) if whole.extremes or whole.shifts else {}
    intervals = {
        name: _within_limits(model, name, float(low[0]), float(high[0]))
        for name, (low, high) in bands.items()
    }
    errors = {
        name: (high - low) / 2 / (abs(values[name]) or 1)
        for name, (low, high) in intervals.items()
        if high > low
    }
    deviation = known.get("ttf_deviation", partial(_deviation_of, model))
    return Solution(
        method=whole.method,
        error=float(basics.error[0]),
        measures={name: values.get(name, math.nan) for name in model.measures},
        probabilities={name: float(row[0]) for name, row in basics.by_state(measures.model).items()},
        intervals=intervals if whole.is_simulated else {},
        notes=whole.notes,
        errors={
            name: error
            for name, error in errors.items()
            if error > basics.error[0] and not whole.is_simulated
        },
        _deviation=deviation,
        **{name: float(known.get(name, math.nan)) for name in (*BUILT_IN_MEASURES, *OF_THE_FREQUENCIES)},
    )


def _within_limits(model: Model, name: str, low: float, high: float) -> tuple[float, float]:
    if name in model.measures:
        return low, high
    return float(np.fmax(low, 0)), float(np.fmin(high, 1 if name.endswith("availability") else math.inf))


def _deviation_of(model: Model) -> float:
    return solve_for(replace(model, measures={}), ["ttf_deviation"], Effort(), quietly).ttf_deviation
