"""`sojourn sweep`."""

from collections.abc import Sequence
from typing import Any

import click
import numpy as np

from sojourn.cli.options import Output, assignment, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import Plot, chosen_measure, findings_text, gives_plot, read_target
from sojourn.model.compiled import Floats
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, measure_names, require_measure, require_parameter
from sojourn.model.progress import Progress, part_of
from sojourn.model.ranges import read_values
from sojourn.present.figures.curves import curves_outcome, gap_notes, sweep_table
from sojourn.present.figures.heat_map import map_outcome
from sojourn.present.figures.outcome import Outcome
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
@gives_plot
@gives_output
def sweep(
    model: Model,
    vary: Sequence[str],
    series: str | None,
    measures: Sequence[str],
    target: str | None,
    plot: Plot,
    output: Output,
) -> None:
    """Every measure over a range of a parameter.

    \b
      sojourn sweep example:snow-storm --vary lambda=0.1:2:20 --series alpha1=2,3 --plot profit.png
    """
    if len(vary) + bool(series) > 2:
        raise ModelError("A sweep takes two parameters at most: --vary twice, or --vary and --series.")
    read = [_read(model, text, "--vary") for text in vary] + (
        [_read(model, series, "--series")] if series else []
    )
    require_distinct([axis.parameter for axis, _ in read])
    for name in measures:
        require_measure(model, name)
    level, findings = read_target(target), None
    with terminal_progress("Sweeping") as progress:
        share = 1 if level is None else 0.5
        values = {axis.parameter: own for axis, own in read}
        swept = sweeping.sweep(model, values, progress=part_of(progress, 0, share))
        if plot.path or level is not None:
            measure = chosen_measure(model, measures[0] if measures else None)
            findings = _outcome(model, measure, read, len(vary), swept, level, part_of(progress, share, 1))
            plot.save(lambda: findings.draw)
    sentences = findings.sentences if findings and level is not None else []
    notes = findings.notes if findings else [*swept.notes, *gap_notes(swept.faults, len(swept["mtsf"]))]
    listed = list(dict.fromkeys(measures)) or measure_names(model)
    output.show(
        data=lambda: _data(swept) | {"sentences": sentences, "notes": notes},
        table=lambda: sweep_table(swept, listed),
        text=lambda: findings_text(sentences, sweep_table(swept, listed)),
        notes=notes,
    )


def _read(model: Model, text: str, option: str) -> tuple[Axis, Floats]:
    name, given = assignment(text, option, "NAME=FROM:TO:POINTS or NAME=1,2,5")
    require_parameter(model, name)
    try:
        values = read_values(given)
    except ModelError as error:
        raise ModelError(f"{option} {name}: {error}") from error
    log = given.lower().endswith("log")
    return Axis(name, float(values.min()), float(values.max()), log, is_whole(model, name)), values


def _outcome(
    model: Model,
    measure: str,
    read: list[tuple[Axis, Floats]],
    varied: int,
    swept: sweeping.Sweep,
    target: float | None,
    progress: Progress,
) -> Outcome:
    if varied == 2:
        return map_outcome(model, measure, [axis for axis, _ in read], swept, target)
    axis, others = read[0][0], {own.parameter: values for own, values in read[1:]}
    series = next((Series(name, tuple(values.tolist())) for name, values in others.items()), None)
    if target is not None and axis.low == axis.high:
        raise ModelError(f"--target needs more than one value of {axis.parameter} to search between.")
    found = [] if target is None else breakevens(model, measure, axis, others, target, progress)
    return curves_outcome(model, measure, axis, series, swept, target, found)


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
