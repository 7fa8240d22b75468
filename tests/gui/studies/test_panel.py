import math
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

from sojourn.editing.rename import rename_parameter
from sojourn.files.models import load, save
from sojourn.model.model import Model
from sojourn_gui import theme
from sojourn_gui.studies.everything import export_everything
from sojourn_gui.studies.panel import StudiesPanel
from study_models import staggered, standby, unit

PROFIT = {"profit": "50*availability - 2*mu"}
SAVED = {"kind": "sweep", "measure": "mtsf", "vary": [{"parameter": "lam", "from": 1, "to": 2, "points": 3}]}


def numbers(rows, column):
    return [float(row[column]) for row in rows]


def begin(user, model, kind):
    panel = user.open(StudiesPanel, model)
    panel.new_actions[kind].trigger()
    return user.wait(panel)


def name_it(monkeypatch, *names):
    given = list(names)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (given.pop(0), True))


def test_a_family_of_curves_with_its_break_even(user):
    panel = user.open(StudiesPanel, unit(PROFIT))
    user.enter(panel, panel.form.spans[0].high, "40")
    user.choose(panel, panel.form.series, "mu")
    user.enter(panel, panel.form.values, "1, 5")
    assert panel.findings.text().splitlines() == [
        "For μ = 1, profit is positive while lam is below 24, and negative above that.",
        "For μ = 5, profit is positive while lam is below 20, and negative above that.",
    ]
    rows = user.export(panel)
    expected = [250 / (lam + 5) - 10 for lam in numbers(rows, "lam")]
    assert numbers(rows, "profit (mu = 5)") == pytest.approx(expected, rel=1e-11)
    assert panel.plot.figure.axes[0].lines[1].get_ydata() == pytest.approx(expected)


def test_a_heat_map(user):
    panel = begin(user, unit(PROFIT), "map")
    rows = user.export(panel)
    lam, mu = numbers(rows, "lam"), numbers(rows, "mu")
    assert len(rows) == 101**2
    assert numbers(rows, "profit") == pytest.approx(
        [50 * b / (a + b) - 2 * b for a, b in zip(lam, mu, strict=True)]
    )


def test_a_tornado(user):
    panel = begin(user, standby(), "sensitivity")
    user.choose(panel, panel.form.measure, "mtsf")
    assert numbers(user.export(panel), "derivative") == pytest.approx([-2200, 100])
    assert [bar.get_width() for bar in panel.plot.figure.axes[0].patches] == pytest.approx([-11 / 6, 5 / 6])


def test_an_optimum_is_applied_as_one_undo_step(user, qtbot):
    panel = begin(user, unit(PROFIT), "optimum")
    user.choose(panel, panel.form.spans[0].parameter, "mu")
    best = math.sqrt(2.5) - 0.1
    assert numbers(user.export(panel), "value")[0] == pytest.approx(best, rel=1e-6)
    qtbot.mouseClick(panel.apply_button, Qt.MouseButton.LeftButton)
    assert panel.document.model.parameters["mu"] == pytest.approx(best, rel=1e-6)
    panel.document.undo_stack.undo()
    assert panel.document.model.parameters["mu"] == 1


def test_a_comparison_with_another_model_survives_saving(user, answers, tmp_path):
    save(standby(), tmp_path / "spare.json")
    panel = begin(user, unit(), "comparison")
    user.choose(panel, panel.form.measure, "mtsf")
    answers.given.append(tmp_path / "spare.json")
    panel.form.alternatives.fill_menu()
    panel.form.alternatives.menu.actions()[-1].trigger()
    rows = user.export(user.wait(panel))
    assert numbers(rows, "spare") == pytest.approx([(2 * lam + 1) / lam**2 for lam in numbers(rows, "lam")])
    assert numbers(rows, "deterministic repair") == pytest.approx([1 / lam for lam in numbers(rows, "lam")])
    save(panel.document.model, tmp_path / "both.json")
    (tmp_path / "spare.json").unlink()
    assert user.open(StudiesPanel, load(tmp_path / "both.json")).outcome.table == panel.outcome.table


def test_an_uncertainty(user):
    model = replace(unit({"profit": "100*availability - 80"}), uncertainty={"lam": {"low": 0, "high": 0.4}})
    panel = begin(user, model, "uncertainty")
    assert numbers(user.export(panel), "chance negative")[-1] == pytest.approx(3 / 8, abs=0.01)
    assert "chance that profit is negative" in panel.findings.text()


