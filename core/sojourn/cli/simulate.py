"""`sojourn simulate`."""

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.solve import show_solution
from sojourn.model.model import Model
from sojourn.solver import long_run
from sojourn.solver.simulation.engine import Effort


@click.command(context_settings={"show_default": True})
@takes_model
@click.option("--seed", default=Effort.seed, help="The same seed gives the same result.")
@click.option("--precision", default=Effort.precision, help="Relative, for unavailability and MTSF.")
@click.option("--seconds", default=Effort.seconds, help="Stop after about this long, precise or not.")
@gives_output
def simulate(model: Model, seed: int, precision: float, seconds: float, output: Output) -> None:
    """Check the long-run results by simulation, with 95% intervals.

    \b
      sojourn simulate example:snow-storm --seed 1 --precision 0.01
    """
    with terminal_progress("Simulating") as progress:
        solution = long_run.simulate(
            model, seed=seed, precision=precision, seconds=seconds, progress=progress
        )
    show_solution(model, solution, output)
