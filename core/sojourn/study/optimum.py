"""The best values of one or several bounded parameters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.solver.results import Interval
from sojourn.study.axis import Axis, Ranges, make_axes
from sojourn.study.breakeven import one_of_each_kind
from sojourn.study.cost import PointCost, cost_over
from sojourn.study.descent import best_start, descend
from sojourn.study.measure_function import MeasureFunction
from sojourn.study.objective import Condition, Objective, level_stretch, valleys
from sojourn.study.samples import Samples
from sojourn.study.sweep import nowhere_valid

_MOST_PASSES = 5
_FLAT = 1e-4


@dataclass(frozen=True)
class Optimum(ShownInNotebook):
    """`bounds` names each parameter that lies on an end of its range, with "lower" or "upper".

    `interval` is the 95% interval of a simulated `value`. `notes` are warnings that must be shown
    with the numbers.
    """

    parameters: Mapping[str, float]
    value: float
    bounds: Mapping[str, str]
    interval: Interval | None
    notes: tuple[str, ...]


def optimize(
    model: Model,
    vary: Ranges,
    *,
    maximize: str | None = None,
    minimize: str | None = None,
    subject_to: Sequence[str] = (),
    progress: Progress = quietly,
) -> Optimum:
    """The best values of some parameters, within their ranges.

    Args:
        model: The model to vary.
        vary: Each parameter with the ends of its range.
        maximize: The measure to make greatest.
        minimize: Or the measure to make least.
        subject_to: Conditions that the best point must meet, such as "availability >= 0.999".
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> round(sojourn.optimize(unit, {"mu": (0.01, 5)}, maximize="profit").parameters["mu"], 5)
        0.49
    """
    if (maximize is None) == (minimize is None):
        raise ModelError("Name one measure, either to maximize or to minimize.")
    conditions = [subject_to] if isinstance(subject_to, str) else subject_to
    return find_optimum(
        model, maximize or minimize or "", make_axes(model, vary), bool(maximize), progress, conditions
    )


def find_optimum(
    model: Model,
    measure: str,
    axes: list[Axis],
    greatest: bool,
    progress: Progress,
    subject_to: Sequence[str] = (),
) -> Optimum:
    function, creeping = MeasureFunction(model, measure), _creeping(progress, 0.2 / len(axes) ** 3)
    conditions = [Condition(model, text) for text in subject_to]
    cost = max(cost_over(f.model, axes, f.names) for f in (function, *(c.function for c in conditions)))
    objective = Objective(function, axes, -1 if greatest else 1, cost, creeping, conditions)
    point = best_start(objective) if len(axes) > 1 else np.array([axes[0].low])
    if point is None:
        raise nowhere_valid(objective.reason)
    once = len(axes) == 1 or objective.cost is PointCost.SIMULATED
    for _ in range(_MOST_PASSES):
        lines, moved = _along_each(objective, point)
        if once or not moved:
            break
        point = descend(objective, [point])
    notes = one_of_each_kind(list(objective.notes))
    if moved and not once:
        lines, _ = _along_each(objective, point)
        notes.append("The search had not settled, so a slightly better point may lie nearby.")
    best = {axis.parameter: float(value) for axis, value in zip(axes, point, strict=True)}
    reading = function.probe({name: np.array([value]) for name, value in best.items()}, creeping)
    for axis, line in zip(axes, lines, strict=True):
        notes += _doubts(objective, axis, line, int(np.searchsorted(line.x, best[axis.parameter])))
    ends = {axis.parameter: {axis.low: "lower", axis.high: "upper"} for axis in axes}
    return Optimum(
        parameters=best,
        value=float(reading.values[0]),
        bounds={name: ends[name][value] for name, value in best.items() if value in ends[name]},
        interval=(float(reading.band[0][0]), float(reading.band[1][0])) if reading.band else None,
        notes=tuple(notes),
    )


def _creeping(progress: Progress, pace: float) -> Progress:
    """The number of rounds is not known beforehand, so each takes a share of what is left."""
    shown, last = 0.0, 0.0

    def hook(done: float) -> None:
        nonlocal shown, last
        shown += (1 - shown) * pace * (done - last if done > last else 1 - last if done < last else 0.01)
        last = done
        progress(shown)

    return hook


def _along_each(objective: Objective, point: Floats) -> tuple[list[Samples], bool]:
    """Move `point` to the best place along each parameter in turn, and say whether that gained much."""
    lines, moved = [], False
    for place in range(len(point)):
        line = objective.line(point, place)
        if np.isnan(line.y).all():
            raise nowhere_valid(objective.reason)
        best = int(np.nanargmin(line.y))
        old = min(int(np.searchsorted(line.x, point[place])), len(line.x) - 1)
        gain = float(line.y[old]) - float(line.y[best])
        moved |= gain > 100 * line.noise[best] and abs(line.x[best] - point[place]) > 1e-6 * abs(point[place])
        # Where noise alone parts the best point from an end of the range or from zero, that is the answer.
        first, last = level_stretch(line, best)
        ends = [at for at in range(first, last + 1) if at in (0, len(line.x) - 1) or line.x[at] == 0]
        if ends and objective.cost is not PointCost.SIMULATED:
            best = min(ends, key=lambda end: line.y[end])
        point[place] = line.x[best]
        lines.append(line)
    return lines, moved


def _doubts(objective: Objective, axis: Axis, line: Samples, place: int) -> Iterator[str]:
    name, measure, x, y = axis.parameter, objective.function.measure, line.x, line.y
    first, last = level_stretch(line, place)
    if objective.cost is PointCost.SIMULATED:
        low, high = x[max(first - 1, 0)], x[min(last + 1, len(x) - 1)]
        yield f"Simulation is too noisy to place the optimum closer than {name} = {low:.4g} to {high:.4g}."
        return
    scale = max(abs(x[place]), _FLAT * (axis.high - axis.low) * (x[first] <= 0 <= x[last]))
    if x[last] - x[first] > _FLAT * scale:
        yield f"The optimum is flat: every {name} from {x[first]:.6g} to {x[last]:.6g} is as good."
    beside = np.clip([first - 1, last + 1], 0, len(x) - 1)
    if np.isnan(y[beside]).any() and objective.conditions:
        yield f"The best {name} lies at the edge of what the conditions allow."
    elif np.isnan(y[beside]).any():
        yield f"The best {name} lies at the edge of the values for which {measure} can be computed."
    elif not axis.whole and _is_pole(line, place):
        yield f"{measure} has no bound near {name} = {x[place]:.6g}, so there is no true optimum."
    others = [at for at in valleys(line) if not first <= at <= last and np.isfinite(y[at])]
    ties = [x[at] for at in others if y[at] <= y[place] + 10 * (line.noise[at] + line.noise[place])]
    if ties := [tie for tie in ties if abs(tie - x[place]) > 100 * _FLAT * scale]:
        yield f"{name} = {ties[0]:.6g} is as good."


def _is_pole(line: Samples, place: int) -> bool:
    """Whether the last steps towards the best point gained far more than the value a little way off."""
    near = abs(line.x - line.x[place]) <= 1e-8 * abs(line.x[place])
    close = abs(line.x - line.x[place]) <= 1e-3 * abs(line.x[place])
    outside = abs(line.y[close & ~near])
    height, around = abs(line.y[place]), np.nanmin(outside, initial=np.inf)
    return bool(height > 1e3 * around > 0 and np.ptp(line.y[near]) > height / 2)