def test_the_plot_follows_a_dragged_slider_and_ignores_a_moved_state(user, qtbot):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED}))
    document, shown = panel.document, []
    panel.live.finished.connect(shown.append)

    def drag_on():
        mu = document.model.parameters["mu"] + 1
        document.edit(document.model.with_parameters(mu=mu), "Slide", merge="drag")
        return len(shown) >= 2

    qtbot.waitUntil(drag_on, timeout=60_000)
    last = user.wait(panel).outcome
    assert last.table.rows[0] == pytest.approx([1, 2 + document.model.parameters["mu"]])
    moved = tuple(state._replace(position=(1, 2)) for state in document.model.states)
    document.edit(replace(document.model, states=moved), "Move")
    assert user.wait(panel).outcome is last


def test_a_hidden_panel_waits_until_it_is_shown(user):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED}))
    panel.hide()
    panel.document.edit(panel.document.model.with_parameters(mu=8), "Edit")
    assert not panel.live.pending
    panel.show()
    assert user.wait(panel).outcome.table.rows[0] == pytest.approx([1, 10])


def test_changing_renaming_and_deleting_are_undo_steps(user, monkeypatch):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED, "taken": SAVED}))
    document = panel.document
    user.enter(panel, panel.form.spans[0].high, "9/3")
    assert (panel.chooser.currentText(), document.undo_stack.count()) == ("mine", 1)
    assert document.model.studies["mine"]["vary"] == [{"parameter": "lam", "from": 1, "to": 3, "points": 3}]
    name_it(monkeypatch, "taken", "<b>ours</b>")
    panel.commands["rename"].trigger()
    assert list(document.model.studies) == ["<b>ours</b>", "taken"]
    panel.commands["delete"].trigger()
    assert user.wait(panel).chooser.currentText() == "taken"
    document.undo_stack.setIndex(0)
    assert user.wait(panel).chooser.currentText() == "mine"
    assert document.model.studies["mine"] == SAVED


def test_a_suggestion_joins_the_model_only_when_it_is_changed_or_kept(user):
    panel = user.open(StudiesPanel, unit())
    document = panel.document
    user.choose(panel, panel.form.measure, "availability")
    assert panel.outcome and document.undo_stack.isClean()
    panel.keep_button.click()
    assert list(document.model.studies) == ["Availability against lam"]
    document.undo_stack.undo()
    assert panel.chooser.currentText() == "Availability against lam (suggested)"
    user.enter(panel, panel.form.spans[0].high, "3")
    assert document.model.studies["Availability against lam"]["vary"] == [{"parameter": "lam", "to": 3}]


def test_a_made_up_name_follows_the_settings_and_renamings(user):
    panel = begin(user, replace(unit(), studies={"mine": SAVED}), "sweep")
    document = panel.document
    user.choose(panel, panel.form.measure, "availability")
    panel.commands["duplicate"].trigger()
    document.edit(rename_parameter(document.model, "lam", "rate"), "Rename")
    assert list(document.model.studies) == [
        "mine",
        "Availability against rate",
        "Availability against rate (2)",
    ]
    assert panel.name == "Availability against rate (2)"
    assert user.wait(panel).outcome.table.columns == ["rate", "availability"]


def test_undo_shows_the_study_that_it_changes(user):
    panel = user.open(StudiesPanel, replace(unit(), studies={"one": SAVED, "two": SAVED}))
    user.enter(panel, panel.form.spans[0].high, "7")
    user.choose(panel, panel.chooser, "saved two")
    panel.document.undo_stack.undo()
    assert (panel.name, panel.form.spans[0].high.text()) == ("one", "2")


def test_a_setting_that_a_file_could_not_hold_is_refused(user):
    panel = begin(user, replace(unit(), uncertainty={"lam": {"low": 0, "high": 0.4}}), "uncertainty")
    user.enter(panel, panel.form.samples, "0")
    assert "whole number from 1" in panel.message.text() and panel.document.undo_stack.count() == 1


@pytest.mark.parametrize("values", ["500, 1,000, 2,000", "1,5, 2,5"])
def test_values_that_could_be_read_in_two_ways_are_refused(user, values):
    panel = user.open(StudiesPanel, unit())
    user.choose(panel, panel.form.series, "mu")
    user.enter(panel, panel.form.values, values)
    assert "one number or two" in panel.message.text() and panel.document.undo_stack.count() == 1


