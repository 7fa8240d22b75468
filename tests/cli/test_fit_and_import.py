import csv
from pathlib import Path

import pytest
from click.testing import CliRunner

from sojourn.cli.main import cli
from sojourn.files.models import load
from sojourn.solver.long_run import solve

LOGS = Path(__file__).parents[1] / "cases" / "data"
CLEAN = [LOGS / "log-clean.csv", "--column", "hours", "--censored", "running"]


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def test_fit_gives_text_a_table_and_a_figure(tmp_path):
    assert "40 durations: 29 ended, 11 censored." in run("fit", *CLEAN).stdout
    run(
        "fit",
        *CLEAN,
        "--distribution",
        "Exponential",
        "--output",
        tmp_path / "f.csv",
        "--plot",
        tmp_path / "f.svg",
    )
    (row,) = csv.DictReader((tmp_path / "f.csv").read_text(encoding="utf-8-sig").splitlines())
    hours = sum(float(entry["hours"]) for entry in csv.DictReader(CLEAN[0].read_text().splitlines()))
    assert float(row["low"]) < float(row["estimate"]) == pytest.approx(29 / hours)
    assert "Kaplan–Meier" in (tmp_path / "f.svg").read_text(encoding="utf-8")


def test_a_bad_cell_exits_with_2():
    result = run("fit", CLEAN[0], "--column", "unit")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Row 2, column A (unit): 'U1'" in result.stderr


def test_import_completes_and_lays_out_a_matrix(tmp_path):
    table, output = tmp_path / "rates.csv", tmp_path / "m.json"
    table.write_text(",F,U\nF,,0.5\nU,lambda,")
    refused = run("import", table, "--output", output)
    assert (refused.exit_code, output.exists()) == (2, False)
    assert "--set lambda=VALUE" in refused.stderr
    run("import", table, "--output", output, "--set", "lambda=0.01", "--failed", "F", "--initial", "U")
    model = load(output)
    assert solve(model).mtsf == pytest.approx(100)
    assert len({state.position for state in model.states} - {None}) == 2


def test_import_never_writes_over_its_table(tmp_path):
    table = tmp_path / "t.txt"
    table.write_text("from,to,rate\nA,B,1")
    assert run("import", table, "--output", table).exit_code == 2
    assert table.read_text() == "from,to,rate\nA,B,1"


def test_export_then_import_gives_the_same_results(tmp_path):
    run("export", "example:weibull-standby", "--output", tmp_path / "t.csv", "--decimal-comma")
    run("import", tmp_path / "t.csv", "--output", tmp_path / "m.json")
    assert solve(load(tmp_path / "m.json")) == solve(load("example:weibull-standby"))
