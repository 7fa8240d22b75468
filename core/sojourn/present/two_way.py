"""The papers' two-way table: one parameter down, another across."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sojourn.derivation.expression import named
from sojourn.derivation.typeset.latex import inline_latex
from sojourn.files.disk import write_atomically
from sojourn.present.table import Cell, Table
from sojourn.present.workbook import save_table
from sojourn.study.axis import Axis
from sojourn.study.sweep import Sweep


def round_values(axis: Axis, most: int) -> list[float]:
    """Values that read well in a table's margin."""
    steps = [factor * 10.0**power for power in range(-15, 16) for factor in (1, 2, 5)]
    if axis.log and len(inside := [step for step in steps if axis.low <= step <= axis.high]) > 2:
        return [float(f"{value:.12g}") for value in inside[:: -(-len(inside) // most)]]
    step = next(
        (step for step in steps if (axis.high - axis.low) / step < most and step >= axis.whole),
        axis.high - axis.low,
    )
    first, last = np.ceil(axis.low / step - 1e-9), np.floor(axis.high / step + 1e-9)
    return [float(f"{value * step:.12g}") for value in np.arange(first, last + 1)] or [axis.low]


def two_way_table(swept: Sweep, measure: str) -> Table:
    """Of a sweep over two parameters. A simulated value keeps the digits that its interval supports."""
    (down, x), (across, y) = swept.parameters.items()
    count = int(np.argmax(y != y[0])) or len(y)
    values: Sequence[float] = swept[measure].tolist()
    if band := swept.intervals.get(measure):
        widths = (band[1] - band[0]).tolist()
        values = [
            round(v, -int(np.floor(np.log10(w)))) if 0 < w < np.inf else v
            for v, w in zip(values, widths, strict=True)
        ]
    rows: list[list[Cell]] = [[float(x[at]), *values[at::count]] for at in range(count)]
    return Table([down, *(f"{across} = {value:.10g}" for value in y[::count])], rows)


def two_way_latex(table: Table, measure: str) -> str:
    def number(cell: Cell) -> str:
        if not isinstance(cell, float | int) or np.isnan(cell):
            return "--"
        nines = int(-np.log10(1 - cell)) if 0.9 < cell < 1 else 0
        digits, _, power = f"{cell:.{6 + nines}g}".replace("inf", r"\infty").partition("e")
        return f"${digits}" + (rf"\times 10^{{{int(power)}}}$" if power else "$")

    def heading(title: str) -> str:
        name, _, value = title.partition(" = ")
        return inline_latex(named(name)) + (f" = {number(float(value))}" if value else "")

    lines = [" & ".join(map(heading, table.columns)), *(" & ".join(map(number, row)) for row in table.rows)]
    count = len(table.columns) - 1
    top = rf" & \multicolumn{{{count}}}{{c}}{{{inline_latex(named(measure))}}} \\"
    body = [rf"{line} \\" for line in lines]
    return "\n".join(
        [
            rf"\begin{{tabular}}{{r|{'r' * count}}}",
            r"\hline",
            top,
            body[0],
            r"\hline",
            *body[1:],
            r"\hline",
            "\\end{tabular}\n",
        ]
    )


def save_two_way(table: Table, measure: str, path: Path, *, decimal_comma: bool = False) -> None:
    """As LaTeX, a workbook or CSV, by the extension."""
    if path.suffix.lower() == ".tex":
        write_atomically(path, two_way_latex(table, measure).encode())
    else:
        save_table(table, path, decimal_comma=decimal_comma)
