"""Work off the interface thread, where only the newest request counts."""

import threading
import time
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from sojourn.model.errors import ModelError
from sojourn.model.progress import Cancelled, Progress

Work = Callable[[Progress], Any]

_POLL_MILLISECONDS = 2
_STOP_SECONDS = 5.0


class _Job(threading.Thread):
    """It touches no Qt object, so it may outlive the widget that started it."""

    def __init__(self, work: Work) -> None:
        super().__init__(daemon=True)
        self.work = work
        self.cancelled = False
        self.done = 0.0
        self.outcome: SimpleQueue[tuple[Any, Exception | None]] = SimpleQueue()

    def progress(self, done: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.done = done

    def run(self) -> None:
        try:
            self.outcome.put((self.work(self.progress), None))
        except Exception as error:
            self.outcome.put((None, error))


class Runner(QObject):
    """Runs one piece of work at a time. A new request cancels the one under way and then starts.

    An exception other than `ModelError` is raised again on the interface thread.
    """

    finished = Signal(object)
    failed = Signal(object)
    """With the `ModelError`."""
    progressed = Signal(float)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.busy = False
        self._job: _Job | None = None
        self._waiting: Work | None = None
        self._reported = 0.0
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    def start(self, work: Work) -> None:
        self._waiting = work
        if self._job:
            self._job.cancelled = True
        self._set_busy(True)
        self._timer.start()
        self._poll()

    def cancel(self) -> None:
        self._waiting = None
        if self._job:
            self._job.cancelled = True
        self._set_busy(False)

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit(busy)

    def _poll(self) -> None:
        if job := self._job:
            try:
                result, error = job.outcome.get_nowait()
            except Empty:
                if not job.cancelled and abs(job.done - self._reported) >= 0.01:
                    self._reported = job.done
                    self.progressed.emit(job.done)
                return
            self._job = None
            if not job.cancelled:
                self._timer.stop()
                self._deliver(result, error)
                return
        if self._waiting:
            self._job, self._waiting, self._reported = _Job(self._waiting), None, 0.0
            self._job.start()
        else:
            self._timer.stop()

    def _deliver(self, result: Any, error: Exception | None) -> None:
        self._set_busy(False)
        if error is None:
            self.finished.emit(result)
        elif isinstance(error, ModelError):
            self.failed.emit(error)
        else:
            raise error


def stop_all_jobs() -> None:
    """Cancel all work and give it a moment to end. For the end of the program."""
    jobs = [thread for thread in threading.enumerate() if isinstance(thread, _Job)]
    for job in jobs:
        job.cancelled = True
    deadline = time.monotonic() + _STOP_SECONDS
    for job in jobs:
        job.join(max(0.0, deadline - time.monotonic()))
