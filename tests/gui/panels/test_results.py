import csv
import threading
import time
from dataclasses import replace

import pytest

from gui import editor_events as user
from sojourn.editing.edits import change_transitions, move_states
from sojourn.model.model import Activity, Model, State, Transition
from sojourn.solver import long_run
from sojourn.solver import long_run as simulation


def endless(model, progress, **_):
    assert threading.current_thread() is not threading.main_thread()
    while True:
        progress(0.4)
        time.sleep(0.002)


@pytest.fixture
def panel(window):
    user.results(window)
    return window.workspace.results


def test_a_mistake_makes_the_results_stale_and_a_click_goes_there(window, panel):
    workspace = window.workspace
    window.document.edit(change_transitions(window.document.model, [2], rate="lamda"), "Mistype")
    assert not panel.export_action.isEnabled()
    user.wait_until(lambda: panel.looks_stale and 2 in workspace.canvas.sheet.problems)
    user.wait_until(lambda: "Did you mean 'lambda'" in panel.status.text())
    assert panel.status.text().startswith("Out of date")
    assert workspace.docks["problems"].windowTitle() == "Problems (1)"
    workspace.reveal("problems")
    user.click_row(workspace.problems, 0)
    assert workspace.inspector.timing.rate.text() == "lamda"
    window.document.undo_stack.undo()
    user.wait_until(lambda: not panel.looks_stale and not workspace.analysis.diagnostics)


def test_show_goes_to_a_faulty_parameter(window, panel):
    window.document.edit(window.document.model.with_parameters(theta="2 +"), "Mistype")
    user.wait_until(panel.see.isVisible)
    user.press(panel.see)
    assert window.workspace.parameters.current == "theta"


def test_clocks_that_end_together_are_listed_though_only_solving_finds_them(open_window):
    fixed = Activity("deterministic", {"value": 1})
    arrows = (Transition("A", "B", activity="a"), Transition("A", "B", activity="b"), Transition("B", "A", 1))
    window = open_window(Model((State("A"), State("B")), arrows, activities={"a": fixed, "b": fixed}))
    user.wait_until(lambda: "priority" in window.workspace.problems.item(0).text())


def test_moving_a_state_solves_nothing(window, panel):
    window.document.edit(move_states(window.document.model, {"S0": (-300, 40)}), "Move")
    assert window.workspace.analysis.is_current and not window.workspace.analysis.solver.busy


def test_slow_solving_is_stale_shows_progress_and_can_be_cancelled(window, panel, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(long_run, "solve_promptly", endless)
        window.document.edit(window.document.model.with_parameters(theta=4), "Change")
        user.wait_until(lambda: panel.looks_stale and panel.bar.value() == 40)
        user.press(panel.stop)
    assert panel.looks_stale and "cancelled" in panel.status.text()
    user.press(panel.again)
    assert user.results(window)["MTSF"] == pytest.approx(user.closed_forms(theta=4)["mtsf"], rel=1e-9)


def test_another_model_never_shows_the_results_of_the_last(window, panel, monkeypatch):
    monkeypatch.setattr(long_run, "solve_promptly", endless)
    window.document.reset(user.standby().with_parameters(theta=4))
    assert not panel.table.table.rows


def test_the_check_stands_beside_the_values_until_the_model_changes(window, panel, answers, tmp_path):
    user.press_tool(window, "simulate")
    user.wait_until(lambda: panel.check)
    mark, low, _, high = panel.table.table.rows[0][2].split()
    assert mark == "✓" and float(low) < user.closed_forms()["mtsf"] < float(high) < 1.03 * float(low)
    answers.given.append(tmp_path / "checked.csv")
    panel.export_action.trigger()
    first = next(csv.DictReader((tmp_path / "checked.csv").read_text("utf-8-sig").splitlines()))
    assert float(first["simulated low"]) < float(first["value"]) < float(first["simulated high"])
    window.document.edit(window.document.model.with_parameters(theta=4), "Change")
    user.results(window)
    assert "Simulated, 95%" not in panel.table.table.columns


def test_a_check_that_disagrees_says_so(window, panel, monkeypatch):
    wrong = replace(window.workspace.analysis.solution, intervals={"mtsf": (1.0, 2.0)}, notes=("Too rare.",))
    monkeypatch.setattr(simulation, "simulate", lambda *_, **__: wrong)
    user.press(panel.check_button)
    user.wait_until(lambda: panel.check)
    assert panel.table.table.rows[0][2] == "✗ 1 to 2" and "misses 1 of 1" in panel.status.text()
    assert panel.notes.text() == "Too rare."


def test_the_check_shows_progress_and_can_be_cancelled(window, panel, monkeypatch):
    monkeypatch.setattr(simulation, "simulate", endless)
    user.press(panel.check_button)
    user.wait_until(lambda: panel.bar.isVisible() and panel.bar.value() == 40)
    user.press(panel.stop)
    assert panel.check is None and not panel.looks_stale and panel.check_action.isEnabled()


def test_states_show_class_and_probability_and_select_on_a_click(window, panel):
    states = window.workspace.states
    window.workspace.reveal("states")
    user.wait_until(lambda: states.table.exact.rows and states.table.exact.rows[2][3] == "non-regenerative")
    assert float(states.table.exact.rows[0][1]) == pytest.approx(1 - user.closed_forms()["B"], rel=1e-9)
    user.click_row(states.table, 2)
    assert window.document.selection.states == {"S2"}


def test_a_model_too_large_to_draw_shows_its_results(open_window):
    size = 100_000
    states = tuple(State(f"S{at}", "failed" if at == size - 1 else "up") for at in range(size))
    ring = tuple(Transition(f"S{at}", f"S{(at + 1) % size}", 2) for at in range(size))
    window = open_window(Model(states, ring))
    assert not window.workspace.canvas.draws
    assert user.results(window)["MTSF"] == pytest.approx((size - 1) / 2, rel=1e-9)
    window.workspace.reveal("states")
    assert float(window.workspace.states.table.exact.rows[size - 1][1]) == pytest.approx(1 / size, rel=1e-8)


def test_a_value_that_grows_longer_is_not_cut_short(window):
    table = window.workspace.results.table
    window.document.reset(Model(states=(State("S0"),)))
    user.wait_until(lambda: window.workspace.analysis.is_current)
    window.document.edit(user.standby().with_parameters({"lambda": 1e-9}), "Draw")
    user.results(window)
    shown = [table.model().index(row, 1).data() for row in range(3)]
    assert table.columnWidth(1) > max(map(table.fontMetrics().horizontalAdvance, shown))
