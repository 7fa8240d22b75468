"""The program's entry point."""

from sojourn.cli.main import cli


def main() -> None:
    cli(prog_name="sojourn")
