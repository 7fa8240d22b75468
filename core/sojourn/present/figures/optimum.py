"""An optimum, shown on the curve through it along each parameter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sojourn.model.arrays import Bools
from sojourn.model.model import Model
from sojourn.model.names import listed
from sojourn.model.progress import Progress, part_of
from sojourn.present.figures import style
from sojourn.present.figures.lines import Curve, Lines
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.figures.wording import opening, quantity, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.axis import Axis, current_value
from sojourn.study.cost import CURVE_POINTS, cost_over
from sojourn.study.measure_function import MeasureFunction
from sojourn.study.objective import Condition
from sojourn.study.optimum import Optimum

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 6


def optimum_outcome(
    model: Model,
    measure: str,
    axes: list[Axis],
    greatest: bool,
    best: Optimum,
    subject_to: Sequence[str],
    progress: Progress,
) -> Outcome:
    draw = _figure(model, measure, axes[:_MOST_DRAWN], greatest, best, subject_to, progress)
    sentences = optimum_sentences(model, measure, greatest, best)
    return Outcome(draw, optimum_table(measure, best), sentences, best.notes, best.parameters)


def optimum_table(measure: str, best: Optimum) -> Table:
    rows: list[list[Cell]] = [[name, value, best.bounds.get(name)] for name, value in best.parameters.items()]
    rows.append([measure, best.value, None])
    rows += [
        [f"{measure} {end}", v, None] for end, v in zip(("low", "high"), best.interval or (), strict=False)
    ]
    return Table(["name", "value", "on bound"], rows)


def optimum_sentences(model: Model, measure: str, greatest: bool, best: Optimum) -> list[str]:
    digits = 3 if best.interval else 6
    place = listed(
        f"{symbol(name)} = {quantity(model, name, v, digits)}" for name, v in best.parameters.items()
    )
    value = "about " * bool(best.interval) + quantity(model, measure, best.value, digits)
    return [
        f"{opening(measure)} is {'greatest' if greatest else 'least'}, {value}, at {place}.",
        *(
            f"{symbol(name)} lies on the {end} bound of its range; a wider range may hold a better value."
            for name, end in best.bounds.items()
        ),
    ]


def _parted(curve: Curve, met: Bools) -> list[Curve]:
    """Else the optimum would seem to have missed the better points that a condition rules out."""
    if (met | np.isnan(curve.y)).all():
        return [curve]
    return [
        replace(
            curve,
            label=label,
            y=np.where(kept, curve.y, np.nan),
            band=curve.band
            and (np.where(kept, curve.band[0], np.nan), np.where(kept, curve.band[1], np.nan)),
            gaps={**dict.fromkeys(np.flatnonzero(~kept).tolist(), "–"), **curve.gaps},
        )
        for label, kept in (("conditions met", met), ("not met", ~met))
    ]


def _figure(
    model: Model,
    measure: str,
    axes: list[Axis],
    greatest: bool,
    best: Optimum,
    subject_to: Sequence[str],
    progress: Progress,
) -> Draw:
    at_best = model.with_parameters(best.parameters)
    function, panels = MeasureFunction(at_best, measure), []
    conditions = [Condition(at_best, text) for text in subject_to]
    functions = [function, *(condition.function for condition in conditions)]
    for place, axis in enumerate(axes):
        at = best.parameters[axis.parameter]
        cost = max(cost_over(each.model, [axis], each.names) for each in functions)
        x = np.union1d(axis.spaced(cost.pick(*CURVE_POINTS)), at)
        share = part_of(progress, place / len(axes), (place + 1) / len(axes))
        reading = function.read({axis.parameter: x}, share)
        met = np.ones(len(x), bool)
        for condition in conditions:
            met &= condition.holds({axis.parameter: x}, share)
        met |= x == at  # On the edge of a condition, rounding could put the optimum on either side.
        panels.append(
            Lines(
                x_name=symbol(axis.parameter),
                curves=_parted(Curve(symbol(measure), x, reading.values, reading.band, reading.gaps), met),
                log=axis.log,
                marks=[(at, best.value)] * math.isfinite(best.value),
                mark_name="maximum" if greatest else "minimum",
                now=current_value(model, axis.parameter),
            )
        )

    def draw(figure: Figure) -> None:
        (width, height), rows = style.room(figure), 1 + (len(axes) > 2)
        columns, entries = -(-len(axes) // rows), dict[str, object]()
        for place, (axis, lines) in enumerate(zip(axes, panels, strict=True)):
            panel = figure.add_subplot(rows, columns, place + 1)
            entries |= {label: handle for handle, label in lines.plot(panel)}
            panel.set_xlabel(style.axis_label(model, axis.parameter, (width + 0.6) / columns - 0.6))
            if place % columns == 0:
                panel.set_ylabel(style.axis_label(model, measure, height / rows))
            style.tidy(panel, spare=0.6 * (columns - 1))
        style.add_legend(figure, [(handle, label) for label, handle in entries.items()])

    return draw
