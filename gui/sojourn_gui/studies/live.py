"""Keeping a result in step with the document, without starving it or the sliders."""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from sojourn.model.progress import Progress
from sojourn.present.plain_matplotlib import import_matplotlib
from sojourn_gui.jobs import Runner, Work

_PATIENCE_SECONDS = 0.4
_LONGEST_REST_SECONDS = 0.3


def _ready_to_draw(work: Work, progress: Progress) -> object:
    """The first import of matplotlib takes a second, which the window should not have to wait for."""
    result = work(progress)
    import_matplotlib()
    import_module("matplotlib.figure")
    return result


class LiveWork(QObject):
    """Runs what `request` gives while the panel is visible: a key, and the work that the key stands for.

    Work under way gets a moment to finish, since a dragged slider would otherwise cancel every attempt.
    """

    finished = Signal(object)
    pending_changed = Signal(bool)
    """Whether what was last delivered is out of date."""

    def __init__(self, panel: QWidget, request: Callable[[], tuple[object, Work] | None]) -> None:
        super().__init__(panel)
        self.runner = Runner(self)
        self.pending = False
        self._panel, self._request = panel, request
        self._key: object = None
        self._started = self._rested = 0.0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        self.runner.finished.connect(self._deliver)
        self.runner.failed.connect(self._deliver)
        panel.installEventFilter(self)

    def refresh(self) -> None:
        if self._panel.isVisible() and not self._timer.isActive():
            due = self._started + _PATIENCE_SECONDS if self.runner.busy else self._rested
            self._timer.start(int(1000 * max(0.0, due - time.monotonic())))
            self._set_pending(True)

    def cancel(self) -> None:
        self._timer.stop()
        if self.runner.busy:
            self.runner.cancel()
            self._key = None
        self._set_pending(False)

    def forget(self) -> None:
        """The last result is no longer shown, so the next refresh must work it out again."""
        self.cancel()
        self._key = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.refresh()
        elif event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.cancel()
        return False

    def _start(self) -> None:
        request = self._request()
        if request is None:
            self.runner.cancel()
            self._key = None
        elif request[0] != self._key:
            self._key, self._started = request[0], time.monotonic()
            self.runner.start(partial(_ready_to_draw, request[1]))
        self._set_pending(self.runner.busy)

    def _deliver(self, result: object) -> None:
        before = time.monotonic()
        self.finished.emit(result)
        # The window gets as long to answer the user as the drawing took from it.
        rest = min(time.monotonic() - before, _LONGEST_REST_SECONDS)
        self._rested = time.monotonic() + rest
        if self._timer.isActive():
            self._timer.start(int(1000 * rest))
        self.pending = self._timer.isActive()
        self.pending_changed.emit(self.pending)

    def _set_pending(self, pending: bool) -> None:
        if pending != self.pending:
            self.pending = pending
            self.pending_changed.emit(pending)
