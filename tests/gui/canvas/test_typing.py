import math

import pytest
from PySide6.QtCore import Qt

import sojourn
from gui.canvas_events import add_state, click, connect, double_click, enter, keys, set_kind, type_text
from sojourn.model.graph import classify
from sojourn.model.model import Activity, Transition
from sojourn.solver.long_run import solve
from sojourn_gui.canvas import keyboard


def last(canvas):
    return canvas.document.model.transitions[-1]


def test_the_standby_is_drawn_from_nothing(open_canvas):
    canvas = open_canvas()
    add_state(canvas, -200 + 0j)
    connect(canvas, "S0", 0j, "lambda", "0.01")
    connect(canvas, "S1", "S0", "repair", "deterministic(theta)", "8")
    connect(canvas, "S1", 200 + 0j, "lambda")
    connect(canvas, "S2", "S1", "repair")
    set_kind(canvas, "S2", "failed")
    assert solve(canvas.document.model).mtsf == pytest.approx(100 + 100 / -math.expm1(-0.08))
    assert canvas.document.undo_stack.count() == 6


def test_the_satellite_is_drawn_by_mouse_and_keys(open_canvas):
    canvas = open_canvas()
    canvas.zoom_to(0.8)
    add_state(canvas, -340 + 100j)
    connect(canvas, "S0", -340 - 80j, "unpack", "2")
    connect(canvas, "S1", -140 - 80j, "assemble", "1")
    connect(canvas, "S2", -20 - 220j, "lambda = 0.01")
    connect(canvas, "S2", -140 + 100j, "need", "0.5")
    connect(canvas, "S3", 100 - 80j, "activate", "0.01")
    connect(canvas, "S4", "S0", "pack", "6")
    connect(canvas, "S5", "S2", "repair; restart need", "1")
    connect(canvas, "S5", 340 - 80j, "lambda")
    connect(canvas, "S5", 100 + 100j, "need")
    connect(canvas, "S6", "S5", "repair; restart need")
    connect(canvas, "S6", 340 + 100j, "need")
    connect(canvas, "S7", "S4", "repair")
    connect(canvas, "S8", 100 + 240j, "repair")
    connect(canvas, "S9", "S4", "repair")
    example = sojourn.load("example:satellite-link")
    assert [transition[:2] for transition in canvas.document.model.transitions] == [
        transition[:2] for transition in example.transitions
    ]
    for state in example.states:
        set_kind(canvas, state.id, state.kind)
    assert solve(canvas.document.model).mtsf == pytest.approx(43018.17, abs=0.005)
    assert classify(canvas.document.model).classes == classify(example).classes


def test_a_branch_asks_for_the_activity_and_then_for_the_probability(canvas):
    connect(canvas, "S2", "S0", "p*inspect")
    assert "'inspect' is new" in canvas.card.question.text() and canvas.card.as_activity.isChecked()
    enter("mu", "0.3", "4")
    assert last(canvas) == Transition("S2", "S0", activity="inspect", probability="p")
    assert canvas.document.model.activities["inspect"] == Activity("exponential", {"rate": "mu"})
    assert canvas.document.model.parameters == {"lambda": 0.01, "theta": 8, "p": 0.3, "mu": 4}
    assert canvas.hasFocus()


def test_the_offer_can_be_switched_by_mouse(canvas, qtbot):
    connect(canvas, "S2", "S0", "wear")
    qtbot.mouseClick(canvas.card.as_parameter, Qt.MouseButton.LeftButton)
    enter("0.2")
    assert (last(canvas).rate, canvas.document.model.parameters["wear"]) == ("wear", 0.2)


def test_a_distribution_makes_an_activity_even_of_a_symbol(canvas):
    connect(canvas, "S2", "S0", "λ2", "rayleigh(3")
    assert canvas.document.model.activities[last(canvas).activity] == Activity("rayleigh", {"sigma": 3})


def test_tab_corrects_a_misspelt_name(canvas, standby):
    connect(canvas, "S2", "S0", "2*lamda")
    assert "Did you mean 2*lambda?" in canvas.card.suggestions.item(0).text()
    keys("Tab")
    assert (last(canvas).rate, canvas.document.model.parameters) == ("2*lambda", standby.parameters)


def test_undo_on_a_fresh_label_takes_the_arrow_back(canvas, standby):
    connect(canvas, "S2", 200j)
    keys("Ctrl+Z")
    assert (canvas.document.model, canvas.card) == (standby, None)


def test_typing_labels_what_is_selected(canvas):
    add_state(canvas, 200j)
    enter("standby, 2 left")
    click(canvas, canvas.sheet.diagram.arrows[0].label)
    enter("2*lambda")
    assert canvas.document.model.states[3][:3] == ("S3", "up", "standby, 2 left")
    assert canvas.document.model.transitions[0].rate == "2*lambda"


