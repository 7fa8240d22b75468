"""A seeded random user. Any exception fails the test through pytest-qt, and a crash ends its process."""

import os
import random

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QMenu,
    QSlider,
)

import sojourn
from gui import canvas_events as events
from gui import editor_events as user
from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn_gui import dialogs

STEPS = 150
TEXTS = [
    "",
    "0",
    "2",
    "-1",
    "1e400",
    "lambda",
    "x = 3",
    "S1",
    "repair",
    "weibull(2, 50)",
    "mean 8",
    "5%",
    "3/year",
    "1,5",
    "(",
    "<b>&",
    "paused",
    "n",
    "pump >= 1",
]
KEYS = [
    "Return",
    "Esc",
    "Tab",
    "F2",
    "Delete",
    "Down",
    "PgDown",
    "Ctrl+Z",
    "Ctrl+Z",
    "Ctrl+Y",
    "Ctrl+C",
    "Ctrl+V",
    "Ctrl+T",
    "2",
    "4",
]
LEAVING = ("quit", "close_window", "new_window", "help", "about", "theme", "export_everything")


class Monkey:
    def __init__(self, window, seed):
        self.window, self.draw = window, random.Random(seed)

    def any(self, kind):
        within = QApplication.activeModalWidget() or self.window
        usable = [w for w in within.findChildren(kind) if w.isVisible() and w.isEnabled()]
        return self.draw.choice(usable) if usable else None

    def spot(self, widget):
        return QPoint(
            self.draw.randrange(max(1, widget.width())), self.draw.randrange(max(1, widget.height()))
        )

    def button(self):
        if (button := self.any(QAbstractButton)) and button.text() not in ("Manual", " Manual", "Export"):
            menu = getattr(button, "menu", lambda: None)()
            self.item(menu) if menu else QTest.mouseClick(button, events.LEFT)

    def item(self, menu):
        menu.aboutToShow.emit()
        if actions := [
            action for action in menu.actions() if action.isEnabled() and "verything" not in action.text()
        ]:
            action = self.draw.choice(actions)
            self.item(action.menu()) if action.menu() else action.trigger()

    def command(self):
        name = self.draw.choice([name for name in self.window.commands if not name.startswith(LEAVING)])
        if not QApplication.activeModalWidget():
            self.window.commands[name].trigger()

    def field(self):
        if field := self.any(QLineEdit):
            field.setFocus()
            field.selectAll()
            self.text()

    def text(self):
        for character in self.draw.choice(TEXTS):
            if QApplication.focusWidget():
                events.type_text(character)
        if QApplication.focusWidget() and self.draw.random() < 0.7:
            events.keys("Return")

    def key(self):
        if QApplication.focusWidget():
            events.keys(self.draw.choice(KEYS))

    def choice(self):
        if (box := self.any(QComboBox)) and box.count():
            box.setCurrentIndex(at := self.draw.randrange(box.count()))
            box.activated.emit(at)

    def cell(self):
        if (view := self.any(QAbstractItemView)) and view.model() and view.model().rowCount():
            view.setFocus()
            user.click_row(view, self.draw.randrange(view.model().rowCount()), self.draw.randrange(2))
            QTest.keyClick(view, Qt.Key.Key_F2)

    def slide(self):
        if slider := self.any(QSlider):
            slider.setValue(self.draw.randrange(1000))

    def canvas(self):
        canvas = self.window.workspace.canvas
        if canvas.isVisible() and not QApplication.activeModalWidget():
            diagram = canvas.sheet.diagram
            places = [canvas.on_sheet(self.spot(canvas.viewport()).toPointF()) for _ in range(2)]
            places += [at for node in diagram.nodes for at in (node.centre, node.rim(1))]
            places += [arrow.curve.middle for arrow in diagram.arrows]
            seen = [at for at in places if canvas.viewport().rect().contains(canvas.on_screen(at).toPoint())]
            start, end = self.draw.choice(seen), self.draw.choice(seen)
            self.draw.choice([events.click, events.double_click, lambda *at: events.drag(*at, end)])(
                canvas, start
            )

    def panel(self):
        self.window.workspace.reveal(
            self.draw.choice([*self.window.workspace.docks, "diagram", "diagram", "studies"])
        )

    def open(self):
        if self.draw.random() < 0.4 and not QApplication.activeModalWidget():
            self.window.files.open_example(self.draw.choice(sojourn.examples()))

    def leave(self):
        for kind in (QMenu, QDialog):
            for widget in self.window.findChildren(kind):
                if widget.isVisible():
                    widget.close()
        self.window.activateWindow()

    def step(self):
        acts = [self.button, self.field, self.canvas, self.key] * 3 + [
            self.cell,
            self.command,
            self.choice,
        ] * 2
        self.draw.choice([*acts, self.text, self.slide, self.panel, self.open, self.leave, self.leave])()
        QTest.qWait(self.draw.choice([0, 0, 0, 15]))
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.mark.parametrize("seed", range(int(os.environ.get("SOJOURN_SESSIONS", 8))))
def test_a_random_session_raises_nothing_and_loses_nothing(open_window, seed, monkeypatch):
    names = sojourn.examples()
    window = open_window(sojourn.load(f"example:{names[5 * seed % len(names)]}"))
    monkey = Monkey(window, seed)
    monkeypatch.setattr(dialogs, "choose", lambda _, __, answers: monkey.draw.choice(answers))
    for name in ("ask_save_path", "ask_open_path", "show_error"):
        monkeypatch.setattr(dialogs, name, lambda *_: None)
    # Some dialogs have an event loop of their own, in which the session would wait for ever.
    closer = QTimer(window, interval=400, timeout=monkey.leave)
    closer.start()
    for _ in range(STEPS):
        monkey.step()
    closer.stop()
    monkey.leave()
    window.files.loader.cancel()
    saved = model_to_json(window.document.model)
    assert model_to_json(model_from_json(saved)) == saved
    window.workspace.settle()
    window.document.undo_stack.setClean()
    assert window.close()
