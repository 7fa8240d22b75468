"""`sojourn compare`."""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from sojourn.cli.options import (
    Output,
    assignment,
    gives_output,
    initial_option,
    set_option,
    terminal_progress,
)
from sojourn.cli.study_options import (
    Plot,
    chosen_measure,
    findings_text,
    gives_plot,
    measure_option,
    read_axes,
)
from sojourn.files.models import EXAMPLE_PREFIX, load
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, require_parameter
from sojourn.present.figures.comparison import comparison_outcome
from sojourn.present.figures.crossing_text import crossings_data
from sojourn.study.comparison import compare_over, holder_of, original_label, other_distributions


@click.command()
@click.argument("sources", metavar="MODEL...", nargs=-1, required=True)
@set_option
@initial_option
@measure_option("The measure.")
@click.option("--vary", required=True, metavar="NAME=FROM:TO", help="The shared parameter and its range.")
@click.option(
    "--distribution",
    "distributions",
    multiple=True,
    metavar="ACTIVITY=FAMILY[:CV],...",
    help="Add the first model with other distributions of the same mean. CV is deviation over mean.",
)
@gives_plot
@gives_output
def compare(
    sources: Sequence[str],
    settings: Sequence[str],
    initial: str | None,
    measure: str | None,
    vary: str,
    distributions: Sequence[str],
    plot: Plot,
    output: Output,
) -> None:
    """Models on shared axes, and where they change places.

    \b
    --set changes a parameter in each model that has it.
      sojourn compare single.json standby.json --measure profit --vary lambda=0.001:1
      sojourn compare example:snow-storm --vary lambda --distribution digging=deterministic,weibull:2
    """
    labelled = _open_all(sources, settings, initial)
    first = labelled[0][1]
    wanted = [assignment(text, "--distribution", "ACTIVITY=FAMILY") for text in distributions]
    if len(sources) == 1:
        if not wanted:
            raise ModelError("Give a second model, or --distribution, to compare with.")
        labelled = [(original_label(first, [activity for activity, _ in wanted]), first)]
    for activity, families in wanted:
        labelled += other_distributions(first, {activity: families.split(",")})
    holder = holder_of(labelled, vary.partition("=")[0].strip())
    name, (axis,) = chosen_measure(first, measure), read_axes(holder, [vary])
    with terminal_progress("Comparing") as progress:
        found = compare_over(labelled, name, axis, None, progress)
    outcome = comparison_outcome(holder, name, axis, found)
    plot.save(lambda: outcome.draw)
    intervals = {label: np.transpose(band) for label, band in found.intervals.items()}
    output.show(
        data=lambda: {
            "points": found.points,
            "values": found.values,
            **({"intervals": intervals} if intervals else {}),
            "pairs": [{"models": pair, **crossings_data(own)} for pair, own in found.crossings.items()],
            "sentences": outcome.sentences,
            "notes": found.notes,
        },
        table=lambda: outcome.table,
        text=lambda: findings_text(outcome.sentences),
        notes=found.notes,
    )


def _open_all(
    sources: Sequence[str], settings: Sequence[str], initial: str | None
) -> list[tuple[str, Model]]:
    labelled = [(Path(source.removeprefix(EXAMPLE_PREFIX)).stem, load(source)) for source in sources]
    values = dict(assignment(text, "--set") for text in settings)
    for name in values:
        require_parameter(holder_of(labelled, name), name)
    changed = [
        (
            label,
            model.with_parameters({name: own for name, own in values.items() if name in model.parameters}),
        )
        for label, model in labelled
    ]
    return [(label, model if initial is None else model.with_initial(initial)) for label, model in changed]
