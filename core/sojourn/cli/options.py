"""The arguments and the output that the commands share."""

import functools
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from sojourn.files.disk import write_atomically
from sojourn.files.models import load
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, quietly
from sojourn.model.validation.likely_mistakes import likely_mistakes
from sojourn.present.table import Table, strict_json, table_csv, table_text
from sojourn.present.workbook import save_table

Command = Callable[..., None]

set_option = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Change a parameter. Repeatable."
)
decimal_comma_option = click.option(
    "--decimal-comma", is_flag=True, help="Write CSV with semicolons and decimal commas."
)
initial_option = click.option("--initial", metavar="STATE", help="Start in this state.")


def assignment(text: str, option: str, form: str = "NAME=VALUE") -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise ModelError(f"{option} takes {form}, not '{text}'.")
    return name.strip(), value.strip()


def open_model(source: str, settings: Sequence[str], initial: str | None) -> Model:
    model = load(source).with_parameters(dict(assignment(text, "--set") for text in settings))
    return model if initial is None else model.with_initial(initial)


def takes_model(command: Command) -> Command:
    """Add MODEL, --set and --initial; the command receives `model`."""

    @click.argument("source", metavar="MODEL")
    @set_option
    @initial_option
    @functools.wraps(command)
    def wrapped(source: str, settings: Sequence[str], initial: str | None, **options: Any) -> None:
        model = open_model(source, settings, initial)
        show_notes(warning.message for warning in likely_mistakes(model))
        command(model=model, **options)

    return wrapped


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"Note: {note}", err=True)


@dataclass(frozen=True)
class Output:
    format: str
    path: Path | None
    decimal_comma: bool

    def show(
        self,
        *,
        data: Callable[[], Any],
        table: Callable[[], Table],
        text: Callable[[], str] | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        """Write the form that was asked for: `data` as JSON, `table` as CSV, or `text` (or the table)."""
        show_notes(notes)
        workbook = self.path is not None and self.path.suffix.lower() == ".xlsx"
        if workbook and self.format != "csv":
            raise ModelError(f"{self.path} names a workbook, which holds the table. Leave --format out.")
        if self.format == "csv" and self.path:
            save_table(table(), self.path, decimal_comma=self.decimal_comma)
            return
        if self.format == "json":
            content = strict_json(data())
        elif self.format == "csv":
            content = table_csv(table(), decimal_comma=self.decimal_comma).replace("\r\n", "\n")
        else:
            content = text() if text else table_text(table())
        if self.path:
            write_atomically(self.path, content.encode())
        else:
            click.echo(content, nl=False)


def gives_output(command: Command) -> Command:
    """Add --format, --output and --decimal-comma; the command receives `output`."""

    @click.option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "json"], case_sensitive=False),
        help="Default: by the extension of --output, else table.",
    )
    @click.option(
        "--output",
        "path",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Write to a file; .xlsx for Excel.",
    )
    @decimal_comma_option
    @functools.wraps(command)
    def wrapped(form: str | None, path: Path | None, decimal_comma: bool, **options: Any) -> None:
        by_extension = {".csv": "csv", ".xlsx": "csv", ".json": "json"}.get(
            path.suffix.lower() if path else "", "table"
        )
        command(output=Output(form or by_extension, path, decimal_comma), **options)

    return wrapped


@contextmanager
def terminal_progress(label: str) -> Iterator[Progress]:
    """Show progress on a terminal once the work has taken a moment. Ctrl+C cancels."""
    if not sys.stderr.isatty():
        yield quietly
        return
    due, line = time.monotonic() + 0.5, ""

    def show(done: float) -> None:
        nonlocal due, line
        if time.monotonic() >= due:
            due, line = time.monotonic() + 0.1, f"{label} {done:4.0%}  (Ctrl+C cancels)"
            click.echo(f"\r{line}", nl=False, err=True)

    try:
        yield show
    finally:
        if line:
            click.echo(f"\r{' ' * len(line)}\r", nl=False, err=True)
