"""The options of the commands that read CSV files and workbooks."""

import click

from sojourn.cli.options import Command


def reads_sheets(command: Command) -> Command:
    """Add --sheet, --decimal and --encoding."""
    for option in (
        click.option("--encoding", metavar="NAME", help="The code page of a CSV file, such as cp1251."),
        click.option(
            "--decimal",
            type=click.Choice(["point", "comma"], case_sensitive=False),
            help="The decimal mark, where the file leaves it open.",
        ),
        click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    ):
        command = option(command)
    return command
