"""`sojourn fit`."""

from pathlib import Path
from typing import Any

import click

from sojourn.cli.options import Output, gives_output, terminal_progress
from sojourn.cli.sheet_options import reads_sheets
from sojourn.files.failure_log import open_log
from sojourn.files.log_layout import DATE_FORMS, LogLayout
from sojourn.model.time_units import SECONDS


@click.command()
@click.argument("data", type=click.Path(path_type=Path))
@click.option("--column", metavar="NAME", help="The column of durations: its heading, letter or number.")
@click.option("--censored", metavar="NAME", help='A column in which yes means "had not ended yet".')
@click.option("--ended", metavar="NAME", help='A column in which yes means "had ended".')
@click.option("--start", metavar="NAME", help="The column of start times, instead of --column.")
@click.option("--end", metavar="NAME", help="The column of end times.")
@click.option("--until", metavar="DATE", help="When the log was closed; for rows with no end.")
@click.option(
    "--lower", metavar="NAME", help="The column of ages after which each ended, instead of --column."
)
@click.option(
    "--upper", metavar="NAME", help="The column of ages by which each had ended; empty if it had not."
)
@click.option("--count", metavar="NAME", help="The column of how many units each row stands for.")
@click.option("--entry", metavar="NAME", help="The column of ages from which each was watched.")
@click.option(
    "--unit", default="h", metavar="UNIT", help=f"For times between dates: {', '.join(SECONDS)}. Default: h."
)
@click.option("--distribution", metavar="NAME", help="Fit this family only.")
@click.option("--delay", is_flag=True, help="Fit a delay too, as in the three-parameter Weibull.")
@click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Save a figure (.png, .svg, .pdf)."
)
@click.option(
    "--probability-plot", type=click.Path(path_type=Path), metavar="FILE", help="Save a probability plot."
)
@click.option(
    "--dates", type=click.Choice(DATE_FORMS, case_sensitive=False), help="How to read 03/04/2025 or 45750."
)
@reads_sheets
@gives_output
def fit(
    data: Path,
    distribution: str | None,
    delay: bool,
    plot: Path | None,
    probability_plot: Path | None,
    sheet: str | None,
    encoding: str | None,
    output: Output,
    **layout: Any,
) -> None:
    """Fit distributions to the durations in a CSV or xlsx log.

    \b
      sojourn fit log.csv --column hours --censored running
      sojourn fit repairs.xlsx --start failed --end restored --distribution weibull
      sojourn fit inspections.csv --lower from --upper to --count units
    """
    from sojourn.present.fits import fits_data, fits_table, fits_text
    from sojourn.study.fitting.fit import fit_log

    log = open_log(data, LogLayout(**layout), sheet=sheet, encoding=encoding)
    with terminal_progress("Fitting") as progress:
        ranking = fit_log(log, None if distribution is None else [distribution], progress, delay=delay)
    if plot or probability_plot:
        from sojourn.present.figures.export import save_figure
        from sojourn.present.fit_figure import fit_figure, probability_figure

        for path, figure in ((plot, fit_figure), (probability_plot, probability_figure)):
            if path:
                save_figure(figure(log, ranking.fits), path)
    output.show(
        data=lambda: fits_data(ranking),
        table=lambda: fits_table(ranking),
        text=lambda: fits_text(ranking),
        notes=ranking.notes,
    )
