"""`sojourn optimize`."""

from collections.abc import Sequence

import click

from sojourn.cli.options import takes_model
from sojourn.cli.study_options import Findings, gives_findings, read_axes
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of
from sojourn.present.figures.optimum import optimum_outcome, optimum_sentences, optimum_table
from sojourn.present.figures.outcome import Outcome, nothing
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
@click.option(
    "--subject-to", multiple=True, metavar="CONDITION", help='Such as "availability >= 0.999". Repeatable.'
)
@gives_findings
def optimize(
    model: Model,
    maximize: str | None,
    minimize: str | None,
    vary: Sequence[str],
    subject_to: Sequence[str],
    plotted: bool,
    progress: Progress,
) -> Findings:
    """The best values of bounded parameters.

    \b
      sojourn optimize example:age-replacement --minimize cost --vary T=50:2000
    """
    if (maximize is None) == (minimize is None):
        raise ModelError("Give either --maximize or --minimize, with the name of a measure.")
    measure, greatest, axes = maximize or minimize or "", maximize is not None, read_axes(model, vary)
    best = find_optimum(model, measure, axes, greatest, part_of(progress, 0, 0.8), subject_to)
    sentences, table = optimum_sentences(model, measure, greatest, best), optimum_table(measure, best)
    drawn = plotted and optimum_outcome(
        model, measure, axes, greatest, best, subject_to, part_of(progress, 0.8, 1)
    )
    return Findings(
        Outcome(drawn.draw if drawn else nothing, table, sentences, best.notes), vars(best), table
    )
