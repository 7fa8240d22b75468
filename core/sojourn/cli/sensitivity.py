"""`sojourn sensitivity`."""

import click

from sojourn.cli.options import takes_model
from sojourn.cli.study_options import Findings, chosen_measure, gives_findings, measure_option
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.tornado import tornado_outcome
from sojourn.present.table import Table
from sojourn.study import sensitivity as slopes


@click.command()
@takes_model
@measure_option("The measure.")
@gives_findings
def sensitivity(model: Model, measure: str | None, plotted: bool, progress: Progress) -> Findings:
    """How strongly a measure depends on each parameter.

    \b
      sojourn sensitivity example:snow-storm --measure profit --plot tornado.png
    """
    name = chosen_measure(model, measure)
    result = slopes.sensitivity(model, name, progress=progress)
    outcome = tornado_outcome(model, name, result)
    brief = Table(outcome.table.columns[:4], [row[:4] for row in outcome.table.rows])
    return Findings(outcome, vars(result), brief)
