"""`sojourn solve`."""

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.model.model import Model
from sojourn.present.results import solution_data, solution_table, solution_text
from sojourn.solver import long_run
from sojourn.solver.results import Solution
from sojourn.solver.simulation.engine import Effort


@click.command()
@takes_model
@gives_output
def solve(model: Model, output: Output) -> None:
    """MTSF, availability and every measure in the long run.

    \b
      sojourn solve example:power-cable --set lambda=0.001
    """
    with terminal_progress("Solving") as progress:
        solution = long_run.solve_fully(model, Effort(), progress)
    show_solution(model, solution, output)


def show_solution(model: Model, solution: Solution, output: Output) -> None:
    output.show(
        data=lambda: solution_data(model, solution),
        table=lambda: solution_table(model, solution),
        text=lambda: solution_text(model, solution),
        notes=solution.notes,
    )
