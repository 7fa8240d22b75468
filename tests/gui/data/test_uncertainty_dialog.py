from PySide6.QtCore import Qt

from sojourn.model.model import Model
from sojourn_gui.data.uncertainty_dialog import UncertaintyDialog
from sojourn_gui.document import Document

LEFT = Qt.MouseButton.LeftButton
RANGE = {"low": 1, "high": 3}
LINK = {"correlations": [{"parameter": "a", "coefficient": 0.5}]}


def opened(qtbot, **uncertainty):
    document = Document(Model(parameters={"a": 2, "b": 2}, uncertainty=uncertainty))
    dialog = UncertaintyDialog(None, document, "a")
    qtbot.addWidget(dialog)
    dialog.show()
    return document, dialog


def retype(qtbot, field, text):
    field.selectAll()
    qtbot.keyClicks(field, text)


def test_a_range_is_checked_as_it_is_typed_and_is_one_undo_step(qtbot):
    document, dialog = opened(qtbot)
    retype(qtbot, dialog.fields["low"], "4")
    assert "must not be above" in dialog.messages.toPlainText()
    assert not dialog.ok_button.isEnabled()
    retype(qtbot, dialog.fields["high"], "44")
    assert "between 5 and 43" in dialog.messages.toPlainText()
    assert "own value, 2, lies outside" in dialog.messages.toPlainText()
    qtbot.mouseClick(dialog.ok_button, LEFT)
    assert document.model.uncertainty == {"a": {"distribution": "uniform", "low": 4, "high": 44}}
    assert document.undo_stack.count() == 1


def test_trying_another_family_loses_nothing_and_keeps_the_correlation(qtbot):
    document, dialog = opened(qtbot, a=RANGE, b=RANGE | LINK)
    qtbot.keyClick(dialog.family_box, Qt.Key.Key_End)
    assert list(dialog.fields) == ["a", "b"]
    qtbot.keyClick(dialog.family_box, Qt.Key.Key_Home)
    qtbot.mouseClick(dialog.ok_button, LEFT)
    moved = {"correlations": [{"parameter": "b", "coefficient": 0.5}]}
    assert document.model.uncertainty == {"a": {"distribution": "uniform"} | RANGE | moved, "b": RANGE}


def test_a_faulty_entry_opens_and_can_be_removed(qtbot):
    document, dialog = opened(qtbot, a={"distribution": "odd", "low": [1]}, b=RANGE | LINK)
    qtbot.mouseClick(dialog.remove_button, LEFT)
    assert document.model.uncertainty == {"b": RANGE}
