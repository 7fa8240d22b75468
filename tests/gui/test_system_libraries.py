import ctypes
import platform
import subprocess

import pytest

from sojourn_gui import system_libraries


@pytest.fixture
def system(monkeypatch):
    """A pretended Ubuntu that lacks two libraries. It records the commands that are run."""

    class System:
        release = {"ID": "ubuntu", "ID_LIKE": "debian"}  # noqa: RUF012
        root, absent, commands = False, {"libxcb-icccm.so.4", "libxcb-util.so.1"}, []

    def load(name):
        lacking = "libxcb-util.so.1" if name == "libxcb-image.so.0" else name
        if lacking in System.absent:
            raise OSError(f"{lacking}: cannot open shared object file")

    def run(command, **_):
        System.commands.append(command)
        if "install" in command:
            System.absent = set()

    monkeypatch.setattr(ctypes, "CDLL", load)
    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: System.release)
    monkeypatch.setattr(system_libraries, "_is_root", lambda: System.root)
    return System


def test_a_user_gets_the_exact_command(system, capsys):
    system_libraries.main()
    out, err = capsys.readouterr()
    assert err.endswith("  sudo apt-get install -y libxcb-icccm4 libxcb-util1\n")
    assert not out and not system.commands


def test_root_gets_them_installed(system, capsys):
    system.root = True
    system_libraries.main()
    assert system.commands[-1][-2:] == ["libxcb-icccm4", "libxcb-util1"]
    assert "not installed" not in capsys.readouterr().err


@pytest.mark.parametrize("change", [{"absent": set()}, {"release": {"ID": "fedora"}}])
def test_it_is_silent_when_all_is_well_and_on_other_systems(system, capsys, change):
    for name, value in (change | {"root": True}).items():
        setattr(system, name, value)
    system_libraries.main()
    assert capsys.readouterr() == ("", "") and not system.commands
