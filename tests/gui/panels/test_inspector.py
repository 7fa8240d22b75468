import math

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox

from gui import canvas_events as events
from gui import editor_events as user
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.distributions.moments import mean_and_deviation
from sojourn.model.graph import classify
from sojourn_gui.document import Selection
from sojourn_gui.panels.inspector.activity_section import FAMILY_TITLES
from solver_models import build

MEAN = 4 * math.sqrt(math.pi)


@pytest.fixture
def inspector(window):
    return window.workspace.inspector


def test_a_clicked_state_is_explained_and_its_clock_restarts(window, inspector):
    events.click(window.workspace.canvas, "S2")
    sentence = inspector.states.reason.text()
    assert "non-regenerative" in sentence and "repair" in sentence and "S1" in sentence
    restart = inspector.states.restarts.itemAt(0).widget()
    user.wait_until(restart.isVisible)
    user.press(restart)
    assert classify(window.document.model).classes["S2"] == "regenerative"
    assert inspector.states.restarts.count() == 0

    user.select(window, 2)
    box = inspector.branch.findChild(QCheckBox)
    assert box.isChecked()
    QTest.mouseClick(box, events.LEFT, pos=QPoint(6, box.height() // 2))
    assert window.document.model == user.standby()


def test_renaming_a_state_keeps_it_selected_and_refuses_a_taken_name(window, inspector):
    user.select(window, "S1")
    user.fill(inspector.states.name, "S2")
    assert "already" in inspector.states.message.text() and inspector.states.name.text() == "S2"
    user.fill(inspector.states.name, "One down")
    assert window.document.model.transitions[0].target == "One down"
    assert window.document.selection.states == {"One down"}
    events.keys("Ctrl+Z")
    assert window.document.model == user.standby()


def test_several_states_change_at_once_and_keep_what_is_not_touched(window, inspector):
    user.select(window, "S0", "S2")
    assert inspector.states.kind.currentIndex() == -1
    user.choose(inspector.states.kind, "Degraded")
    user.fill(inspector.states.tags, "watched")
    user.fill(inspector.states.label, "x")
    inspector.states.label.setFocus()
    states = window.document.model.states
    assert [state.kind for state in states] == ["degraded", "up", "degraded"]
    assert [state.tags for state in states] == [("watched",), ("busy",), ("busy", "watched")]
    assert window.document.undo_stack.count() == 3


def test_several_rates_change_at_once(window, inspector):
    user.select(window, 0, 2)
    user.fill(inspector.timing.rate, "2*lambda")
    assert inspector.timing.rate.note == "= 0.02"
    assert user.results(window)["MTSF"] == pytest.approx(user.closed_forms(0.02)["mtsf"], rel=1e-9)


def test_typing_goes_to_what_was_selected_when_the_canvas_is_clicked(window, inspector):
    user.select(window, "S2")
    inspector.states.label.setFocus()
    events.type_text("both down")
    events.click(window.workspace.canvas, "S0")
    assert [state.label for state in window.document.model.states] == ["O, Cs", "F_r, O", "both down"]


def test_an_unknown_name_becomes_a_parameter_in_one_step(window, inspector):
    user.select(window, 0)
    user.fill(inspector.timing.rate, "nu")
    user.wait_until(lambda: "not a parameter" in inspector.problems.text())
    user.press(inspector.offers.itemAt(0).widget())
    events.enter("0.01")
    user.wait_until(lambda: window.document.model.parameters["nu"] == 0.01)
    assert window.document.undo_stack.count() == 2


def test_every_family_keeps_the_mean_and_shows_its_shape(window, inspector):
    user.select(window, 1)
    for family in FAMILIES:
        user.choose(inspector.activity.family, FAMILY_TITLES[family])
        assert window.document.model.activities["repair"].distribution == family
        assert mean_and_deviation(window.document.model, "repair")[0] == pytest.approx(MEAN, rel=1e-10)
        sketch = inspector.activity.density.sketch
        assert sketch.mean * sketch.end == pytest.approx(MEAN)
        assert bool(sketch.spikes) == (family in ("deterministic", "empirical"))
        assert not inspector.activity.density.grab().isNull()
        window.document.undo_stack.setIndex(0)


def test_a_fixed_repair_time_gives_its_closed_form(window, inspector):
    user.select(window, 1)
    user.choose(inspector.activity.family, "Deterministic")
    expected = user.closed_forms(transform=math.exp(-0.01 * MEAN))
    assert user.results(window)["MTSF"] == pytest.approx(expected["mtsf"], rel=1e-9)


def test_a_distribution_is_entered_by_mean_and_spread(window, inspector):
    user.select(window, 1)
    user.choose(inspector.activity.family, "Gamma")
    user.fill(inspector.activity.deviation, "2")
    user.fill(inspector.activity.mean, "6")
    assert window.document.model.activities["repair"].fields == {"shape": 9, "rate": 1.5}
    user.choose(inspector.activity.family, "Uniform")
    user.fill(inspector.activity.deviation, "5")
    assert "at most 0.577" in inspector.activity.message.text()


def test_a_rate_becomes_weibull_in_one_step_and_follows_its_parameter(window, inspector):
    user.select(window, 0)
    user.choose(inspector.timing.family, "Weibull")
    model = window.document.model.with_parameters({"lambda": 0.5})
    assert mean_and_deviation(model, model.transitions[0].activity)[0] == pytest.approx(2)
    assert inspector.activity.mean.text() == "1/lambda" and window.document.undo_stack.count() == 1
    user.choose(inspector.timing.timing, "A constant rate")
    assert window.document.model.transitions == user.standby().transitions


def test_an_activity_is_lit_explained_and_renamed(window, inspector):
    window.workspace.reveal("activities")
    user.click_row(window.workspace.activities.table, 0)
    assert window.document.selection == Selection(activity="repair")
    assert inspector.activity.places.text() == "It runs in S1 and S2, and keeps its age on S1 → S2."
    user.fill(inspector.activity.name, "mend")
    assert window.document.selection.activity == window.document.model.transitions[3].activity == "mend"


def test_a_tag_is_renamed_everywhere(window, inspector):
    user.select(window, "S1")
    user.press(inspector.states.tags.rename)
    user.fill(user.dialog(window).new, "at work")
    assert window.document.model.states[2].tags == ("at work",)


def test_fit_from_data_is_given_the_selection(window, inspector, monkeypatch):
    from sojourn_gui.data import fit_dialog

    targets = []
    monkeypatch.setattr(fit_dialog, "fit_from_data", lambda *_, **target: targets.append(target))
    for index, section in ((2, inspector.timing), (1, inspector.activity)):
        user.select(window, index)
        user.press(section.fit)
    assert targets == [{"transition": 2}, {"activity": "repair"}]


def test_typing_a_description_is_one_step(window, inspector):
    inspector.about.description.setFocus()
    events.type_text("<b>Ours</b>")
    assert window.document.model.description == "<b>Ours</b>" and window.document.undo_stack.count() == 1
    user.press_tool(window, "undo")
    assert inspector.about.description.toPlainText() == ""


def test_the_other_arrows_of_a_rate_take_its_new_distribution_in_one_step(open_window):
    moves = [(0, 1, 0.01), (1, 2, 0.01), (1, 0, "mu"), (2, 1, "mu")]
    window = open_window(build("up up failed", moves, parameters={"mu": 0.125}))
    timing = window.workspace.inspector.timing
    user.select(window, 2)
    user.choose(timing.family, "Deterministic")
    assert timing.others.text() == "1 other arrow has the constant rate μ."
    user.press(timing.include)
    assert not timing.include.isVisible()
    assert user.results(window)["Availability"] == pytest.approx(1 / (math.exp(-0.08) + 0.08), rel=1e-9)
