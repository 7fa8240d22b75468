"""`sojourn transient`."""

import math
from typing import Any

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import Plot, gives_plot
from sojourn.model import limits
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.ranges import read_values
from sojourn.present.figures.over_time import transient_figure
from sojourn.present.over_time import transient_table
from sojourn.present.table import Table, number_text, table_text
from sojourn.solver import over_time
from sojourn.solver.horizon import suggested_horizon
from sojourn.solver.results import Transient


@click.command()
@takes_model
@click.option("--times", metavar="TIMES", help="A list such as 0,1,2.5, or FROM:TO:POINTS. Default: chosen.")
@click.option(
    "--curve",
    default="availability",
    metavar="NAME",
    help=(
        "For --plot: availability (default), reliability, unavailability, unreliability, "
        "failure_frequency, hazard, states or cumulative.MEASURE."
    ),
)
@gives_plot
@gives_output
def transient(model: Model, times: str | None, curve: str, plot: Plot, output: Output) -> None:
    """Reliability, availability and cumulative measures over time.

    \b
      sojourn transient example:weibull-standby --times 0:1000:11
    """
    times = times or f"0:{suggested_horizon(model, curve)}:{201 if plot.path else 21}"
    try:
        grid = read_values(times, limits.TIME_POINTS)
    except ModelError as error:
        raise ModelError(f"--times: {error}") from error
    with terminal_progress("Solving") as progress:
        curves = over_time.transient(model, grid, progress=progress)
    plot.save(lambda: transient_figure(model, curves, curve))
    output.show(
        data=lambda: _data(curves),
        table=lambda: transient_table(curves),
        text=lambda: _text(curves),
        notes=curves.notes,
    )


def _text(curves: Transient) -> str:
    """The states and rates are left to CSV and JSON, where width does not matter."""
    whole = transient_table(curves)
    shown = [
        place
        for place, heading in enumerate(whole.columns)
        if not heading.startswith(("P(", "failure_freq", "hazard"))
    ]
    exponent = math.ceil(math.log10(max(curves.error, 1e-10)))
    digits = 4 if curves.intervals else max(2, -exponent)
    rows = [
        [row[0], *(number_text(float(row[place] or 0), digits) for place in shown[1:])] for row in whole.rows
    ]
    accuracy = "Bands are at 95%" if curves.intervals else f"Probabilities are within {10.0**exponent:.0e}"
    table = Table([whole.columns[place] for place in shown], rows)
    return f"{table_text(table)}\nMethod: {curves.method}. {accuracy}.\n"


def _data(curves: Transient) -> dict[str, Any]:
    return {
        "method": curves.method,
        "error": curves.error,
        "times": curves.times,
        "reliability": curves.reliability,
        "availability": curves.availability,
        "unavailability": curves.unavailability,
        "unreliability": curves.unreliability,
        "failure_frequency": curves.failure_frequency,
        "hazard": curves.hazard,
        "cumulative": curves.cumulative,
        "states": curves.probabilities,
        **({"intervals": curves.intervals} if curves.intervals else {}),
        "notes": curves.notes,
    }
