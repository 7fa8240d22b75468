import csv
import io
import json
import math
import subprocess
import sys

import pytest
from click.testing import CliRunner

import sojourn
from sojourn.cli.main import COMMANDS, cli
from solver_models import fixed, law, single_unit


@pytest.fixture
def unit(tmp_path):
    model = single_unit(law("exponential", rate="λ"), fixed(2), parameters={"λ": 0.125})
    sojourn.save(model, tmp_path / "unit.json")
    return str(tmp_path / "unit.json")


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def test_help_lists_every_command_and_the_version_is_given():
    assert all(command in run("--help").stdout for command in COMMANDS)
    assert run("--version").stdout.startswith("sojourn 0.")


def test_examples_are_listed():
    assert "power-cable" in run("examples").stdout


def test_the_table_has_the_results_and_their_accuracy(unit):
    lines = [line.split() for line in run("solve", unit).stdout.splitlines()]
    assert ["mtsf", "8"] in lines and ["S1", "failed", "regenerative", "0.2"] in lines
    assert " ".join(lines[-1]).startswith("Method: regeneration periods. Relative error below")


def test_set_and_initial_change_the_model(unit):
    result = json.loads(run("solve", unit, "--set", "λ=1/2", "--initial", "S1", "--format", "json").stdout)
    assert (result["mtsf"], result["availability"]) == (0, pytest.approx(0.5))


def test_json_is_strict(unit):
    assert json.loads(run("solve", unit, "--set", "λ=0", "--format", "json").stdout)["mtsf"] == "inf"


def test_the_extension_chooses_csv(unit, tmp_path):
    assert run("solve", unit, "--output", tmp_path / "out.csv").stdout == ""
    rows = dict(csv.reader(io.StringIO((tmp_path / "out.csv").read_text(encoding="utf-8-sig"))))
    assert float(rows["F"]) == pytest.approx(0.1, rel=1e-13)


def test_transient_prints_and_plots(unit, tmp_path):
    result = run(
        "transient", unit, "--times", "0:1:2", "--curve", "reliability", "--plot", tmp_path / "r.png"
    )
    time, reliability, *_ = map(float, result.stdout.splitlines()[3].split())
    assert (time, reliability) == (1, pytest.approx(math.exp(-0.125), abs=1e-6))
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")


def test_transient_chooses_its_own_times(unit):
    result = json.loads(run("transient", unit, "--format", "json").stdout)
    assert result["availability"][-1] == pytest.approx(0.8, abs=0.005)


def test_simulate_gives_intervals(unit):
    result = json.loads(run("simulate", unit, "--precision", 0.02, "--format", "json").stdout)
    low, high = result["intervals"]["mtsf"]
    assert result["mtsf"] == pytest.approx(8, abs=high - low) and high - low <= 0.04 * result["mtsf"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "--set", "λ"], "NAME=VALUE"),
        (["solve", "--set", "mu=1"], "no parameter 'mu'"),
        (["solve", "--set", "λ=-1"], "Activity life"),
        (["solve", "--initial", "s1"], "Did you mean 'S1'"),
        (["transient", "--times", "0:1"], "--times"),
        (["transient", "--times", "0:1:1e9"], "100,000"),
        (["transient", "--times", "1,-2"], "not -2"),
        (["simulate", "--precision", "5"], "precision"),
    ],
)
def test_a_bad_argument_exits_with_2_and_names_the_cause(unit, arguments, words):
    result = run(arguments[0], unit, *arguments[1:])
    assert result.exit_code == 2 and words in result.stderr


def test_solving_needs_none_of_the_slow_imports(unit):
    script = (
        "import sys, sojourn.cli.main as main; main.cli(sys.argv[1:], standalone_mode=False); "
        "print({'PySide6', 'matplotlib', 'scipy.stats', 'flint', 'openpyxl'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, "solve", unit], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"set()"


def test_every_public_name_resolves():
    assert all(callable(getattr(sojourn, name)) for name in sojourn.__all__)
