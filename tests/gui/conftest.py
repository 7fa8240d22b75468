from types import SimpleNamespace

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QMessageBox

from sojourn_gui import dialogs, jobs, settings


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
    qapp.clipboard().clear()  # The offscreen platform frees it after Python has gone.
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


@pytest.fixture
def answers(monkeypatch):
    """Append what the user will answer to `answers.given`; questions and errors are recorded."""
    record = SimpleNamespace(given=[], asked=[], errors=[])

    def choose(parent, text, options):
        record.asked.append(text)
        assert record.given[0] in options
        return record.given.pop(0)

    monkeypatch.setattr(dialogs, "choose", choose)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: record.given.pop(0))
    monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: record.given.pop(0))
    monkeypatch.setattr(dialogs, "show_error", lambda parent, text, details="": record.errors.append(text))
    return record


@pytest.fixture
def open_window(qtbot):
    """The real main window on show, at the start page or with a model."""
    from gui import canvas_events
    from sojourn_gui.window.main_window import MainWindow

    def opened(model=None, path=None):
        window = MainWindow()
        qtbot.addWidget(window, before_close_func=lambda entry: entry.document.undo_stack.setClean())
        window.resize(1366, 730)
        canvas_events.activate(window)
        if model is not None:
            window.files.show_model(model, path)
            qtbot.waitUntil(lambda: window.is_editing, timeout=60_000)
            qtbot.wait(1)
        return window

    return opened


@pytest.fixture
def window(open_window):
    """With the two-unit standby."""
    from gui.editor_events import standby

    return open_window(standby())
