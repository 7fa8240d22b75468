"""Results over time at enough points to draw."""

import numpy as np

from sojourn.model.errors import ModelError
from sojourn.model.job import Progress
from sojourn.model.model import Model
from sojourn.solver.horizon import suggested_horizon
from sojourn.solver.over_time import transient
from sojourn.solver.results import Transient

_POINTS = 401
_SIMULATION_SECONDS = 2.0


def follow(model: Model, curve: str, until: float | None, progress: Progress) -> Transient:
    """From time 0 to `until`, or to a horizon that suits the curve."""
    if until is None:
        until = suggested_horizon(model, "reliability" if curve == "reliability" else "availability")
    elif until <= 0:
        raise ModelError(f"The horizon must be above 0, not {until:g}.")
    return transient(model, np.linspace(0, until, _POINTS), seconds=_SIMULATION_SECONDS, progress=progress)
