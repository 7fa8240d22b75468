"""Sojourn: solve reliability state diagrams.

    import sojourn
    model = sojourn.load("example:power-cable").with_parameters({"lambda": 0.001})
    print(sojourn.solve(model).availability)

The names in `__all__` are the public API. The subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sojourn.derivation.derive import derive as derive
    from sojourn.files.models import build as build
    from sojourn.files.models import examples as examples
    from sojourn.files.models import load as load
    from sojourn.files.models import save as save
    from sojourn.model.errors import ModelError as ModelError
    from sojourn.model.model import Model as Model
    from sojourn.model.validation.diagnostics import diagnose as diagnose
    from sojourn.present.report.files import report as report
    from sojourn.solver.long_run import simulate as simulate
    from sojourn.solver.long_run import solve as solve
    from sojourn.solver.over_time import transient as transient
    from sojourn.study.breakeven import breakeven as breakeven
    from sojourn.study.comparison import compare as compare
    from sojourn.study.fitting.fit import fit as fit
    from sojourn.study.importance import importance as importance
    from sojourn.study.optimum import optimize as optimize
    from sojourn.study.sensitivity import sensitivity as sensitivity
    from sojourn.study.sweep import sweep as sweep
    from sojourn.study.uncertainty import uncertainty as uncertainty

# Each name is imported on first use, so that no command pays for the libraries of another.
_HOMES = {
    "Model": "model.model",
    "ModelError": "model.errors",
    "breakeven": "study.breakeven",
    "build": "files.models",
    "compare": "study.comparison",
    "derive": "derivation.derive",
    "diagnose": "model.validation.diagnostics",
    "examples": "files.models",
    "fit": "study.fitting.fit",
    "importance": "study.importance",
    "load": "files.models",
    "optimize": "study.optimum",
    "report": "present.report.files",
    "save": "files.models",
    "sensitivity": "study.sensitivity",
    "simulate": "solver.long_run",
    "solve": "solver.long_run",
    "sweep": "study.sweep",
    "transient": "solver.over_time",
    "uncertainty": "study.uncertainty",
}
__all__ = list(_HOMES)
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sojourn' has no attribute '{name}'")
    return getattr(import_module(f"sojourn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
