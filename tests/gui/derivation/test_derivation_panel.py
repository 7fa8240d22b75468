import shutil
import subprocess
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QTextCursor
from PySide6.QtWidgets import QApplication, QMenu, QProgressDialog, QWidget

import sojourn
from derivation_models import SOURCES, awkward_model
from sojourn.derivation import working
from sojourn.derivation.typeset.linear import blocks_text
from sojourn.model.model import Model
from sojourn_gui import dialogs
from sojourn_gui.derivation.panel import DerivationPanel
from sojourn_gui.derivation.report import save_report
from sojourn_gui.document import Document

PATIENCE = 60_000


def shown_panel(qtbot, model):
    panel = DerivationPanel(Document(model))
    qtbot.addWidget(panel)
    panel.resize(480, 500)
    with qtbot.waitSignal(panel.view.shown, timeout=PATIENCE):
        panel.show()
    return panel


@pytest.fixture
def panel(qtbot):
    return shown_panel(qtbot, sojourn.load("example:snow-storm"))


def click(qtbot, button):
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


def test_the_buttons_copy_what_the_command_line_gives(qtbot, panel):
    result = sojourn.derive(panel.document.model)
    for form, expected in {"LaTeX": result.latex, "MathML": result.mathml, "plain text": result.text}.items():
        click(qtbot, panel.copy_buttons[form])
        assert QGuiApplication.clipboard().text() == expected


def test_a_right_click_copies_one_formula(panel):
    view = panel.view
    place = [blocks_text([block]) for block in view.sheet.blocks].index("D = 1 - p_12·p_20\n")
    view.go_to(place)
    cursor = QTextCursor(view.sheet)
    cursor.setPosition(view.sheet.starts[place] + 1)
    point = view.cursorRect(cursor).center()
    QApplication.sendEvent(view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = view.findChild(QMenu)
    menu.actions()[0].trigger()
    menu.close()
    assert QGuiApplication.clipboard().text() == "\\[ D = 1 - p_{12}\\,p_{20} \\]\n"
    assert panel.sections.currentText() == "Mean time to system failure"
    view.copy()
    assert QGuiApplication.clipboard().text() == "D = 1 - p_12·p_20\n"


def test_it_follows_an_edit_but_not_a_drag(qtbot, panel):
    model = panel.document.model
    panel.document.edit(
        replace(model, states=(model.states[0]._replace(position=(9, 9)), *model.states[1:])), "Move"
    )
    assert panel.view.isEnabled()
    with qtbot.waitSignal(panel.view.shown, timeout=PATIENCE):
        panel.document.edit(model.with_initial("S4"), "Start elsewhere")
        assert not panel.view.isEnabled() and not panel.copy_buttons["LaTeX"].isEnabled()
    assert "MTSF = 0" in blocks_text(panel.view.sheet.blocks)


def test_cancel_stops_the_work_off_the_interface_thread(qtbot, panel, monkeypatch):
    threads = []

    def endless(model, progress):
        threads.append(threading.current_thread())
        while True:
            progress(0.1)

    with monkeypatch.context() as patch:
        patch.setattr(working, "work_out", endless)
        panel.document.edit(panel.document.model.with_initial("S1"), "Start elsewhere")
        qtbot.waitUntil(lambda: bool(threads), timeout=PATIENCE)
        click(qtbot, panel.stop_button)
        qtbot.waitUntil(lambda: not threads[0].is_alive(), timeout=PATIENCE)
    assert not panel.view.isEnabled()
    with qtbot.waitSignal(panel.view.shown, timeout=PATIENCE):
        click(qtbot, panel.again_button)
    assert "The system starts in S1" in panel.view.toPlainText()


@pytest.mark.parametrize(
    ("model", "words"), [(Model(), "no states yet"), (sojourn.load("example:parallel-pumps"), "staggered")]
)
def test_it_says_why_there_is_no_derivation(qtbot, model, words):
    assert words in shown_panel(qtbot, model).view.toPlainText()


def test_long_formulas_wrap_inside_the_panel(qtbot):
    panel = shown_panel(qtbot, sojourn.load("example:rising-workload"))
    assert panel.view.sheet.size().width() <= panel.view.viewport().width()


def report(qtbot, monkeypatch, model, path):
    parent, errors = QWidget(), []
    qtbot.addWidget(parent)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: path)
    monkeypatch.setattr(dialogs, "show_error", lambda _, text: errors.append(text))
    save_report(parent, Document(model))
    return parent, errors


def wait_for_report(qtbot, parent):
    qtbot.waitUntil(lambda: not parent.findChildren(QProgressDialog), timeout=PATIENCE)


@pytest.mark.parametrize(
    ("name", "start"), [("r.html", b"<!DOCTYPE"), ("r.tex", b"% Compile"), ("r.pdf", b"%PDF")]
)
def test_the_report_is_saved_in_each_format(qtbot, monkeypatch, tmp_path, name, start):
    parent, errors = report(qtbot, monkeypatch, awkward_model(), tmp_path / name)
    wait_for_report(qtbot, parent)
    assert not errors and (tmp_path / name).read_bytes().startswith(start)
    if name == "r.pdf" and shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", tmp_path / name, "-"], capture_output=True).stdout.decode()
        assert r"About a_b%c&d<e>$f#{g}\h^~" in text and "Long-run probability" in text


def test_a_cancelled_or_refused_report_leaves_no_file(qtbot, monkeypatch, tmp_path):
    path = tmp_path / "r.pdf"
    parent, errors = report(qtbot, monkeypatch, sojourn.load(SOURCES["papers/satellite-link"]), path)
    qtbot.keyClick(parent.findChild(QProgressDialog), Qt.Key.Key_Escape)
    wait_for_report(qtbot, parent)
    assert not errors
    parent, errors = report(qtbot, monkeypatch, Model(), path)
    wait_for_report(qtbot, parent)
    assert "no states yet" in errors[0] and not path.exists()
