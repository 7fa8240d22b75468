"""The canvas's actions, for the window's menus and toolbar and for the context menu."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence

from sojourn.model.model import KINDS
from sojourn.present.diagram.alignment import ACROSS, DOWN
from sojourn.present.diagram.layout import in_columns, laid_out
from sojourn_gui.canvas import exporting
from sojourn_gui.canvas.editing import Editing
from sojourn_gui.canvas.surface import ZOOM_STEP, Surface
from sojourn_gui.widgets.controls import shortcuts

_Key = QKeySequence.StandardKey
ALIGNMENTS = {
    "align_left": ("Align &Left", ACROSS, -1),
    "align_centre": ("Align in a &Column", ACROSS, 0),
    "align_right": ("Align &Right", ACROSS, 1),
    "align_top": ("Align &Top", DOWN, -1),
    "align_middle": ("Align in a Ro&w", DOWN, 0),
    "align_bottom": ("Align &Bottom", DOWN, 1),
}
DISTRIBUTIONS = {
    "distribute_horizontally": ("Distribute &Horizontally", ACROSS),
    "distribute_vertically": ("Distribute &Vertically", DOWN),
}
KIND_COMMANDS = [f"make_{kind}" for kind in KINDS]

TOOLS = {
    "select_tool": ("Select", "Ctrl+1", "Select and move"),
    "state_tool": ("State", "Ctrl+2", "Add states by clicking"),
    "transition_tool": ("Transition", "Ctrl+3", "Draw transitions from state to state"),
}
OPTIONS = {"snap": "&Snap to Grid", "legend": "&Legend", "shade": "Shade by &Probability"}
_ANYWHERE = {
    *TOOLS,
    "find",
    "layout",
    "columns",
    "add_state",
    "connect",
    "copy_picture",
    "export_picture",
    "zoom_in",
    "zoom_out",
    "zoom_reset",
    "fit",
}
"""The keys of all other commands work only while the canvas has the focus, since fields need them too."""
_LOOKING = {"select_all", "next", "previous", "find", "copy", "copy_picture", "export_picture"}


def make_commands(surface: Surface, settle: Callable[[], None]) -> dict[str, QAction]:
    """`settle` runs before each. The caller connects what opens a card, and watches the tools and options."""
    commands: dict[str, QAction] = {}
    editing = Editing(surface)

    def add(
        name: str, text: str, run: Callable[[], object] | None, *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        commands[name] = action = QAction(text, surface)
        action.setShortcuts(shortcuts(keys))
        if name not in _ANYWHERE:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(settle)
        if not name.endswith("_picture"):
            action.triggered.connect(surface.wanted)
        if run:
            action.triggered.connect(lambda: run())
        surface.addAction(action)
        return action

    tools = QActionGroup(surface)
    for name, (text, key, purpose) in TOOLS.items():
        tool = tools.addAction(add(name, text, None, key))
        tool.setCheckable(True)
        tool.setToolTip(f"{purpose} ({tool.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    add("edit", "&Edit…", None, "Return", "Enter")
    add("rename", "Re&name…", None, "F2")
    delete = add("delete", "&Delete", editing.delete, _Key.Delete, "Backspace")
    # Some desktops also delete with Ctrl+D, which duplicates here.
    delete.setShortcuts([keys for keys in delete.shortcuts() if keys != QKeySequence("Ctrl+D")])
    add("cut", "Cu&t", editing.cut, _Key.Cut)
    add("copy", "&Copy", editing.copy, _Key.Copy)
    add("paste", "&Paste", editing.paste, _Key.Paste)
    add("duplicate", "D&uplicate", editing.duplicate, "Ctrl+D")
    add("select_all", "Select &All", editing.select_all, "Ctrl+A")
    add("find", "&Find State…", None, "Ctrl+F")
    add("zoom_in", "Zoom &In", lambda: surface.zoom_to(surface.zoom * ZOOM_STEP), _Key.ZoomIn, "Ctrl+=")
    add("zoom_out", "Zoom &Out", lambda: surface.zoom_to(surface.zoom / ZOOM_STEP), _Key.ZoomOut)
    add("zoom_reset", "&Actual Size", lambda: surface.zoom_to(1), "Ctrl+9")
    add("fit", "&Fit to Window", surface.fit, "Ctrl+0")
    add("layout", "Lay &Out Automatically", partial(editing.lay_out, laid_out), "Ctrl+L")
    add("columns", "Lay Out in Colu&mns", partial(editing.lay_out, in_columns), "Ctrl+Shift+L")
    add("add_state", "&Add a State", editing.add_state, "Ctrl+Return", "Insert")
    add("connect", "Add a Transition &To…", None, "Ctrl+T")
    add("next", "&Next State or Arrow", partial(editing.go_on, 1), "PgDown")
    add("previous", "&Previous State or Arrow", partial(editing.go_on, -1), "PgUp")
    for name, text in OPTIONS.items():
        add(name, text, None).setCheckable(True)
    for name, (text, axis, side) in ALIGNMENTS.items():
        add(name, text, partial(editing.align, axis, side))
    for name, (text, axis) in DISTRIBUTIONS.items():
        add(name, text, partial(editing.distribute, axis))
    for number, (name, kind) in enumerate(zip(KIND_COMMANDS, KINDS, strict=True), 1):
        add(name, kind.capitalize(), partial(editing.set_kind, kind), str(number)).setCheckable(True)
    add("make_initial", "&Start Here", editing.make_initial)
    add("reverse", "&Reverse", editing.reverse)
    add("reset_shape", "Reset &Bend and Label", editing.reset_shape)
    add("copy_picture", "Copy Diagram as P&icture", partial(exporting.copy_picture, surface), "Ctrl+Shift+C")
    add("export_picture", "Export &Diagram…", partial(exporting.export_picture, surface), "Ctrl+E")
    for name in ("select_tool", "snap", "legend"):
        commands[name].setChecked(True)
    return commands


def update_commands(surface: Surface, commands: Mapping[str, QAction]) -> None:
    """Enable what applies to the selection."""
    chosen, model = surface.sheet.selection, surface.sheet.diagram.model
    states, arrows = len(chosen.states), len(chosen.transitions)
    kinds = {model.states[model.state_index[state]].kind for state in chosen.states}
    applies = {
        ("state_tool", "transition_tool", "paste", "add_state"): True,
        ("layout", "columns", "select_all", "next", "previous", "copy_picture", "export_picture"): bool(
            model.states
        ),
        ("find",): bool(surface.document.model.states),
        ("connect",): states == 1,
        ("delete", "cut", "copy", "duplicate"): states + arrows > 0,
        ("edit", "rename"): states + arrows == 1,
        ("make_initial",): states == 1 and model.initial_state not in chosen.states,
        ("reverse", "reset_shape"): arrows > 0,
        tuple(KIND_COMMANDS): states > 0,
        tuple(ALIGNMENTS): states > 1,
        tuple(DISTRIBUTIONS): states > 2,
    }
    for names, enabled in applies.items():
        for name in names:
            commands[name].setEnabled(enabled and (surface.edits or name in _LOOKING))
    for name, kind in zip(KIND_COMMANDS, KINDS, strict=True):
        commands[name].setChecked(kinds == {kind})
