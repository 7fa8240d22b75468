"""From the drawing to its profit, its questions and its figures."""

import math
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QWidget,
)

import sojourn
from gui import canvas_events as events
from gui import editor_events as user
from sojourn.model.model import Model
from sojourn_gui.studies.panel import StudiesPanel
from sojourn_gui.studies.two_way_dialog import TwoWayDialog


def test_the_satellite_model_with_its_profit_takes_100_gestures(open_window):
    paper, hand = sojourn.load("example:satellite-link"), user.Hand(window := open_window())
    hand.press(window.start_page.buttons["new"])
    canvas = window.workspace.canvas
    places = {state.id: complex(*state.position) * 0.8 - (270 + 70j) for state in paper.states}
    hand.do(events.add_state, canvas, places["S0"])
    drawn, defined = {"S0": "S0"}, set()
    for arrow in paper.transitions:
        hand.do(events.connect, canvas, drawn[arrow.source], drawn.get(arrow.target, places[arrow.target]))
        drawn.setdefault(arrow.target, window.document.model.states[-1].id)
        rate = arrow.rate or paper.activities[arrow.activity].fields["rate"]
        for line in [rate, *[str(paper.parameters[rate])] * (rate not in defined)]:
            hand.do(events.enter, line)
        defined.add(rate)
    for key, kind in (("3", "down"), ("4", "failed")):
        for at, state in enumerate(state for state in paper.states if state.kind == kind):
            hand.do(
                events.click,
                canvas,
                drawn[state.id],
                events.LEFT,
                Qt.KeyboardModifier.ShiftModifier if at else events.NO_KEYS,
            )
        hand.key(key)

    hand.press(window.bars.editing.widgetForAction(window.commands["profit"]))
    profit = user.dialog(window)
    hand.type("1000")
    visit = canvas.sheet.diagram.arrows[2].curve.point(0.5)
    for price, tag in enumerate(("handling", "packed", "busy", "visit", "activating"), 1):
        hand.press(profit.add_cost)
        hand.type(str(paper.parameters[f"C{price}"]))
        hand.press(profit.rows[-1].pick)
        for place in [drawn[state.id] for state in paper.states if tag in state.tags] or [visit]:
            hand.do(events.click, canvas, place)
        hand.press(window.workspace.diagram.done)
    profit.activateWindow()
    user.wait_until(profit.isActiveWindow)
    hand.key("Return")

    results, published = user.results(window), sojourn.solve(paper)
    assert (results["MTSF"], results["profit"]) == pytest.approx((published.mtsf, published["profit"]))
    assert hand.gestures <= 100


def test_a_model_is_built_and_heard_without_the_mouse(open_window):
    window = open_window(Model())
    canvas = window.workspace.canvas
    events.keys("Ctrl+Return", "Ctrl+T", "Return")
    events.enter("0.01")
    events.keys("PgDown", "4")
    assert canvas.accessibleDescription().startswith("State S1")
    events.keys("Ctrl+T")
    events.enter("S0", "mean 4")
    assert canvas.accessibleDescription().startswith("Arrow from S1 to S0")
    assert user.results(window)["Availability"] == pytest.approx(100 / 104)
    for _ in range(15):
        events.keys("Ctrl+Return")
        assert (
            canvas.viewport()
            .rect()
            .contains(canvas.on_screen(canvas.sheet.diagram.nodes[-1].centre).toPoint())
        )


def unnamed(window):
    kinds = QAbstractButton, QAbstractItemView, QAbstractSlider, QComboBox, QLineEdit
    controls = [
        w for w in window.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible() and w.focusPolicy()
    ]
    labelled = {label.buddy() for label in window.findChildren(QLabel)}
    return [
        w
        for w in controls
        if not (w.accessibleName() or w in labelled or (isinstance(w, QAbstractButton) and w.text()))
    ]


@pytest.mark.parametrize("example", ["resumed-repair", "pump-station"])
def test_every_control_has_a_name(open_window, example, qtbot):
    window = open_window(sojourn.load(f"example:{example}"))
    for name in (*window.workspace.docks, "studies", "time", "derivation", "diagram"):
        window.workspace.reveal(name)
        qtbot.wait(30)
        assert not unnamed(window), name
    for part in ("S3", 4):
        user.select(window, part)
        assert not unnamed(window)
    for command in (
        window.commands["profit"],
        window.commands["phases"],
        window.workspace.measures.commands["average"],
    ):
        command.trigger()
        assert not unnamed(user.dialog(window))
        user.dialog(window).reject()


def test_a_repeated_distribution_asks_whether_it_is_the_same_clock(open_window):
    canvas = open_window(Model()).workspace.canvas
    events.add_state(canvas, -200 + 0j)
    events.connect(canvas, "S0", 0j, "weibull(2, 1000)")
    events.connect(canvas, "S0", "S1", "0.01")
    events.connect(canvas, "S1", 200 + 0j, "weibull(2, 1000)")
    assert "keeping its age?" in canvas.card.question.text()
    events.keys("Return")
    assert len(canvas.document.model.activities) == 1


