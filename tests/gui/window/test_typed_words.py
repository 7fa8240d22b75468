import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QApplication, QToolTip

from gui import canvas_events as events
from gui import editor_events as user


def test_an_arrow_shows_its_reading_and_offers_a_correction(window):
    canvas = window.workspace.canvas
    canvas.edit_arrow(0)
    events.type_text("MTBF 1,000 h")
    assert canvas.card.suggestions.item(0).text().startswith("Did you mean MTBF 1000 h?")
    assert canvas.card.suggestions.item(0).font().bold()
    events.keys("Tab")
    assert "a rate of 0.001 per h" in canvas.card.message.text()
    events.keys("Return")
    assert window.document.model.transitions[0].rate == 0.001


def test_a_new_name_takes_words_for_its_use(window):
    canvas = window.workspace.canvas
    canvas.edit_arrow(0)
    for text in ("p*g(t)", "mean 90 min", "5%"):
        events.enter(text)
    model = window.document.model
    assert (model.activities["g"].fields, model.parameters["p"]) == ({"rate": "2/3"}, 0.05)
    assert model.transitions[0][2:5] == (None, "g", "p")


def test_the_parameter_table_reads_units(window):
    table = window.workspace.parameters.table
    user.click_row(table, 1, 1)
    table.setFocus()
    events.keys("F2")
    events.type_text("2 days")
    assert "a time of 48 h" in QToolTip.text()
    events.keys("Return")
    user.wait_until(lambda: window.document.model.parameters["theta"] == 48)


@pytest.mark.parametrize("key", ["Delete", "Backspace"])
def test_deleting_a_row_says_first_where_it_is_used(window, answers, key):
    table = window.workspace.parameters.table
    user.click_row(table, 0)
    table.setFocus()
    answers.given += ["Cancel", "Delete"]
    events.keys(key)
    assert "S0 → S1 and S1 → S2" in answers.asked[0] and "lambda" in window.document.model.parameters
    events.keys(key)
    assert list(window.document.model.parameters) == ["theta"]


def test_a_table_claims_the_canvas_keys_from_the_menu_bar_of_macos(window):
    def claims(widget, key, held=Qt.KeyboardModifier.ControlModifier):
        widget.setFocus()
        event = QKeyEvent(QEvent.Type.ShortcutOverride, key, held)
        event.ignore()
        QApplication.sendEvent(widget, event)
        return event.isAccepted()

    workspace = window.workspace
    for table in (workspace.parameters.table, workspace.results.table):
        assert claims(table, Qt.Key.Key_X) and claims(table, Qt.Key.Key_Backspace, events.NO_KEYS)
        assert not claims(table, Qt.Key.Key_S)
    assert not claims(workspace.canvas, Qt.Key.Key_X)


def test_a_copied_table_has_the_decimal_sign_of_the_locale(window):
    user.results(window)
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        window.workspace.results.copy_action.trigger()
    finally:
        QLocale.setDefault(usual)
    assert "\navailability\t0,99" in QGuiApplication.clipboard().text()


def test_enter_chooses_from_an_open_list(window):
    user.select(window, "S1")
    user.press(window.workspace.inspector.states.kind)
    events.keys("Down", "Return")
    assert window.document.model.states[1].kind == "degraded"
