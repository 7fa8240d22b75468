"""A copy of unsaved work that outlives a crash or a kill.

Each window locks a name in the recovery folder. A copy whose lock can be taken has lost its window.
"""

import json
import secrets
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from sojourn.files.disk import write_atomically
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import ModelError
from sojourn_gui import settings
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner

Stamp = tuple[int, int]
"""A file's time of change and its size."""

_DELAY_MILLISECONDS = 500


class Origin(NamedTuple):
    """The file that the work belongs to, as it was when it was last read or written."""

    path: Path | None = None
    stamp: Stamp | None = None


class Copy:
    """A model file, a note of its origin, and their lock."""

    def __init__(self, name: str) -> None:
        self.path = settings.folder() / "recovery" / f"{name}.json"
        self._note = self.path.with_suffix(".origin")
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Only the end of its process frees a lock, never its age.

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, content: bytes, origin: Origin, title: str) -> None:
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        note = {"path": origin.path and str(origin.path), "stamp": origin.stamp, "title": title}
        write_atomically(self._note, json.dumps(note).encode())
        write_atomically(self.path, content)

    def read_note(self) -> tuple[Origin, str]:
        """The origin, and what to call the work in a sentence."""
        try:
            note = json.loads(self._note.read_bytes())
            origin = Origin(note["path"] and Path(note["path"]), note["stamp"] and tuple(note["stamp"]))
            name = origin.path.name if origin.path else note["title"] or "an untitled model"
            return origin, f"{name} ({datetime.fromtimestamp(self.path.stat().st_mtime):%d %b, %H:%M})"
        except (OSError, ValueError, KeyError, TypeError):
            return Origin(), "an untitled model"

    def discard(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()
        self.release()


def abandoned_copies() -> Iterator[Copy]:
    """Newest first, each claimed as it is reached."""
    try:
        paths = sorted(
            (settings.folder() / "recovery").glob("*.json"), key=lambda path: -path.stat().st_mtime
        )
    except OSError:
        return
    for path in paths:
        if (copy := Copy(path.stem)).claim():
            yield copy


class Recovery(QObject):
    """Keeps this window's copy for as long as the document has unsaved changes."""

    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.origin = Origin()
        self.copy = Copy(secrets.token_hex(8))
        self._document, self._writer = document, Runner(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._begin)
        self._writer.finished.connect(self._write)
        document.changed.connect(self._plan)
        document.undo_stack.cleanChanged.connect(self._follow_saving)

    def adopt(self, copy: Copy) -> None:
        """Carry on with recovered work in its own copy, so that there is no moment without one."""
        self.discard()
        self.copy = copy

    def discard(self) -> None:
        self._timer.stop()
        self._writer.cancel()
        self.copy.discard()

    def _follow_saving(self, saved: bool) -> None:
        self.discard() if saved else self._plan()

    def _plan(self) -> None:
        # The timer is not restarted, or steady work would never be copied.
        if not self._timer.isActive():
            self._timer.start()

    def _begin(self) -> None:
        model = self._document.model
        if self._writer.busy:
            self._plan()
        elif not self._document.undo_stack.isClean():
            self._writer.start(lambda _: model_to_json(model).encode())

    def _write(self, content: bytes) -> None:
        try:
            self.copy.write(content, self.origin, self._document.model.title[:80])
        except ModelError as error:
            self.failed.emit(f"No recovery copy could be kept, so save your work soon. {error}")
