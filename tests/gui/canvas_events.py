"""Real mouse and key events for a canvas that is on show. Import as `from gui import canvas_events`.

A place is a state's id or a point of the sheet as a complex number. Events enter through the window,
so focus, shortcuts and double clicks behave as they do for a user. The two-unit standby:

    add_state(canvas, -200 + 0j)
    connect(canvas, "S0", 0j, "lambda", "0.01")             # each new name is asked for in turn
    connect(canvas, "S1", "S0", "repair", "weibull(2, theta)", "8")
    connect(canvas, "S1", 200 + 0j, "lambda")
    connect(canvas, "S2", "S1", "repair")
    set_kind(canvas, "S2", "failed")
"""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sojourn.model.model import KINDS
from sojourn_gui.canvas.exporting import ExportDialog

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def activate(canvas):
    canvas.window().show()
    canvas.window().activateWindow()
    assert QTest.qWaitForWindowActive(canvas.window())
    canvas.setFocus()


def point(canvas, place):
    return canvas.sheet.diagram.node(place).centre if isinstance(place, str) else place


def rim(canvas, state, towards=1):
    """The point of a state's outline in a direction."""
    return canvas.sheet.diagram.node(state).rim(towards / abs(towards))


def _aimed(canvas, place, button, keys):
    pixel = canvas.viewport().mapTo(canvas.window(), canvas.on_screen(point(canvas, place)).toPoint())
    return canvas.window().windowHandle(), button, keys, pixel


def press(canvas, place, button=LEFT, keys=NO_KEYS):
    assert canvas.viewport().rect().contains(canvas.on_screen(point(canvas, place)).toPoint()), "out of view"
    QTest.mousePress(*_aimed(canvas, place, button, keys))


def move(canvas, place):
    window, _, _, pixel = _aimed(canvas, place, LEFT, NO_KEYS)
    QTest.mouseMove(window, pixel)


def release(canvas, place, button=LEFT, keys=NO_KEYS):
    QTest.mouseRelease(*_aimed(canvas, place, button, keys))


def click(canvas, place, button=LEFT, keys=NO_KEYS):
    press(canvas, place, button, keys)
    release(canvas, place, button, keys)


def double_click(canvas, place):
    QTest.mouseDClick(*_aimed(canvas, place, LEFT, NO_KEYS))


def hold(canvas, start, end, button=LEFT, keys=NO_KEYS):
    """Press and drag, without letting go."""
    start, end = point(canvas, start), point(canvas, end)
    press(canvas, start, button, keys)
    for share in (0.3, 0.7, 1):
        move(canvas, start + share * (end - start))


def drag(canvas, start, end, button=LEFT, keys=NO_KEYS):
    end = point(canvas, end)
    hold(canvas, start, end, button, keys)
    release(canvas, end, button, keys)


def wheel(canvas, place, notches, keys=NO_KEYS):
    pixel = QPointF(canvas.on_screen(point(canvas, place)).toPoint())
    turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(
        pixel, canvas.mapToGlobal(pixel), QPoint(), turn, Qt.MouseButton.NoButton, keys, phase, False
    )
    QApplication.sendEvent(canvas.viewport(), event)


def keys(*sequences):
    """Such as "Ctrl+C" or "Esc", to whatever has the focus."""
    for sequence in sequences:
        combination = QKeySequence(sequence)[0]
        QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())


def type_text(text):
    for character in text:
        if character.isascii():
            QTest.keyClicks(QApplication.focusWidget(), character)
        else:
            QApplication.sendEvent(
                QApplication.focusWidget(), QKeyEvent(QKeyEvent.Type.KeyPress, 0, NO_KEYS, character)
            )


def enter(*lines):
    for line in lines:
        type_text(line)
        keys("Return")


def add_state(canvas, place):
    """Returns the new state's id."""
    double_click(canvas, place)
    return canvas.document.model.states[-1].id


def connect(canvas, source, target, *lines):
    """Drag from the rim of `source`, and type the label and then an answer for each new name."""
    away = point(canvas, target) - point(canvas, source)
    drag(canvas, rim(canvas, source, away or 1j), target)
    enter(*lines)


def set_kind(canvas, state, kind):
    click(canvas, state)
    keys(str(KINDS.index(kind) + 1))


def export_picture(canvas, extension=".png", dpi=300):
    """Go through the export dialog. Patch `dialogs.ask_save_path` first."""
    canvas.commands["export_picture"].trigger()
    dialog = canvas.findChild(ExportDialog)
    dialog.format.setCurrentIndex(dialog.format.findData(extension))
    dialog.dpi.setValue(dpi)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
