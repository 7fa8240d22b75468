"""Sojourn: solve reliability state diagrams.

    import sojourn
    model = sojourn.load("example:power-cable").with_parameters({"lambda": 0.001})
    print(sojourn.solve(model).availability)

The names in `__all__` are the public API. The subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sojourn.files.models import examples as examples
    from sojourn.files.models import load as load
    from sojourn.files.models import save as save
    from sojourn.model.diagnostics import diagnose as diagnose
    from sojourn.model.errors import ModelError as ModelError
    from sojourn.model.model import Model as Model

# Each name is imported on first use, so that no command pays for the libraries of another.
_HOMES = {
    "Model": "model.model",
    "ModelError": "model.errors",
    "diagnose": "model.diagnostics",
    "examples": "files.models",
    "load": "files.models",
    "save": "files.models",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sojourn' has no attribute '{name}'")
    return getattr(import_module(f"sojourn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
