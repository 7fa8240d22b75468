"""The running editor: its look, its windows, and what happens when something goes wrong."""

import gc
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from sojourn.model.model import Model
from sojourn_gui import dialogs, icons, jobs, theme
from sojourn_gui.window.main_window import MainWindow

_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
"""Windows waits in whole milliseconds, so less would be no wait at all."""
_COLLECT_MILLISECONDS = 1000
_COLLECTIONS_PER_FULL_ONE = 60


def run(model: Model | None, path: Path | None, *, modified: bool = False) -> None:
    application = start()
    window = MainWindow()
    window.show()
    if model is not None:
        window.files.show_model(model, path, modified=modified)
    elif path is not None:
        window.files.open(path)
    application.exec()
    jobs.stop_all_jobs()


def start() -> QApplication:
    # Qt takes Python's lock anew for every cell it paints, and by default waits 5 ms for a solver each time.
    sys.setswitchinterval(_SWITCH_SECONDS)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(0)
    application = QApplication(["sojourn"])
    application.setApplicationName("Sojourn")
    application.setStyle("Fusion")
    theme.choose(theme.choice())
    application.styleHints().colorSchemeChanged.connect(theme.apply)
    application.setWindowIcon(icons.icon("sojourn"))
    _Collector(application)
    sys.excepthook = ExceptionReporter()
    return application


class _Collector(QTimer):
    """Garbage is collected here and not wherever Python happens to be: Qt objects must die on this thread."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._count = 0
        self.timeout.connect(self._collect)
        self.start(_COLLECT_MILLISECONDS)

    def _collect(self) -> None:
        self._count += 1
        gc.collect(1 if self._count % _COLLECTIONS_PER_FULL_ONE else 2)


class ExceptionReporter:
    """Shows an unexpected exception. Those that follow while its dialog is up are only printed."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            sys.stderr.write(details)
        if not self._showing:
            self._showing = True
            QTimer.singleShot(0, lambda: self._show(f"{kind.__name__}: {error}"[:300], details))

    def _show(self, summary: str, details: str) -> None:
        text = (
            "Something went wrong inside Sojourn. Your model is still open and can be saved. "
            f"If this keeps happening, undo the last change.\n\n{summary}"
        )
        try:
            dialogs.show_error(QApplication.activeWindow(), text, details)
        finally:
            self._showing = False