def test_the_studies_of_the_last_model_cannot_be_chosen(user):
    panel = user.open(StudiesPanel, replace(unit(), studies={"old": SAVED}))
    panel.document.reset(replace(unit(), studies={"new": SAVED}))
    assert (panel.chooser.count(), panel.chooser.currentText()) == (1, "new")
    panel.chooser.chosen.emit("saved old")
    assert user.wait(panel).name == "new"


def test_a_saved_study_follows_a_renamed_parameter(user):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED}))
    panel.document.edit(rename_parameter(panel.document.model, "lam", "rate"), "Rename")
    assert user.wait(panel).outcome.table.columns == ["rate", "mtsf"]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Model(), "once there is a diagram"),
        (replace(unit(), studies={"odd": {"kind": "swep"}}), "Did you mean 'sweep'"),
        (replace(unit(), studies={"old": {**SAVED, "measure": "gone"}}), "no measure 'gone'"),
        (unit(failure="nu"), "'nu'"),
    ],
)
def test_a_fault_is_shown_in_place_of_the_figure(user, model, message):
    panel = user.open(StudiesPanel, model)
    assert panel.message.isVisible() and message in panel.message.text()
    assert not panel.export.commands["save_figure"].isEnabled()


def test_a_number_that_cannot_be_read_hides_the_old_figure(user):
    panel = user.open(StudiesPanel, unit())
    user.enter(panel, panel.form.spans[0].high, "0,5")
    assert panel.outcome is None and "with a point" in panel.message.text()
    user.enter(panel, panel.form.spans[0].high, "")
    assert panel.outcome.table.rows[-1][0] == 1


def test_long_work_shows_progress_and_can_be_cancelled(user, qtbot):
    panel = user.open(StudiesPanel, Model())
    panel.document.reset(staggered())
    qtbot.waitUntil(panel.cancel_button.isVisible, timeout=30_000)
    assert panel.progress.isVisible()
    panel.cancel_button.click()
    assert not panel.live.runner.busy and panel.again_button.isVisible()


def test_the_pointer_reads_out_values(user, qtbot):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED}))
    qtbot.wait(100)
    box, canvas = panel.plot.figure.axes[0].bbox, panel.plot.canvas
    qtbot.mouseMove(canvas, QPoint(int(box.x1) - 9, canvas.height() // 2))
    qtbot.mouseMove(canvas, QPoint(int(box.x1) - 5, canvas.height() // 2))
    qtbot.waitUntil(lambda: panel.plot.readout.text() == "lam = 2\nMTSF: 1.25")


def test_the_screen_follows_the_dark_theme_and_exports_stay_white(user, qtbot):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED}))
    theme.choose("dark")
    qtbot.waitUntil(lambda: sum(panel.plot.figure.get_facecolor()[:3]) < 1, timeout=30_000)
    assert numbers(user.export(panel), "lam") == [1, 1.5, 2]
    panel.export.commands["copy_figure"].trigger()
    assert QGuiApplication.clipboard().image().pixelColor(0, 0).name() == "#ffffff"
    panel.export.commands["copy_table"].trigger()
    assert QGuiApplication.clipboard().text().startswith("lam\tmtsf")


@pytest.mark.parametrize("size", [(640, 420), (1000, 630), (520, 800)])
def test_everything_fits_its_page(user, qtbot, size):
    panel = user.open(StudiesPanel, load("example:snow-storm"), size)
    qtbot.wait(100)
    assert (panel.width(), panel.height()) == size
    parts = [
        panel.chooser,
        panel.form.spans[0].log,
        panel.form.target,
        panel.plot,
        panel.findings,
        panel.table_button,
    ]
    boxes = [part.rect().translated(part.mapTo(panel, QPoint())) for part in parts]
    assert all(panel.rect().contains(box) for box in boxes)
    assert not any(one.intersects(other) for at, one in enumerate(boxes) for other in boxes[:at])


def test_export_everything(user, qtbot, tmp_path):
    panel = user.open(StudiesPanel, replace(standby(), studies={"mine": SAVED, "odd": {}}))
    dialog = export_everything(panel, panel.document)
    dialog.folder.setText(str(tmp_path / "all"))
    dialog.decimal_comma.setChecked(True)
    dialog.start.click()
    qtbot.waitUntil(lambda: "written" in dialog.status.text(), timeout=120_000)
    assert "Study 'odd'" in dialog.status.text()
    assert (tmp_path / "all" / "01 mine.csv").read_text("utf-8-sig").splitlines()[3] == "2,0;1,25"
    dialog.close()
