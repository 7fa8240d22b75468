"""matplotlib as it comes, whatever a user's matplotlibrc or a notebook's MPLBACKEND says."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_LOCK = threading.RLock()


def import_matplotlib() -> Any:
    """A backend that is not installed would stop the import, though Sojourn needs none."""
    with _LOCK:
        backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
        try:
            import matplotlib
        finally:
            if backend:
                os.environ["MPLBACKEND"] = backend
        if backend:
            with suppress(ValueError):
                matplotlib.rcParams["backend"] = backend
    return matplotlib


@contextmanager
def plain_matplotlib() -> Iterator[None]:
    """The settings are global, so one drawing at a time has them."""
    matplotlib = import_matplotlib()
    with _LOCK, matplotlib.rc_context():
        matplotlib.rcdefaults()
        # Journals refuse the Type 3 fonts that matplotlib embeds by default.
        matplotlib.rcParams.update({"pdf.fonttype": 42, "svg.hashsalt": "sojourn"})
        yield
