"""`scipy.special`, imported on first use: it is slow to import, and reading a model needs none of it."""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return globals().setdefault(name, getattr(import_module("scipy.special"), name))
