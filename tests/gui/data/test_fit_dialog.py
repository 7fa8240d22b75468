import csv
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from sojourn.files.models import load
from sojourn_gui import dialogs
from sojourn_gui.data.fit_dialog import FitDialog
from sojourn_gui.document import Document

EUROPEAN = Path(__file__).parents[2] / "cases" / "data" / "log-european.csv"
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def document():
    return Document(load("example:power-cable"))


def opened(qtbot, document, target, cells=None):
    dialog = FitDialog(None, document, target)
    qtbot.addWidget(dialog)
    dialog.show()
    if cells is not None:
        QGuiApplication.clipboard().setText(cells)
        qtbot.mouseClick(dialog.source.paste_button, LEFT)
        settle(qtbot, dialog)
    return dialog


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not (dialog.source.runner.busy or dialog.runner.busy), timeout=30_000)


def click_family(qtbot, dialog, family):
    index = dialog.ranking.model().index([row[0] for row in dialog.ranking.table.rows].index(family), 0)
    dialog.ranking.scrollTo(index)
    qtbot.mouseClick(dialog.ranking.viewport(), LEFT, pos=dialog.ranking.visualRect(index).center())


def test_a_file_is_fitted_saved_and_applied_as_one_undo_step(qtbot, document, monkeypatch, tmp_path):
    before, dialog = document.model, opened(qtbot, document, "repair")
    assert not dialog.apply_button.isEnabled()
    monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: EUROPEAN)
    qtbot.mouseClick(dialog.source.open_button, LEFT)
    settle(qtbot, dialog)
    assert "29 ended, 11 censored" in dialog.messages.toPlainText()
    click_family(qtbot, dialog, "weibull")
    assert "Weibull" in [text.get_text() for text in dialog.plot.figure.legends[0].get_texts()]

    for button, name in ((dialog.figure_button, "fit.png"), (dialog.table_button, "fits.csv")):
        monkeypatch.setattr(dialogs, "ask_save_path", lambda *_, name=name: tmp_path / name)
        qtbot.mouseClick(button, LEFT)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    rows = csv.reader((tmp_path / "fits.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row[2]) for row in rows if row[0] == "weibull"] == pytest.approx(
        [1.6496310285, 1015.6181245]
    )

    qtbot.mouseClick(dialog.apply_button, LEFT)
    assert document.model.activities["repair"].fields == {"shape": "repair_shape", "scale": "repair_scale"}
    assert document.model.parameters["repair_scale"] == pytest.approx(1015.6181245)
    assert list(document.model.uncertainty) == [*before.uncertainty, "repair_shape", "repair_scale"]
    assert document.model.description.startswith(
        f"{before.description}\nActivity repair was fitted to log-european.csv: Weibull"
    )
    document.undo_stack.undo()
    assert (document.model, document.undo_stack.canUndo()) == (before, False)


def test_pasted_days_become_the_models_hours_and_set_a_rate(qtbot, document):
    dialog = opened(
        qtbot, document, 0, "Order\tDays run\tFailed\n7001\t10\tyes\n7009\t30\tyes\n7012\t10\tno\n"
    )
    click_family(qtbot, dialog, "exponential")
    qtbot.mouseClick(dialog.apply_button, LEFT)
    assert document.model.parameters["lambda"] == pytest.approx(2 / (50 * 24))


def test_ambiguous_dates_and_an_open_end_point_to_their_controls(qtbot, document):
    dialog = opened(qtbot, document, "repair", "From\tTo\n03/04/2025\t05/04/2025\n06/04/2025\t\n")
    assert "Row 2, column A (From)" in dialog.messages.toPlainText()
    assert "“Dates”" in dialog.messages.toPlainText()
    qtbot.keyClick(dialog.log_form.dates, Qt.Key.Key_Down)
    settle(qtbot, dialog)
    assert "“Log closed on”" in dialog.messages.toPlainText()
    assert not dialog.apply_button.isEnabled()
    qtbot.keyClicks(dialog.log_form.until, "2025-07-01")
    qtbot.keyClick(dialog.log_form.until, Qt.Key.Key_Return)
    settle(qtbot, dialog)
    assert dialog.isVisible()
    click_family(qtbot, dialog, "exponential")
    assert dialog.chosen.mean == pytest.approx((2 + 86) * 24)


def test_inspections_and_counts_are_proposed_and_shown_on_probability_paper(qtbot, document):
    dialog = opened(
        qtbot, document, "repair", (EUROPEAN.parents[1] / "field" / "log-inspections.csv").read_text()
    )
    assert "31 ended (31 between two ages), 14 censored" in dialog.messages.toPlainText()
    click_family(qtbot, dialog, "weibull")
    assert dialog.chosen.fields == pytest.approx({"shape": 1.202748, "scale": 770.8098}, rel=1e-6)
    qtbot.keyClick(dialog.figure_box, Qt.Key.Key_Down)
    assert "Weibull scale" in dialog.plot.figure.axes[0].get_ylabel()


@pytest.mark.parametrize(("marks", "asked"), [("FSF", False), ("101", True), ("TFT", True)])
def test_the_meaning_of_yes_is_asked_only_where_it_matters(qtbot, document, marks, asked):
    cells = "".join(f"{hours}\t{mark}\n" for hours, mark in zip((40, 55, 90), marks, strict=True))
    dialog = opened(qtbot, document, "repair", f"Hours\tStatus\n{cells}")
    assert "2 ended, 1 censored" in dialog.messages.toPlainText()
    assert dialog.log_form.meaning.isVisible() == asked


def test_a_file_that_cannot_be_read_clears_the_fit(qtbot, document, tmp_path):
    dialog = opened(qtbot, document, "repair", "4\n5\n9")
    assert dialog.apply_button.isEnabled()
    dialog.source.open(tmp_path / "gone.csv")
    settle(qtbot, dialog)
    assert "Cannot read" in dialog.messages.toPlainText()
    assert not dialog.apply_button.isEnabled()
