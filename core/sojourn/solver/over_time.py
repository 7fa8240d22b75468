"""Reliability, availability and cumulative measures over time."""

from collections.abc import Iterable
from functools import reduce
from operator import add

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Floats, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Name, Term
from sojourn.model.model import Model, measure_names
from sojourn.model.names import listed
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.validation.structure import structural_errors
from sojourn.solver.measures import Measures
from sojourn.solver.net_building import FAILURES
from sojourn.solver.quantities import Known
from sojourn.solver.results import Transient
from sojourn.solver.simulation.confidence_intervals import wilson
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import subject_of

SECONDS = 10.0


def transient(
    model: Model, times: Iterable[float], *, seconds: float = SECONDS, progress: Progress = quietly
) -> Transient:
    """Reliability, availability, each state's probability and each measure's cumulative value over time.

    A model that no numerical method covers is simulated; the result then has `intervals`.

    Args:
        model: Raises `ModelError` if it has mistakes.
        times: The instants, from 0 on, in any order.
        seconds: About how long a simulation may take.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> print(sojourn.transient(unit, [0, 100]).reliability.round(4))
        [1.     0.3679]
    """
    asked = _checked_times(times)
    if not 0 < seconds < np.inf:
        raise ModelError(f"The time allowed must be a positive number of seconds, not {seconds:g}.")
    grid, place = np.unique(np.append(0.0, asked), return_inverse=True)
    effort, parameters, place = Effort(seconds=4 * seconds / 3), parameter_values(model), place[1:]
    names = _accumulating(model)
    subject = subject_of(model, [*names, "failure_frequency"], effort, part_of(progress, 0, 0))
    measures = subject.measures
    _require_room(len(asked), len(measures.model.states))
    with np.errstate(all="ignore"):
        now, averages = subject.process.over_time(grid, part_of(progress, 0, 0.7))
        life = subject.lifetime.curves(grid, part_of(progress, 0.7, 1))
        constants = reduce(add, subject.answers(parameters, part_of(progress, 1, 1)), averages)
        if "mtsf" in measures.inputs:
            constants += subject.lifetime.mtsf(part_of(progress, 1, 1))
        ratios = [name for name in names if measures.degree(Name(name)) > 1]

        def accumulated(known: Known) -> dict[str, Floats]:
            values = measures.evaluate(parameters, known)
            totals = {name: np.where(grid > 0, grid * values[name], 0.0) for name in names}
            return totals | {name: np.where(grid > 0, values[name], np.nan) for name in ratios}

        def of_lifetime(known: Known) -> dict[str, Floats]:
            hazard = np.where(
                life.values["reliability"] > 100 * life.error, known["density"] / known["reliability"], np.nan
            )
            return {
                "reliability": known["reliability"],
                "unreliability": known["unreliability"],
                "hazard": hazard,
            }

        cumulative, curves = accumulated(constants.values), _present(now.values) | of_lifetime(life.values)
        states, bands = now.by_state(measures.model), {}
        if now.is_simulated or life.is_simulated or constants.is_simulated:
            bands = now.intervals(_present) | life.intervals(of_lifetime)
            bands |= {f"cumulative.{name}": band for name, band in constants.intervals(accumulated).items()}
            shares = {name: curves[name] for name in ("availability", "unavailability") if now.runs}
            shares |= {f"states.{name}": row for name, row in states.items()}
            bands |= {name: wilson(row, now.runs) if now.runs else (row, row) for name, row in shares.items()}
    method = now.method
    if now.is_simulated != life.is_simulated:
        method += f", with {'a simulated' if life.is_simulated else 'an exact'} reliability"
    notes = [*now.notes, *life.notes, *constants.notes]
    if ratios:
        notes.append(
            "As a ratio does not add up over time, the value over (0, t] is given for "
            f"{listed(ratios, 'and')}."
        )
    return Transient(
        method=method,
        error=float(max(now.error.max(), life.error.max())),
        times=asked,
        cumulative={name: values[place] for name, values in cumulative.items()},
        probabilities={name: row[place] for name, row in states.items()},
        intervals={
            name: tuple(np.sort([low[place], high[place]], axis=0)) for name, (low, high) in bands.items()
        },
        notes=tuple(dict.fromkeys(notes)),
        ratios=tuple(ratios),
        **{name: values[place] for name, values in curves.items()},
    )


def _present(known: Known) -> dict[str, Floats]:
    shares = {name: known[name] for name in ("availability", "unavailability")}
    return shares | {"failure_frequency": known[Term("count", FAILURES)]}


def _accumulating(model: Model) -> list[str]:
    """A measure that only answers a question, such as `reliability(100)`, has no course in time."""
    if errors := model.measures and structural_errors(model):
        raise ModelError(errors)
    parts = {name: Measures(model, [name]) for name in model.measures}
    timeless = [name for name, part in parts.items() if part.questions and not part.streams]
    return [name for name in measure_names(model) if name != "mtsf" and name not in timeless]


def _require_room(times: int, states: int) -> None:
    if times * states > limits.TIME_VALUES:
        raise ModelError(
            f"{states:,} states at {times:,} times exceed the limit of {limits.TIME_VALUES:,} values."
        )


def _checked_times(times: Iterable[float]) -> Floats:
    try:
        asked = np.array(list(times), float)
    except (TypeError, ValueError) as error:
        raise ModelError("The times must be a list of numbers.") from error
    if asked.ndim != 1 or not 0 < len(asked) <= limits.TIME_POINTS:
        raise ModelError(f"Give from 1 to {limits.TIME_POINTS:,} times.")
    for time in asked[~((asked >= 0) & (asked <= limits.LATEST_TIME))]:
        raise ModelError(f"A time must be from 0 to {limits.LATEST_TIME:g}, not {time:g}.")
    return asked
