"""The program's entry point: the command line with `edit` added. Qt is imported only for `edit`."""

import gc
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from sojourn.cli.main import cli
from sojourn.cli.options import initial_option, open_model, set_option
from sojourn.files.models import EXAMPLE_PREFIX
from sojourn.model.errors import ModelError


@cli.command()
@click.argument("source", metavar="[MODEL]", required=False)
@set_option
@initial_option
def edit(source: str | None = None, settings: Sequence[str] = (), initial: str | None = None) -> None:
    """Open the editor."""
    from sojourn_gui.display import require_display

    changed = bool(settings) or initial is not None
    if source is None and changed:
        raise click.UsageError("--set and --initial need a MODEL to change.")
    model = None if source is None else open_model(source, settings, initial)
    require_display()
    gc.disable()  # The editor collects garbage on a timer of its own, and loads faster without this one.
    from sojourn_gui.application import run

    path = None if source is None or source.startswith(EXAMPLE_PREFIX) else Path(source)
    run(model, path, modified=changed and path is not None)


def main() -> None:
    cli(prog_name="sojourn")


def editor() -> None:
    """For a start from the desktop. There is no terminal, so the window reports a file's faults."""
    from sojourn_gui.display import require_display

    try:
        require_display()
    except ModelError as error:
        sys.exit(str(error))
    gc.disable()
    from sojourn_gui.application import run

    run(None, Path(sys.argv[1]) if sys.argv[1:] else None)
