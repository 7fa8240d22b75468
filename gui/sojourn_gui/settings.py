"""What the editor remembers between runs, and where."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

FOLDER_VARIABLE = "SOJOURN_SETTINGS"
"""The environment variable that names another folder for the settings and the recovery copies."""

_MOST_RECENT = 10


def folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen)
    return Path(
        QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation), "sojourn"
    )


def stored() -> QSettings:
    return QSettings(str(folder() / "settings.ini"), QSettings.Format.IniFormat)


def text(key: str, default: str = "") -> str:
    value = stored().value(key, default)
    return value if isinstance(value, str) else default


def recent_files() -> list[Path]:
    names = stored().value("recent", [])
    names = [names] if isinstance(names, str) else names if isinstance(names, list) else []
    return [Path(name) for name in names if isinstance(name, str) and os.path.isfile(name)]  # noqa: PTH113


def note_recent_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    stored().setValue("recent", [str(recent) for recent in paths][:_MOST_RECENT])
