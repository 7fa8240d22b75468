"""Everything about a model, written into one folder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from sojourn.files.disk import PathLike, write_atomically
from sojourn.files.transition_table import transition_table
from sojourn.model.compiled import parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.present.diagram.export import diagram_bytes
from sojourn.present.figures.export import DPI, FIGURE_FORMATS, require_resolution, save_figure
from sojourn.present.figures.outcome import Outcome
from sojourn.present.figures.saved import run_saved_study, run_study
from sojourn.present.figures.titles import file_stem
from sojourn.present.results import accuracy_text, solution_table
from sojourn.present.table import Table, save_csv
from sojourn.present.workbook import save_workbook
from sojourn.solver.long_run import solve_fully
from sojourn.solver.simulation.engine import Effort
from sojourn.study.specification import Study


@dataclass
class Exported:
    """The files that were written, and the reasons for what was left out."""

    files: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def export_everything(
    model: Model,
    folder: PathLike,
    *,
    decimal_comma: bool = False,
    dpi: float = DPI,
    progress: Progress = quietly,
) -> Exported:
    """The diagram, the results, and each study's figure and table. One that fails does not stop the rest."""
    require_resolution(dpi)
    writer = _Writer(model, Path(folder), decimal_comma, dpi)
    try:
        writer.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"Cannot make the folder {folder}: {error.strerror or error}.") from error
    steps: list[tuple[str, Callable[[Progress], None]]] = [
        ("The diagram: ", writer.diagram),
        ("The results: ", writer.results),
    ]
    for curve in ("reliability", "availability"):
        run = partial(run_study, model, Study("time", curve=curve))
        steps.append((f"The {curve} over time: ", partial(writer.study, curve, f"{curve} over time", run)))
    for number, name in enumerate(model.studies, 1):
        # The number keeps the order, and keeps apart names that differ only in what a file name cannot hold.
        run = partial(lambda name, hook: run_saved_study(model, name, progress=hook), name)
        steps.append(("", partial(writer.study, f"{number:02} {file_stem(name)}", name, run)))
    steps.append(("The workbook: ", writer.workbook))
    for place, (subject, step) in enumerate(steps):
        progress(place / len(steps))
        try:
            step(part_of(progress, place / len(steps), (place + 1) / len(steps)))
        except ModelError as error:
            writer.exported.problems.append(f"{subject}{error}")
    writer.write_findings()
    return writer.exported


class _Writer:
    def __init__(self, model: Model, folder: Path, decimal_comma: bool, dpi: float) -> None:
        self.model, self.folder, self.decimal_comma, self.dpi = model, folder, decimal_comma, dpi
        self.exported = Exported()
        self.tables: list[tuple[str, Table]] = []
        self.findings = [[model.title]] if model.title else []

    def diagram(self, progress: Progress) -> None:
        values = parameter_values(self.model)
        self._table("parameters", Table(["parameter", "value"], [[n, float(v)] for n, v in values.items()]))
        self._table("transitions", Table(*transition_table(self.model)))
        for extension in FIGURE_FORMATS.values():
            content = diagram_bytes(self.model, extension, dpi=self.dpi)
            self._write(f"diagram{extension}", partial(write_atomically, data=content))

    def results(self, progress: Progress) -> None:
        solution = solve_fully(self.model, Effort(), progress)
        self._table("results", solution_table(self.model, solution))
        self._record("results", [accuracy_text(solution)], solution.notes)

    def study(self, stem: str, title: str, run: Callable[[Progress], Outcome], progress: Progress) -> None:
        outcome = run(progress)
        self._table(stem, outcome.table)
        for extension in FIGURE_FORMATS.values():
            progress(1.0)
            self._write(stem + extension, partial(save_figure, outcome.draw, dpi=self.dpi))
        self._record(title, outcome.sentences, outcome.notes)

    def workbook(self, progress: Progress) -> None:
        if self.tables:
            self._write("tables.xlsx", partial(save_workbook, self.tables))

    def write_findings(self) -> None:
        if self.exported.problems:
            self._record("left out", self.exported.problems, ())
        text = "\n\n".join("\n".join(lines) for lines in self.findings) + "\n"
        self._write("findings.txt", partial(write_atomically, data=text.encode("utf-8-sig")))

    def _record(self, title: str, sentences: Sequence[str], notes: Sequence[str]) -> None:
        self.findings.append([title, "-" * len(title), *sentences, *(f"Note: {note}" for note in notes)])

    def _table(self, stem: str, table: Table) -> None:
        self.tables.append((stem, table))
        self._write(f"{stem}.csv", partial(save_csv, table, decimal_comma=self.decimal_comma))

    def _write(self, name: str, write: Callable[[Path], None]) -> None:
        write(self.folder / name)
        self.exported.files.append(self.folder / name)
