"""`sojourn study`."""

from pathlib import Path

import click

from sojourn.cli.options import Output, gives_output, takes_model, terminal_progress
from sojourn.cli.study_options import Findings, Plot, gives_plot
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.figures.saved import read_study, run_saved_study
from sojourn.present.table import Cell, Table


@click.command()
@takes_model
@click.argument("name", required=False)
@click.option(
    "--export",
    "folder",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Write the diagram, the results and every study's figure and table there.",
)
@gives_plot
@gives_output
def study(model: Model, name: str | None, folder: Path | None, plot: Plot, output: Output) -> None:
    """List or run the studies saved in a model, or export everything.

    \b
    NAME is a study's name, or its number in the list.
      sojourn study example:snow-storm
      sojourn study example:snow-storm 3 --plot profit.pdf
      sojourn study example:snow-storm --export figures
    """
    if folder and name is not None:
        raise ModelError(
            "--export writes every study, so it takes no name. For one, use --plot and --output."
        )
    if plot.path and name is None:
        raise ModelError("--plot needs the name or number of a study.")
    if folder:
        _export(model, folder, plot.dpi, output)
    elif name is None:
        _list(model, output)
    else:
        numbered = {str(number): title for number, title in enumerate(model.studies, 1)}
        _run(model, name if name in model.studies else numbered.get(name, name), plot, output)


def _list(model: Model, output: Output) -> None:
    def kind(name: str) -> str:
        try:
            return read_study(model.studies[name]).kind
        except ModelError as error:
            return f"faulty: {error}"

    rows: list[list[Cell]] = [[number, name, kind(name)] for number, name in enumerate(model.studies, 1)]
    output.show(
        data=lambda: {"studies": model.studies},
        table=lambda: Table(["number", "name", "kind"], rows),
        text=None if rows else lambda: "The model has no saved studies.\n",
    )


def _run(model: Model, name: str, plot: Plot, output: Output) -> None:
    with terminal_progress("Studying") as progress:
        outcome = run_saved_study(model, name, progress=progress)
    plot.save(lambda: outcome.draw)
    table = outcome.table
    data = {"columns": table.columns, "rows": table.rows}
    Findings(outcome, data, table if len(table.rows) <= 50 else None).show(output)


def _export(model: Model, folder: Path, dpi: float, output: Output) -> None:
    from sojourn.present.export_everything import export_everything

    with terminal_progress("Exporting") as progress:
        exported = export_everything(
            model, folder, decimal_comma=output.decimal_comma, dpi=dpi, progress=progress
        )
    files = list(map(str, exported.files))
    output.show(
        data=lambda: {"files": files},
        table=lambda: Table(["file"], [[name] for name in files]),
        text=lambda: f"Wrote {len(files)} files into {folder}.\n",
    )
    if exported.problems:
        raise ModelError("\n".join(["Some parts were left out.", *exported.problems]))
