"""Reliability, availability and cumulative measures over time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import Bools, CompiledModel, Floats
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import names_in
from sojourn.model.model import AVAILABLE_KINDS, Model
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.solver.long_run import solve
from sojourn.solver.measures import Key, Terms, all_measures
from sojourn.solver.methods import exact_timeline
from sojourn.solver.net import Net, NoExactMethod
from sojourn.solver.net_building import build_net
from sojourn.solver.results import Transient
from sojourn.solver.simulation.confidence_intervals import measure_intervals, wilson
from sojourn.solver.simulation.engine import Budget, Engine
from sojourn.solver.simulation.long_run import PRECISION, SEED
from sojourn.solver.simulation.over_time import Tally, simulate_timeline

SECONDS = 10.0
_PROMISED_ERROR = 1e-6

Band = tuple[Floats, Floats]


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
    asked = _checked_times(times, len(model.states))
    if not 0 < seconds < np.inf:
        raise ModelError(f"The time allowed must be a positive number of seconds, not {seconds:g}.")
    grid, place = np.unique(np.append(0.0, asked), return_inverse=True)
    compiled = CompiledModel(model)
    numbers, terms = compiled.valid_numbers(), Terms(model)
    net = build_net(compiled, numbers.table, terms.tags)
    up = np.array([state.kind in AVAILABLE_KINDS for state in model.states])
    with np.errstate(all="ignore"):
        whole = _follow(net, terms, grid, ~up, 0.7 * seconds, part_of(progress, 0, 0.7))
        life = whole
        if net.failed[net.moves.source].any():
            life = _follow(
                net.until_failure(), terms, grid, net.failed, 0.3 * seconds, part_of(progress, 0.7, 1)
            )
        notes = [note for part in (whole, life) for note in part.notes]
        cumulative, bands = _cumulative(model, numbers.parameters, terms, grid, whole, notes, progress)
    curves = {
        "reliability": (life, life.share(~net.failed)),
        "availability": (whole, whole.share(up)),
        "unavailability": (whole, whole.share(~up)),
    }
    if whole.tally or life.tally:
        bands |= {name: part.band(values) for name, (part, values) in curves.items()}
        bands |= {
            f"states.{name}": whole.band(row) for name, row in zip(net.names, whole.states, strict=True)
        }
    method = life.method if life.tally else whole.method
    if whole.tally and not life.tally:
        method += ", with an exact reliability"
    place = place[1:]
    return Transient(
        method=method,
        error=max(whole.error, life.error),
        times=asked,
        reliability=curves["reliability"][1][place],
        availability=curves["availability"][1][place],
        unavailability=curves["unavailability"][1][place],
        cumulative={name: values[place] for name, values in cumulative.items()},
        probabilities=dict(zip(net.names, whole.states[:, place], strict=True)),
        intervals={name: (low[place], high[place]) for name, (low, high) in bands.items()},
        notes=tuple(dict.fromkeys(notes)),
    )


def _checked_times(times: Iterable[float], states: int) -> Floats:
    try:
        asked = np.array(list(times), float)
    except (TypeError, ValueError) as error:
        raise ModelError("The times must be a list of numbers.") from error
    if asked.ndim != 1 or not 0 < len(asked) <= limits.TIME_POINTS:
        raise ModelError(f"Give from 1 to {limits.TIME_POINTS:,} times.")
    for time in asked[~((asked >= 0) & (asked <= limits.LATEST_TIME))]:
        raise ModelError(f"A time must be from 0 to {limits.LATEST_TIME:g}, not {time:g}.")
    if len(asked) * states > limits.TIME_VALUES:
        raise ModelError(
            f"{states:,} states at {len(asked):,} times exceed the limit of {limits.TIME_VALUES:,} values."
        )
    return asked


@dataclass(frozen=True)
class _Followed:
    """`states` is [state, time], and `averages` [term, time]."""

    method: str
    states: Floats
    averages: Floats
    error: float
    tally: Tally | None = None
    notes: list[str] = field(default_factory=list)

    def share(self, members: Bools) -> Floats:
        inside = members @ self.states
        return np.asarray(inside / (inside + ~members @ self.states))

    def band(self, values: Floats) -> Band:
        return wilson(values, self.tally.runs) if self.tally else (values, values)


def _follow(
    net: Net, terms: Terms, times: Floats, watched: Bools, seconds: float, progress: Progress
) -> _Followed:
    try:
        method, found = exact_timeline(net, times, progress)
    except NoExactMethod as obstacle:
        engine = Engine(net, np.random.default_rng(SEED))
        budget = Budget(seconds, progress)
        tally = simulate_timeline(engine, terms, times, watched, PRECISION, budget)
        low, high = wilson(tally.probabilities, tally.runs)
        notes = [f"{obstacle} The results are simulated."]
        if not (watched @ tally.visits).any() and watched.any():
            notes.append("No simulated run was down at any of the times. Rely on the band, not on the value.")
        elif budget.precision_done < 1:
            notes.append(f"Time ran out before the bands had narrowed to {100 * PRECISION:g}%.")
        return _Followed(
            "simulation", tally.probabilities, tally.means, float((high - low).max()) / 2, tally, notes
        )
    # What happens at the instant 0 is not part of (0, t].
    averages = terms.reduce((found.totals - found.totals[:, :1]) / np.where(times > 0, times, 1))
    notes = []
    if found.error > _PROMISED_ERROR:
        notes.append(f"This model is hard to follow in time: probabilities may be off by {found.error:.0e}.")
    return _Followed(method, np.minimum(found.probabilities, 1), averages, found.error, notes=notes)


def _cumulative(
    model: Model,
    parameters: Mapping[str, Any],
    terms: Terms,
    times: Floats,
    whole: _Followed,
    notes: list[str],
    progress: Progress,
) -> tuple[dict[str, Floats], dict[str, Band]]:
    keys: list[Key] = [*terms.keys, "mtsf"]
    mtsf, mtsf_range = np.nan, None
    if any("mtsf" in names_in(value) for value in model.measures.values()):
        solution = solve(model, progress=part_of(progress, 1, 1))
        mtsf, mtsf_range = solution.mtsf, solution.intervals.get("mtsf")
        notes += solution.notes

    def with_mtsf(averages: Floats, value: float) -> Floats:
        return np.vstack([averages, np.full(len(times), value)])

    def accumulated(average: Any) -> Floats:
        return np.where(times > 0, times * average, 0.0)

    values = with_mtsf(whole.averages, mtsf)
    averages = all_measures(model, parameters, dict(zip(keys, values, strict=True)))
    names = list(dict.fromkeys(["availability", "unavailability", *model.measures]))
    bands = {}
    if tally := whole.tally:
        extremes = [
            (with_mtsf(low, mtsf), with_mtsf(high, mtsf)) for low, high in tally.extremes(terms, times)
        ]
        if mtsf_range:
            extremes.append((with_mtsf(tally.means, mtsf_range[0]), with_mtsf(tally.means, mtsf_range[1])))
        shifts = np.pad(tally.shifts(), ((0, 0), (0, 1), (0, 0)))
        found = measure_intervals(model, parameters, keys, values, shifts, extremes)
        bands = {f"cumulative.{n}": (accumulated(found[n][0]), accumulated(found[n][1])) for n in names}
    return {name: accumulated(averages[name]) for name in names}, bands
