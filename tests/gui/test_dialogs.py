import pytest
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QFileDialog

from gui import canvas_events as events
from sojourn.present.table import Table
from sojourn_gui import dialogs, icons, theme
from sojourn_gui.widgets import FormulaField, TableView

TABLE = Table(["λ", "=A1"], [[1 / 3, "<b>x</b>"], [0.5, None]])


def answer(monkeypatch, path, at):
    def dialog(parent, title, start, patterns, chosen):
        return str(path), patterns.split(";;")[at]

    monkeypatch.setattr(QFileDialog, "getSaveFileName", dialog)


def test_the_suffix_of_the_chosen_kind_is_added(monkeypatch, tmp_path):
    filters = {"PNG": ".png", "SVG": ".svg"}
    for typed, saved in (("plot 0.5", "plot 0.5.svg"), ("plot.PNG", "plot.PNG")):
        answer(monkeypatch, tmp_path / typed, 1)
        assert dialogs.ask_save_path(None, "Save", "a/b?", filters) == tmp_path / saved


def test_adding_a_suffix_replaces_no_file_unasked(monkeypatch, tmp_path):
    (tmp_path / "old.png").touch()
    answer(monkeypatch, tmp_path / "old", 0)
    monkeypatch.setattr(dialogs, "choose", lambda *_: dialogs.CANCEL)
    assert dialogs.ask_save_path(None, "Save", "x", {"PNG": ".png"}) is None


@pytest.mark.parametrize(("kind", "last_line"), [(0, "0.5,"), (1, "0,5;")])
def test_a_table_is_saved_in_either_form(monkeypatch, tmp_path, kind, last_line):
    answer(monkeypatch, tmp_path / "table", kind)
    dialogs.save_table(None, TABLE, "table")
    assert (tmp_path / "table.csv").read_text("utf-8-sig").splitlines()[-1] == last_line


def test_a_table_view_copies_at_full_precision(qtbot):
    qtbot.addWidget(view := TableView())
    view.set_table(TABLE)
    events.activate(view)
    view.selectRow(0)
    events.keys("Ctrl+C")
    assert QApplication.clipboard().text().splitlines() == ["λ\t'=A1", f"{1 / 3}\t<b>x</b>"]


def test_a_formula_field_completes_names_and_takes_typing_back(qtbot):
    qtbot.addWidget(field := FormulaField())
    field.set_names(["lambda", "theta"])
    field.committed.connect((committed := []).append)
    events.activate(field)
    events.type_text("2*la")
    for key in ("Down", "Return"):
        qtbot.keySequence(QApplication.activePopupWidget(), key)
    events.keys("Return")
    field.show_text(committed[0])
    events.type_text("+1")
    events.keys("Esc", "Return")
    assert committed == ["2*lambda"] and field.text() == "2*lambda"


@pytest.mark.parametrize("name", ["light", "dark"])
def test_every_icon_stands_out_in_both_themes(name):
    theme.choose(name)
    for key in set(icons.PATHS) - {"sojourn", "warning", "error"}:
        picture = icons.icon(key).pixmap(QSize(24, 24), 2.0).toImage()
        inked = [
            entry
            for x in range(48)
            for y in range(0, 48, 3)
            if (entry := picture.pixelColor(x, y)).alpha() > 200
        ]
        assert picture.width() == 48 and (inked[0].lightness() > 128) == (name == "dark"), key
