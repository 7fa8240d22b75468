"""`sojourn transient`."""

from pathlib import Path
from typing import Any

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.model import limits
from sojourn.model.model import Model
from sojourn.model.ranges import read_values
from sojourn.solver import over_time
from sojourn.solver.horizon import suggested_horizon
from sojourn.solver.results import Transient


@click.command()
@takes_model
@click.option("--times", metavar="TIMES", help="A list such as 0,1,2.5, or FROM:TO:POINTS. Default: chosen.")
@gives_output
def transient(model: Model, times: str | None, output: Output) -> None:
    """Reliability, availability and cumulative measures over time.

    \b
      sojourn transient example:weibull-standby --times 0:1000:11
    """
    grid = read_values(times or f"0:{suggested_horizon(model, 'availability')}:21", limits.TIME_POINTS)
    with terminal_progress("Solving") as progress:
        found = over_time.transient(model, grid, progress=progress)
    output.show(data=lambda: _data(found), table=lambda: None, notes=found.notes)


def _data(found: Transient) -> dict[str, Any]:
    return {
        "method": found.method,
        "error": found.error,
        "times": found.times,
        "reliability": found.reliability,
        "availability": found.availability,
        "unavailability": found.unavailability,
        "cumulative": found.cumulative,
        "states": found.probabilities,
        **({"intervals": found.intervals} if found.intervals else {}),
        "notes": found.notes,
    }
