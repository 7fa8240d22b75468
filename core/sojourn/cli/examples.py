"""`sojourn examples`."""

import click

from sojourn.cli.options import Output, gives_output
from sojourn.files import models
from sojourn.present.table import Table


@click.command()
@gives_output
def examples(output: Output) -> None:
    """List the bundled models. Use one as example:NAME."""
    titles = {name: models.load(models.EXAMPLE_PREFIX + name).title for name in models.examples()}
    output.show(
        data=lambda: {"examples": [{"name": name, "title": title} for name, title in titles.items()]},
        table=lambda: Table(["name", "title"], list(titles.items())),
    )
