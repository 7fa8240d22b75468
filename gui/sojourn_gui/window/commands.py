"""Every action of a window, by name: its own, the canvas's and the panels'."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication

from sojourn.editing.rename import state_tags, transition_tags
from sojourn_gui import dialogs, icons, settings, theme
from sojourn_gui.panels.forms import RenameTagDialog
from sojourn_gui.widgets.controls import literal, shortcuts
from sojourn_gui.window.workspace import PLOTS

if TYPE_CHECKING:
    from sojourn_gui.window.main_window import MainWindow

_Key = QKeySequence.StandardKey
_REMEMBERED = ("snap", "legend", "shade")
_PURPOSES = {
    "studies": "Curves, break-even, sensitivity, optimum and comparison",
    "time": "Reliability and availability over time",
    "derivation": "The formulas, as a paper derives them",
}


class Commands(dict[str, QAction]):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window.workspace.canvas.commands)
        self._window = window
        self._add_file_commands()
        self._add_edit_commands()
        self._add_view_commands()
        results = window.workspace.results
        self.update(simulate=results.check_action, export_results=results.export_action)
        self["simulate"].setShortcut("F6")
        self._add("help", "&Manual", partial(window.show_manual, "README.md"), "F1")
        self._add("help_drawing", "&Drawing and Shortcuts", partial(window.show_manual, "drawing.md"))
        self._add("about", "&About Sojourn", self._about).setMenuRole(QAction.MenuRole.AboutRole)
        for name, action in self.items():
            if name in icons.PATHS:
                action.setIcon(icons.icon(name))
            if action.isCheckable():
                action.setIconVisibleInMenu(False)
        self._restore_options()

    def _add(self, name: str, text: str, run: Callable[[], object], *keys: str | _Key) -> QAction:
        def triggered() -> None:
            self._window.settle()
            run()

        self[name] = action = QAction(text, self._window)
        action.setShortcuts(shortcuts(keys))
        action.triggered.connect(triggered)
        return action

    def _late(self, module: str, function: str, subject: Callable[[], object]) -> Callable[[], object]:
        """A function whose libraries load when it is first used."""
        return lambda: getattr(import_module(f"sojourn_gui.{module}"), function)(self._window, subject())

    def _add_file_commands(self) -> None:
        window, files, document = self._window, self._window.files, self._window.document
        self._add("home", "S&tart Page", window.toggle_start_page).setCheckable(True)
        self._add("new", "&New", files.new, "Ctrl+N")
        self._add("new_window", "New &Window", window.open_another, "Ctrl+Shift+N")
        self._add("open", "&Open…", files.ask_to_open, "Ctrl+O")
        self._add("save", "&Save", files.save, "Ctrl+S")
        self._add("save_as", "Save &As…", files.save_as, "Ctrl+Shift+S")
        self._add("import", "&Import a Table or Rate Matrix…", files.import_table)
        for_tools = self._late("data.exchange", "export_model", lambda: document.model)
        everything = self._late("studies.everything", "export_everything", lambda: document)
        self._add("export_model", "&Model as a Table, DOT or PRISM…", for_tools)
        self._add("export_everything", "&Everything into a Folder…", everything)
        self._add(
            "report", "Re&port…", self._late("derivation.report", "save_report", lambda: document), "Ctrl+R"
        )
        self._add("close_window", "&Close Window", window.close, "Ctrl+W")
        self._add("quit", "&Quit", QApplication.closeAllWindows, "Ctrl+Q").setMenuRole(
            QAction.MenuRole.QuitRole
        )

    def _add_edit_commands(self) -> None:
        document = self._window.document
        stack = document.undo_stack
        self._add("undo", "&Undo", stack.undo, "Ctrl+Z")
        self._add("redo", "&Redo", stack.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        self._add("rename_tag", "Rename a Ta&g…", self._rename_tag)
        self._add(
            "fit_data", "&Fit from Data…", self._late("data.fit_dialog", "fit_from_data", lambda: document)
        )

    def _add_view_commands(self) -> None:
        workspace = self._window.workspace
        for number, name in enumerate(PLOTS, 7):
            action = self._add(name, f"&{name.capitalize()}", partial(self._toggle, name), f"F{number}")
            action.setCheckable(True)
            action.setToolTip(_PURPOSES[name])
            workspace.docks[name].visibilityChanged.connect(action.setChecked)
        self._add("reset_layout", "Reset the &Layout", workspace.reset_layout)
        self["rearrange"] = QAction("&Rearrange Panels", self._window, checkable=True)
        self["rearrange"].toggled.connect(workspace.set_rearranging)
        themes = QActionGroup(self._window)
        for name, text in zip(theme.CHOICES, ("As the &System", "&Light", "&Dark"), strict=True):
            action = themes.addAction(self._add(f"theme_{name}", text, partial(theme.choose, name)))
            action.setCheckable(True)
            action.setChecked(name == theme.choice())

    def show_history(self) -> None:
        stack, editing = self._window.document.undo_stack, self._window.is_editing
        for name, possible, step in (
            ("undo", stack.canUndo(), stack.undoText()),
            ("redo", stack.canRedo(), stack.redoText()),
        ):
            self[name].setEnabled(possible and editing)
            self[name].setText(f"&{name.capitalize()} {literal(step)}".strip())
            self[name].setToolTip(dialogs.plain_tip(f"{name.capitalize()} {step}"))

    def _restore_options(self) -> None:
        for name in _REMEMBERED:
            if stored := settings.text(name):
                self[name].setChecked(stored == "on")
            self[name].toggled.connect(partial(_remember, name))
        self._window.workspace.canvas.refresh()

    def _toggle(self, name: str) -> None:
        workspace = self._window.workspace
        workspace.toggle(name)
        self[name].setChecked(workspace.docks[name].in_front)

    def _rename_tag(self) -> None:
        document = self._window.document
        if tags := [*state_tags(document.model), *transition_tags(document.model)]:
            RenameTagDialog(self._window, document, tags[0]).open()
        else:
            self._window.tell("This model has no tags yet.")

    def _about(self) -> None:
        from importlib.metadata import version

        from PySide6.QtWidgets import QMessageBox

        text = "An editor and solver for reliability state diagrams.\nFree software under the MIT licence."
        QMessageBox.about(self._window, "About Sojourn", f"Sojourn {version('sojourn')}\n\n{text}")


def _remember(name: str, on: bool) -> None:
    settings.stored().setValue(name, "on" if on else "off")
