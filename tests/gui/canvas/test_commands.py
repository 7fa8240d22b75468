from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

from gui.canvas_events import click, export_picture, keys, point
from sojourn.editing import edits
from sojourn.present.diagram.export import diagram_bytes
from sojourn_gui import dialogs
from sojourn_gui.canvas.painting import qt_rect

SHIFT = Qt.KeyboardModifier.ShiftModifier


def choose(canvas, place, text, qtbot):
    pixel = canvas.on_screen(point(canvas, place)).toPoint()
    QApplication.sendEvent(
        canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, QPoint(9, 9))
    )
    [menu] = [entry for entry in canvas.findChildren(QMenu) if entry.isVisible()]
    [action] = [entry for entry in menu.actions() if entry.text().replace("&", "") == text]
    qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


def test_delete_takes_the_arrows_too_and_undo_restores_their_order(canvas, standby):
    click(canvas, "S0")
    keys("Del")
    assert canvas.document.model == replace(
        standby, states=standby.states[1:], transitions=standby.transitions[2:]
    )
    canvas.document.undo_stack.undo()
    assert (canvas.document.model, canvas.document.selection.states) == (standby, {"S0"})


def test_keys_edit_several_states_at_once(canvas):
    keys("Ctrl+A", "3", "Right", "Right", "Shift+Down")
    assert [(s.kind, s.position) for s in canvas.document.model.states] == [
        ("down", (x, 1)) for x in (-200, 40, 280)
    ]
    assert canvas.document.undo_stack.count() == 2


def test_duplicate_copies_states_with_the_arrows_between_them(canvas):
    click(canvas, "S1")
    click(canvas, "S2", keys=SHIFT)
    keys("Ctrl+D")
    model = canvas.document.model
    assert [transition[:4] for transition in model.transitions[4:]] == [
        ("S3", "S4", "lambda", None),
        ("S4", "S3", None, "repair"),
    ]
    assert (model.states[3].label, canvas.document.selection.states) == ("F_r, O", {"S3", "S4"})
    assert model.states[3].position[1] > 100


def test_cut_and_paste_into_another_window_brings_the_definitions(canvas, open_canvas, standby):
    keys("Ctrl+A", "Ctrl+X")
    other = open_canvas()
    keys("Ctrl+V")
    assert (canvas.document.model.states, other.document.model) == ((), standby)


def test_pasting_says_when_a_definition_differs(canvas, open_canvas, standby, qtbot):
    keys("Ctrl+A", "Ctrl+C")
    other = open_canvas(standby.with_parameters(theta=1))
    with qtbot.waitSignal(other.hint, check_params_cb=lambda text: "own definition of theta" in text):
        keys("Ctrl+V")
    assert (len(other.document.model.states), other.document.model.parameters["theta"]) == (6, 1)


def test_pasting_other_text_changes_nothing(canvas, standby):
    QApplication.clipboard().setText("{ not a model")
    keys("Ctrl+V")
    assert canvas.document.model == standby


@pytest.mark.parametrize(
    ("command", "measure"),
    [
        ("align_left", lambda node: node.box.left),
        ("align_centre", lambda node: node.centre.real),
        ("align_right", lambda node: node.box.right),
        ("align_top", lambda node: node.box.top),
        ("align_middle", lambda node: node.centre.imag),
        ("align_bottom", lambda node: node.box.bottom),
    ],
)
def test_align(open_canvas, standby, command, measure):
    canvas = open_canvas(edits.move_states(standby, {"S0": (-240, -150), "S2": (200, 170)}))
    assert not canvas.commands[command].isEnabled()
    keys("Ctrl+A")
    canvas.commands[command].trigger()
    assert len(set(map(measure, canvas.sheet.diagram.nodes))) == 1


def test_distribute(open_canvas, standby):
    canvas = open_canvas(edits.move_states(standby, {"S0": (-240, -150), "S2": (140, 250)}))
    keys("Ctrl+A")
    canvas.commands["distribute_horizontally"].trigger()
    assert canvas.document.model.states[1].position == (-50, 0)
    canvas.commands["distribute_vertically"].trigger()
    assert canvas.document.model.states[1].position == (-50, 50)


def test_layout_untangles_in_one_step(open_canvas, standby):
    canvas = open_canvas(edits.change_states(standby, standby.state_index, position=(0, 0)))
    keys("Ctrl+L")
    assert [state.position for state in canvas.document.model.states] == [(0, 0), (200, 0), (400, 0)]
    assert canvas.document.undo_stack.count() == 1


def test_zoom_keys_and_fit(canvas):
    keys("Ctrl+=", "Ctrl+=", "Ctrl+=", "Ctrl+=", "Ctrl+-")
    assert canvas.zoom == pytest.approx(1.25**3)
    keys("Left", "Ctrl+0")
    seen = canvas.viewportTransform().mapRect(qt_rect(canvas.sheet.diagram.box))
    assert QRectF(canvas.viewport().rect()).contains(seen) and seen.width() > 700
    keys("Ctrl+9")
    assert canvas.zoom == 1


def test_no_two_commands_share_a_key(canvas):
    bound = [key.toString() for action in canvas.commands.values() for key in action.shortcuts()]
    assert len(bound) == len(set(bound))


def test_context_menus(canvas, qtbot):
    choose(canvas, "S1", "Start Here", qtbot)
    choose(canvas, canvas.sheet.diagram.arrows[2].label, "Restart the Clock of repair", qtbot)
    choose(canvas, canvas.sheet.diagram.arrows[0].label, "Reverse", qtbot)
    choose(canvas, 200j, "Add State Here", qtbot)
    model = canvas.document.model
    assert (model.initial, model.transitions[2].restart, model.transitions[0][:2]) == (
        "S1",
        ("repair",),
        ("S1", "S0"),
    )
    assert model.states[3].position == (0, 200)


def test_the_windows_actions_join_the_context_menu(canvas, qtbot):
    action = QAction("Measure", canvas)
    canvas.add_context_actions([action])
    with qtbot.waitSignal(action.triggered):
        choose(canvas, "S1", "Measure", qtbot)


@pytest.mark.parametrize("extension", [".png", ".svg", ".pdf", ".tex"])
def test_an_export_shows_neither_selection_nor_grid(canvas, standby, extension, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "ask_save_path", lambda _parent, _title, name, _filters: tmp_path / name)
    keys("Ctrl+A")
    export_picture(canvas, extension, dpi=150)
    assert (tmp_path / f"diagram{extension}").read_bytes() == diagram_bytes(standby, extension, dpi=150)


def test_a_failed_export_is_reported(canvas, tmp_path, monkeypatch):
    errors = []
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: tmp_path / "absent" / "d.svg")
    monkeypatch.setattr(dialogs, "show_error", lambda _, text: errors.append(text))
    export_picture(canvas, ".svg")
    assert len(errors) == 1 and "d.svg" in errors[0]
    assert QApplication.overrideCursor() is None


def test_the_picture_goes_to_the_clipboard(canvas, standby, tmp_path):
    keys("Ctrl+Shift+C")
    (tmp_path / "d.png").write_bytes(diagram_bytes(standby, ".png"))
    image = QApplication.clipboard().image()
    with Image.open(tmp_path / "d.png") as expected:
        assert image.size().toTuple() == expected.size
    assert image.pixelColor(0, 0).name() == "#ffffff"
