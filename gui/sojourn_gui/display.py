"""Whether a window can open. It is found out without Qt, which would abort the process instead of saying."""

import ctypes
import os
import sys
from pathlib import Path

from sojourn.model.errors import ModelError
from sojourn_gui import system_libraries
from sojourn_gui.system_libraries import ALWAYS, FOR_WAYLAND, FOR_X11

_WITHOUT_DISPLAY = "The other commands work without one. Try:\n  sojourn solve example:power-cable"


def require_display() -> None:
    """Raise `ModelError` with the cause and the remedy."""
    if not sys.platform.startswith("linux"):
        return
    asked = [name.partition(":")[0] for name in os.environ.get("QT_QPA_PLATFORM", "").split(";") if name]
    usable = [name for name in asked or ("wayland", "xcb") if _is_offered(name)]
    if not usable:
        raise ModelError(f"The editor needs a display, and there is none.\n{_WITHOUT_DISPLAY}")
    # Qt takes the first of them that works.
    faults = []
    for name in usable:
        if not (fault := _fault(name)):
            return
        faults.append(fault)
    raise ModelError(faults[0])


def _is_offered(platform: str) -> bool:
    if platform.startswith("wayland"):
        socket = os.environ.get("WAYLAND_DISPLAY")
        return bool(socket and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists())
    return platform != "xcb" or bool(os.environ.get("DISPLAY"))


def _fault(platform: str) -> str:
    needed = FOR_X11 if platform == "xcb" else FOR_WAYLAND if platform.startswith("wayland") else {}
    if absent := system_libraries.missing(ALWAYS | needed):
        return system_libraries.advice(absent)
    if platform == "xcb" and not _x_server_answers():
        return (
            f"The editor needs a display, and '{os.environ['DISPLAY']}' does not answer.\n{_WITHOUT_DISPLAY}"
        )
    return ""


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: a server that loses its only client resets, and would turn Qt away.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
