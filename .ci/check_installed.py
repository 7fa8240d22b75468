"""Run outside the checkout: the installed editor opens an example, solves it, exports, and has its manual."""

import csv
import math
import os
import tempfile
import time
from pathlib import Path

import sojourn
from sojourn_gui import application, dialogs, jobs, settings
from sojourn_gui.canvas.exporting import ExportDialog
from sojourn_gui.window.main_window import MainWindow
from sojourn_gui.window.manual import pages

assert "site-packages" in Path(sojourn.__file__).parts, sojourn.__file__
assert "tutorial.md" in pages()

with tempfile.TemporaryDirectory() as folder:
    os.environ[settings.FOLDER_VARIABLE] = folder
    table, diagram, plot = (Path(folder, name) for name in ("results.csv", "diagram.png", "plot.png"))
    answers = iter([table, diagram, plot])
    dialogs.ask_save_path = lambda *_: next(answers)
    running = application.start()
    window = MainWindow()
    window.show()

    def wait_until(condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "The editor gave no result."
            running.processEvents()
            time.sleep(0.01)

    window.files.open_example("power-cable")
    wait_until(lambda: window.is_editing and window.commands["export_results"].isEnabled())
    window.workspace.reveal("studies")
    wait_until(lambda: window.workspace.studies.panel and window.workspace.studies.panel.outcome)
    window.commands["export_results"].trigger()
    window.commands["export_picture"].trigger()
    window.findChild(ExportDialog).accept()
    window.workspace.studies.panel.export.commands["save_figure"].trigger()

    # The cable has no spare, so it fails after one exponential life.
    results = dict(csv.reader(table.read_text("utf-8-sig").splitlines()))
    assert math.isclose(float(results["mtsf"]), 1 / window.document.model.parameters["lambda"])
    assert all(picture.read_bytes().startswith(b"\x89PNG") for picture in (diagram, plot))
    window.close()
    jobs.stop_all_jobs()
print("The installed editor opens, solves and exports.")
