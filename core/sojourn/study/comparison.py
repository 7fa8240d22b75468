"""One measure of several models over a shared parameter, and where they change places."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from sojourn.model.compiled import Floats, Ints
from sojourn.model.distributions.moments import family_title
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.ranges import read_number
from sojourn.study.axis import Axis, Ranges, only_axis
from sojourn.study.breakeven import Breakeven, one_of_each_kind, search
from sojourn.study.cost import CURVE_POINTS, PointCost, cost_over
from sojourn.study.measure_function import MeasureFunction, MeasureValues
from sojourn.study.same_mean import with_same_mean

MOST_MODELS = 8


@dataclass(frozen=True)
class Comparison(ShownInNotebook):
    """`values` holds a curve over `points` for each model's label, and `faults` the reasons for its gaps.

    `crossings[a, b]` is the break-even of a's value minus b's, for each a that comes before b, and
    `levels[a, b]` the value that they share at each root.
    `intervals` holds the 95% bands of simulated curves. `notes` must be shown with the numbers.
    """

    points: Floats
    values: Mapping[str, Floats]
    intervals: Mapping[str, tuple[Floats, Floats]]
    faults: Mapping[str, Mapping[int, str]]
    crossings: Mapping[tuple[str, str], Breakeven]
    levels: Mapping[tuple[str, str], list[float]]
    notes: tuple[str, ...]


def compare(
    models: Mapping[str, Model],
    measure: str,
    vary: Ranges,
    *,
    distributions: Mapping[str, Sequence[str]] | None = None,
    progress: Progress = quietly,
) -> Comparison:
    """One measure of several models over a shared parameter, and where they change places.

    Args:
        models: The models, by label.
        measure: The name of a measure.
        vary: One parameter with the ends of its range.
        distributions: `{"repair": ["deterministic", "weibull:0.5"]}` adds copies of the first model in which
            an activity has another distribution of the same mean; the number is its coefficient of variation.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> designs = {"slow": unit, "fast": unit.with_parameters(mu=1)}
        >>> comparison = sojourn.compare(designs, "profit", {"lam": (0.001, 0.1)})
        >>> [round(root, 4) for root in comparison.crossings["slow", "fast"].roots]
        [0.0209]
    """
    if not models:
        raise ModelError("A comparison needs a model.")
    labelled = [*models.items(), *other_distributions(next(iter(models.values())), distributions or {})]
    axis = only_axis(holder_of(labelled, next(iter(vary), "")), vary)
    return compare_over(labelled, measure, axis, None, progress)


def other_distributions(model: Model, wanted: Mapping[str, Sequence[str]]) -> list[tuple[str, Model]]:
    """Each is written as FAMILY or FAMILY:CV."""
    parts = [(activity, *text.partition(":")) for activity, texts in wanted.items() for text in texts]
    return [
        with_same_mean(model, activity, family.strip().lower(), read_number(cv) if colon else None)
        for activity, family, colon, cv in parts
    ]


def original_label(model: Model, changed: Sequence[str]) -> str:
    """What to call a model beside copies of it in which these activities are changed."""
    known = [name for name in dict.fromkeys(changed) if name in model.activities]
    families = [f"{family_title(model.activities[name].distribution)} {name}" for name in known]
    return f"{families[0]} (as drawn)" if len(families) == 1 else "as drawn"


def holder_of(labelled: Sequence[tuple[str, Model]], parameter: str) -> Model:
    """The first model that has the parameter, or else the first."""
    return next((model for _, model in labelled if parameter in model.parameters), labelled[0][1])


def compare_over(
    labelled: Sequence[tuple[str, Model]], measure: str, axis: Axis, points: int | None, progress: Progress
) -> Comparison:
    if not 2 <= len(labelled) <= MOST_MODELS:
        raise ModelError(f"A comparison takes from 2 to {MOST_MODELS} models, not {len(labelled)}.")
    rivals = _Rivals(labelled, measure, axis)
    x = axis.spaced(points or rivals.cost.pick(*CURVE_POINTS))
    readings, n = {}, len(labelled)
    for place, label in enumerate(rivals.labels):
        readings[label] = rivals.read(place, x, part_of(progress, 0.4 * place / n, 0.4 * (place + 1) / n))
        if len(readings[label].gaps) == len(x):
            raise ModelError(f"{label}: {readings[label].gaps[0]}")
    searched = search(rivals.differences, len(rivals.pairs), axis, rivals.cost, {}, part_of(progress, 0.4, 1))
    crossings = dict(zip(combinations(rivals.labels, 2), searched, strict=True))
    doubts = dict.fromkeys(note for pair in searched for note in pair.notes)
    return Comparison(
        points=x,
        values={label: curve.values for label, curve in readings.items()},
        intervals={label: curve.band for label, curve in readings.items() if curve.band},
        faults={label: curve.gaps for label, curve in readings.items()},
        crossings=crossings,
        levels={
            pair: rivals.values_at(pair[0], meeting.roots, part_of(progress, 1, 1))
            for pair, meeting in crossings.items()
        },
        notes=(*one_of_each_kind(list(rivals.notes)), *doubts),
    )


class _Rivals:
    def __init__(self, labelled: Sequence[tuple[str, Model]], measure: str, axis: Axis) -> None:
        self.parameter, self.labels = axis.parameter, list[str]()
        self.functions: list[MeasureFunction] = []
        self.notes: dict[str, None] = {}
        for place, (label, model) in enumerate(labelled):
            self.labels.append(f"{label} ({place + 1})" if label in self.labels else label)
            if axis.parameter not in model.parameters:
                self.notes[f"{label} has no parameter {axis.parameter}, so its curve is level."] = None
            try:
                model = replace(model, parameters={axis.parameter: 0, **model.parameters})
                self.functions.append(MeasureFunction(model, measure))
            except ModelError as error:
                raise ModelError(f"{label}: {error}") from error
        if len(units := sorted({model.time_unit for _, model in labelled} - {""})) > 1:
            note = f"The models count time in different units ({', '.join(units)}); none is converted."
            self.notes[note] = None
        self.pairs = list(combinations(range(len(labelled)), 2))
        self.cost: PointCost = max(
            cost_over(function.model, [axis], function.names) for function in self.functions
        )

    def read(self, place: int, x: Floats, progress: Progress) -> MeasureValues:
        reading = self.functions[place].probe({self.parameter: x}, progress)
        self.notes |= dict.fromkeys(f"{self.labels[place]}: {note}" for note in reading.batch.notes)
        return reading

    def values_at(self, label: str, x: list[float], progress: Progress) -> list[float]:
        return self.read(self.labels.index(label), np.array(x), progress).values.tolist() if x else []

    def differences(
        self, x: Floats, which: Ints, progress: Progress
    ) -> tuple[Floats, Floats, dict[int, str]]:
        sides, count = np.array(self.pairs)[which].T, len(self.functions)
        values, residuals, noise = parts = np.zeros((3, *sides.shape))
        reasons: dict[int, str] = {}
        for place, label in enumerate(self.labels):
            side, point = np.nonzero(sides == place)
            if len(point):
                reading = self.read(place, x[point], part_of(progress, place / count, (place + 1) / count))
                parts[:, side, point] = reading.values, reading.residual, reading.noise
                reasons |= {int(point[at]): f"{label}: {reason}" for at, reason in reading.gaps.items()}
        with np.errstate(invalid="ignore"):
            apart = np.where(values[0] == values[1], 0.0, values[0] - values[1])
        return apart + (residuals[0] - residuals[1]), noise.sum(axis=0), reasons
