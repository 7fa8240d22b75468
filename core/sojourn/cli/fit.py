"""`sojourn fit`."""

from pathlib import Path
from typing import Any

import click

from sojourn.cli.options import Output, gives_output, terminal_progress
from sojourn.cli.sheet_options import reads_sheets
from sojourn.files.failure_log import DATE_FORMS, Layout, open_log
from sojourn.files.sheets.words import SECONDS


@click.command()
@click.argument("data", type=click.Path(path_type=Path))
@click.option("--column", metavar="NAME", help="The column of durations: its heading, letter or number.")
@click.option("--censored", metavar="NAME", help='A column in which yes means "had not ended yet".')
@click.option("--ended", metavar="NAME", help='A column in which yes means "had ended".')
@click.option("--start", metavar="NAME", help="The column of start times, instead of --column.")
@click.option("--end", metavar="NAME", help="The column of end times.")
@click.option("--until", metavar="DATE", help="When the log was closed; for rows with no end.")
@click.option(
    "--unit", default="h", metavar="UNIT", help=f"For times between dates: {', '.join(SECONDS)}. Default: h."
)
@click.option("--distribution", metavar="NAME", help="Fit this family only.")
@click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Save a figure (.png, .svg, .pdf)."
)
@click.option(
    "--dates", type=click.Choice(DATE_FORMS, case_sensitive=False), help="How to read 03/04/2025 or 45750."
)
@reads_sheets
@gives_output
def fit(
    data: Path,
    distribution: str | None,
    plot: Path | None,
    sheet: str | None,
    encoding: str | None,
    output: Output,
    **layout: Any,
) -> None:
    """Fit distributions to the durations in a CSV or xlsx log.

    \b
      sojourn fit log.csv --column hours --censored running
      sojourn fit repairs.xlsx --start failed --end restored --distribution weibull
    """
    from sojourn.present.fits import fits_data, fits_table, fits_text
    from sojourn.study.fitting.fit import fit_log

    log = open_log(data, Layout(**layout), sheet=sheet, encoding=encoding)
    with terminal_progress("Fitting") as progress:
        found = fit_log(log, None if distribution is None else [distribution], progress)
    if plot:
        from sojourn.present.figures.export import save_figure
        from sojourn.present.fit_figure import fit_figure

        save_figure(fit_figure(log, found.fits), plot)
    output.show(
        data=lambda: fits_data(found),
        table=lambda: fits_table(found),
        text=lambda: fits_text(found),
        notes=found.notes,
    )
