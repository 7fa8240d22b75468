"""Results over time as a table."""

import numpy as np

from sojourn.present.table import Table
from sojourn.solver.results import Transient


def transient_table(transient: Transient) -> Table:
    """After a simulation, each column is followed by the ends of its 95% band."""

    series = [
        *(
            (name, name, getattr(transient, name))
            for name in ("reliability", "availability", "unavailability")
        ),
        *(
            (f"cumulative {name}", f"cumulative.{name}", totals)
            for name, totals in transient.cumulative.items()
        ),
        *((f"P({name})", f"states.{name}", chances) for name, chances in transient.probabilities.items()),
        *(
            (name, name, getattr(transient, name))
            for name in ("unreliability", "failure_frequency", "hazard")
        ),
    ]
    columns = [("time", transient.times)]
    for title, key, values in series:
        columns.append((title, values))
        columns += zip((f"{title} low", f"{title} high"), transient.intervals.get(key, ()), strict=False)
    return Table([title for title, _ in columns], np.transpose([values for _, values in columns]).tolist())
