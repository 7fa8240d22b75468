"""Results over time at enough points to draw."""

import numpy as np

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn.solver.horizon import suggested_horizon
from sojourn.solver.over_time import transient
from sojourn.solver.results import Transient

_POINTS = 401
_SIMULATION_SECONDS = 5.0


def horizon_for(model: Model, curve: str, given: float | None) -> float:
    if given is None:
        return suggested_horizon(model, curve)
    if given <= 0:
        raise ModelError(f"The horizon must be above 0, not {given:g}.")
    return given


def follow(model: Model, until: float, progress: Progress) -> Transient:
    return transient(model, np.linspace(0, until, _POINTS), seconds=_SIMULATION_SECONDS, progress=progress)
