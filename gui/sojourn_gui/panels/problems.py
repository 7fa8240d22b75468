"""The list of what is wrong or doubtful. A click goes to the place; a warning has its remedy under it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.model import Model
from sojourn.model.validation.warning import ModelWarning
from sojourn_gui import dialogs, icons
from sojourn_gui.analysis import Analysis
from sojourn_gui.widgets.controls import button, row
from sojourn_gui.widgets.table_view import Index

_MOST_WITH_BUTTONS = 30
_LONGEST_CAPTION = 30
_INDENT = 22
_KEEP = "Keep it as it is, and never warn of this again in this model"


class _ButtonsBelow(QStyledItemDelegate):
    """A row's widget goes under its text, instead of over it."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        size, buttons = super().sizeHint(option, index), self._view.indexWidget(index)
        return size + QSize(0, buttons.sizeHint().height() + 4) if buttons else size

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        area: QRect = self._view.visualRect(index)
        editor.setGeometry(area.adjusted(_INDENT, area.height() - editor.sizeHint().height() - 2, 0, -2))

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.displayAlignment = option.decorationAlignment = Qt.AlignmentFlag.AlignTop


class ProblemsPanel(QListWidget):
    chosen = Signal(object)
    """With the `Diagnostic`."""

    def __init__(self, analysis: Analysis, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Problems")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_ButtonsBelow(self))
        self._analysis, self._document = analysis, analysis.document
        self._shown: list[Diagnostic] = []
        self._listed: object = None
        self.itemClicked.connect(self._go)
        self.itemActivated.connect(self._go)
        analysis.diagnosed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        problems, dismissed = self._analysis.diagnostics, len(self._document.model.dismissed)
        remedies = self._analysis.remedies
        self._shown, listed = problems, (problems, dismissed, [remedy.text for remedy in remedies.values()])
        if listed == self._listed:
            return
        self._listed = listed
        self.clear()
        for problem in problems:
            self.addItem(item := QListWidgetItem(icons.icon(problem.severity), problem.message))
            if (
                isinstance(problem, ModelWarning)
                and problem in remedies
                and self.count() <= _MOST_WITH_BUTTONS
            ):
                text = remedies[problem].text
                caption = text if len(text) <= _LONGEST_CAPTION else text[: _LONGEST_CAPTION - 1] + "…"
                cure = button(caption, partial(self._cure, problem), tip=dialogs.plain_tip(text))
                self._put_under(
                    item, cure, button("It is meant so", partial(self._dismiss, problem), tip=_KEEP)
                )
        if not problems:
            self._add_remark("No problems.")
        if dismissed:
            item = self._add_remark(f"{dismissed:,} dismissed warning{'s' * (dismissed > 1)}.")
            self._put_under(item, button("Warn again", self._warn_again))

    def _add_remark(self, text: str) -> QListWidgetItem:
        self.addItem(item := QListWidgetItem(text))
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        return item

    def _put_under(self, item: QListWidgetItem, *buttons: QWidget) -> None:
        bar = QWidget()
        bar.setLayout(row(*buttons, None))
        self.setItemWidget(item, bar)

    def _cure(self, warning: ModelWarning) -> None:
        if remedy := self._analysis.remedies.get(warning):
            self._edit(remedy.text, remedy.apply)

    def _dismiss(self, warning: ModelWarning) -> None:
        from sojourn.editing.remedies import dismiss

        self._edit("Dismiss warning", lambda: dismiss(self._document.model, warning))

    def _warn_again(self) -> None:
        self._edit("Warn again", lambda: replace(self._document.model, dismissed=()))

    def _edit(self, text: str, make: Callable[[], Model]) -> None:
        # For a moment after an edit, the list still speaks of the model before it.
        if self._analysis.examined is self._document.model:
            try:
                self._document.edit(make(), text)
            except ModelError as error:
                dialogs.show_error(self, str(error))

    def _go(self, item: QListWidgetItem) -> None:
        if 0 <= self.row(item) < len(self._shown):
            self.chosen.emit(self._shown[self.row(item)])
