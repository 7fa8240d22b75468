"""How soon the editor is there, and how soon its results follow an edit.

    python benchmarks/editor.py

The first window is timed from the start of the process to its first painting, beside a bare PySide6
window. An edit is timed from the change of a parameter until the new results are painted, beside the
solver alone. Without QT_QPA_PLATFORM, windows are drawn off screen.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from functools import partial

from PySide6.QtCore import QEventLoop

from sojourn.files.models import examples, load
from sojourn.model.model import Model
from sojourn.solver.long_run import solve
from sojourn.study.axis import is_whole
from sojourn.study.suggestion import free_parameters
from sojourn_gui import application, jobs, settings
from sojourn_gui.window.main_window import MainWindow

STARTS, EDITS = 7, 9
PAUSE_SECONDS = 0.3

BARE = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
QMainWindow.paintEvent = lambda *_: os._exit(0)
app = QApplication([])
window = QMainWindow()
window.show()
app.exec()
"""
EDITOR = """
import os
from PySide6.QtWidgets import QMainWindow
QMainWindow.paintEvent = lambda *_: os._exit(0)
from sojourn_gui.launch import main
main()
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def first_window() -> None:
    def start(code: str) -> float:
        return seconds(lambda: subprocess.run([sys.executable, "-c", code], check=True, capture_output=True))

    for folder in ("core", "gui"):
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=1)
    pairs = [(start(BARE), start(EDITOR)) for _ in range(STARTS)]
    bare, editor = map(statistics.median, zip(*pairs, strict=True))
    print("| first window | bare PySide6 window | ratio |\n|---|---|---|")
    print(f"| {editor:.2f} s | {bare:.2f} s | {editor / bare:.1f} |\n")


def run_events(until: Callable[[], bool]) -> None:
    while not until():
        QEventLoop().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def edit_delay(window: MainWindow, model: Model) -> float:
    def edit() -> None:
        window.document.edit(model, "Edit")
        run_events(lambda: window.workspace.analysis.is_current)
        window.workspace.results.repaint()

    rested = time.monotonic() + PAUSE_SECONDS
    run_events(lambda: time.monotonic() > rested and threading.active_count() == 1)
    return seconds(edit)


def edits(window: MainWindow, name: str) -> str:
    """The example is open as a user first sees it, with its first plot following the edits too."""
    model = load(f"example:{name}")
    window.document.reset(model)
    parameter = next(name for name in free_parameters(model, []) if not is_whole(model, name))
    value, steps = float(model.parameters[parameter]), range(1, EDITS + 1)
    changed = [model.with_parameters({parameter: value * (1 - step / 1000)}) for step in steps]
    delays = [edit_delay(window, edited) for edited in changed]
    others = [model.with_parameters({parameter: value * (1 + step / 1000)}) for step in steps]
    alone = statistics.median(seconds(partial(solve, edited)) for edited in others)
    cells = [f"{1000 * entry:.0f} ms" for entry in (statistics.median(delays), max(delays), alone)]
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ[settings.FOLDER_VARIABLE] = folder
        first_window()
        application.start()
        window = MainWindow()
        window.resize(1366, 730)
        window.show()
        print("| example | edit to result, median | slowest | solver alone |\n|---|---|---|---|")
        for name in examples():
            print(edits(window, name), flush=True)
        window.document.undo_stack.setClean()
        window.close()
        jobs.stop_all_jobs()


if __name__ == "__main__":
    main()
