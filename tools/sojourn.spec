# PyInstaller's recipe, which build_application.py runs. Two programs share one set of libraries,
# because on Windows only one with a console can print, and only one without opens quietly.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

import sojourn

root = Path(SPECPATH).parent
icon = str(root / "build" / ("icon.icns" if sys.platform == "darwin" else "icon.ico"))
analysis = Analysis(
    [str(root / "tools" / "application_entry.py")],
    pathex=[str(root / folder) for folder in ("core", "gui", "resources")],
    # Much is imported by name on first use, where the analysis cannot see it.
    hiddenimports=[name for package in ("sojourn", "sojourn_gui", "flint") for name in collect_submodules(package)],
    datas=[
        *collect_data_files("sojourn_resources"),
        *collect_data_files("docx"),
        (str(root / "docs"), "sojourn_resources/manual"),
        (str(root / "LICENSE"), "."),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "QtAgg", "PDF", "SVG"]}},
    excludes=["tkinter", "pytest", "mypy", "sympy", "mpmath", "hypothesis", "pandas", "IPython"],
    # python-docx finds its templates by a path through its own folders, which must therefore exist.
    module_collection_mode={"docx": "pyz+py"},
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("sojourn-editor", False), ("sojourn", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="sojourn")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Sojourn.app",
        icon=icon,
        version=sojourn.__version__,
        info_plist={"CFBundleExecutable": "sojourn-editor", "LSBackgroundOnly": False, "LSMinimumSystemVersion": "13.0"},
    )
