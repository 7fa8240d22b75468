import pytest
from PySide6.QtCore import Qt

from sojourn.files.models import load
from sojourn.solver.long_run import solve
from sojourn_gui import dialogs
from sojourn_gui.data.exchange import export_model, import_table
from sojourn_gui.data.import_dialog import ImportDialog


def imported(qtbot, monkeypatch, path, act):
    def run(dialog):
        dialog.show()
        qtbot.waitUntil(lambda: not (dialog.source.runner.busy or dialog.runner.busy), timeout=30_000)
        act(dialog)
        qtbot.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", run)
    return import_table(None, path)


def test_a_symbolic_matrix_is_completed_in_the_dialog(qtbot, monkeypatch, tmp_path):
    def answer(dialog):
        assert "set it under “Parameters”" in dialog.messages.toPlainText()
        qtbot.keyClicks(dialog.values["λ"], "0.01")
        qtbot.keyClicks(dialog.values["μ"], "1/2")
        dialog.failed_states.setCurrentRow(2)
        qtbot.keyClick(dialog.failed_states, Qt.Key.Key_Space)
        assert "3 states and 4 transitions" in dialog.messages.toPlainText()

    (tmp_path / "pair.csv").write_text(",A,B,C\nA,,2*λ,\nB,μ,,λ\nC,,μ,\n", encoding="utf-8")
    model = imported(qtbot, monkeypatch, tmp_path / "pair.csv", answer)
    assert solve(model).mtsf == pytest.approx((3 * 0.01 + 0.5) / (2 * 0.01**2))
    assert model.title == "pair"
    assert all(state.position for state in model.states)


def test_a_bad_cell_cannot_be_imported(qtbot, monkeypatch, tmp_path):
    def look(dialog):
        assert "Row 2, column C (rate)" in dialog.messages.toPlainText()

    (tmp_path / "bad.csv").write_text("from,to,rate\nA,B,#REF!")
    assert imported(qtbot, monkeypatch, tmp_path / "bad.csv", look) is None


def test_exports_and_the_way_back(qtbot, monkeypatch, tmp_path):
    model, errors = load("example:proof-test"), []
    monkeypatch.setattr(dialogs, "show_error", lambda _, text: errors.append(text))
    for name in ("m.csv", "m.dot", "m.prism"):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_, name=name: tmp_path / name)
        export_model(None, model)
    assert (tmp_path / "m.dot").read_text(encoding="utf-8").startswith("digraph")
    assert ["Markov models only" in text for text in errors] == [True]
    assert not (tmp_path / "m.prism").exists()
    assert solve(imported(qtbot, monkeypatch, tmp_path / "m.csv", lambda _: None)) == solve(model)
