import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from gui import canvas_events as events
from gui import editor_events as user
from sojourn.files.models import load, save
from sojourn.model.model import Model
from sojourn_gui import settings
from sojourn_gui.application import ExceptionReporter


@pytest.fixture
def path(tmp_path):
    save(user.standby(), tmp_path / "standby.json")
    return tmp_path / "standby.json"


@pytest.fixture
def edited(open_window, path):
    window = open_window(load(path), path)
    window.document.edit(window.document.model.with_parameters(theta=4), "Change theta")
    return window


def copies():
    return list((settings.folder() / "recovery").glob("*.json"))


def test_closing_asks_and_does_what_is_answered(edited, answers, path):
    answers.given += ["Cancel", "Save"]
    assert not edited.close()
    assert load(path).parameters["theta"] == 8
    assert edited.close()
    assert load(path).parameters["theta"] == 4
    assert answers.asked == ["Save the changes to standby.json?"] * 2


def test_discarding_leaves_the_file_and_no_recovery_copy(edited, answers, path):
    user.wait_until(copies)
    answers.given.append("Don't Save")
    assert edited.close()
    assert load(path).parameters["theta"] == 8 and not copies()


def test_saving_takes_what_is_still_being_typed(edited, path):
    user.wait_until(copies)
    edited.workspace.inspector.about.title.setFocus()
    events.type_text("Pumps")
    events.keys("Ctrl+S")
    assert load(path).title == "Pumps"
    assert not copies() and not edited.isWindowModified()


def test_a_full_disk_leaves_the_old_file_whole_and_the_window_open(edited, answers, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    answers.given.append("Save")
    assert not edited.close()
    assert "No space left" in answers.errors[0] and "unchanged" in answers.errors[0]
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    assert edited.isWindowModified() and edited.document.model.parameters["theta"] == 4


def test_a_change_on_disk_is_announced_and_never_overwritten_in_silence(edited, answers, path):
    save(user.standby().with_parameters(theta=123), path)
    edited.files.look_at_disk()
    assert "changed by another program" in edited.files.disk_banner.text.text()
    answers.given += ["Cancel", "Reload"]
    assert not edited.files.save()
    user.press(edited.files.disk_banner.buttons["Reload"])
    user.wait_until(lambda: edited.document.model.parameters["theta"] == 123)
    assert not edited.isWindowModified() and not edited.files.disk_banner.isVisible()


def test_a_deleted_file_can_be_saved_again(open_window, path):
    window = open_window(load(path), path)
    path.unlink()
    window.files.look_at_disk()
    assert window.isWindowModified()
    user.press(window.files.disk_banner.buttons["Save It Again"])
    assert load(path) == user.standby()


def test_a_file_that_cannot_be_read_leaves_the_model_open(window, answers, tmp_path):
    (tmp_path / "broken.json").write_text('{"format": 1,\n "states": [}')
    answers.given.append(tmp_path / "broken.json")
    user.press_tool(window, "open")
    user.wait_until(lambda: answers.errors)
    assert "line 2" in answers.errors[0].lower()
    assert window.document.model == user.standby() and window.files.path is None


def test_a_dropped_file_opens_and_becomes_recent(open_window, path):
    window, data = open_window(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPoint(600, 300), Qt.DropAction.CopyAction, data, events.LEFT, events.NO_KEYS)
        QApplication.sendEvent(window, event)
    user.wait_until(lambda: window.is_editing)
    assert window.document.model == user.standby()
    assert open_window().start_page.recent.item(0).text() == "standby.json"


def test_new_asks_first(edited, answers):
    answers.given += ["Cancel", "Don't Save"]
    user.press_tool(edited, "new")
    assert edited.document.model.states
    user.press_tool(edited, "new")
    assert edited.document.model == Model() and edited.files.path is None


WORK_UNTIL_KILLED = """
import sys
from pathlib import Path
from gui import canvas_events, editor_events
from sojourn_gui import application

app = application.start()
window = application.MainWindow()
canvas_events.activate(window)
window.files.open(Path(sys.argv[1])) if sys.argv[1:] else window.files.new()
editor_events.wait_until(lambda: window.is_editing)
app.processEvents()
canvas_events.add_state(window.workspace.canvas, 120j)
app.exec()
"""


@pytest.mark.parametrize("titled", [False, True])
def test_work_is_recovered_after_a_kill(open_window, path, titled):
    arguments = [sys.executable, "-c", WORK_UNTIL_KILLED, *[str(path)] * titled]
    with subprocess.Popen(arguments, cwd=Path(user.__file__).parents[1]) as process:
        try:
            user.wait_until(lambda: copies() or process.poll() is not None)
            assert not open_window().files.recovery_banner.isVisible(), "its owner is still at work"
        finally:
            process.kill()
    window = open_window()
    assert ("standby.json" if titled else "untitled") in window.files.recovery_banner.text.text()
    user.press(window.files.recovery_banner.buttons["Recover"])
    user.wait_until(lambda: window.is_editing)
    assert [state.position for state in window.document.model.states[3 * titled :]] == [(0, 120)]
    assert window.isWindowModified() and len(copies()) == 1
    assert window.files.path == (path if titled else None)


def test_an_unexpected_exception_is_shown_once_and_keeps_the_document(edited, answers, capsys):
    report = ExceptionReporter()
    for _ in range(3):
        report(ZeroDivisionError, ZeroDivisionError("by zero"), None)
    user.wait_until(lambda: answers.errors)
    assert len(answers.errors) == 1 and "ZeroDivisionError: by zero" in answers.errors[0]
    assert edited.isVisible() and edited.document.model.parameters["theta"] == 4
