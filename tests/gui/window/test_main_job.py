import csv
import json
from pathlib import Path

import pytest
from PySide6.QtGui import QColor, QDesktopServices, QImage

from gui import canvas_events as events
from gui import editor_events as user
from sojourn.files.models import examples, load
from sojourn.present.diagram.palette import LIGHT
from sojourn_gui import theme
from sojourn_gui.export_notice import ExportNotice


def test_the_standby_is_drawn_solved_and_exported(open_window, answers, tmp_path, qtbot):
    window = open_window()
    user.press(window.start_page.buttons["new"])
    qtbot.wait(1)
    canvas = window.workspace.canvas
    events.add_state(canvas, -200 + 0j)
    events.connect(canvas, "S0", 0j, "lambda", "0.01")
    events.connect(canvas, "S1", "S0", "repair", "weibull(2, theta)", "8")
    events.connect(canvas, "S1", 200 + 0j, "lambda")
    events.connect(canvas, "S2", "S1", "repair")
    events.set_kind(canvas, "S2", "failed")

    expected = user.closed_forms()
    assert user.results(window)["MTSF"] == pytest.approx(expected["mtsf"], rel=1e-9)
    assert "error below" in window.workspace.results.method.text()

    answers.given += [tmp_path / "results.csv", tmp_path / "diagram.png", tmp_path / "standby.json"]
    window.commands["export_results"].trigger()
    rows = dict(csv.reader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines()))
    assert float(rows["mtsf"]) == pytest.approx(expected["mtsf"], rel=1e-11)
    assert float(rows["availability"]) == pytest.approx(expected["availability"], rel=1e-11)
    assert float(rows["P(S0)"]) == pytest.approx(1 - expected["B"], rel=1e-11)

    events.keys("Esc")
    events.export_picture(canvas, ".png", dpi=96)
    picture = QImage(str(tmp_path / "diagram.png"))
    above_legend = range(0, picture.height() * 2 // 3, 2)
    points = [(x, y) for x in range(0, picture.width(), 2) for y in above_legend]
    up, failed = (
        [x for x, y in points if picture.pixelColor(x, y) == QColor(LIGHT.fill(kind))]
        for kind in ("up", "failed")
    )
    assert picture.pixelColor(0, 0) == QColor("white")
    assert len(up) > len(failed) > 100
    assert max(up) < min(failed)

    user.press_tool(window, "save")
    assert len(json.loads((tmp_path / "standby.json").read_text())["transitions"]) == 4
    assert not window.isWindowModified()


def test_a_paper_example_opens_with_its_source_and_first_plot(open_window, qtbot):
    window = open_window()
    page, model = window.start_page, load("example:snow-storm")
    assert page.examples.count() == len(window.bars.examples.actions()) == len(examples())
    user.wait_until(lambda: not page.examples.item(len(examples()) - 1).icon().isNull())
    user.click_row(
        page.examples, [page.examples.item(at).text() for at in range(len(examples()))].index(model.title)
    )
    user.wait_until(lambda: window.is_editing)
    workspace = window.workspace
    assert workspace.inspector.about.description.isVisible()
    assert "Source: N. Singh" in workspace.inspector.about.description.toPlainText()
    assert workspace.canvas.width() > 650
    user.press_tool(window, "studies")
    user.wait_until(lambda: workspace.studies.widget() and workspace.studies.panel.outcome)
    qtbot.wait(20)
    plot, findings = workspace.studies.panel.plot, workspace.studies.panel.findings
    assert plot.canvas.visibleRegion().boundingRect().height() >= 400 and plot.width() > 900
    assert findings.visibleRegion().boundingRect().height() >= findings.heightForWidth(findings.width()) > 40
    assert workspace.parameters.sliders[0].isVisible()
    assert workspace.studies.panel.name == next(iter(model.studies))
    assert window.size().toTuple() == (1366, 730)
    assert not window.isWindowModified()


def test_toolbar_undoes_and_redoes(window):
    before = window.document.model
    user.select(window, "S2")
    user.press_tool(window, "delete")
    assert len(window.document.model.states) == 2 and window.isWindowModified()
    user.press_tool(window, "undo")
    assert window.document.model == before and not window.isWindowModified()
    user.press_tool(window, "redo")
    assert len(window.document.model.states) == 2


def test_every_command_is_in_a_menu_and_no_two_share_a_key(window):
    def within(menu):
        return [
            entry
            for action in menu.actions()
            for entry in (within(action.menu()) if action.menu() else [action])
        ]

    listed = within(window.menuBar())
    assert [name for name, action in window.commands.items() if action not in listed] == []
    keys = [key.toString() for action in window.commands.values() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_a_plot_panel_comes_and_goes_with_its_button(window, qtbot):
    workspace = window.workspace
    width = workspace.canvas.width()
    user.press_tool(window, "time")
    user.wait_until(workspace.time.widget)
    assert workspace.time.panel.isVisible() and workspace.derivation.widget() is None
    user.press_tool(window, "derivation")
    user.wait_until(workspace.derivation.widget)
    assert not workspace.time.panel.isVisible() and not window.commands["time"].isChecked()
    user.press_tool(window, "derivation")
    qtbot.wait(1)
    assert workspace.canvas.width() == width


def test_a_page_stands_beside_the_whole_diagram_on_request(window, qtbot):
    canvas = window.workspace.canvas
    user.press_tool(window, "studies")
    assert not canvas.isVisible()
    user.press_tool(window, "state_tool")
    assert canvas.isVisible() and window.workspace.inspector.isVisible()
    user.press_tool(window, "side_by_side")
    user.press_tool(window, "studies")
    qtbot.wait(20)
    assert canvas.isVisible() and window.workspace.studies.isVisible()
    assert all(
        canvas.rect().contains(canvas.on_screen(at).toPoint()) for at in canvas.sheet.diagram.box.corners
    )


def test_an_export_says_where_it_went_and_opens(window, answers, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(Path(url.toLocalFile())))
    user.results(window)
    answers.given.append(tmp_path / "a&b.csv")
    window.commands["export_results"].trigger()
    notice = window.findChild(ExportNotice)
    assert notice.isVisible() and "a&amp;b.csv" in notice.text()
    for link in ("file", "folder"):
        notice.linkActivated.emit(link)
    assert opened == [tmp_path / "a&b.csv", tmp_path]


def test_docks_options_and_theme_are_remembered(window, open_window):
    window.workspace.docks["states"].close()
    window.commands["shade"].trigger()
    window.commands["theme_dark"].trigger()
    assert theme.is_dark()
    window.close()
    again = open_window(user.standby())
    assert again.workspace.docks["states"].isHidden()
    assert again.commands["shade"].isChecked() and again.commands["theme_dark"].isChecked()
    again.commands["reset_layout"].trigger()
    assert not again.workspace.docks["states"].isHidden()


def test_the_start_page_keeps_the_model_and_shields_it_from_keys(window):
    window.document.edit(window.document.model.with_parameters(theta=4), "Change")
    user.press_tool(window, "home")
    events.keys("Ctrl+Z")
    user.press(window.start_page.buttons["home"])
    assert window.is_editing and window.document.model.parameters["theta"] == 4


def test_help_opens_the_manual_and_follows_its_links(window):
    from PySide6.QtCore import QUrl

    user.press_tool(window, "help")
    manual = window.manual
    manual.follow(QUrl("editor.md#saving-and-recovery"))
    assert manual.isVisible() and manual.page == "editor.md"
    assert manual.text.cursorForPosition(manual.text.rect().topLeft()).blockNumber() > 10
    manual.follow(QUrl("drawing.md"))
    user.press(manual.back)
    assert manual.page == "editor.md"
    user.fill(manual.search, "TikZ")
    assert manual.text.textCursor().selectedText().lower() == "tikz"
