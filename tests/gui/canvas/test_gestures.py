from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt

from gui.canvas_events import click, connect, double_click, drag, hold, keys, move, release, rim, wheel
from sojourn.editing import edits
from sojourn.model.model import State, Transition
from sojourn.present.diagram.geometry import arrange
from sojourn_gui.document import Selection

SHIFT, CONTROL, ALT = (
    Qt.KeyboardModifier[name] for name in ("ShiftModifier", "ControlModifier", "AltModifier")
)


def positions(canvas):
    return [state.position for state in canvas.document.model.states]


def arrow(canvas, index):
    return canvas.sheet.diagram.arrows[index]


def assert_one_step(canvas, before):
    after, stack = canvas.document.model, canvas.document.undo_stack
    assert stack.count() == 1
    stack.undo()
    assert canvas.document.model == before
    stack.redo()
    assert canvas.document.model == after


def test_a_double_click_adds_a_state_on_the_grid(canvas, standby):
    double_click(canvas, 103 + 157j)
    assert canvas.document.model.states[3:] == (State("S3", position=(100, 160)),)
    assert canvas.document.selection == Selection(frozenset(["S3"]))
    assert_one_step(canvas, standby)


def test_the_state_tool_adds_by_single_clicks_until_esc(canvas):
    keys("Ctrl+2")
    click(canvas, 100 + 160j)
    click(canvas, -100 + 160j)
    keys("Esc")
    click(canvas, -160j)
    assert positions(canvas)[3:] == [(100, 160), (-100, 160)]


def test_dragging_moves_a_state_and_its_arrows_follow_at_once(canvas, standby):
    hold(canvas, "S2", 223 + 137j)
    assert canvas.document.model == standby
    assert canvas.sheet.shown.node("S2").gap(canvas.sheet.shown.arrows[2].curve.end) == pytest.approx(
        0, abs=0.5
    )
    assert canvas.sheet.shown.node("S2").centre == 220 + 140j
    release(canvas, 223 + 137j)
    assert positions(canvas) == [(-240, 0), (0, 0), (220, 140)]
    assert_one_step(canvas, standby)


def test_alt_or_the_option_turns_snapping_off(canvas):
    drag(canvas, "S2", 223 + 137j, keys=ALT)
    canvas.commands["snap"].trigger()
    drag(canvas, "S0", -223 + 137j)
    assert positions(canvas) == [(-223, 137), (0, 0), (223, 137)]


def test_dragging_from_the_rim_draws_a_transition_with_a_preview(canvas, standby):
    hold(canvas, rim(canvas, "S2", 1j), "S0")
    *_, head = canvas.sheet.overlay.marks
    assert canvas.sheet.diagram.node("S0").gap(head.path[0][0]) == pytest.approx(0, abs=0.5)
    release(canvas, "S0")
    assert canvas.document.model == edits.add_transition(standby, Transition("S2", "S0"))
    assert canvas.card.field.hasFocus()


def test_dropping_on_empty_space_makes_the_target_in_the_same_step_as_the_label(canvas, standby):
    connect(canvas, "S1", 200j, "2*lambda")
    assert canvas.document.model.states[3:] == (State("S3", position=(0, 200)),)
    assert canvas.document.model.transitions[4:] == (Transition("S1", "S3", "2*lambda"),)
    assert_one_step(canvas, standby)


def test_dropping_on_the_same_state_makes_a_loop(canvas):
    connect(canvas, "S2", "S2", "3")
    assert canvas.document.model.transitions[4:] == (Transition("S2", "S2", 3),)


def test_dropping_one_state_on_another_draws_a_transition(canvas, standby):
    drag(canvas, "S2", "S0")
    assert canvas.document.model == edits.add_transition(standby, Transition("S2", "S0"))


def test_the_arrow_back_can_start_at_the_head_of_a_new_arrow(canvas):
    connect(canvas, "S1", 200j, "1")
    drag(canvas, arrow(canvas, 4).curve.end, "S1")
    assert [transition[:2] for transition in canvas.document.model.transitions[4:]] == [
        ("S1", "S3"),
        ("S3", "S1"),
    ]


def test_a_slip_on_the_rim_only_selects(canvas, standby):
    drag(canvas, rim(canvas, "S1", 1j), rim(canvas, "S1", 1j) + 8)
    assert (canvas.document.model, canvas.document.selection.states) == (standby, {"S1"})


def test_the_transition_tool_works_by_dragging_or_by_two_clicks(canvas):
    keys("Ctrl+3")
    drag(canvas, "S0", "S2")
    keys("Esc")
    click(canvas, "S2")
    move(canvas, 100j)
    click(canvas, "S0")
    assert [transition[:2] for transition in canvas.document.model.transitions[4:]] == [
        ("S0", "S2"),
        ("S2", "S0"),
    ]


@pytest.mark.parametrize(("end", "ends"), [("end", ("S0", "S2")), ("start", ("S2", "S1"))])
def test_an_end_of_the_selected_arrow_can_be_reconnected(canvas, standby, end, ends):
    click(canvas, arrow(canvas, 0).curve.middle)
    drag(canvas, getattr(arrow(canvas, 0).curve, end), "S2")
    assert canvas.document.model.transitions == (Transition(*ends, "lambda"), *standby.transitions[1:])
    assert_one_step(canvas, standby)