def test_no_value_is_assumed_for_a_new_name(canvas, standby):
    connect(canvas, "S2", "S0", "lambda2", "")
    assert (canvas.card.asked.name, canvas.card.suggestions.count()) == ("lambda2", 0)
    keys("Esc")
    assert (last(canvas), canvas.document.model.parameters) == (Transition("S2", "S0"), standby.parameters)


def test_names_complete_with_tab_or_the_arrow_keys(canvas):
    connect(canvas, "S2", "S0")
    type_text("wei")
    keys("Tab")
    type_text("2, 3*t")
    keys("Down", "Return")
    assert canvas.card.field.text() == "weibull(2, 3*theta"
    keys("Return")
    assert canvas.document.model.activities["weibull1"] == Activity(
        "weibull", {"shape": 2, "scale": "3*theta"}
    )


def test_a_click_completes_too(canvas, qtbot):
    connect(canvas, "S2", "S0")
    rows = canvas.card.suggestions
    qtbot.mouseClick(
        rows.viewport(), Qt.MouseButton.LeftButton, pos=rows.visualItemRect(rows.item(0)).center()
    )
    keys("Return")
    assert last(canvas).activity == "repair"


def test_unreadable_text_is_explained_and_stays_for_correction(canvas):
    connect(canvas, "S2", "S0", "0,5")
    assert "decimals with a point" in canvas.card.message.text()
    keys("Backspace", "Backspace")
    enter(".5")
    assert last(canvas).rate == 0.5
    assert len(canvas.document.model.transitions) == 5


@pytest.mark.parametrize("text", ["3*lambda", "unknown", "2 * ("])
def test_clicking_elsewhere_keeps_what_was_typed(canvas, text):
    connect(canvas, "S2", "S0")
    type_text(text)
    click(canvas, -300 - 250j)
    assert (last(canvas).rate, canvas.card) == (text, None)


def test_a_double_click_reopens_a_label_and_enter_alone_is_no_edit(canvas):
    double_click(canvas, canvas.sheet.diagram.arrows[1].label)
    assert canvas.card.field.selectedText() == "repair"
    keys("Return")
    assert (canvas.document.undo_stack.count(), canvas.card) == (0, None)
    keys("F2")
    enter("theta")
    assert canvas.document.model.transitions[1] == Transition("S1", "S0", "theta")


def test_a_state_is_relabelled_and_renamed_in_one_step(canvas, qtbot):
    double_click(canvas, "S1")
    type_text("in repair")
    keys("Tab")
    assert canvas.card.name.hasFocus()
    qtbot.mouseClick(canvas.card.kinds["degraded"], Qt.MouseButton.LeftButton)
    enter("S0")
    assert "S0" in canvas.card.message.text()
    keys("Ctrl+A")
    enter("R")
    model = canvas.document.model
    assert model.states[1][:3] == ("R", "degraded", "in repair")
    assert [transition[:2] for transition in model.transitions] == [
        ("S0", "R"),
        ("R", "S0"),
        ("R", "S2"),
        ("S2", "R"),
    ]
    assert (canvas.document.selection.states, canvas.document.undo_stack.count()) == ({"R"}, 1)


def test_find_goes_to_a_state_by_its_tag(canvas):
    canvas.zoom_to(0.1)
    keys("Ctrl+F")
    enter("BUS")
    assert canvas.document.selection.states == {"S1"}
    assert canvas.zoom == 1 and canvas.viewport().rect().contains(canvas.on_screen(0j).toPoint())


@pytest.mark.parametrize("label", ["2 failed", "2oo3", "12 up", "3/4", "0 up", "1 of 2"])
def test_a_label_that_starts_with_a_digit_leaves_the_kind_alone(canvas, label, monkeypatch):
    monkeypatch.setattr(keyboard, "_PAUSE_SECONDS", 1e9)
    click(canvas, "S2")
    enter(label)
    assert canvas.document.model.states[2][:3] == ("S2", "failed", label)
    assert canvas.document.undo_stack.count() == 1


def test_a_letter_well_after_a_digit_labels_the_state_of_the_new_kind(canvas, monkeypatch):
    monkeypatch.setattr(keyboard, "_PAUSE_SECONDS", 0)
    click(canvas, "S1")
    enter("3F_r")
    assert canvas.document.model.states[1][:3] == ("S1", "down", "F_r")


def test_f2_renames_a_state(canvas):
    label = canvas.document.model.states[1].label
    click(canvas, "S1")
    keys("F2")
    enter("R")
    assert canvas.document.model.states[1][:3] == ("R", "up", label)
