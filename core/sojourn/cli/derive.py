"""`sojourn derive`."""

from dataclasses import asdict
from pathlib import Path

import click

from sojourn.cli.options import Output, takes_model, terminal_progress
from sojourn.model.model import Model
from sojourn.present.table import Table

_BY_EXTENSION = {".csv": "csv", ".xlsx": "csv", ".json": "json", ".tex": "latex", ".mml": "mathml"}


@click.command()
@takes_model
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "text", "latex", "mathml", "csv", "json"], case_sensitive=False),
    help="Default: by the extension of --output, else text. table is the same as text.",
)
@click.option("--output", "path", type=click.Path(path_type=Path), metavar="FILE", help="Write to a file.")
def derive(model: Model, form: str | None, path: Path | None) -> None:
    """Show the working: kernel, relations and a formula for every measure.

    \b
      sojourn derive example:snow-storm
      sojourn derive example:snow-storm --output working.tex
    """
    from sojourn.derivation.derive import derive as derivation_of

    with terminal_progress("Deriving") as progress:
        derived = derivation_of(model, progress=progress)
    form = form or _BY_EXTENSION.get(path.suffix.lower() if path else "", "text")
    Output(form, path, decimal_comma=False).show(
        data=lambda: asdict(derived),
        table=lambda: Table(
            ["name", "formula"],
            [*derived.formulas.items(), *derived.symbols.items(), *derived.standard.items()],
        ),
        text=lambda: {"latex": derived.latex, "mathml": derived.mathml}.get(form, derived.text),
        notes=derived.notes,
    )
