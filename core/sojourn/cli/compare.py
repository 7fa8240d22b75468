"""`sojourn compare`."""

from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

from sojourn.cli.options import assignment, initial_option, set_option
from sojourn.cli.study_options import Findings, chosen_measure, gives_findings, measure_option, read_axes
from sojourn.files.models import EXAMPLE_PREFIX, load
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, require_parameter
from sojourn.model.progress import Progress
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
@gives_findings
def compare(
    sources: Sequence[str],
    settings: Sequence[str],
    initial: str | None,
    measure: str | None,
    vary: str,
    distributions: Sequence[str],
    plotted: bool,
    progress: Progress,
) -> Findings:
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
    curves = compare_over(labelled, name, axis, None, progress)
    intervals = {label: np.transpose(band) for label, band in curves.intervals.items()}
    pairs = [{"models": pair, **crossings_data(roots)} for pair, roots in curves.crossings.items()]
    data = {"points": curves.points, "values": curves.values} | (
        {"intervals": intervals} if intervals else {}
    )
    return Findings(comparison_outcome(holder, name, axis, curves), data | {"pairs": pairs})


def _open_all(
    sources: Sequence[str], settings: Sequence[str], initial: str | None
) -> list[tuple[str, Model]]:
    labelled = [(Path(source.removeprefix(EXAMPLE_PREFIX)).stem, load(source)) for source in sources]
    values = dict(assignment(text, "--set") for text in settings)
    for name in values:
        require_parameter(holder_of(labelled, name), name)
    changed = []
    for label, model in labelled:
        model = model.with_parameters({name: values[name] for name in values if name in model.parameters})
        changed.append((label, model if initial is None else model.with_initial(initial)))
    return changed
