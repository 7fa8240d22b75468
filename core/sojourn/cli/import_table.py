"""`sojourn import`."""

from collections.abc import Sequence
from pathlib import Path

import click

from sojourn.cli.options import assignment, initial_option, show_notes
from sojourn.cli.sheet_options import reads_sheets
from sojourn.files.models import save
from sojourn.model.errors import ModelError


@click.command("import")
@click.argument("table", type=click.Path(path_type=Path))
@click.option(
    "--output",
    "path",
    required=True,
    type=click.Path(path_type=Path),
    metavar="MODEL",
    help="Where to write.",
)
@click.option("--failed", multiple=True, metavar="STATES", help="Mark states as failed, as in S2,S3.")
@click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Give a parameter its value. Repeatable."
)
@initial_option
@reads_sheets
def import_table(
    table: Path,
    path: Path,
    failed: Sequence[str],
    settings: Sequence[str],
    initial: str | None,
    sheet: str | None,
    decimal: str | None,
    encoding: str | None,
) -> None:
    """Make a model from a transition table or a rate matrix (CSV, xlsx).

    A transition table has the columns from, to and rate. In a rate matrix, a row holds the rates out
    of one state.

    \b
      sojourn import rates.csv --failed S2 --set lambda=0.01 --output model.json
    """
    from sojourn.files.importing.table import read_table
    from sojourn.files.sheets.opening import open_sheets
    from sojourn.files.transition_table import split_names
    from sojourn.present.diagram.layout import with_positions

    if path.suffix.lower() in (".csv", ".xlsx") or path.resolve() == table.resolve():
        raise ModelError(f"--output {path}: a model is saved as JSON. Give a name that ends in .json.")
    imported = read_table(open_sheets(table, sheet=sheet, encoding=encoding), decimal)
    imported = imported.with_values(dict(assignment(text, "--set") for text in settings))
    imported = imported.with_kinds({state: "failed" for text in failed for state in split_names(text)})
    imported = imported.with_initial(initial)
    if errors := imported.errors():
        raise ModelError(errors)
    model = imported.model
    save(with_positions(model), path)
    notes = list(imported.notes)
    if all(state.kind != "failed" for state in model.states):
        notes.append(
            "No state is failed, so the MTSF is infinite. Give --failed, or mark them in the editor."
        )
    show_notes(notes)
    click.echo(imported.summary, err=True)
