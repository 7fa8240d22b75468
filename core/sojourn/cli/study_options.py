"""The options that the studies share."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from sojourn.cli.options import Command, Output, assignment, gives_output, terminal_progress
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, require_measure
from sojourn.model.ranges import read_number
from sojourn.present.figures.export import DPI, figure_format, require_resolution, save_figure
from sojourn.present.figures.outcome import Draw, Outcome
from sojourn.present.table import Table, table_text
from sojourn.study.axis import Axis, make_axis, require_distinct
from sojourn.study.suggestion import usual_measure

dpi_option = click.option(
    "--dpi", default=float(DPI), metavar="N", help=f"The resolution of a PNG. Default: {DPI}."
)


@dataclass(frozen=True)
class Plot:
    path: Path | None
    dpi: float

    def save(self, figure: Callable[[], Draw]) -> None:
        """`figure` is called only if one was asked for."""
        if self.path:
            save_figure(figure(), self.path, self.dpi)


def gives_plot(command: Command) -> Command:
    """Add --plot and --dpi; the command receives `plot`."""

    @click.option(
        "--plot",
        "plot_path",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help="Draw it: .png, .svg or .pdf.",
    )
    @dpi_option
    @functools.wraps(command)
    def wrapped(plot_path: Path | None, dpi: float, **options: Any) -> None:
        if plot_path:
            figure_format(plot_path.suffix)
            require_resolution(dpi)
        command(plot=Plot(plot_path, dpi), **options)

    return wrapped


@dataclass(frozen=True)
class Findings:
    """What a study's command returns. `data` is its JSON, and `shown` the table under the sentences."""

    outcome: Outcome
    data: Mapping[str, Any]
    shown: Table | None = None

    def show(self, output: Output) -> None:
        sentences, table, notes = self.outcome.sentences, self.outcome.table, self.outcome.notes
        lines, data = "".join(f"{line}\n" for line in sentences), {"sentences": sentences, "notes": notes}
        output.show(
            data=lambda: {**self.data, **data},
            table=lambda: table,
            text=lambda: "\n".join(filter(None, [lines, table_text(self.shown) if self.shown else ""])),
            notes=notes,
        )


def gives_findings(command: Callable[..., Findings]) -> Command:
    """Add the options of the plot and the output. The command receives `progress`, and `plotted`: whether
    its figure is wanted."""

    @gives_plot
    @gives_output
    @functools.wraps(command)
    def wrapped(plot: Plot, output: Output, **options: Any) -> None:
        with terminal_progress("Studying") as progress:
            findings = command(progress=progress, plotted=bool(plot.path), **options)
        plot.save(lambda: findings.outcome.draw)
        findings.show(output)

    return wrapped


def measure_option(purpose: str) -> Callable[[Command], Command]:
    return click.option("--measure", metavar="NAME", help=f"{purpose} Default: profit, cost or availability.")


def chosen_measure(model: Model, name: str | None) -> str:
    measure = name or usual_measure(model)
    require_measure(model, measure)
    return measure


def read_target(text: str | None) -> float | None:
    try:
        return None if text is None else read_number(text)
    except ModelError as error:
        raise ModelError(f"--target: {error}") from error


def read_axes(model: Model, texts: Sequence[str]) -> list[Axis]:
    """Each is NAME=FROM:TO, with :log to draw it so, or NAME alone for its usual range."""
    axes = [_read_axis(model, text) for text in texts]
    require_distinct([axis.parameter for axis in axes])
    return axes


def _read_axis(model: Model, text: str) -> Axis:
    if "=" not in text:
        return make_axis(model, text.strip())
    name, span = assignment(text, "--vary", "NAME=FROM:TO")
    parts = span.split(":")
    log = parts[-1].strip().lower() == "log"
    if len(parts) - log != 2:
        raise ModelError(f"--vary takes NAME=FROM:TO here, not '{text}'.")
    try:
        low, high = map(read_number, parts[:2])
    except ModelError as error:
        raise ModelError(f"--vary {name}: {error}") from error
    return make_axis(model, name, low, high, log or None)
