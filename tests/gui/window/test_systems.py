"""Describing units and crews in the window."""

from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

import sojourn
from gui import canvas_events as events
from gui import editor_events as user
from sojourn.editing.edits import change_states
from sojourn.editing.templates import TEMPLATES
from sojourn_gui.analysis import Essence
from sojourn_gui.document import Selection

STANDBY = TEMPLATES["standby"].model


def test_a_pump_station_and_its_best_number_of_spares_take_25_gestures(open_window):
    window = open_window()
    workspace, unit = window.workspace, window.workspace.inspector.system.unit
    hand = user.Hand(window)
    hand.menu(window.start_page.buttons["system"], "k out of n")
    hand.fill(unit.name, "pump")
    hand.fill(unit.times["life"], "weibull(2, 400)")
    hand.fill(unit.times["repair"], "mean 50")
    assert len(workspace.canvas.sheet.diagram.nodes) > 2

    hand.press(window.bars.editing.widgetForAction(window.commands["profit"]))
    profit = user.dialog(window)
    hand.type("500")
    hand.press(profit.add_cost)
    hand.type("8")
    hand.choose(profit.rows[1].per, "time for which each pump is kept")
    hand.key("Return")

    hand.press(window.bars.editing.widgetForAction(window.commands["studies"]))
    user.wait_until(workspace.studies.widget)
    studies = workspace.studies.panel
    hand.menu(studies.new_button, "Optimum")
    hand.fill(studies.form.spans[0].low, "2")
    user.wait_until(lambda: studies.outcome and studies.outcome.best and not studies.live.pending)
    hand.press(studies.apply_button)

    # By simulation, which shares no numerical code with the optimum.
    model = window.document.model
    profits = {n: sojourn.simulate(model.with_parameters(n=n), seconds=0.5)["profit"] for n in range(2, 7)}
    assert model.parameters["n"] == max(profits, key=profits.get) == 4
    assert hand.gestures <= 25


def test_a_unit_is_asked_for_its_crew_once_it_has_a_repair(open_window):
    unit = open_window(STANDBY).workspace.inspector.system.unit
    user.fill(unit.times["repair"], "")
    assert not unit.crew.isVisible()
    user.fill(unit.times["repair"], "8")
    assert unit.crew.isVisible() and unit.crew.currentData() == STANDBY.system.crews[0].name


def test_the_diagram_follows_the_description_and_cannot_be_edited(open_window):
    window = open_window(STANDBY)
    canvas, inspector = window.workspace.canvas, window.workspace.inspector
    assert [state.label for state in canvas.document.model.states] == ["O, Cs", "F_r, O", "F_r, F_w"]
    user.fill(inspector.system.unit.numbers["count"], "3")
    assert user.results(window)["Unavailability"] == pytest.approx(1e-6 / 1.010101, rel=1e-12)
    before = window.document.model
    events.click(canvas, "S3")
    events.keys("Delete", "1", "Right")
    events.double_click(canvas, canvas.on_sheet(canvas.middle) - 100j)
    assert window.document.model is before
    events.click(canvas, "S3")
    assert "regenerative" in inspector.derived.text.text()
    user.press(inspector.back)
    assert inspector.system.isVisible()


def test_edit_as_a_drawing_is_one_step(open_window):
    window = open_window(STANDBY)
    user.press(window.workspace.diagram.as_drawing)
    user.wait_until(lambda: window.document.model.system is None)
    assert user.results(window)["MTSF"] == pytest.approx(102_000) and window.workspace.canvas.edits
    window.commands["undo"].trigger()
    assert window.document.model == STANDBY


