"""`sojourn importance`."""

import click

from sojourn.cli.options import takes_model
from sojourn.cli.study_options import Findings, chosen_measure, gives_findings, measure_option
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.importance import importance_outcome
from sojourn.study import importance as ranking


@click.command()
@takes_model
@measure_option("The measure whose gain is wanted.")
@gives_findings
def importance(model: Model, measure: str | None, plotted: bool, progress: Progress) -> Findings:
    """Rank a system's units by down time, and by what improving them would gain.

    \b
      sojourn importance example:pump-station --measure availability
    """
    name = chosen_measure(model, measure)
    result = ranking.importance(model, name, progress=progress)
    outcome = importance_outcome(name, result)
    return Findings(outcome, vars(result), outcome.table)
