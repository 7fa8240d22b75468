import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

import sojourn
from gui import canvas_events as events
from sojourn.editing import edits
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import Diagnostic
from sojourn.model.model import Model, State, Transition
from sojourn.present.diagram.marks import Outline, Text
from sojourn.present.diagram.palette import DARK, LIGHT
from sojourn_gui import theme
from sojourn_gui.canvas.drawing import Drawing
from sojourn_gui.canvas.scene import DiagramScene
from sojourn_gui.canvas.thumbnail import thumbnail
from sojourn_gui.document import Selection


def words(marks):
    return [mark.line.plain for mark in marks if isinstance(mark, Text)]


def drawn(drawings):
    return [drawing.marks for drawing in drawings.values()]


def colour_at(canvas, place):
    return canvas.grab().toImage().pixelColor(canvas.on_screen(place).toPoint()).name()


def items(scene):
    """What Qt really holds, apart from the overlay."""
    scene.overlay.show()
    return sorted(
        (
            [round(at, 6) for at in entry.sceneBoundingRect().getCoords()],
            entry.pen().color().name(),
            entry.brush().color().name(),
        )
        for entry in scene.items()
    )


def assert_in_step(canvas):
    fresh = DiagramScene()
    fresh.set_model(canvas.document.model)
    fresh.selection = canvas.document.selection
    fresh.restyle()
    assert canvas.sheet.shown == fresh.diagram
    assert items(canvas.sheet) == items(fresh)


def random_edit(canvas, dice):
    canvas.fit()
    canvas.zoom_to(min(canvas.zoom, 0.7))
    diagram = canvas.sheet.diagram
    spot = canvas.on_sheet(canvas.middle) + complex(dice.uniform(-300, 300), dice.uniform(-200, 200))
    if len(diagram.nodes) < 3:
        events.double_click(canvas, spot)
        return
    state, other = (dice.choice(diagram.nodes).id for _ in range(2))
    choice = dice.randrange(7)
    if choice == 0:
        events.drag(canvas, state, spot)
    elif choice <= 2:
        events.connect(canvas, state, dice.choice([other, spot]))
        if canvas.card:
            events.enter(dice.choice(["2*lambda", "repair", "0.5*repair", "weibull(2, theta)", "mu = 3"]))
    elif choice == 3 and diagram.arrows:
        arrow = dice.choice(diagram.arrows)
        events.click(canvas, arrow.curve.middle)
        events.drag(canvas, dice.choice([arrow.label, arrow.curve.middle, arrow.curve.end]), spot)
    else:
        events.click(canvas, state)
        events.click(canvas, other, keys=Qt.KeyboardModifier.ShiftModifier)
        names = ["delete", "cut", "paste", "duplicate", "make_failed", "make_initial", "align_top", "layout"]
        canvas.commands[dice.choice(names)].trigger()


@pytest.mark.parametrize("seed", range(3))
def test_random_edits_undo_and_redo_return_to_identical_json(canvas, seed):
    dice, document, stack = random.Random(seed), canvas.document, canvas.document.undo_stack
    QApplication.clipboard().clear()
    history = [model_to_json(document.model)]
    for _ in range(70):
        if dice.random() < 0.3:
            dice.choice([stack.undo, stack.undo, stack.redo])()
        else:
            before, index = document.model, stack.index()
            random_edit(canvas, dice)
            canvas.settle()
            if document.model != before:
                assert stack.index() == index + 1
                history[index + 1 :] = [model_to_json(document.model)]
        assert model_to_json(document.model) == history[stack.index()]
        assert_in_step(canvas)
    assert len(history) > 15
    for index in [*range(len(history) - 1, -1, -1), len(history) - 1]:
        stack.setIndex(index)
        assert model_to_json(document.model) == history[index]
        assert_in_step(canvas)


def test_only_what_differs_is_redrawn(canvas, standby, monkeypatch):
    redrawn, show = [], Drawing.show
    monkeypatch.setattr(
        Drawing, "show", lambda entry, marks=(): (redrawn.extend(words(marks)), show(entry, marks))
    )
    canvas.document.edit(standby.with_parameters(theta=3), "")
    canvas.document.edit(edits.change_states(standby, ["S2"], label="x"), "")
    assert redrawn == ["S2", "x"]


def test_an_activity_lights_up_where_it_runs_ends_and_carries_over(canvas):
    plain = drawn(canvas.sheet.states)
    canvas.document.select(Selection(activity="repair"))
    assert [old != new for old, new in zip(plain, drawn(canvas.sheet.states), strict=True)] == [
        False,
        True,
        True,
    ]
    arrows = drawn(canvas.sheet.arrows)
    assert [marks[0].stroke == LIGHT.clock for marks in arrows] == [False, True, False, True]
    assert [marks[0].width > 5 for marks in arrows] == [False, False, True, False]
    assert {"repair runs", "keeps its age"} <= set(words(canvas.legend.marks))