def test_a_unit_gets_a_diagram_of_its_own_on_the_canvas(open_window):
    window = open_window(STANDBY.with_parameters(n=1))
    canvas, inspector = window.workspace.canvas, window.workspace.inspector
    user.press(inspector.system.unit.diagram)
    events.connect(canvas, "O", 100 + 130j, "0.004")
    (new,) = set(canvas.document.model.state_index) - {"O", "F"}
    events.connect(canvas, new, "O", "0.5")
    events.set_kind(canvas, new, "failed")
    user.choose(inspector.states.crew, "Crew fitter")
    user.press(window.workspace.diagram.back)
    assert window.document.model.system.units[0].states[-1].crew == "fitter"
    assert user.results(window)["Availability"] == pytest.approx(1 / (1 + 0.01 + 0.008), rel=1e-12)


def test_the_condition_is_chosen_from_lists(open_window):
    window = open_window(TEMPLATES["series"].model)
    works = window.workspace.inspector.works
    user.choose(works.rows.itemAt(0).widget().layout().itemAt(0).widget(), "any of")
    assert works.works.text() == window.document.model.system.works == "motor >= 1 or pump >= 1"


def test_a_large_system_is_a_table_that_can_be_searched(open_window):
    window = open_window(STANDBY.with_parameters(n=200))
    table = window.workspace.diagram.table
    user.results(window)
    assert table.isVisible() and len(table.table.table.rows) == 201
    user.fill(table.search, "failed")
    assert [row[0] for row in table.table.table.rows] == ["S200"]


def test_a_mistake_leads_to_its_crew(open_window):
    window = open_window(
        replace(STANDBY, system=STANDBY.system._replace(crews=(STANDBY.system.crews[0]._replace(size=1.5),)))
    )
    user.wait_until(lambda: window.workspace.analysis.refusal)
    problem = window.workspace.analysis.diagnostics[0]
    window.workspace.go_to(problem)
    assert "Crew fitter" in problem.message and window.workspace.inspector.system.crew.isVisible()


def test_a_weibull_life_is_given_by_its_mean_and_then_its_shape(open_window):
    window = open_window(STANDBY.with_parameters(n=1))
    window.document.select(Selection(activity="life"))
    activity = window.workspace.inspector.activity
    user.choose(activity.family, "Weibull")
    user.fill(activity.mean, "4000")
    assert activity.fields[0].text() == "2" and "lambda" not in window.document.model.parameters
    user.fill(activity.fields[0], "3")
    assert user.results(window)["MTSF"] == pytest.approx(4000, rel=1e-8)


def test_a_unit_that_is_listed_earlier_stays_chosen(open_window):
    window = open_window(TEMPLATES["series"].model)
    system = window.workspace.inspector.system
    system.go_to("fitter")
    user.choose(system.crew.order, "As the units are listed")
    assert system.crew.ranking.text().startswith("First motor, then pump.")
    system.go_to("pump")
    user.press(system.unit.earlier)
    assert window.document.model.system.units[0].name == system.unit.name.text() == "pump"


def test_a_refused_name_is_marked_after_tab(open_window):
    unit = open_window(STANDBY).workspace.inspector.system.unit
    unit.name.setFocus()
    QTest.keyClicks(unit.name, "?\t")
    assert unit.name.wrong and not unit.numbers["count"].wrong


def test_a_new_label_in_a_units_diagram_reaches_the_results(open_window):
    window = open_window(STANDBY)
    user.press(window.workspace.inspector.system.unit.diagram)
    user.results(window)
    before, stage = window.document.model, window.workspace.canvas.document
    stage.edit(change_states(stage.model, ["F"], label="QQ"), "Relabel")
    user.results(window)
    assert Essence(before) != Essence(window.document.model)
    window.workspace.reveal("states")
    user.wait_until(lambda: any("QQ" in row[-1] for row in window.workspace.states.table.exact.rows))


def test_stepping_says_when_there_is_no_diagram(open_window, qtbot):
    window = open_window(STANDBY.with_parameters(n=3000))
    user.results(window)
    with qtbot.waitSignal(window.workspace.canvas.hint, check_params_cb=lambda text: "no diagram" in text):
        window.commands["step"].trigger()
