"""`sojourn sweep`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from sojourn.cli.options import assignment, takes_model
from sojourn.cli.study_options import Findings, chosen_measure, gives_findings, read_target
from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, measure_names, require_measure, require_parameter
from sojourn.model.progress import Progress, part_of
from sojourn.model.ranges import read_values
from sojourn.present.figures.curves import curves_outcome, gap_notes, sweep_table
from sojourn.present.figures.heat_map import map_outcome
from sojourn.present.figures.outcome import Outcome, nothing
from sojourn.study import sweep as sweeping
from sojourn.study.axis import Axis, is_whole, require_distinct
from sojourn.study.breakeven import breakevens
from sojourn.study.specification import Series


@click.command()
@takes_model
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="NAME=VALUES",
    help="FROM:TO:POINTS, FROM:TO:POINTS:log or a list. Give it twice for a heat map.",
)
@click.option("--series", metavar="NAME=VALUES", help="One curve for each value of a second parameter.")
@click.option(
    "--measure",
    "measures",
    multiple=True,
    metavar="NAME",
    help="List only these, and plot the first. Repeatable.",
)
@click.option("--target", metavar="VALUE", help="Find and mark where the plotted measure meets this value.")
@click.option(
    "--two-way",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write one parameter down and the other across: .tex, .csv or .xlsx.",
)
@gives_findings
def sweep(
    model: Model,
    vary: Sequence[str],
    series: str | None,
    measures: Sequence[str],
    target: str | None,
    two_way: Path | None,
    plotted: bool,
    progress: Progress,
) -> Findings:
    """Every measure over a range of a parameter.

    \b
      sojourn sweep example:snow-storm --vary lambda=0.1:2:20 --series alpha1=2,3 --plot profit.png
    """
    if len(vary) + bool(series) > 2:
        raise ModelError("A sweep takes two parameters at most: --vary twice, or --vary and --series.")
    read = [_read(model, text, "--vary") for text in vary]
    read += [_read(model, series, "--series")] if series else []
    if two_way and len(read) != 2:
        raise ModelError("--two-way needs two parameters: --vary twice, or --vary and --series.")
    require_distinct([axis.parameter for axis, _ in read])
    for name in measures:
        require_measure(model, name)
    level, grid = read_target(target), {axis.parameter: values for axis, values in read}
    (axis, _), *others = read
    swept = sweeping.sweep(
        model, grid, also=measures, progress=part_of(progress, 0, 1 if level is None else 0.5)
    )
    table = sweep_table(swept, list(dict.fromkeys(measures)) or measure_names(model))
    measure = chosen_measure(model, measures[0] if measures else None)
    if two_way:
        from sojourn.present.two_way import save_two_way, two_way_table

        save_two_way(two_way_table(swept, measure), measure, two_way)
    if not plotted and level is None:
        outcome = Outcome(nothing, table, [], [*swept.notes, *gap_notes(swept.faults, len(swept["mtsf"]))])
    elif len(vary) == 2:
        outcome = map_outcome(model, measure, [axis for axis, _ in read], swept, level)
    elif level is not None and axis.low == axis.high:
        raise ModelError(f"--target needs more than one value of {axis.parameter} to search between.")
    else:
        del grid[axis.parameter]
        curves = next((Series(other.parameter, tuple(values.tolist())) for other, values in others), None)
        roots = (
            [] if level is None else breakevens(model, measure, axis, grid, level, part_of(progress, 0.5, 1))
        )
        outcome = curves_outcome(model, measure, axis, curves, swept, level, roots)
    sentences = [] if level is None else outcome.sentences
    return Findings(replace(outcome, table=table, sentences=sentences), _data(swept), table)


def _read(model: Model, text: str, option: str) -> tuple[Axis, Floats]:
    name, given = assignment(text, option, "NAME=FROM:TO:POINTS or NAME=1,2,5")
    require_parameter(model, name)
    try:
        values = read_values(given)
    except ModelError as error:
        raise ModelError(f"{option} {name}: {error}") from error
    log = given.lower().endswith("log")
    return Axis(name, float(values.min()), float(values.max()), log, is_whole(model, name)), values


def _data(swept: sweeping.Sweep) -> dict[str, Any]:
    columns = {**swept.parameters, **{n: v for n, v in swept.values.items() if n not in swept.parameters}}
    rows = [dict(zip(columns, row, strict=True)) for row in np.transpose(list(columns.values())).tolist()]
    intervals = {name: np.transpose(band) for name, band in swept.intervals.items()}
    return {
        "method": swept.method,
        "rows": rows,
        **({"intervals": intervals} if intervals else {}),
        "gaps": [{"row": row, "reason": reason} for row, reason in swept.faults.items()],
    }