def test_regenerative_states_carry_the_dot_and_the_legend_explains_it(canvas):
    dots = [isinstance(marks[-1], Outline) for marks in drawn(canvas.sheet.states)]
    assert dots == [True, True, False]
    assert words(canvas.legend.marks) == ["up", "failed", "regenerative", "initial"]
    canvas.commands["legend"].trigger()
    assert not canvas.legend.isVisible()


def test_problems_are_marked_and_explained_in_plain_text(canvas):
    canvas.set_diagnostics(
        [Diagnostic("<b>odd", "state", "S2", "warning"), Diagnostic("bad", "transition", 1)]
    )
    assert ["!" in words(marks) for marks in drawn(canvas.sheet.states)] == [False, False, True]
    assert ["!" in words(marks) for marks in drawn(canvas.sheet.arrows)] == [False, True, False, False]
    pixel = canvas.on_screen(240 + 0j).toPoint()
    QApplication.sendEvent(canvas.viewport(), QHelpEvent(QHelpEvent.Type.ToolTip, pixel, pixel))
    assert QToolTip.text() == "<p>&lt;b&gt;odd</p>"
    QToolTip.hideText()
    canvas.set_diagnostics([])
    assert "!" not in words(drawn(canvas.sheet.arrows)[1])


def test_states_are_shaded_by_probability_on_request(canvas):
    canvas.set_probabilities({"S0": 0.9, "S1": 0.0999, "S2": 1e-4})
    assert colour_at(canvas, -262 - 10j) == LIGHT.fill("up")
    canvas.commands["shade"].trigger()
    assert words(drawn(canvas.sheet.states)[0]) == ["S0", "0.9"]
    lightness = [QColor(colour_at(canvas, x - 22 - 10j)).lightness() for x in (-240, 0, 240)]
    assert lightness[0] < lightness[1] < lightness[2]


def test_the_canvas_follows_the_theme(canvas, monkeypatch):
    assert colour_at(canvas, 10 + 110j) == LIGHT.paper
    monkeypatch.setattr(theme, "is_dark", lambda: True)
    canvas.setPalette(QPalette(QColor("black")))
    assert (colour_at(canvas, 10 + 110j), colour_at(canvas, -262 - 10j)) == (DARK.paper, DARK.fill("up"))


def test_an_empty_canvas_gives_the_next_step(open_canvas):
    canvas = open_canvas()
    assert canvas.notice.isVisible() and "Double-click" in canvas.notice.text()
    events.add_state(canvas, 0j)
    assert "rim" in canvas.notice.text()
    events.connect(canvas, "S0", 200 + 0j, "1")
    assert not canvas.notice.isVisible()


def test_a_model_too_large_to_draw_says_so_and_cannot_be_harmed(canvas, standby):
    large = Model(tuple(State(f"S{n}") for n in range(20_000)), (Transition("S0", "S1", 1),))
    canvas.document.reset(large)
    assert canvas.notice.isVisible() and "20,000 states" in canvas.notice.text()
    assert items(canvas.sheet) == []
    canvas.document.select(Selection(frozenset(["S1"]), frozenset([0])))
    events.double_click(canvas, 0j)
    events.keys("Right")
    for action in canvas.commands.values():
        action.trigger()
    assert canvas.document.model is large
    canvas.document.reset(standby)
    assert_in_step(canvas)


def test_a_faulty_model_can_be_repaired(open_canvas, standby):
    far = State("S1", position=(-240, 200))
    canvas = open_canvas(
        replace(edits.add_transition(standby, Transition("S2", "gone", 1)), states=(*standby.states, far))
    )
    canvas.fit()
    events.click(canvas, canvas.sheet.diagram.arrows[4].curve.middle)
    events.drag(canvas, canvas.sheet.diagram.arrows[4].curve.end, "S0")
    assert canvas.document.model.transitions[4] == Transition("S2", "S0", 1)
    assert_in_step(canvas)


@pytest.mark.parametrize(("dark", "colours"), [(False, LIGHT), (True, DARK)])
def test_a_thumbnail_shows_the_states_on_the_themes_paper(qapp, dark, colours):
    image = thumbnail(sojourn.load("example:power-cable"), QSize(160, 100), dark).toImage()
    seen = {image.pixelColor(x, y).name() for x in range(160) for y in range(100)}
    assert image.pixelColor(0, 0).name() == colours.paper
    assert {colours.fill("up"), colours.fill("failed")} <= seen


def test_a_narrower_canvas_keeps_in_view_what_was_in_view(canvas, qtbot):
    canvas.resize(400, 600)
    qtbot.waitUntil(lambda: canvas.zoom < 1)
    assert all(0 < canvas.on_screen(corner).x() < 400 for corner in canvas.sheet.diagram.box.corners)
    canvas.zoom_to(2)
    canvas.resize(300, 600)
    qtbot.waitUntil(lambda: canvas.viewport().width() == 300)
    assert canvas.zoom == 2
