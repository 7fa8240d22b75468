"""The two-unit standby with its closed forms, and what a user does with the window's panels."""

import math
import os
import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from gui.canvas_events import LEFT, NO_KEYS, enter, keys, type_text
from sojourn.model.model import Activity, Model, State, Transition
from sojourn_gui.document import Selection
from sojourn_gui.widgets.form_dialog import FormDialog

PATIENCE = 30


def standby():
    return Model(
        states=(
            State("S0", label="O, Cs", position=(-200, 0)),
            State("S1", label="F_r, O", tags=("busy",), position=(0, 0)),
            State("S2", "failed", tags=("busy",), position=(200, 0)),
        ),
        transitions=(
            Transition("S0", "S1", "lambda", tags=("visit",)),
            Transition("S1", "S0", activity="repair"),
            Transition("S1", "S2", "lambda"),
            Transition("S2", "S1", activity="repair"),
        ),
        parameters={"lambda": 0.01, "theta": 8},
        activities={"repair": Activity("weibull", {"shape": 2, "scale": "theta"})},
        time_unit="h",
    )


def closed_forms(rate=0.01, theta=8, *, transform=None):
    """`transform` is the Laplace transform of the repair time at the failure rate; by default Weibull's."""
    mean, x = theta * math.sqrt(math.pi) / 2, rate * theta / 2
    g = transform or 1 - math.sqrt(math.pi) * x * math.exp(x * x) * math.erfc(x)
    cycle = mean + g / rate
    return {
        "mtsf": (2 - g) / (rate * (1 - g)),
        "availability": 1 / rate / cycle,
        "B": mean / cycle,
        "V": g / cycle,
    }


def environment(**changes):
    """None removes a variable."""
    return {name: value for name, value in (os.environ | changes).items() if value is not None}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        QApplication.processEvents()
        time.sleep(0.002)


def results(window):
    """The numbers that the results panel rounds and copies, once they are up to date."""
    wait_until(lambda: window.workspace.analysis.is_current and not window.workspace.analysis.pending)
    return {title: value for title, value, *_ in window.workspace.results.table.exact.rows}


def select(window, *parts):
    states, arrows = (frozenset(part for part in parts if isinstance(part, kind)) for kind in (str, int))
    window.document.select(Selection(states, arrows))


def press(widget):
    assert widget.isVisible() and widget.isEnabled()
    QTest.mouseClick(widget, LEFT)


def press_tool(window, name):
    """On the toolbar, or else in its menu."""
    action = window.commands[name]
    tool = window.bars.editing.widgetForAction(action) or window.bars.general.widgetForAction(action)
    assert action.isEnabled()
    press(tool) if tool else action.trigger()


def fill(field, text):
    """Type over a field's text, and press Enter."""
    assert field.isVisible()
    field.window().activateWindow()
    field.setFocus()
    wait_until(field.hasFocus)
    keys("Ctrl+A", "Backspace")
    enter(text)


def choose(box, text):
    assert box.isVisible()
    box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchStartsWith))
    box.activated.emit(box.currentIndex())


def click_row(view, at, column=0):
    place = view.visualRect(view.model().index(at, column)).center()
    QTest.mouseClick(view.viewport(), LEFT, pos=place)


def type_in_cell(table, at, column, text):
    click_row(table, at, column)
    table.setFocus()
    keys("F2")
    type_in_open_cells(text)


def type_in_open_cells(*texts):
    """Each text goes into the cell that opens for typing next."""
    for text in texts:
        wait_until(lambda: isinstance(QApplication.focusWidget(), QLineEdit))
        editor = QApplication.focusWidget()
        enter(text)
        wait_until(lambda editor=editor: QApplication.focusWidget() is not editor)


def dialog(window):
    (shown,) = (entry for entry in window.findChildren(FormDialog) if entry.isVisible())
    return shown


class Hand:
    """Real events, counted: a click, a drag, a key, or a text that is typed in one go."""

    def __init__(self, window):
        self.window, self.gestures = window, 0

    def do(self, event, *arguments):
        self.gestures += 1
        event(*arguments)
        QApplication.processEvents()
        if not (
            QApplication.activeWindow() or QApplication.activePopupWidget()
        ):  # As a window manager would.
            (QApplication.activeModalWidget() or self.window).activateWindow()
            wait_until(QApplication.activeWindow)

    def press(self, widget):
        self.do(press, widget)

    def key(self, key):
        self.do(keys, key)

    def type(self, text):
        self.do(type_text, text)

    def fill(self, field, text):
        self.gestures += 1
        self.do(fill, field, text)

    def choose(self, box, text):
        self.do(press, box)
        view, at = box.view(), box.findText(text, Qt.MatchFlag.MatchStartsWith)
        view.scrollTo(item := view.model().index(at, 0))
        QTest.qWait(QApplication.doubleClickInterval() + 50)  # Sooner, the list takes no click.
        QTest.mouseMove(view.viewport(), view.visualRect(item).center())
        self.do(click_row, view, at)
        assert box.currentIndex() == at

    def menu(self, button, text):
        def click():
            (action,) = (action for action in button.menu().actions() if action.text() == text)
            self.do(
                QTest.mouseClick, button.menu(), LEFT, NO_KEYS, button.menu().actionGeometry(action).center()
            )

        QTimer.singleShot(0, click)  # The menu has an event loop of its own.
        self.do(press, button)
