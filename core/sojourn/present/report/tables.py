"""The numbers of a report, as tables for a workbook."""

from sojourn.model.compiled import parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, part_of
from sojourn.present.figures.wording import details_of
from sojourn.present.report.content import run_studies
from sojourn.present.results import accuracy_text, measures_table
from sojourn.present.table import Cell, Table
from sojourn.solver.long_run import solve_fully
from sojourn.solver.simulation.engine import Effort


def report_tables(model: Model, progress: Progress) -> tuple[list[tuple[str, Table]], list[str]]:
    """The tables with their titles, and the warnings. The second table says what each study shows."""
    solution = solve_fully(model, Effort(), part_of(progress, 0, 0.2))
    findings: list[list[Cell]] = [["Results", line] for line in (accuracy_text(solution), *solution.notes)]
    values: list[list[Cell]] = [[name, float(value)] for name, value in parameter_values(model).items()]
    tables = [
        ("Results", _explained(model, measures_table(model, solution))),
        ("Conclusions", Table(["about", "finding"], findings)),
        ("Parameters", _explained(model, Table(["parameter", "value"], values))),
        ("States", Table(["state", "probability"], list(solution.probabilities.items()))),
    ]
    notes = list(solution.notes)
    for name, outcome in run_studies(model, part_of(progress, 0.2, 1)).items():
        if isinstance(outcome, ModelError):
            sentences, warnings = [], [str(outcome)]
        else:
            sentences, warnings = outcome.sentences, list(outcome.notes)
            tables.append((name, outcome.table))
        findings += [[name, line] for line in (*sentences, *warnings)]
        notes += warnings
    return tables, notes


def _explained(model: Model, table: Table) -> Table:
    details = [details_of(model, str(row[0])) for row in table.rows]
    rows = [[*row, about.unit, about.description] for row, about in zip(table.rows, details, strict=True)]
    return Table([*table.columns, "unit", "meaning"], rows)
