"""`sojourn expand`."""

from pathlib import Path

import click

from sojourn.cli.options import takes_model, terminal_progress
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import save
from sojourn.model.model import Model
from sojourn.model.system.structure import stepwise_parameters
from sojourn.present.diagram.system_drawing import drawing_of


@click.command()
@takes_model
@click.option("--output", "path", type=click.Path(path_type=Path), metavar="FILE", help="Write to a file.")
@click.option("--format", "form", type=click.Choice(["json"], case_sensitive=False), hidden=True)
def expand(model: Model, path: Path | None, form: str | None) -> None:
    """Write a system of units and crews as a plain diagram.

    \b
      sojourn expand example:pump-station --set spares=2 --output diagram.json
    """
    with terminal_progress("Listing the states") as progress:
        drawing = drawing_of(model, progress=progress)
    if fixed := stepwise_parameters(model):
        click.echo(f"Note: The states no longer follow {', '.join(fixed)}.", err=True)
    if path is None:
        click.echo(model_to_json(drawing), nl=False)
    else:
        save(drawing, path)
        click.echo(
            f"Wrote {len(drawing.states):,} states and {len(drawing.transitions):,} transitions to {path}."
        )
