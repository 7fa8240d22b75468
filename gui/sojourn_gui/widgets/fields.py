"""One-line fields. Numbers are typed as text, since spin boxes round them and locales misread them."""

import re
from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QStringListModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QToolTip, QWidget

from sojourn.model import limits
from sojourn.model.errors import ModelError
from sojourn_gui import dialogs, theme

_LAST_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*$")
_NOTE_GAP = 8


def word_being_typed(field: QLineEdit) -> str:
    match = _LAST_WORD.search(field.text()[: field.cursorPosition()][-200:])
    return match[0] if match else ""


class Field(QLineEdit):
    """Esc takes back what was typed. A faint note may stand at the right, such as a formula's value."""

    committed = Signal(str)
    """On Enter or on leaving the field, if something was typed."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent, maxLength=100 * limits.FORMULA_LENGTH)
        self.note, self.wrong, self._shown = "", False, text
        self.is_committing = False
        self.setText(text)
        self.setAcceptDrops(False)  # A dropped file is the window's to open.
        self.editingFinished.connect(self._commit)

    def show_text(self, text: str, note: str = "") -> None:
        self._shown, self.note, self.wrong = text, note, False
        if text != self.text():
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)
        self.setModified(False)
        self.update()

    def mark_wrong(self) -> None:
        self.wrong = True
        self.update()

    def _commit(self) -> None:
        if self.isModified():
            self.setModified(False)
            # A field that is being hidden has lost its subject, as after an undo.
            if self.isVisible():
                self.is_committing = True
                self.committed.emit(self.text().strip())
                self.is_committing = False

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            history = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
            if not self.isModified() and any(map(event.matches, history)):
                return False  # With nothing being typed, undo is the document's.
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.isModified() or self.wrong) and self._shown:
            self.show_text(self._shown, self.note)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            if self.wrong:
                painter.setPen(QColor(theme.colours().error))
                painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 2, 2)
            elif self.note and not self.isModified():
                needed = self.fontMetrics().horizontalAdvance(self.text() + self.note) + 2 * _NOTE_GAP
                if needed < self.width():
                    painter.setPen(QColor(theme.colours().muted))
                    right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    painter.drawText(self.rect().adjusted(0, 0, -_NOTE_GAP // 2, 0), right, self.note)


class FormulaField(Field):
    """A field for a number or a formula. After `set_names`, names complete as they are typed."""

    def __init__(self, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(text, parent)
        self._names: list[str] = []
        self._completer: QCompleter | None = None
        self.explain: Callable[[str], str] = lambda _: ""
        """How the text would be read. It shows beneath the field, and may raise `ModelError`."""
        self.textEdited.connect(self._suggest)
        self.textEdited.connect(self._show_reading)
        self.editingFinished.connect(QToolTip.hideText)

    def _show_reading(self, text: str) -> None:
        try:
            reading = self.explain(text) if self.isVisible() else ""
        except ModelError as error:
            reading = str(error)
        QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), dialogs.plain_tip(reading), self)

    def set_names(self, names: Iterable[str]) -> None:
        self._names = list(names)

    def _suggest(self) -> None:
        word = word_being_typed(self)
        matches = [name for name in self._names if word and name.startswith(word)]
        if matches and word not in matches:
            if not self._completer:
                self._completer = QCompleter(self)
                self._completer.setWidget(self)
                self._completer.activated[str].connect(self._complete)  # type: ignore[index]
            self._completer.setModel(QStringListModel(matches, self._completer))
            self._completer.complete()
        elif self._completer and (popup := self._completer.popup()):
            popup.hide()

    def _complete(self, name: str) -> None:
        self.insert(name[len(word_being_typed(self)) :])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup() if self._completer else None
        key = Qt.Key
        if popup and popup.isVisible() and event.key() in (key.Key_Return, key.Key_Enter, key.Key_Escape):
            if popup.currentIndex().isValid() or event.key() == key.Key_Escape:
                event.ignore()  # The list of names takes it.
                return
            popup.hide()
        super().keyPressEvent(event)
