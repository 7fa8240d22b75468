"""The system libraries that Qt needs on Linux. Qt aborts when one is missing, and often blames another.

`python -m sojourn_gui.system_libraries` installs the missing ones on Debian or Ubuntu if it is root,
and else prints the command that does. When all is well, and on other systems, it does nothing.
"""

import ctypes
import os
import platform
import sys
from collections.abc import Iterable, Mapping

ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
FOR_WAYLAND = {"libwayland-client.so.0": "libwayland-client0", "libwayland-cursor.so.0": "libwayland-cursor0"}
"""Each library with its Debian package."""


def missing(libraries: Mapping[str, str]) -> dict[str, str]:
    absent = {}
    for library, package in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError as error:
            # The loader names the library that it lacks, which may be one that this one needs.
            named = str(error).partition(":")[0]
            absent[named if named in libraries else library] = libraries.get(named, package)
    return absent


def uses_apt() -> bool:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return False
    return not {"debian", "ubuntu"}.isdisjoint(f"{release['ID']} {release.get('ID_LIKE', '')}".split())


def advice(absent: Mapping[str, str]) -> str:
    start = f"The editor needs system libraries that are not installed: {', '.join(absent)}.\n"
    if not uses_apt():
        return start + "Install the packages that provide them with your system's package manager."
    sudo = "" if _is_root() else "sudo "
    return start + f"Install them with:\n  {sudo}apt-get install -y {' '.join(absent.values())}"


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _install(packages: Iterable[str]) -> None:
    import subprocess
    from contextlib import suppress

    print(f"Installing Qt's system libraries: {' '.join(packages)}", file=sys.stderr, flush=True)
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    for arguments in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
        with suppress(OSError):
            # Standard input and output belong to the command that runs next.
            subprocess.run(
                ["apt-get", "-qq", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=2,
                env=environment,
                check=False,
            )


def main() -> None:
    """It never fails, since every command but the editor works without these libraries."""
    if not uses_apt():
        return
    wanted = ALWAYS | FOR_X11 | (FOR_WAYLAND if os.environ.get("WAYLAND_DISPLAY") else {})
    if (absent := missing(wanted)) and _is_root():
        _install(absent.values())
        absent = missing(wanted)
    if absent:
        print(advice(absent), file=sys.stderr)


if __name__ == "__main__":
    main()
