import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QMessageBox

from sojourn_gui import jobs, settings


@pytest.fixture(autouse=True)
def isolated(qapp, tmp_path_factory, monkeypatch):
    """Each test has its own settings and recovery folder, and leaves no work running and no theme behind."""
    folder = tmp_path_factory.mktemp("settings")
    monkeypatch.setenv(settings.FOLDER_VARIABLE, str(folder))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    palette = qapp.palette()
    yield folder
    jobs.stop_all_jobs()
    if qapp.palette() != palette:
        qapp.setPalette(palette)


@pytest.fixture(autouse=True)
def no_unanswered_dialogs(monkeypatch):
    """A dialog that the test does not answer fails it instead of waiting for ever."""

    def refuse(first, *others):
        raise AssertionError(
            f"Unexpected dialog: {first.text() if isinstance(first, QMessageBox) else others}"
        )

    monkeypatch.setattr(QMessageBox, "exec", refuse)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", refuse)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", refuse)
