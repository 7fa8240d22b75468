"""`sojourn export`."""

from pathlib import Path

import click

from sojourn.cli.options import decimal_comma_option, show_notes, takes_model
from sojourn.files.disk import write_atomically
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.table import Table
from sojourn.present.workbook import save_table


@click.command()
@takes_model
@click.option(
    "--output", "path", required=True, type=click.Path(path_type=Path), metavar="FILE", help="Where to write."
)
@click.option("--dpi", default=300.0, show_default=True, metavar="N", help="The resolution of a PNG.")
@click.option("--no-legend", is_flag=True, help="Leave the legend out of a picture.")
@decimal_comma_option
def export(model: Model, path: Path, dpi: float, no_legend: bool, decimal_comma: bool) -> None:
    """Save the diagram as a picture, or the model for another tool.

    \b
    The extension of FILE chooses:
      .png .svg .pdf  the diagram
      .tex            the diagram in TikZ, for LaTeX
      .dot            the diagram for Graphviz
      .csv .xlsx      the transition table
      .prism          a Markov model in the PRISM language
    """
    from sojourn.files.exports import TEXT_FORMATS, text_export
    from sojourn.files.transition_table import transition_table
    from sojourn.present.diagram.export import PICTURE_FORMATS, diagram_bytes

    extension = path.suffix.lower()
    if extension in PICTURE_FORMATS:
        write_atomically(path, diagram_bytes(model, extension, dpi=dpi, legend=not no_legend))
    elif extension in TEXT_FORMATS:
        text, notes = text_export(model, extension)
        write_atomically(path, text.encode())
        show_notes(notes)
    elif extension in (".csv", ".xlsx"):
        save_table(Table(*transition_table(model)), path, decimal_comma=decimal_comma)
    else:
        known = ", ".join([*PICTURE_FORMATS, *TEXT_FORMATS, ".csv", ".xlsx"])
        raise ModelError(f"--output {path}: the name must end in one of {known}, which chooses the format.")
