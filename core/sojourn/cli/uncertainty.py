"""`sojourn uncertainty`."""

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import (
    Plot,
    chosen_measure,
    findings_text,
    gives_plot,
    measure_option,
    read_target,
)
from sojourn.model.model import Model
from sojourn.present.figures.histogram import uncertainty_outcome
from sojourn.study import uncertainty as drawing


@click.command()
@takes_model
@measure_option("The measure to state and plot.")
@click.option("--target", metavar="VALUE", help="Give the chance that the measure is below this value.")
@click.option("--samples", type=int, metavar="N", help="The number of draws. Default: to suit the model.")
@click.option("--seed", default=drawing.SEED, show_default=True, metavar="N", help="Chooses the draws.")
@gives_plot
@gives_output
def uncertainty(
    model: Model,
    measure: str | None,
    target: str | None,
    samples: int | None,
    seed: int,
    plot: Plot,
    output: Output,
) -> None:
    """Each measure's interval, and the chance of a loss.

    \b
    The model's "uncertainty" says how well its parameters are known.
      sojourn uncertainty example:weibull-standby --plot profit.png
    """
    name, level = chosen_measure(model, measure), read_target(target)
    with terminal_progress("Drawing") as progress:
        found = drawing.uncertainty(model, samples=samples, seed=seed, progress=progress)
    outcome = uncertainty_outcome(model, name, level, found)
    plot.save(lambda: outcome.draw)
    output.show(
        data=lambda: {
            "samples": len(found.samples[name]),
            "medians": found.medians,
            "intervals": found.intervals,
            "chance_negative": {own: found.chance_below(own) for own in found.samples},
            **({} if level is None else {"chance_below_target": found.chance_below(name, level)}),
            "sentences": outcome.sentences,
            "notes": found.notes,
        },
        table=lambda: outcome.table,
        text=lambda: findings_text(outcome.sentences, outcome.table),
        notes=found.notes,
    )
