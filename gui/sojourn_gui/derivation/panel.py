"""The Derivation panel."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from sojourn.derivation.page import Block, Heading, Paragraph
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress
from sojourn_gui import dialogs
from sojourn_gui.analysis import Essence
from sojourn_gui.derivation.report import save_report
from sojourn_gui.derivation.view import PageView
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner
from sojourn_gui.widgets.controls import Choice, button

_PAUSE_MILLISECONDS = 200
_HINT = "Select or right-click formulas to copy only those."
_COPY_BUTTONS = {
    "LaTeX": ("LaTeX", "Copy for a LaTeX document"),
    "MathML": ("MathML", "Copy for pasting into Word as an equation"),
    "plain text": ("Text", "Copy as plain text"),
}


def _derive(model: Model, progress: Progress) -> list[Block]:
    from sojourn.derivation.working import work_out

    return work_out(model, progress).page.blocks


class DerivationPanel(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self._asked: Essence | None = None
        self.runner = Runner(self)
        self.view = PageView(self)
        self.sections = Choice(name="Section")
        self.sections.setToolTip("Go to a section")
        self.copy_buttons = {
            form: button(text, partial(self.view.copy_as, form), tip=tip)
            for form, (text, tip) in _COPY_BUTTONS.items()
        }
        self.report_button = QPushButton("Save report…", self)
        self.report_button.setToolTip(
            "Results, diagram, derivation and studies, for Word, PDF, HTML or LaTeX"
        )
        self.status = dialogs.plain_label()
        self.bar = QProgressBar(self, textVisible=False)
        self.stop_button = QPushButton("Cancel", self)
        self.again_button = QPushButton("Derive", self)
        self._pause = QTimer(self, interval=_PAUSE_MILLISECONDS, singleShot=True)
        self._arrange()
        self._connect()
        self._set_state(_HINT)

    def _arrange(self) -> None:
        top, bottom, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.sections, 1)
        for widget in (QLabel("Copy as", self), *self.copy_buttons.values()):
            top.addWidget(widget)
        bottom.addWidget(self.status, 2)
        bottom.addWidget(self.bar, 1)
        for widget in (self.stop_button, self.again_button, self.report_button):
            bottom.addWidget(widget)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addLayout(top)
        layout.addWidget(self.view, 1)
        layout.addLayout(bottom)

    def _connect(self) -> None:
        self.document.changed.connect(self._follow)
        self.document.replaced.connect(self._scroll_to_top)
        self._pause.timeout.connect(self._start)
        self.runner.finished.connect(self.view.show_blocks)
        self.runner.failed.connect(self._refuse)
        self.runner.progressed.connect(self._show_progress)
        self.view.shown.connect(self._finish)
        self.view.copied.connect(self.status.setText)
        self.sections.activated.connect(self._go_to)
        self.view.verticalScrollBar().valueChanged.connect(self._show_section)
        self.stop_button.clicked.connect(self._cancel)
        self.again_button.clicked.connect(self._start)
        self.report_button.clicked.connect(self._save_report)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not self.stop_button.isHidden():
            self._cancel()

    def _follow(self) -> None:
        if self.isVisible() and Essence(self.document.model) != self._asked:
            self._cancel()
            self._set_state("Deriving…", busy=True)
            self._pause.start()

    def _start(self) -> None:
        self._asked = Essence(self.document.model)
        self._set_state("Deriving…", busy=True)
        self.runner.start(partial(_derive, self.document.model))

    def _cancel(self) -> None:
        self._asked = None
        self._pause.stop()
        self.runner.cancel()
        self.view.stop()
        self._set_state("Cancelled.", cancelled=True)

    def _refuse(self, error: ModelError) -> None:
        lines = ["The derivation appears here once the model is complete.", *str(error).splitlines()]
        self.view.show_blocks([Paragraph([line]) for line in lines])

    def _finish(self) -> None:
        self.sections.clear()
        for place, block in enumerate(self.view.sheet.blocks):
            if isinstance(block, Heading):
                self.sections.addItem(block.text, place)
        self._show_section()
        self._set_state(_HINT if self.sections.count() else "")

    def _set_state(self, text: str, *, busy: bool = False, cancelled: bool = False) -> None:
        """What is on show is greyed out unless it belongs to the present model."""
        current = not busy and not cancelled
        self.status.setText(text)
        self.bar.reset()
        self.bar.setVisible(busy)
        self.stop_button.setVisible(busy)
        self.again_button.setVisible(cancelled)
        self.view.setEnabled(current)
        for widget in (self.sections, *self.copy_buttons.values()):
            widget.setEnabled(current and self.sections.count() > 0)

    def _show_progress(self, done: float) -> None:
        self.bar.setValue(max(self.bar.value(), round(100 * done)))

    def _go_to(self, index: int) -> None:
        self.view.go_to(self.sections.itemData(index))
        self.sections.setCurrentIndex(index)

    def _show_section(self) -> None:
        top = self.view.top_block()
        passed = sum(self.sections.itemData(index) <= top for index in range(self.sections.count()))
        self.sections.setCurrentIndex(passed - 1)

    def _scroll_to_top(self) -> None:
        self.view.verticalScrollBar().setValue(0)

    def _save_report(self) -> None:
        save_report(self, self.document)