def test_dragging_an_arrow_bends_it_and_nearly_straight_is_straight(canvas, standby):
    drag(canvas, arrow(canvas, 0).curve.middle, -120 - 90j)
    assert canvas.document.model.transitions[0].bend == 90
    assert_one_step(canvas, standby)
    drag(canvas, -120 - 90j, -120 - 4j)
    assert canvas.document.model.transitions[0].bend == 0


def test_dragging_a_loop_turns_it(open_canvas, standby):
    canvas = open_canvas(edits.add_transition(standby, Transition("S1", "S1", 1)))
    drag(canvas, arrow(canvas, 4).curve.middle, 3 + 100j)
    assert canvas.document.model.transitions[4].bend == 180
    assert arrow(canvas, 4).curve.middle.imag > 50


def test_a_label_can_be_dragged_and_reset(canvas, standby):
    before = arrow(canvas, 1).label
    drag(canvas, before, before + 30 + 50j)
    assert arrow(canvas, 1).label == pytest.approx(before + 30 + 50j, abs=0.1)
    assert_one_step(canvas, standby)
    canvas.commands["reset_shape"].trigger()
    assert canvas.document.model == standby


def test_clicks_select_and_shift_toggles(canvas):
    click(canvas, "S0")
    click(canvas, "S2", keys=SHIFT)
    click(canvas, arrow(canvas, 1).label, keys=CONTROL)
    assert canvas.document.selection == Selection(frozenset(["S0", "S2"]), frozenset([1]))
    click(canvas, "S0", keys=SHIFT)
    assert canvas.document.selection.states == {"S2"}
    click(canvas, "S2")
    assert canvas.document.selection == Selection(frozenset(["S2"]))
    click(canvas, 200j)
    assert canvas.document.selection == Selection()


def test_a_rubber_band_selects_and_the_selection_moves_together(canvas, standby):
    drag(canvas, -320 - 100j, 50 + 100j)
    assert canvas.document.selection == Selection(frozenset(["S0", "S1"]), frozenset([0, 1]))
    drag(canvas, "S1", 100j)
    assert positions(canvas) == [(-240, 100), (0, 100), (240, 0)]
    assert_one_step(canvas, standby)
    drag(canvas, 300 - 60j, 220 + 20j, keys=SHIFT)
    assert canvas.document.selection.states == {"S0", "S1", "S2"}


@pytest.mark.parametrize("start", ["state", "rim", "arrow", "label", "head", "empty", "state_tool"])
def test_esc_cancels_any_gesture(canvas, standby, start):
    click(canvas, arrow(canvas, 0).label)
    if start == "state_tool":
        keys("Ctrl+2")
    selected = canvas.document.selection
    places = {
        "state": "S2",
        "rim": rim(canvas, "S2", 1j),
        "arrow": arrow(canvas, 2).curve.middle,
        "label": arrow(canvas, 3).label,
        "head": arrow(canvas, 0).curve.end,
    }
    hold(canvas, places.get(start, -300 - 200j), 100 + 200j)
    assert canvas.mouse.gesture
    keys("Esc")
    release(canvas, 100 + 200j)
    assert (canvas.document.undo_stack.count(), canvas.document.selection) == (0, selected)
    assert (canvas.sheet.shown, canvas.sheet.selection) == (arrange(standby), selected)


def test_an_undo_in_the_middle_of_a_drag_ends_the_drag(canvas, standby):
    double_click(canvas, 200j)
    hold(canvas, "S3", 100 + 200j)
    canvas.document.undo_stack.undo()
    release(canvas, 100 + 200j)
    assert canvas.document.model == standby


def test_the_wheel_zooms_at_the_cursor_or_scrolls(canvas):
    before = canvas.on_screen(240 + 0j)
    wheel(canvas, "S2", 3, CONTROL)
    assert canvas.zoom == pytest.approx(1.25**3)
    assert (canvas.on_screen(240 + 0j) - before).manhattanLength() <= 1
    wheel(canvas, "S2", -1)
    assert (canvas.on_screen(240 + 0j) - before - QPointF(0, -60)).manhattanLength() <= 1


def test_the_middle_button_or_the_space_bar_pans(canvas, standby, qtbot):
    before = canvas.on_screen(0j)
    hold(canvas, "S1", 100 + 0j, Qt.MouseButton.MiddleButton)
    release(canvas, "S1", Qt.MouseButton.MiddleButton)
    after = canvas.on_screen(0j)
    assert after.x() > before.x() + 50
    qtbot.keyPress(canvas, Qt.Key.Key_Space)
    hold(canvas, "S1", 100j)
    assert canvas.on_screen(0j).y() > after.y() + 50
    keys("Esc")
    release(canvas, "S1")
    assert (canvas.on_screen(0j), canvas.document.model) == (after, standby)


def test_dragging_past_the_edge_pulls_the_sheet_along(canvas, qtbot):
    hold(canvas, "S2", 420 + 0j)
    qtbot.waitUntil(lambda: canvas.sheet.shown.node("S2").centre.real > 460)
    release(canvas, 600 + 0j)
    assert positions(canvas)[2] == (600, 0)


def test_a_model_without_positions_keeps_its_layout_once_it_is_edited(open_canvas, standby):
    canvas = open_canvas(replace(standby, states=tuple(s._replace(position=None) for s in standby.states)))
    before = list(canvas.sheet.diagram.nodes)
    double_click(canvas, canvas.sheet.diagram.node("S1").centre + 200j)
    assert canvas.sheet.diagram.nodes[:3] == before
    assert all(positions(canvas))
