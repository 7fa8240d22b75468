"""Build Sojourn for this system as an archive in `dist` that needs no Python, and try it.

uv run --group application tools/build_application.py
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import PyInstaller.__main__
from PIL import Image
from PySide6.QtGui import QGuiApplication

import sojourn
from sojourn_gui import icons

TOOLS = Path(__file__).parent
BUILD, DIST = TOOLS.parent / "build", TOOLS.parent / "dist"


def draw_icon():
    application = QGuiApplication(["icon", "-platform", "offscreen"])
    icons.icon("sojourn").pixmap(1024).save(str(BUILD / "icon.png"))
    for form in ("ico", "icns"):
        Image.open(BUILD / "icon.png").save(BUILD / f"icon.{form}")
    application.shutdown()


def try_out(program):
    """The commands whose libraries load late, away from this Python and this checkout."""
    bare = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "VIRTUAL"))}
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            "solve example:parallel-pumps",
            "report example:snow-storm --output report.docx",
            "study example:pump-station --export everything",
        ):
            subprocess.run([program, *command.split()], cwd=folder, env=bare | {"PATH": folder}, check=True)


def main():
    BUILD.mkdir(exist_ok=True)
    draw_icon()
    PyInstaller.__main__.run(
        [str(TOOLS / "sojourn.spec"), "-y", "--workpath", str(BUILD), "--distpath", str(DIST)]
    )
    name = f"sojourn-{sojourn.__version__}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "darwin":
        try_out(DIST / "Sojourn.app/Contents/MacOS/sojourn")
        archive = shutil.make_archive(DIST / name, "gztar", DIST, "Sojourn.app")
    else:
        try_out(DIST / "sojourn/sojourn")
        archive = shutil.make_archive(
            DIST / name, "zip" if sys.platform == "win32" else "gztar", DIST, "sojourn"
        )
    print(f"Built {archive}")


if __name__ == "__main__":
    main()
