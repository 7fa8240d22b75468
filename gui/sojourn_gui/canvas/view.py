"""The canvas: it shows the document, and hands events to the mouse, the cards and the commands."""

import html
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from sojourn.model.errors import Diagnostic
from sojourn.present.diagram.emphasis import problems_by_place
from sojourn.present.diagram.legend import key_entries
from sojourn_gui import theme
from sojourn_gui.canvas.arrow_card import ArrowCard
from sojourn_gui.canvas.card import Card
from sojourn_gui.canvas.commands import OPTIONS, TOOLS, make_commands, update_commands
from sojourn_gui.canvas.context_menu import context_menu
from sojourn_gui.canvas.find_card import ConnectCard, FindCard
from sojourn_gui.canvas.gestures.gesture import Gesture, Pointer
from sojourn_gui.canvas.gestures.placing import AddState
from sojourn_gui.canvas.keyboard import Keyboard
from sojourn_gui.canvas.mouse import Mouse
from sojourn_gui.canvas.notices import Legend, Notice
from sojourn_gui.canvas.same_clock_card import SameClockCard
from sojourn_gui.canvas.speech import announce
from sojourn_gui.canvas.state_card import StateCard
from sojourn_gui.canvas.surface import Surface
from sojourn_gui.document import Document

_Button = Qt.MouseButton
_MOST_IN_TIP = 5


