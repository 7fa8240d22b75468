"""Results over time as a table."""

import numpy as np

from sojourn.present.table import Table
from sojourn.solver.results import Transient


def transient_table(transient: Transient) -> Table:
    """After a simulation, each column is followed by the ends of its 95% band."""
    series = [
        ("reliability", "reliability", transient.reliability),
        ("availability", "availability", transient.availability),
        ("unavailability", "unavailability", transient.unavailability),
        *((f"cumulative {name}", f"cumulative.{name}", own) for name, own in transient.cumulative.items()),
        *((f"P({name})", f"states.{name}", own) for name, own in transient.probabilities.items()),
    ]
    columns = [("time", transient.times)]
    for heading, key, values in series:
        columns.append((heading, values))
        columns += zip((f"{heading} low", f"{heading} high"), transient.intervals.get(key, ()), strict=False)
    return Table([heading for heading, _ in columns], np.transpose([own for _, own in columns]).tolist())
