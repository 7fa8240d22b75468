"""Every action of a window, by name: those for files, history and the view, the canvas's and the panels'."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QWidget

from sojourn.editing.rename import state_tags, transition_tags
from sojourn.editing.templates import TEMPLATES
from sojourn_gui import dialogs, icons, settings, theme
from sojourn_gui.panels.forms import RenameTagDialog
from sojourn_gui.panels.phases_dialog import PhasesDialog
from sojourn_gui.widgets.controls import literal, shortcuts
from sojourn_gui.window.files import Files
from sojourn_gui.window.middle import DIAGRAM
from sojourn_gui.window.workspace import PAGES, Workspace

_Role = QAction.MenuRole
_REMEMBERED = ("snap", "legend", "shade", "side_by_side")
_WIDE_SCREEN = 1800
_PURPOSES = {
    DIAGRAM: "Draw and change the state diagram",
    "studies": "Curves, break-even, sensitivity, optimum and comparison",
    "time": "Reliability and availability over time",
    "derivation": "The formulas, as a paper derives them",
}


class Commands(dict[str, QAction]):
    def __init__(self, window: QWidget, workspace: Workspace, files: Files) -> None:
        super().__init__(workspace.canvas.commands)
        self._window, self._workspace, self._document = window, workspace, workspace.document
        self._add_file_commands(files)
        self._add_edit_commands()
        self._add_view_commands()
        results = workspace.results
        self.update(simulate=results.check_action, export_results=results.export_action)
        self["simulate"].setShortcut("F6")
        self["profit"] = workspace.measures.commands["profit"]
        self["profit"].setShortcut("Ctrl+P")
        self["profit"].setToolTip("Build the profit from revenues and costs")
        self.add("about", "&About Sojourn", self._about).setMenuRole(_Role.AboutRole)
        for name, action in self.items():
            if name in icons.PATHS:
                action.setIcon(icons.icon(name))
            action.setIconVisibleInMenu(not action.isCheckable())
        self._restore_options()

    def add(self, name: str, text: str, run: Callable[[], object], *keys: str) -> QAction:
        self[name] = action = QAction(icons.icon(name), text, self._window)
        action.setShortcuts(shortcuts(keys))
        action.triggered.connect(self._workspace.settle)
        action.triggered.connect(lambda: run())
        return action

    def _late(self, module: str, function: str) -> Callable[[], object]:
        """A function of the window and the document, whose libraries load when it is first used."""
        return lambda: getattr(import_module(f"sojourn_gui.{module}"), function)(self._window, self._document)

    def _export_model(self) -> None:
        import_module("sojourn_gui.data.exchange").export_model(self._window, self._document.model)

    def _add_file_commands(self, files: Files) -> None:
        self.add("new", "&New", files.new, "Ctrl+N")
        self.templates = QMenu("&Describe a System", self._window)
        self.templates.setToolTipsVisible(True)
        for name, template in TEMPLATES.items():
            self.templates.addAction(
                action := self.add(f"new_{name}", template.title, partial(files.new, template.model))
            )
            action.setToolTip(template.meaning)
        self.add("open", "&Open…", files.ask_to_open, "Ctrl+O")
        self.add("save", "&Save", files.save, "Ctrl+S")
        self.add("save_as", "Save &As…", files.save_as, "Ctrl+Shift+S")
        self.add("import", "&Import a Table or Rate Matrix…", files.import_table)
        self.add("export_model", "&Model as a Table, DOT or PRISM…", self._export_model)
        everything = self._late("studies.everything", "export_everything")
        self.add("export_everything", "&Everything into a Folder…", everything)
        self.add("report", "Re&port…", self._late("derivation.report", "save_report"), "Ctrl+R")
        self.add("close_window", "&Close Window", self._window.close, "Ctrl+W")
        self.add("quit", "&Quit", QApplication.closeAllWindows, "Ctrl+Q").setMenuRole(_Role.QuitRole)

    def _add_edit_commands(self) -> None:
        self.add("undo", "&Undo", self._document.undo_stack.undo, "Ctrl+Z")
        self.add("redo", "&Redo", self._document.undo_stack.redo, "Ctrl+Shift+Z", "Ctrl+Y")
        self.add("rename_tag", "Rename a Ta&g…", self._rename_tag)
        self.add("phases", "P&hases…", lambda: PhasesDialog(self._window, self._document).open())
        self.add("step", "Step Thro&ugh", self._workspace.step_through, "F4").setToolTip(
            "Walk the model event by event"
        )
        self.add("fit_data", "&Fit from Data…", self._late("data.fit_dialog", "fit_from_data"))

    def _add_view_commands(self) -> None:
        workspace = self._workspace
        for name, key in zip((DIAGRAM, *PAGES), ("F5", "F7", "F8", "F9"), strict=True):
            action = self.add(name, f"&{name.capitalize()}", partial(self._turn, name), key)
            action.setCheckable(True)
            action.setToolTip(_PURPOSES[name])
        workspace.middle.changed.connect(self._show_page)
        self["side_by_side"] = beside = QAction("Keep the Diagram &Beside", self._window, checkable=True)
        beside.toggled.connect(workspace.middle.set_side_by_side)
        beside.setChecked(self._window.screen().availableSize().width() >= _WIDE_SCREEN)
        self._show_page()
        self.add("reset_layout", "Reset the &Layout", workspace.reset_layout)
        self["rearrange"] = QAction("&Rearrange Panels", self._window, checkable=True)
        self["rearrange"].toggled.connect(workspace.set_rearranging)
        themes = QActionGroup(self._window)
        for name, text in zip(theme.CHOICES, ("As the &System", "&Light", "&Dark"), strict=True):
            action = themes.addAction(self.add(f"theme_{name}", text, partial(theme.choose, name)))
            action.setCheckable(True)
            action.setChecked(name == theme.choice())

    def show_history(self, editing: bool) -> None:
        stack = self._document.undo_stack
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
        self._workspace.canvas.refresh()

    def _turn(self, name: str) -> None:
        """A second press of a page's button puts the page away."""
        middle = self._workspace.middle
        middle.turn_to(DIAGRAM if middle.current == name else name)
        self._show_page()

    def _show_page(self) -> None:
        for name in (DIAGRAM, *PAGES):
            self[name].setChecked(name == self._workspace.middle.current)

    def _rename_tag(self) -> None:
        document = self._document
        if tags := [*state_tags(document.model), *transition_tags(document.model)]:
            RenameTagDialog(self._window, document, tags[0]).open()
        else:
            self._workspace.canvas.hint.emit("This model has no tags yet.")

    def _about(self) -> None:
        from sojourn import __version__

        text = "An editor and solver for reliability state diagrams.\nFree software under the MIT licence."
        QMessageBox.about(self._window, "About Sojourn", f"Sojourn {__version__}\n\n{text}")


def _remember(name: str, on: bool) -> None:
    settings.stored().setValue(name, "on" if on else "off")
