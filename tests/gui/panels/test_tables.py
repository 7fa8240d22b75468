import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from gui import canvas_events as events
from gui import editor_events as user
from sojourn.editing.definitions import set_measure
from sojourn.model.model import Details


@pytest.fixture
def parameters(window):
    return window.workspace.parameters


def test_a_typed_value_updates_the_results(window, parameters):
    assert parameters.table.item(0, 0).text() == "λ"
    user.type_in_cell(parameters.table, 0, 1, "1e-4")
    assert window.document.model.parameters["lambda"] == 1e-4
    assert user.results(window)["MTSF"] == pytest.approx(user.closed_forms(1e-4)["mtsf"], rel=1e-9)


def test_a_value_that_cannot_be_read_is_kept_and_explained(window, parameters):
    user.type_in_cell(parameters.table, 0, 1, "0,02")
    user.wait_until(lambda: "decimals with a point" in parameters.table.item(0, 1).toolTip())
    assert parameters.table.item(0, 1).text() == "0,02"


def test_renaming_a_parameter_updates_its_uses(window, parameters):
    user.type_in_cell(parameters.table, 1, 0, "lambda")
    assert "already" in parameters.message.text()
    user.type_in_cell(parameters.table, 1, 0, "eta")
    assert window.document.model.activities["repair"].fields["scale"] == "eta"


def test_adding_naming_and_valuing_are_one_step(window, parameters):
    user.press(parameters.add_button)
    user.type_in_open_cells("C0", "1000")
    assert window.document.model.parameters == {"lambda": 0.01, "theta": 8, "C0": 1000}
    assert window.document.undo_stack.count() == 1
    events.keys("Del")
    assert window.document.model == user.standby()


def test_details_give_a_slider_and_each_drag_is_one_step(window, parameters):
    user.click_row(parameters.table, 1)
    user.press(parameters.details_button)
    form = user.dialog(window)
    form.unit.setText("h")
    form.low.setText("2")
    user.fill(form.high, "1")
    assert form.isVisible() and "below" in form.message.text()
    user.fill(form.high, "14")
    assert window.document.model.details["theta"] == Details("", "h", (2, 14))

    slider = parameters.sliders[1]
    middle = slider.rect().center()
    QTest.mousePress(slider, events.LEFT, pos=middle)
    for step in (10, 25, 500):
        QTest.mouseMove(slider, middle + QPoint(step, 0))
    QTest.mouseRelease(slider, events.LEFT, pos=middle + QPoint(500, 0))
    assert user.results(window)["MTSF"] == pytest.approx(user.closed_forms(theta=14)["mtsf"], rel=1e-9)
    window.document.undo_stack.undo()
    assert window.document.model.parameters["theta"] == 8 and slider.value() == 500


def test_uncertainty_is_asked_for_the_current_parameter(parameters, monkeypatch):
    from sojourn_gui.data import uncertainty_dialog

    asked = []
    monkeypatch.setattr(uncertainty_dialog, "edit_uncertainty", lambda *given: asked.append(given[-1]))
    user.click_row(parameters.table, 1)
    user.press(parameters.uncertainty_button)
    assert asked == ["theta"]


def test_busy_period_visits_and_profit_need_no_syntax(window):
    inspector, measures = window.workspace.inspector, window.workspace.measures
    for parts, section, name in ((("S1", "S2"), inspector.states, "B"), ((0,), inspector.branch, "V")):
        user.select(window, *parts)
        user.press(section.measure)
        user.fill(user.dialog(window).name, name)
    measures.commands["profit"].trigger()
    form = user.dialog(window)
    user.press(form.add_cost)
    user.press(form.add_cost)
    form.accept()
    assert form.message.text() == "Give C0 a value."
    for line, value in zip(form.rows, ("1000", "200", "500"), strict=True):
        line.value.setText(value)
    form.accept()

    formulas = {"B": "time(busy)", "V": "count(visit)", "profit": "C0*availability - C1*B - C2*V"}
    assert window.document.model.measures == formulas
    known = user.closed_forms()
    profit = 1000 * known["availability"] - 200 * known["B"] - 500 * known["V"]
    assert user.results(window)["profit"] == pytest.approx(profit, rel=1e-9)

    measures.commands["profit"].trigger()
    assert [line.value.text() for line in user.dialog(window).rows] == ["1000", "200", "500"]


def test_the_profit_table_leaves_a_formula_that_it_cannot_show(window):
    window.document.edit(set_measure(window.document.model, "profit", "sqrt(availability)"), "Add")
    window.workspace.measures.commands["profit"].trigger()
    user.fill(user.dialog(window).rows[0].value, "5")
    assert window.document.model.measures == {"profit": "sqrt(availability)", "profit1": "C0*availability"}


def test_a_measure_is_typed_and_shows_what_it_measures(window):
    measures = window.workspace.measures
    measures.commands["formula"].trigger()
    user.type_in_open_cells("B", "time(busy")
    assert user.results(window)["B"] == pytest.approx(user.closed_forms()["B"], rel=1e-9)
    user.click_row(measures.table, 0)
    assert window.document.selection.states == {"S1", "S2"}


def test_an_activity_is_retyped_but_not_deleted_while_in_use(window):
    activities = window.workspace.activities
    window.workspace.reveal("activities")
    user.type_in_cell(activities.table, 0, 1, "uniform(1, 3)")
    assert window.document.model.activities["repair"].fields == {"low": 1, "high": 3}
    user.press(activities.remove_button)
    assert "2 transitions" in activities.message.text() and window.document.model.activities


@pytest.mark.parametrize("name", ["parameters", "activities"])
@pytest.mark.parametrize("leave", ["undo", "new model"])
def test_an_open_cell_closes_when_its_row_goes_away(window, name, leave):
    panel = getattr(window.workspace, name)
    window.workspace.reveal(name)
    user.press(panel.add_button)
    if leave == "undo":
        window.commands["undo"].trigger()
    else:
        events.type_text("half")
        window.document.reset(user.standby())
    window.workspace.canvas.setFocus()
    assert window.document.model == user.standby()
    assert panel.table.state() == panel.table.State.NoState


def test_an_open_cell_never_writes_to_the_row_that_takes_its_place(window, parameters):
    parameters.go_to("lambda", typing=True)
    events.type_text("5")
    window.document.edit(parameters.removed("lambda"), "Delete")
    window.workspace.canvas.setFocus()
    assert window.document.model.parameters == {"theta": 8}


def test_each_added_parameter_is_a_step_of_its_own(window, parameters):
    for name in "abc":
        user.press(parameters.add_button)
        user.type_in_open_cells(name, "2")
    assert window.document.undo_stack.count() == 3
    window.commands["undo"].trigger()
    assert list(window.document.model.parameters) == ["lambda", "theta", "a", "b"]
