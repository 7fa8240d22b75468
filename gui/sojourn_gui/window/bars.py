"""The menus and the toolbars."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar, QToolButton

from sojourn_gui import icons, settings, theme
from sojourn_gui.canvas.commands import ALIGNMENTS, DISTRIBUTIONS, KIND_COMMANDS
from sojourn_gui.widgets.controls import literal
from sojourn_gui.window.commands import Commands
from sojourn_gui.window.files import Files
from sojourn_gui.window.middle import DIAGRAM
from sojourn_gui.window.start_page import example_models
from sojourn_gui.window.workspace import PAGES, Workspace

_LINE = "-"
_VIEWS = (DIAGRAM, *PAGES)
_TOOLS = ("select_tool", "state_tool", "transition_tool")
_CAPTIONS = {"home": "Start", "undo": "Undo", "redo": "Redo", "fit": "Fit", "step": "Step"}


class Bars:
    def __init__(self, window: QMainWindow, commands: Commands, workspace: Workspace, files: Files) -> None:
        self._window, self._commands, self._files = window, commands, files
        self.recent, self.examples = self._menu("Open &Recent"), self._menu("E&xamples")
        self.recent.aboutToShow.connect(self._list_recent)
        for name, model in example_models().items():
            self.examples.addAction(literal(model.title), partial(files.open_example, name))
        exports = ("export_picture", "copy_picture", "export_results", "export_model")
        self.export = self._menu("&Export", *exports, _LINE, "export_everything")
        self.arrange = self._menu(
            "A&rrange", "layout", "columns", _LINE, *ALIGNMENTS, _LINE, *DISTRIBUTIONS, _LINE, "snap"
        )
        self.measure = workspace.measures.menu
        self._editing_menus = self._add_menus([dock.toggleViewAction() for dock in workspace.docks.values()])
        self.general = self._add_toolbar("home", "save", _LINE)
        self.editing = self._add_toolbar(
            *("undo", "redo", _LINE, *_TOOLS, "fit", _LINE, "step", "profit", _LINE, *_VIEWS, _LINE),
            *(self._dropdown(self.export, "export"), "report"),
        )

    def set_editing(self, editing: bool) -> None:
        """On the start page there is nothing to edit or export."""
        self.editing.setVisible(editing)
        for menu in (*self._editing_menus, self.export):
            menu.menuAction().setEnabled(editing)
        for name in ("save", "save_as", "report", "profit", "step", "side_by_side", *_VIEWS):
            self._commands[name].setEnabled(editing)

    def _add_menus(self, docks: list[QAction]) -> list[QMenu]:
        file = self._menu(
            *(
                "&File",
                "new",
                self._commands.templates,
                "new_window",
                "open",
                self.recent,
                "home",
                _LINE,
                "save",
                "save_as",
                _LINE,
            ),
            *("import", self.export, "report", _LINE, "close_window", "quit"),
        )
        edit = self._menu(
            *("&Edit", "undo", "redo", _LINE, "cut", "copy", "paste", "duplicate", "delete", _LINE),
            *("select_all", "find", "next", "previous", _LINE, "edit", "rename", "rename_tag"),
        )
        kinds = self._menu("&Kind of State", *KIND_COMMANDS)
        diagram = self._menu(
            *(
                "&Diagram",
                *_TOOLS,
                _LINE,
                "add_state",
                "connect",
                _LINE,
                kinds,
                "make_initial",
                "reverse",
                "reset_shape",
            ),
            *(_LINE, self.arrange, _LINE, "phases"),
        )
        analysis = self._menu("&Analysis", self.measure, "fit_data", _LINE, "step", "simulate", _LINE, *PAGES)
        panels = self._menu("Pa&nels", *docks, _LINE, "rearrange", "reset_layout")
        view = self._menu(
            *("&View", "zoom_in", "zoom_out", "zoom_reset", "fit", _LINE, "legend", "shade", _LINE),
            *(DIAGRAM, "side_by_side", panels),
            self._menu("&Theme", *(f"theme_{name}" for name in theme.CHOICES)),
        )
        help_menu = self._menu("&Help", "help", "help_drawing", _LINE, "about")
        for menu in (file, edit, diagram, analysis, view, self.examples, help_menu):
            self._window.menuBar().addMenu(menu)
        return [edit, diagram, analysis, panels]

    def _menu(self, *parts: str | QMenu | QAction) -> QMenu:
        """The title, then the items."""
        menu = QMenu(str(parts[0]), self._window)
        for item in parts[1:]:
            if isinstance(item, QMenu):
                menu.addMenu(item)
            elif item == _LINE:
                menu.addSeparator()
            else:
                menu.addAction(self._commands[item] if isinstance(item, str) else item)
        return menu

    def _dropdown(self, menu: QMenu, icon: str) -> QAction:
        menu.setIcon(icons.icon(icon))
        return menu.menuAction()

    def _add_toolbar(self, *items: str | QAction) -> QToolBar:
        bar = QToolBar("Toolbar", movable=False, iconSize=QSize(22, 22))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        bar.toggleViewAction().setVisible(False)
        self._window.addToolBar(bar)
        for item in items:
            if item == _LINE:
                bar.addSeparator()
                continue
            action = self._commands[item] if isinstance(item, str) else item
            if isinstance(item, str):
                _caption(item, action)
            bar.addAction(action)
            if isinstance(item, QAction) and isinstance(button := bar.widgetForAction(item), QToolButton):
                button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
                # A dialog opened from the menu would swallow the pointer's leaving, and the button stay lit.
                button.triggered.connect(partial(_unlight, button))
        return bar

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in settings.recent_files():
            self.recent.addAction(literal(f"{path.name}   ({path.parent})"), partial(self._files.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)


def _caption(name: str, action: QAction) -> None:
    """A short word under the icon, and the full words with their key in the tooltip."""
    tip, key = action.toolTip().rstrip("…"), action.shortcut()
    keys = key.toString(key.SequenceFormat.NativeText)
    action.setToolTip(f"{tip} ({keys})" if keys and not tip.endswith(")") else tip)
    action.setIconText(_CAPTIONS.get(name, action.iconText().rstrip("…")))


def _unlight(button: QToolButton, _: QAction) -> None:
    button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
    button.update()
