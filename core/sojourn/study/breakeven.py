"""The values of a parameter at which a measure meets a target."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sojourn.model.compiled import Floats, Ints
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.study.axis import Axis, Ranges, only_axis
from sojourn.study.cost import PointCost, cost_over
from sojourn.study.crossings import Crossing, Crossings, Curves, Gap, find_crossings
from sojourn.study.measure_function import MeasureFunction
from sojourn.study.sweep import nowhere_valid

_PROMISED_ERROR = 1e-6


@dataclass(frozen=True)
class Breakeven(ShownInNotebook):
    """`roots` are the values at which the target is met, in rising order.

    `crossings` gives each one's direction and bounds, along with jumps across the target and stretches
    that lie on it. `side` is 1 if the measure starts above the target and -1 if below. `gaps` are the
    stretches without a value. `notes` are warnings that must be shown with the numbers.
    """

    roots: list[float]
    crossings: tuple[Crossing, ...]
    side: int
    gaps: tuple[Gap, ...]
    notes: tuple[str, ...]


def breakeven(
    model: Model, measure: str, vary: Ranges, *, target: float = 0.0, progress: Progress = quietly
) -> Breakeven:
    """Every value of one parameter at which a measure meets a target.

    Args:
        model: The model to vary.
        measure: The name of a measure.
        vary: One parameter with the ends of its range.
        target: The value to meet.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> (root,) = sojourn.breakeven(unit, "availability", {"mu": (0.1, 5)}, target=0.99).roots
        >>> round(root, 6)
        0.99
    """
    return breakevens(model, measure, only_axis(model, vary), {}, target, progress)[0]


def breakevens(
    model: Model, measure: str, axis: Axis, series: Mapping[str, Floats], target: float, progress: Progress
) -> list[Breakeven]:
    """One for each curve. `series` holds the value on each curve of any other parameters."""
    if not math.isfinite(target):
        raise ModelError(f"The target must be a finite number, not {target}.")
    function = MeasureFunction(model, measure)
    notes: dict[str, None] = {}

    def curves(x: Floats, which: Ints, progress: Progress) -> tuple[Floats, Floats, Mapping[int, str]]:
        others = {name: values[which] for name, values in series.items()}
        reading = function.probe({axis.parameter: x, **others}, progress)
        notes.update(dict.fromkeys(reading.batch.notes))
        return reading.above(target), reading.noise, reading.gaps

    count = max(map(len, series.values()), default=1)
    return search(curves, count, axis, cost_over(function.model, [axis], function.names), notes, progress)


def search(
    curves: Curves, count: int, axis: Axis, cost: PointCost, notes: Mapping[str, None], progress: Progress
) -> list[Breakeven]:
    """`notes` are those that `curves` collects while it is called."""
    searched = find_crossings(curves, count, axis, cost, progress)
    if not any(curve.side or curve.events for curve in searched):
        raise nowhere_valid(searched[0].gaps[0].reason)
    common = one_of_each_kind(list(notes))
    return [
        Breakeven(c.roots, c.events, c.side, c.gaps, (*common, *_doubts(c, axis, cost))) for c in searched
    ]


def one_of_each_kind(notes: Sequence[str]) -> list[str]:
    """The solver's notes from many rounds, without those that differ only in a number."""
    return list({"".join(filter(str.isalpha, note)): note for note in sorted(notes, reverse=True)}.values())


def _doubts(crossings: Crossings, axis: Axis, cost: PointCost) -> list[str]:
    name, doubts = axis.parameter, []
    for gap in crossings.gaps:
        where = f"from {gap.low:.6g} to {gap.high:.6g}" if gap.low < gap.high else f"= {gap.low:.6g}"
        doubts.append(f"There is no value for {name} {where}. {gap.reason}")
    for event in crossings.events:
        scale = abs(event.at) or axis.high - axis.low
        if event.kind == "root" and event.high - event.low > _PROMISED_ERROR * scale:
            digits = 3 + max(0, int(math.log10(scale / (event.high - event.low))))
            doubts.append(
                f"The crossing near {name} = {event.at:.{digits}g} is only known to lie "
                f"between {event.low:.{digits}g} and {event.high:.{digits}g}."
            )
    if cost is PointCost.SIMULATED:
        doubts.append(
            "Simulation allows few points, so two crossings close together could be missed, "
            "and a jump could pass for a crossing."
        )
    if not crossings.complete:
        doubts.append("The curve turns too often to be followed: crossings may be missing. Narrow the range.")
    return doubts
