"""The typeset derivation, from which formulas are copied."""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QMimeData, QPoint, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QGuiApplication, QPalette, QTextCursor
from PySide6.QtWidgets import QMenu, QTextEdit, QWidget

from sojourn.derivation.page import Block, Equation
from sojourn.derivation.typeset.latex import blocks_latex
from sojourn.derivation.typeset.linear import blocks_text
from sojourn.derivation.typeset.mathml import blocks_mathml
from sojourn_gui import theme
from sojourn_gui.derivation.sheet import PageDocument

COPY_FORMS: dict[str, Callable[[Sequence[Block]], str]] = {
    "LaTeX": blocks_latex,
    "MathML": blocks_mathml,
    "plain text": blocks_text,
}

_SLICE_SECONDS = 0.02


class PageView(QTextEdit):
    shown = Signal()
    """The blocks given to `show_blocks` are on the screen."""
    copied = Signal(str)
    """With a sentence on what was copied."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, readOnly=True)
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.TextSelectableByMouse | flags.TextSelectableByKeyboard)
        self.setAccessibleName("Derivation")
        self.sheet = self._new_sheet()
        self.setDocument(self.sheet)
        self._draft: PageDocument | None = None
        self._waiting: Iterator[Block] = iter(())
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._typeset_some)

    def _new_sheet(self) -> PageDocument:
        sheet = PageDocument(max(15, round(1.25 * self.fontInfo().pixelSize())), self)
        sheet.setDocumentMargin(12)
        return sheet

    def show_blocks(self, blocks: Sequence[Block]) -> None:
        """They are typeset in slices, so that a long derivation does not freeze the window."""
        self.stop()
        self._draft, self._waiting = self._new_sheet(), iter(blocks)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self._draft:
            self._draft.deleteLater()
        self._draft = None

    def _typeset_some(self) -> None:
        assert self._draft is not None
        due = time.monotonic() + _SLICE_SECONDS
        for block in self._waiting:
            self._draft.append(block)
            if time.monotonic() > due:
                return
        self._timer.stop()
        old, self.sheet, self._draft = self.sheet, self._draft, None
        scrolled = self.verticalScrollBar().value()
        self._choose_ink()
        self.setDocument(self.sheet)
        old.deleteLater()
        if scrolled:
            self.sheet.documentLayout().documentSize()
            self.verticalScrollBar().setValue(scrolled)
        self.shown.emit()

    def _choose_ink(self) -> None:
        roles, palette = QPalette.ColorRole, self.palette()
        self.sheet.set_ink(palette.color(roles.Text))
        # Qt lays the selection's colour over a formula, so it must be faint.
        faint = QColor("#33486b" if theme.is_dark() else "#cfe0f7")
        if palette.color(roles.Highlight) != faint:
            selection = QPalette()
            selection.setColor(roles.Highlight, faint)
            selection.setColor(roles.HighlightedText, QColor(theme.colours().ink))
            self.setPalette(selection)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.EnabledChange) and hasattr(self, "sheet"):
            self._choose_ink()

    def go_to(self, block: int) -> None:
        line = self.sheet.findBlock(self.sheet.starts[block])
        self.verticalScrollBar().setValue(
            round(self.sheet.documentLayout().blockBoundingRect(line).top()) - 6
        )

    def top_block(self) -> int:
        return len(self.sheet.between(0, self.cursorForPosition(QPoint(0, 20)).position())) - 1

    def chosen(self) -> list[Block]:
        """The blocks that the selection touches, or all of them."""
        cursor = self.textCursor()
        if not cursor.hasSelection():
            return self.sheet.blocks
        return self.sheet.between(cursor.selectionStart(), cursor.selectionEnd() - 1)

    def copy_as(self, form: str) -> None:
        blocks, data = self.chosen(), QMimeData()
        count = sum(isinstance(block, Equation) for block in blocks)
        if form == "MathML" and not count:
            self.copied.emit("There is no formula here to copy.")
            return
        data.setText(COPY_FORMS[form](blocks))
        QGuiApplication.clipboard().setMimeData(data)
        what = "the selection" if self.textCursor().hasSelection() else "the whole derivation"
        self.copied.emit(f"Copied {'the formula' if count == len(blocks) == 1 else what} as {form}.")

    def createMimeDataFromSelection(self) -> QMimeData:
        data = QMimeData()
        data.setText(blocks_text(self.chosen()))
        return data

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        clicked, cursor = self.cursorForPosition(event.pos()), self.textCursor()
        if not (
            cursor.hasSelection() and cursor.selectionStart() <= clicked.position() <= cursor.selectionEnd()
        ):
            clicked.movePosition(QTextCursor.MoveOperation.StartOfBlock)
            clicked.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
            self.setTextCursor(clicked)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for form in COPY_FORMS:
            menu.addAction(f"Copy as {form}", partial(self.copy_as, form))
        menu.addSeparator()
        menu.addAction("Select all", self.selectAll)
        menu.popup(event.globalPos())
