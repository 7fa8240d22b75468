"""New, open and save for one window, such that no work is lost on the way."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from sojourn.files.models import EXAMPLE_PREFIX, load, save
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.layout import is_drawable, with_positions
from sojourn_gui import dialogs, settings
from sojourn_gui.document import Document
from sojourn_gui.jobs import Runner
from sojourn_gui.window.banner import Banner
from sojourn_gui.window.recovery import Copy, Origin, Recovery, Stamp, abandoned_copies

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_MODELS = {"Sojourn model": ".json"}
_WATCH_MILLISECONDS = 2000


def _stamp(path: Path | None) -> Stamp | None:
    try:
        return ((status := path.stat()).st_mtime_ns, status.st_size) if path else None
    except OSError:
        return None


class Files(QObject):
    renamed = Signal()
    """The document now belongs to another file, or to none."""
    settling = Signal()
    """What is still being typed must reach the document now."""
    saved = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.disk_banner, self.recovery_banner = Banner(), Banner()
        self.recovery, self.loader = Recovery(self._document, self), Runner(self)
        self._seen: Stamp | None = None
        self._offered: Copy | None = None
        self._before_loading = self._document.model
        self._on_disk: Model | None = None
        self.loader.finished.connect(self._finish_loading)
        self.loader.failed.connect(lambda error: dialogs.show_error(window, str(error)))
        self._watch = QTimer(self, interval=_WATCH_MILLISECONDS)
        self._watch.timeout.connect(self.look_at_disk)
        self._watch.start()

    @property
    def path(self) -> Path | None:
        return self.recovery.origin.path

    @property
    def name(self) -> str:
        title = " ".join(self._document.model.title.split())[:80]
        return self.path.name if self.path else title or "Untitled"

    def new(self, model: Model | None = None) -> None:
        if self.may_discard():
            self.loader.cancel()
            self._before_loading = self._document.model
            self._finish_loading((model or Model(), Origin(), False, None))

    def ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self._window, "Open model", _MODELS):
            self.open(path)

    def open(self, path: Path) -> None:
        if path.suffix.lower() in TABLE_SUFFIXES:
            self.import_table(path)
        elif self.may_discard():
            self._read(path)

    def open_example(self, name: str) -> None:
        if self.may_discard():
            self._load(partial(load, EXAMPLE_PREFIX + name), Origin())

    def import_table(self, path: Path | None = None) -> None:
        from sojourn_gui.data.exchange import import_table

        if (model := import_table(self._window, path)) and self.may_discard():
            self.show_model(model, None, modified=True)

    def show_model(self, model: Model, path: Path | None, *, modified: bool = False) -> None:
        self._load(lambda: model, Origin(path and path.absolute(), _stamp(path)), modified=modified)

    def save(self) -> bool:
        """Whether the work is now on disk."""
        if self.path is None:
            return self.save_as()
        self.settling.emit()
        if _stamp(self.path) not in (None, self.recovery.origin.stamp):
            question = f"{self.name} was changed by another program. Saving would replace those changes."
            answer = dialogs.choose(self._window, question, ["Save As…", "Replace", dialogs.CANCEL])
            if answer != "Replace":
                return answer != dialogs.CANCEL and self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        self.settling.emit()
        if self.path:
            settings.stored().setValue("folder", str(self.path.parent))
        name = self.name if self.path else f"{self.name}.json"
        path = dialogs.ask_save_path(self._window, "Save model", name, _MODELS)
        return path is not None and self._write(path.absolute())

    def may_discard(self) -> bool:
        """Offer to save what is unsaved. False if the user draws back, or if saving fails."""
        self.settling.emit()
        if self._document.undo_stack.isClean():
            return True
        question = f"Save the changes to {self.name}?"
        answer = dialogs.choose(self._window, question, ["Save", "Don't Save", dialogs.CANCEL])
        return self.save() if answer == "Save" else answer != dialogs.CANCEL

    def close(self) -> None:
        self._watch.stop()
        self.loader.cancel()
        self.recovery.discard()
        self._withdraw_offer()

    def look_at_disk(self) -> None:
        path, stamp = self.path, _stamp(self.path)
        if path is None or stamp == self._seen or self.loader.busy:
            return
        self._seen = stamp
        answers: dict[str, Callable[[], object]]
        if stamp is None:
            text, answers = "is no longer on disk.", {"Save It Again": self.save}
        else:
            text, answers = "was changed by another program.", {"Reload": partial(self._reload, path)}
        # What is open may now be the only copy of itself.
        self._document.undo_stack.resetClean()
        self.disk_banner.ask(f"{self.name} {text}", {**answers, "Keep Mine": lambda: None})

    def offer_recovery(self) -> None:
        self._offered = copy = next(abandoned_copies(), None)
        if copy:
            answers: dict[str, Callable[[], object]] = {
                "Recover": partial(self._recover, copy),
                "Discard": partial(self._discard, copy),
                "Later": self._withdraw_offer,
            }
            text = f"Sojourn ended with unsaved work on {copy.read_note()[1]}."
            self.recovery_banner.ask(text, answers)

    def _withdraw_offer(self) -> None:
        if self._offered:
            self._offered.release()
        self._offered = None

    def _recover(self, copy: Copy) -> None:
        if self.may_discard():
            self._load(partial(load, copy.path), copy.read_note()[0], modified=True, copy=copy)
        else:
            self._withdraw_offer()
            self.offer_recovery()

    def _discard(self, copy: Copy) -> None:
        question = f"Discard the unsaved work on {copy.read_note()[1]} for good?"
        if dialogs.choose(self._window, question, ["Discard", dialogs.CANCEL]) == "Discard":
            copy.discard()
        self._withdraw_offer()
        self.offer_recovery()

    def _reload(self, path: Path) -> None:
        question = f"Reloading {self.name} drops your own changes since it was last saved."
        edited = self._document.model is not self._on_disk
        if not edited or dialogs.choose(self._window, question, ["Reload", dialogs.CANCEL]) == "Reload":
            self._read(path)

    def _read(self, path: Path) -> None:
        self._load(partial(load, path), Origin(path.absolute(), _stamp(path)))

    def _load(
        self, read: Callable[[], Model], origin: Origin, *, modified: bool = False, copy: Copy | None = None
    ) -> None:
        def work(_: object) -> tuple[Model, Origin, bool, Copy | None]:
            model = read()
            return with_positions(model) if is_drawable(model) else model, origin, modified, copy

        self._before_loading = self._document.model
        self.loader.start(work)

    def _finish_loading(self, loaded: tuple[Model, Origin, bool, Copy | None]) -> None:
        model, origin, modified, copy = loaded
        if self._document.model is not self._before_loading and not self.may_discard():
            return
        self.recovery.discard()
        self._document.reset(model)
        self._belong_to(origin)
        if modified:
            self._on_disk = None
            self._document.undo_stack.resetClean()
        if copy:
            self.recovery.adopt(copy)
            self.offer_recovery()

    def _write(self, path: Path) -> bool:
        try:
            save(self._document.model, path)
        except ModelError as error:
            advice = "Your work is still open: use Save As to put it somewhere else."
            dialogs.show_error(self._window, f"The model was not saved. {error}\n\n{advice}")
            return False
        self._belong_to(Origin(path, _stamp(path)))
        self.saved.emit(f"Saved {path}")
        return True

    def _belong_to(self, origin: Origin) -> None:
        self.recovery.origin, self._seen = origin, origin.stamp
        self._document.undo_stack.setClean()
        self._on_disk = self._document.model
        self.disk_banner.hide()
        if origin.path:
            settings.note_recent_file(origin.path)
        self.renamed.emit()
