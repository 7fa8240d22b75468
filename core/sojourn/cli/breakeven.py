"""`sojourn breakeven`."""

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import (
    Plot,
    chosen_measure,
    findings_text,
    gives_plot,
    measure_option,
    read_axes,
    read_target,
)
from sojourn.model.model import Model
from sojourn.model.progress import part_of
from sojourn.present.figures.crossing_text import (
    against_target,
    crossing_sentence,
    crossings_data,
    crossings_table,
)
from sojourn.present.figures.curves import curves_outcome
from sojourn.present.figures.wording import opening
from sojourn.study.breakeven import breakevens
from sojourn.study.cost import curve_points
from sojourn.study.sweep import sweep


@click.command()
@takes_model
@measure_option("The measure.")
@click.option("--vary", required=True, metavar="NAME=FROM:TO", help="The range to search.")
@click.option("--target", default="0", show_default=True, metavar="VALUE", help="The value to meet.")
@gives_plot
@gives_output
def breakeven(model: Model, measure: str | None, vary: str, target: str, plot: Plot, output: Output) -> None:
    """Where a measure crosses zero or a target.

    \b
      sojourn breakeven example:power-cable --measure profit --vary lambda=0.001:5
    """
    name, (axis,), level = (
        chosen_measure(model, measure),
        read_axes(model, [vary]),
        read_target(target) or 0.0,
    )
    with terminal_progress("Searching") as progress:
        (found,) = breakevens(model, name, axis, {}, level, part_of(progress, 0, 0.7))
        if plot.path:
            swept = sweep(
                model, {axis.parameter: curve_points(model, axis)}, progress=part_of(progress, 0.7, 1)
            )
            plot.save(lambda: curves_outcome(model, name, axis, None, swept, level, [found]).draw)
    sentences = [crossing_sentence(model, axis, found, against_target(opening(name), level))]
    table = crossings_table(axis.parameter, found)
    output.show(
        data=lambda: crossings_data(found) | {"sentences": sentences, "notes": found.notes},
        table=lambda: table,
        text=lambda: findings_text(sentences, table if table.rows else None),
        notes=found.notes,
    )
