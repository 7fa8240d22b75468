"""The menu of the right mouse button."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from sojourn.editing.speeds import interrupted_clocks
from sojourn.present.diagram.text import tidy
from sojourn_gui.canvas.commands import ALIGNMENTS, DISTRIBUTIONS, KIND_COMMANDS
from sojourn_gui.canvas.editing import Editing
from sojourn_gui.canvas.gestures.gesture import Pointer
from sojourn_gui.canvas.gestures.placing import AddState
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.widgets.controls import literal


def context_menu(
    surface: Surface, commands: Mapping[str, QAction], pointer: Pointer, extra: Sequence[QAction]
) -> QMenu:
    menu, chosen = QMenu(surface), surface.sheet.selection
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def section(*names: str, into: QMenu = menu) -> None:
        into.addSeparator()
        into.addActions([commands[name] for name in names if commands[name].isEnabled()])

    if not (chosen.states or chosen.transitions):
        if surface.edits:
            menu.addAction("Add &State Here", lambda: AddState(surface, pointer).click())
            menu.addAction("&Paste Here", lambda: Editing(surface).paste(pointer.place))
        section("select_all", "find", "layout", "columns", "fit")
        section("snap", "legend", "shade")
        section("copy_picture", "export_picture")
        return menu
    section("edit", *["rename"] * bool(chosen.states), "make_initial")
    section(*KIND_COMMANDS)
    section("reverse", "reset_shape")
    _add_clocks(menu, surface)
    if len(chosen.states) > 1 and surface.edits:
        section(*ALIGNMENTS, *DISTRIBUTIONS, into=menu.addMenu("&Arrange"))
    menu.addSeparator()
    menu.addActions([action for action in extra if action.isEnabled()])
    section("cut", "copy", "duplicate", "delete")
    return menu


def _add_clocks(menu: QMenu, surface: Surface) -> None:
    """A tick for each clock that the selected arrows carry over, restart or interrupt."""
    sheet = surface.sheet
    if not sheet.classification or sheet.selection.states or not surface.edits:
        return
    indices = sheet.selection.transitions
    carried = {clock for index in indices for clock in sheet.classification.carried[index]}
    restarted = {clock for index in indices for clock in sheet.diagram.model.transitions[index].restart}
    interrupted = interrupted_clocks(sheet.diagram.model, indices)
    for clock, moves in interrupted.items():
        action = menu.addAction(f"Resume {literal(tidy(clock))} Later")
        action.setCheckable(True)
        action.setChecked(all(moves.values()))
        action.toggled.connect(partial(Editing(surface).set_resume, clock))
    for clock in sorted((carried | restarted).difference(interrupted)):
        action = menu.addAction(f"Restart the Clock of {literal(tidy(clock))}")
        action.setCheckable(True)
        action.setChecked(clock not in carried)
        action.toggled.connect(partial(Editing(surface).set_restart, clock))