def test_an_interrupted_repair_restarts_or_resumes_and_the_walk_tells_which(open_window):
    window = open_window(sojourn.load("example:resumed-repair"))
    inspector, canvas = window.workspace.inspector, window.workspace.canvas
    # Work that resumes takes its mean; this is the renewal-reward share of S2.
    mean = 30 * math.gamma(4 / 3)
    assert user.results(window)["reduced"] == pytest.approx(0.01 * mean / (1 + 0.01 * mean) / 1.024, rel=1e-8)
    window.commands["step"].trigger()
    for state, fate in (
        ("S2", "Starts afresh: repair_B"),
        ("S3", "Paused: repair_B"),
        ("S2", "Resumes: repair_B"),
    ):
        events.click(canvas, state)
        assert fate in inspector.walk.fates.text()
    events.keys("Esc")

    user.select(window, 4)
    user.choose(inspector.branch.resumes["repair_B"], "repair_B restarts")
    assert window.document.model.states[3].speed == () and user.results(window)["reduced"] > 0.21
    user.choose(inspector.branch.resumes["repair_B"], "repair_B resumes")
    user.select(window, "S3")
    assert [field.text() for field in inspector.states.speeds] == ["", "paused here"]
    user.fill(inspector.states.speeds[0], "ages at 50%")
    assert user.results(window)["Mean down time"] > 6.5


def test_questions_phases_and_starts_need_no_syntax(window):
    user.select(window, "S0")
    window.workspace.measures.commands["life"].trigger()
    user.fill(user.dialog(window).number, "10%")
    assert window.document.model.measures == {"B10": "life(0.1)"}
    # Failures are rare, so the time to one is nearly exponential.
    assert user.results(window)["B₁₀"] == pytest.approx(
        -math.log(0.9) * user.closed_forms()["mtsf"], rel=0.07
    )

    user.select(window, "S2")
    user.press(window.workspace.inspector.states.more)
    user.fill(window.workspace.inspector.states.chance, "25%")
    assert user.results(window)["MTSF"] == pytest.approx(0.75 * user.closed_forms()["mtsf"])

    window.commands["phases"].trigger()
    phases = user.dialog(window)
    user.wait_until(phases.isActiveWindow)
    for at, texts in enumerate((("dry", "1 year", ""), ("wet", "100", "lambda = 3%, S1 = degraded"))):
        for column, text in enumerate(texts):
            user.click_row(phases.table, at, column)
            events.type_text(text)
    phases.accept()
    assert [phase[:4] for phase in window.document.model.phases] == [
        ("dry", 8766, {}, {}),
        ("wet", 100, {"lambda": 0.03}, {"S1": "degraded"}),
    ]


def test_results_have_six_digits_unless_more_are_asked_for(window):
    panel, mtsf = window.workspace.results, user.closed_forms()["mtsf"]
    user.results(window)
    assert panel.table.table.rows[0][1] == f"{mtsf:.6g}"
    assert "first failed state" in panel.table.model().index(0, 1).data(Qt.ItemDataRole.ToolTipRole)
    user.press(panel.digits)
    assert float(panel.table.table.rows[0][1]) == pytest.approx(mtsf, rel=1e-10)


def test_a_figures_settings_are_saved_and_its_two_way_table_is_copied(window):
    window.workspace.reveal("studies")
    studies = window.workspace.studies.panel
    user.wait_until(lambda: studies.outcome)
    assert studies.plot.height() >= 400
    user.press(studies.figure_button)
    user.fill(user.dialog(window).fields["width"], "8.5")
    assert [study["figure"] for study in window.document.model.studies.values()] == [{"width": 8.5}]

    studies.two_way.trigger()
    table = studies.findChild(TwoWayDialog)
    user.fill(table.sides[0][1], "0.01, 0.02")
    user.fill(table.sides[1][1], "4, 8")
    user.wait_until(table.copy.isEnabled)
    assert table.table.table.rows[1][1] == pytest.approx(user.closed_forms(0.02, 4)["availability"], rel=1e-9)
    user.press(table.copy_latex)
    assert QApplication.clipboard().text().startswith(r"\begin{tabular}")


def test_the_two_way_table_keeps_the_values_that_its_study_sets(open_window):
    model = user.standby()
    study = {"kind": "sweep", "measure": "y", "vary": [{"parameter": "lambda"}], "parameters": {"c": 5}}
    study["series"] = {"parameter": "theta", "values": [4, 8]}
    parameters, measures = {**model.parameters, "c": 1}, {"y": "c*availability"}
    window = open_window(replace(model, parameters=parameters, measures=measures, studies={"s": study}))
    window.workspace.reveal("studies")
    user.wait_until(lambda: any(p.name == "s" for p in window.findChildren(StudiesPanel)))
    window.findChild(StudiesPanel).two_way.trigger()
    table = window.findChild(TwoWayDialog)
    user.fill(table.sides[0][1], "0.01, 0.02")
    user.wait_until(table.copy.isEnabled)
    assert table.table.table.rows[1][1] == pytest.approx(5 * user.closed_forms(0.02, 4)["availability"])
