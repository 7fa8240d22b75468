"""A family of curves: one measure against a parameter, for each value of a second."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

from sojourn.model.compiled import Floats
from sojourn.model.model import Model
from sojourn.present.figures import style
from sojourn.present.figures.crossing_text import against_target, crossing_sentence
from sojourn.present.figures.lines import Curve, Lines
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.figures.wording import figure_text, opening, setting, symbol
from sojourn.present.table import Cell, Table
from sojourn.study.axis import Axis, current_value
from sojourn.study.breakeven import Breakeven, one_of_each_kind
from sojourn.study.specification import Series
from sojourn.study.sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curves_outcome(
    model: Model,
    measure: str,
    axis: Axis,
    series: Series | None,
    swept: Sweep,
    target: float | None = None,
    searches: Sequence[Breakeven] = (),
) -> Outcome:
    """`searches` holds the crossings of `target`, for each curve."""
    curves = _curves(measure, axis.parameter, series, swept)
    marks = [(root, target or 0.0) for search in searches for root in search.roots]
    level = style.level_name(measure, target or 0.0)
    now = current_value(model, axis.parameter)
    lines = Lines(symbol(axis.parameter), curves, axis.log, target, marks, level, now)
    subjects = [f"For {curve.label}, {symbol(measure)}" if series else opening(measure) for curve in curves]
    if target is None:
        sentences = [
            trend_sentence(subject, axis, curve) for subject, curve in zip(subjects, curves, strict=True)
        ]
        notes = [*swept.notes, *gap_notes(swept.faults, len(swept[measure]))]
    else:
        sentences = [
            crossing_sentence(model, axis, search, against_target(subject, target))
            for subject, search in zip(subjects, searches, strict=True)
        ]
        notes = [*one_of_each_kind(swept.notes), *(note for search in searches for note in search.notes)]
    if len(curves) > style.MOST_IN_LEGEND:
        notes.append(f"The legend names the first {style.MOST_IN_LEGEND} curves only.")
    headings = [f"{measure} ({series.parameter} = {v:.10g})" for v in series.values] if series else [measure]
    table = curves_table(axis.parameter, headings, curves)
    if target is not None:
        titles = [f"{axis.parameter} at which {heading} = {target:.12g}" for heading in headings]
        table = with_roots(table, dict(zip(titles, (search.roots for search in searches), strict=True)))
    return Outcome(
        lines_figure(model, measure, axis.parameter, lines), table, sentences, list(dict.fromkeys(notes))
    )


def _curves(measure: str, parameter: str, series: Series | None, swept: Sweep) -> list[Curve]:
    curves, size = [], len(swept[measure]) // (len(series.values) if series else 1)
    order, band = np.argsort(swept[parameter][:size], kind="stable"), swept.intervals.get(measure)
    for place, value in enumerate(series.values if series else [0.0]):
        rows = place * size + order
        curves.append(
            Curve(
                label=setting({series.parameter: value}) if series else symbol(measure),
                x=swept[parameter][rows],
                y=swept[measure][rows],
                band=(band[0][rows], band[1][rows]) if band and (band[0] < band[1]).any() else None,
                gaps={at: swept.faults[row] for at, row in enumerate(rows.tolist()) if row in swept.faults},
                legend=f"{style.typeset(series.parameter)} = {figure_text(value)}" if series else "",
            )
        )
    return curves


def lines_figure(model: Model, measure: str, parameter: str, lines: Lines) -> Draw:
    def draw(figure: Figure) -> None:
        axes, (width, height) = figure.add_subplot(), style.room(figure)
        style.add_legend(figure, lines.plot(axes))
        axes.set_xlabel(style.axis_label(model, parameter, width))
        axes.set_ylabel(style.axis_label(model, measure, height))
        style.tidy(axes)

    return draw


def curves_table(parameter: str, headings: Sequence[str], curves: Sequence[Curve]) -> Table:
    """A column for each curve, as a spreadsheet's chart wants them."""
    columns: list[tuple[str, Floats]] = [(parameter, curves[0].x)]
    for heading, curve in zip(headings, curves, strict=True):
        columns.append((heading, curve.y))
        columns += zip((f"{heading} low", f"{heading} high"), curve.band or (), strict=False)
    return table_with_gaps(columns, {at: why for curve in curves for at, why in curve.gaps.items()})


def with_roots(table: Table, roots: Mapping[str, Sequence[float]]) -> Table:
    """One more column for each list of roots."""
    blank: list[Cell] = [None] * len(table.columns)
    pairs = zip_longest(table.rows, zip_longest(*roots.values()))
    rows = [[*(row or blank), *(cells or [None] * len(roots))] for row, cells in pairs]
    return Table([*table.columns, *roots], rows)


def table_with_gaps(columns: Sequence[tuple[str, Floats]], gaps: Mapping[int, str]) -> Table:
    rows: list[list[Cell]] = np.transpose([values for _, values in columns]).tolist()
    for at, row in enumerate(rows if gaps else ()):
        row.append(gaps.get(at))
    return Table([heading for heading, _ in columns] + ["reason for gap"] * bool(gaps), rows)


def sweep_table(swept: Sweep, measures: Sequence[str]) -> Table:
    """A row for each point."""
    columns = list(swept.parameters.items())
    for name in measures:
        columns.append((name, swept.values[name]))
        columns += zip((f"{name} low", f"{name} high"), swept.intervals.get(name, ()), strict=False)
    return table_with_gaps(columns, swept.faults)


def gap_notes(faults: Mapping[int, str], count: int) -> list[str]:
    if not faults:
        return []
    return [f"The model is invalid at {len(faults):,} of {count:,} points. {next(iter(faults.values()))}"]


def trend_sentence(subject: str, axis: Axis, curve: Curve) -> str:
    valued = np.flatnonzero(~np.isnan(curve.y))
    if not len(valued):
        return f"{subject} has no value in this range."
    first, last = (figure_text(curve.y[at], 3 if curve.band else 5) for at in valued[[0, -1]])
    span = f"as {symbol(axis.parameter)} goes from {' to '.join(map(figure_text, curve.x[valued[[0, -1]]]))}"
    if curve.band is None and np.allclose(curve.y[valued], curve.y[valued[0]], rtol=1e-15, atol=0):
        return f"{subject} stays at {first} {span}."
    y = curve.y[valued]
    verb = "rises" if (y[1:] >= y[:-1]).all() else "falls" if (y[1:] <= y[:-1]).all() else "goes"
    turns = [
        f", with a {name} near {figure_text(curve.x[valued[at]], 2)}"
        for name, at in (("low", y.argmin()), ("peak", y.argmax()))
        if curve.band is None and not np.isclose(y[at], y[[0, -1]], rtol=1e-9, atol=0).any()
    ]
    return f"{subject} {verb} from {first} to {last} {span}{''.join(turns)}."