class Canvas(Surface):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.card: Card | None = None
        self.legend, self.notice = Legend(self), Notice(self)
        self.mouse, self.commands = Mouse(self), make_commands(self, self.settle)
        self._keyboard = Keyboard(self, self.mouse, self.commands)
        self.commands["edit"].triggered.connect(lambda: self.edit_selection())
        self.commands["rename"].triggered.connect(lambda: self.edit_selection(renaming=True))
        self.commands["find"].triggered.connect(lambda: self._open(FindCard(self)))
        self.commands["connect"].triggered.connect(self._connect)
        for name in (*TOOLS, *OPTIONS):
            self.commands[name].triggered.connect(self.refresh)
        self.mouse.finished.connect(self.refresh)
        self.mouse.arrow_drawn.connect(self.edit_arrow)
        self._context_actions: list[QAction] = []
        self._probabilities: Mapping[str, float] | None = None
        self.setAccessibleName("State diagram")
        self.setAcceptDrops(False)  # Dropped files are the window's to open.
        self.viewport().setMouseTracking(True)
        self.document.changed.connect(self._show_model)
        self.document.replaced.connect(self._start_afresh)
        self.document.selection_changed.connect(self.refresh)
        self.document.selection_changed.connect(lambda: announce(self))
        self.document.mode_changed.connect(self._follow_mode)
        self.moved.connect(self._follow_view)
        self._show_model()
        self._start_afresh()

    def set_diagnostics(self, diagnostics: Sequence[Diagnostic]) -> None:
        drawn = self.document.source.model.system is None
        self.sheet.problems = problems_by_place(self.sheet.diagram.model, diagnostics if drawn else [])
        self.sheet.restyle()

    def set_probabilities(self, probabilities: Mapping[str, float] | None) -> None:
        """They shade the states while the command "shade" is on."""
        self._probabilities = probabilities
        if self.commands["shade"].isChecked():
            self.refresh()

    def add_context_actions(self, actions: Sequence[QAction]) -> None:
        """They join the menu of a selection whenever they are enabled."""
        self._context_actions += actions

    def edit_arrow(self, index: int, step: object | None = None) -> None:
        """Open an arrow's label for typing. The edit joins the undo step with the token `step`."""
        if self.edits:
            card = ArrowCard(self, index, step)
            card.repeated.connect(lambda *about: self._open(SameClockCard(self, *about)))
            self._open(card)

    def edit_selection(self, *, renaming: bool = False) -> None:
        chosen = self.sheet.selection
        if chosen.states:
            self._open(StateCard(self, self.sheet.diagram.model.state_index[min(chosen.states)], renaming))
        elif chosen.transitions:
            self.edit_arrow(min(chosen.transitions))

    def settle(self) -> None:
        """Drop a gesture that is under way, and keep what is typed on a card."""
        self.mouse.cancel()
        if self.card:
            self.card.leave()

    def refresh(self) -> None:
        """Show the selection, the theme and the options as they now are."""
        sheet, checked = self.sheet, {name for name, action in self.commands.items() if action.isChecked()}
        sheet.selection = self.document.selection.within(sheet.diagram.model)
        sheet.probabilities = (
            self._probabilities if "shade" in checked and self.document.unit is None else None
        )
        background = (theme.colours(), "snap" in checked)
        if (sheet.colours, self.shows_grid) != background:
            sheet.colours, self.shows_grid = background
            self.viewport().update()
        sheet.restyle()
        self.mouse.tool, self.shows_legend = (checked & TOOLS.keys()).pop(), "legend" in checked
        update_commands(self, self.commands)
        self._follow_view()

    def _show_model(self) -> None:
        old, new = self.sheet.diagram.model, self.document.model
        if self.card:
            self.card.dismiss()
        if (old.states, old.transitions) != (new.states, new.transitions):
            self.keeps_fitting = self.document.derived
        if len(old.transitions) != len(new.transitions):
            # Until new diagnostics come, the old ones would point at the wrong arrows.
            self.sheet.problems = {
                at: faults for at, faults in self.sheet.problems.items() if isinstance(at, str)
            }
        self.sheet.set_model(new)
        self.refresh()
        self.mouse.cancel(restore=False)
        if self.document.derived and self.keeps_fitting:
            self.fit()

    def _follow_mode(self) -> None:
        update_commands(self, self.commands)
        self._show_notice()

    def _show_notice(self) -> None:
        room = QRectF(self.viewport().geometry()).adjusted(0, 0, 0, -self.covered_height)
        places = (state.position for state in self.document.model.states[:3] if state.position)
        top_is_free = all(self.on_screen(complex(*place)).y() > room.height() / 4 for place in places)
        self.notice.show_for(self.document, self.sheet.colours, room, top_is_free)

    def _connect(self) -> None:
        card = ConnectCard(self)
        card.arrow_drawn.connect(self.edit_arrow)
        self._open(card)

    def _start_afresh(self) -> None:
        self.commands["select_tool"].trigger()
        self.fit()

    def _follow_view(self) -> None:
        room, colours = QRectF(self.viewport().geometry()), self.sheet.colours
        entries = (
            [*self.sheet.legend(), *key_entries(self.document.key, colours)] if self.shows_legend else []
        )
        self.legend.show_entries(entries, colours, room)
        before, self.covered_height = (
            self.covered_height,
            0 if self.legend.isHidden() else self.legend.height(),
        )
        if self.covered_height > before and self.keeps_fitting and not self.mouse.gesture:
            self.fit()
        self._show_notice()
        self.mouse.show_offer()
        if self.card:
            self.card.follow()

    def _open(self, card: Card) -> None:
        self._set_card(card)
        card.closed.connect(lambda: self._set_card(None) if self.card is card else None)
        card.follow()
        card.show()
        card.setFocus()

    def _set_card(self, card: Card | None) -> None:
        self.card, self.mouse.card_hint = card, card.hint if card else ""
        self.mouse.show_offer()

    def _pointer(self, event: QMouseEvent | QContextMenuEvent) -> Pointer:
        pixel = event.position() if isinstance(event, QMouseEvent) else QPointF(event.pos())
        return Pointer(self.on_sheet(pixel), pixel, event.modifiers())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.card and event.button() != _Button.MiddleButton:
            self.card.leave()
        if self.draws and event.button() in (_Button.LeftButton, _Button.MiddleButton):
            self.mouse.press(self._pointer(event), pans=event.button() == _Button.MiddleButton)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mouse.move(self._pointer(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() in (_Button.LeftButton, _Button.MiddleButton):
            self.mouse.release(self._pointer(event))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pointer = self._pointer(event)
        plain = event.button() == _Button.LeftButton and not (pointer.extends or self.mouse.pans)
        if not (plain and self.edits):
            self.mousePressEvent(event)
            return
        self.settle()
        if hit := self.mouse.hit(pointer.place):
            Gesture(self, pointer, hit).click()
            self.edit_selection()
        else:
            AddState(self, pointer).click()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.mouse.gesture or self.document.picking or not self.draws:
            self.mouse.cancel()
            return
        pointer = self._pointer(event)
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            pressed = Gesture(self, pointer, self.mouse.hit(pointer.place))
            if pressed.hit:
                pressed.press()
            else:
                pressed.click()
        context_menu(self, self.commands, pointer, self._context_actions).popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and self._keyboard.takes(event)
        ):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(self._keyboard.press(event))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self.mouse.set_panning(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.mouse.set_panning(False)
        if event.reason() != Qt.FocusReason.MenuBarFocusReason:
            self.mouse.cancel(restore=False)
        super().focusOutEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "commands"):
            self.refresh()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(
                event.globalPos(), self._tip(self.on_sheet(QPointF(event.pos()))), self.viewport()
            )
            return True
        if event.type() == QEvent.Type.Leave and not self.mouse.gesture:
            self.mouse.move(None)
        return super().viewportEvent(event)

    def _tip(self, place: complex) -> str:
        hit = self.mouse.hit(place)
        key = hit and (self.sheet.diagram.nodes[hit.place].id if hit.on_state else hit.place)
        problems = () if key is None else self.sheet.problems.get(key, ())
        return "".join(f"<p>{html.escape(problem.message)}</p>" for problem in problems[:_MOST_IN_TIP])
