"""`sojourn sensitivity`."""

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import Plot, chosen_measure, findings_text, gives_plot, measure_option
from sojourn.model.model import Model
from sojourn.present.figures.tornado import tornado_outcome
from sojourn.present.table import Table
from sojourn.study import sensitivity as slopes


@click.command()
@takes_model
@measure_option("The measure.")
@gives_plot
@gives_output
def sensitivity(model: Model, measure: str | None, plot: Plot, output: Output) -> None:
    """How strongly a measure depends on each parameter.

    \b
      sojourn sensitivity example:snow-storm --measure profit --plot tornado.png
    """
    name = chosen_measure(model, measure)
    with terminal_progress("Differentiating") as progress:
        found = slopes.sensitivity(model, name, progress=progress)
    outcome = tornado_outcome(model, name, found)
    plot.save(lambda: outcome.draw)
    brief = Table(outcome.table.columns[:4], [row[:4] for row in outcome.table.rows])
    output.show(
        data=lambda: vars(found) | {"sentences": outcome.sentences},
        table=lambda: outcome.table,
        text=lambda: findings_text(outcome.sentences, brief),
        notes=found.notes,
    )
