import os
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from gui import editor_events as user
from sojourn.files.models import save
from sojourn_gui import application, display, launch, system_libraries

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
NO_DISPLAY = {"QT_QPA_PLATFORM": None, "DISPLAY": None, "WAYLAND_DISPLAY": None}


def invoke(*arguments, **variables):
    return CliRunner().invoke(launch.cli, arguments, env=variables)


@on_linux
@pytest.mark.parametrize("arguments", [(), ("edit",), ("edit", "example:power-cable")])
def test_without_a_display_it_names_a_command_that_works(arguments):
    refusal = invoke(*arguments, **NO_DISPLAY)
    assert refusal.exit_code == 2 and "needs a display" in refusal.stderr
    _, *suggested = refusal.stderr.splitlines()[-1].split()
    assert invoke(*suggested, **NO_DISPLAY).exit_code == 0


@on_linux
def test_a_display_that_is_no_display_is_named(monkeypatch):
    monkeypatch.setattr(system_libraries, "missing", lambda _: {})
    refusal = invoke(**NO_DISPLAY | {"DISPLAY": "nonsense"})
    assert refusal.exit_code == 2 and "'nonsense' does not answer" in refusal.stderr


@on_linux
def test_the_missing_library_is_the_one_named(monkeypatch):
    monkeypatch.setattr(display, "FOR_X11", {"libxcb-absent.so.4": "libxcb-absent4"})
    monkeypatch.setattr(system_libraries, "uses_apt", lambda: True)
    refusal = invoke(**NO_DISPLAY | {"DISPLAY": "nonsense"})
    assert refusal.exit_code == 2
    assert "libxcb-absent.so.4" in refusal.stderr and "apt-get install -y libxcb-absent4" in refusal.stderr


def test_edit_applies_set_and_initial(monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(application, "run", lambda *given, modified: opened.append((*given, modified)))
    save(user.standby(), path := tmp_path / "standby.json")
    assert invoke("edit", str(path), "--set", "theta=4", "--initial", "S1").exit_code == 0
    assert opened == [(user.standby().with_parameters(theta="4").with_initial("S1"), path, True)]
    assert "Did you mean 'theta'" in invoke("edit", str(path), "--set", "thta=4").stderr
    assert invoke("edit", "--set", "theta=4").exit_code == invoke("edit", "absent.json").exit_code == 2


def loaded_by(code):
    script = f"{code}\nimport sys\nprint(*sys.modules)"
    return set(
        subprocess.run(
            [sys.executable, "-c", script], capture_output=True, text=True, check=True
        ).stdout.split()
    )


def test_the_command_line_loads_no_qt_and_the_first_window_no_heavy_library():
    assert "PySide6" not in loaded_by("import sojourn_gui.launch")
    first_window = "from sojourn_gui import application as a\napp = a.start()\nw = a.MainWindow()\nw.show()"
    assert loaded_by(first_window).isdisjoint({"scipy", "matplotlib", "networkx", "flint", "openpyxl"})


SMOKE = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from sojourn_gui import application, launch

def look():
    window = next(own for own in QApplication.topLevelWidgets() if isinstance(own, application.MainWindow))
    workspace = window.workspace
    workspace.reveal("studies")
    shown = window.windowHandle().isExposed() and workspace.studies.widget()
    if not (shown and workspace.analysis.is_current):
        return QTimer.singleShot(20, look)
    print(QApplication.platformName(), workspace.results.table.exact.rows[0][1], flush=True)
    window.commands["simulate"].trigger()
    print(workspace.results.simulator.busy, window.close())

def start(start=application.start):
    app = start()
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), app.exit())
    QTimer.singleShot(0, look)
    return app

application.start = start
launch.main()
"""


@pytest.mark.skipif(
    not shutil.which("Xvfb") and not ("CI" in os.environ and sys.platform == "linux"),
    reason="Xvfb is not installed",
)
def test_the_real_window_shows_results_and_closes_cleanly_during_a_calculation():
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as xvfb:
        try:
            editor = subprocess.run(
                [sys.executable, "-c", SMOKE, "edit", "example:snow-storm"],
                env=user.environment(**NO_DISPLAY | {"DISPLAY": f":{xvfb.stdout.readline().strip()}"}),
                capture_output=True,
                text=True,
                timeout=120,
            )
        finally:
            xvfb.terminate()
    assert editor.returncode == 0 and "Traceback" not in editor.stderr, editor.stderr
    platform, mtsf, *ending = editor.stdout.split()
    # The paper's (μ0 + μ1 + p12·μ2)/(1 - p12·p20).
    assert float(mtsf) == pytest.approx((2 + 0.4 + 0.8 / 3.5) / (1 - 0.8 * 3 / 3.5), rel=1e-9)
    assert (platform, ending) == ("xcb", ["True", "True"])
