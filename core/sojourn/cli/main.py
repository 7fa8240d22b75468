"""The `sojourn` command. A subcommand's module is imported only when it is needed."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from sojourn import __version__
from sojourn.model.errors import ModelError

COMMANDS = {
    "examples": "examples",
    "solve": "solve",
    "transient": "transient",
    "simulate": "simulate",
    "sweep": "sweep",
    "breakeven": "breakeven",
    "sensitivity": "sensitivity",
    "importance": "importance",
    "optimize": "optimize",
    "compare": "compare",
    "uncertainty": "uncertainty",
    "study": "study",
    "derive": "derive",
    "report": "report",
    "fit": "fit",
    "export": "export",
    "expand": "expand",
    "import": "import_table",
}
"""The module of this package that defines each subcommand, as a function named like the module."""


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*super().list_commands(ctx), *COMMANDS]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return super().get_command(ctx, cmd_name)
        name = COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(f"sojourn.cli.{name}"), name)
        return command

    def main(self, *args: Any, **options: Any) -> Any:
        # On Windows, Click would take log[1].csv for a pattern.
        return super().main(*args, **{"windows_expand_args": False, **options})

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            # A redirected stream on Windows would refuse Greek letters.
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except ModelError as error:
            raise _Refusal(str(error)) from error
        except MemoryError as error:
            raise _Refusal("This job needs more memory than the computer has.") from error


@click.group(
    cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, message="sojourn %(version)s")
@click.pass_context
def cli(context: click.Context) -> None:
    """Draw and solve reliability state diagrams. With no command, the editor opens.

    \b
    MODEL is a file, or example:NAME. To begin:
      sojourn examples
      sojourn solve example:power-cable --set lambda=0.001
    """
    if context.invoked_subcommand is None:
        editor = cli.commands.get("edit")
        if editor is None:
            click.echo(context.get_help())
        else:
            context.invoke(editor)
