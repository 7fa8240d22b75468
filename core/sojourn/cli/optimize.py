"""`sojourn optimize`."""

from collections.abc import Sequence

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import Plot, findings_text, gives_plot, read_axes
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import part_of
from sojourn.present.figures.optimum import optimum_outcome, optimum_sentences, optimum_table
from sojourn.study.optimum import find_optimum


@click.command()
@takes_model
@click.option("--maximize", metavar="MEASURE", help="Make this measure greatest.")
@click.option("--minimize", metavar="MEASURE", help="Make this measure least.")
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="NAME=FROM:TO",
    help="A parameter and its bounds. Repeatable.",
)
@gives_plot
@gives_output
def optimize(
    model: Model, maximize: str | None, minimize: str | None, vary: Sequence[str], plot: Plot, output: Output
) -> None:
    """The best values of bounded parameters.

    \b
      sojourn optimize example:age-replacement --minimize cost --vary T=50:2000
    """
    if (maximize is None) == (minimize is None):
        raise ModelError("Give either --maximize or --minimize, with the name of a measure.")
    measure, greatest, axes = maximize or minimize or "", maximize is not None, read_axes(model, vary)
    with terminal_progress("Searching") as progress:
        best = find_optimum(model, measure, axes, greatest, part_of(progress, 0, 0.8))
        plot.save(
            lambda: optimum_outcome(model, measure, axes, greatest, best, part_of(progress, 0.8, 1)).draw
        )
    sentences, table = optimum_sentences(model, measure, greatest, best), optimum_table(measure, best)
    output.show(
        data=lambda: vars(best) | {"sentences": sentences},
        table=lambda: table,
        text=lambda: findings_text(sentences, table),
        notes=best.notes,
    )
