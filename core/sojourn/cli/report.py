"""`sojourn report`."""

from pathlib import Path

import click

from sojourn.cli.options import show_notes, takes_model, terminal_progress
from sojourn.model.model import Model


@click.command()
@takes_model
@click.option(
    "--output", "path", required=True, type=click.Path(path_type=Path), metavar="FILE", help="Where to write."
)
def report(model: Model, path: Path) -> None:
    """Write the results, conclusions, diagram, derivation and saved studies.

    \b
    The extension of FILE chooses:
      .docx  Word, with equations that can be edited
      .xlsx  Excel: the tables alone
      .html  one file that needs nothing else
      .tex   LaTeX, with its figures in a folder beside it
    """
    from sojourn.present.report.files import report as save_report

    with terminal_progress("Writing the report") as progress:
        notes = save_report(model, path, progress=progress)
    show_notes(notes)
