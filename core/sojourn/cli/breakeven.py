"""`sojourn breakeven`."""

import click

from sojourn.cli.options import takes_model
from sojourn.cli.study_options import (
    Findings,
    chosen_measure,
    gives_findings,
    measure_option,
    read_axes,
    read_target,
)
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of
from sojourn.present.figures.crossing_text import (
    against_target,
    crossing_sentence,
    crossings_data,
    crossings_table,
)
from sojourn.present.figures.curves import curves_outcome
from sojourn.present.figures.outcome import Draw, Outcome, nothing
from sojourn.present.figures.wording import opening
from sojourn.study.breakeven import breakevens
from sojourn.study.cost import curve_points
from sojourn.study.sweep import sweep


@click.command()
@takes_model
@measure_option("The measure.")
@click.option("--vary", required=True, metavar="NAME=FROM:TO", help="The range to search.")
@click.option("--target", default="0", show_default=True, metavar="VALUE", help="The value to meet.")
@gives_findings
def breakeven(
    model: Model, measure: str | None, vary: str, target: str, plotted: bool, progress: Progress
) -> Findings:
    """Where a measure crosses zero or a target.

    \b
      sojourn breakeven example:power-cable --measure profit --vary lambda=0.001:5
    """
    name, (axis,) = chosen_measure(model, measure), read_axes(model, [vary])
    level = read_target(target) or 0.0
    draw: Draw = nothing
    (roots,) = breakevens(model, name, axis, {}, level, part_of(progress, 0, 0.7))
    if plotted:
        swept = sweep(
            model,
            {axis.parameter: curve_points(model, axis, None, name)},
            also=[name],
            progress=part_of(progress, 0.7, 1),
        )
        draw = curves_outcome(model, name, axis, None, swept, level, [roots]).draw
    sentences = [crossing_sentence(model, axis, roots, against_target(opening(name), level))]
    table = crossings_table(axis.parameter, roots)
    outcome = Outcome(draw, table, sentences, roots.notes)
    return Findings(outcome, crossings_data(roots), table if table.rows else None)
