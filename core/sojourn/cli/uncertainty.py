"""`sojourn uncertainty`."""

import click

from sojourn.cli.options import takes_model
from sojourn.cli.study_options import Findings, chosen_measure, gives_findings, measure_option, read_target
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.present.figures.histogram import uncertainty_outcome
from sojourn.study import uncertainty as drawing


@click.command()
@takes_model
@measure_option("The measure to state and plot.")
@click.option("--target", metavar="VALUE", help="Give the chance that the measure is below this value.")
@click.option("--samples", type=int, metavar="N", help="The number of draws. Default: to suit the model.")
@click.option("--seed", default=drawing.SEED, show_default=True, metavar="N", help="Chooses the draws.")
@gives_findings
def uncertainty(
    model: Model,
    measure: str | None,
    target: str | None,
    samples: int | None,
    seed: int,
    plotted: bool,
    progress: Progress,
) -> Findings:
    """Each measure's interval, and the chance of a loss.

    \b
    The model's "uncertainty" says how well its parameters are known.
      sojourn uncertainty example:weibull-standby --plot profit.png
    """
    name, level = chosen_measure(model, measure), read_target(target)
    draws = drawing.uncertainty(model, samples=samples, seed=seed, also=[name], progress=progress)
    outcome = uncertainty_outcome(model, name, level, draws)
    data = {"samples": len(draws.samples[name]), "medians": draws.medians, "intervals": draws.intervals}
    data["chance_negative"] = {key: draws.chance_below(key) for key in draws.samples}
    if level is not None:
        data["chance_below_target"] = draws.chance_below(name, level)
    return Findings(outcome, data, outcome.table)
