import csv
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from sojourn_gui.document import Document


@pytest.fixture
def user(qtbot, answers, tmp_path):
    """What a user does with a panel. Each step waits for the result."""

    def wait(panel):
        qtbot.waitUntil(lambda: not panel.live.pending, timeout=120_000)
        return panel

    def open_panel(kind, model, size=(480, 400)):
        panel = kind(Document(model))
        qtbot.addWidget(panel)
        panel.resize(*size)
        panel.show()
        return wait(panel)

    def enter(panel, field, text):
        field.selectAll()
        qtbot.keyClick(field, Qt.Key.Key_Delete)
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Qt.Key.Key_Return)
        wait(panel)

    def choose(panel, box, key):
        row = box.findData(key)
        assert row >= 0
        box.setCurrentIndex(row)
        box.activated.emit(row)
        wait(panel)

    def export(panel):
        """Saves the figure and the table, checks the picture, and returns the table's rows."""
        answers.given += [tmp_path / "figure.png", tmp_path / "table.csv"]
        panel.export.commands["save_figure"].trigger()
        panel.export.commands["save_table"].trigger()
        image = QImage(str(tmp_path / "figure.png"))
        assert (image.width(), image.height(), image.pixelColor(0, 0).name()) == (1800, 1200, "#ffffff")
        assert len({image.pixel(x, y) for x in range(0, 1800, 9) for y in range(0, 1200, 9)}) > 10
        with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    return SimpleNamespace(wait=wait, open=open_panel, enter=enter, choose=choose, export=export)
