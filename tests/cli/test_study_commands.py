import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

from sojourn.cli.main import cli
from sojourn.files.models import save
from study_models import standby, unit

SAVED = {"kind": "sweep", "measure": "mtsf", "vary": [{"parameter": "lam", "from": 1, "to": 2, "points": 2}]}


@pytest.fixture(autouse=True)
def models(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    single = unit({"profit": "100*availability - 80"})
    uncertain = {"lam": {"low": 0, "high": 0.4}}
    save(replace(single, uncertainty=uncertain, studies={"../a: b?": SAVED}), "single.json")
    save(standby(None, {"profit": "100*availability - 80 - C"}, C=10), "spare.json")


def run(line):
    return CliRunner().invoke(cli, line.split(), catch_exceptions=False)


def data(line):
    result = run(f"{line} --format json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_sweep_lists_one_curve_after_another_with_gaps_and_infinities():
    result = data("sweep single.json --vary lam=-1,0,2 --series mu=2,6 --measure profit")
    assert [(row["lam"], row["mu"], row["mtsf"]) for row in result["rows"]] == [
        (lam, mu, mtsf) for mu in (2, 6) for lam, mtsf in ((-1, None), (0, "inf"), (2, 0.5))
    ]
    assert result["rows"][-1]["profit"] == pytest.approx(-5)
    assert [gap["row"] for gap in result["gaps"]] == [0, 3]


def test_sweep_as_csv_holds_the_measures_asked_for():
    assert run("sweep single.json --vary lam=1:4:3:log --measure mtsf --format csv").stdout.split() == [
        *("lam,mtsf", "1.0,1.0", "2.0,0.5", "4.0,0.25")
    ]


def test_breakeven_with_a_target_and_without_a_crossing():
    result = data("breakeven single.json --measure availability --vary lam=0:9 --target 1/4")
    assert (result["roots"], result["crossings"][0]["kind"]) == ([pytest.approx(3)], "falling")
    assert (
        run("breakeven single.json --vary lam=1:9").stdout == "Profit stays negative for lam from 1 to 9.\n"
    )


def test_compare_sets_a_parameter_where_it_exists():
    (pair,) = data("compare single.json spare.json --vary lam=0.9:5 --set C=100/6")["pairs"]
    assert (pair["models"], pair["roots"]) == (["single", "spare"], [pytest.approx(1)])


def test_uncertainty_gives_the_chance_of_a_loss():
    result = data("uncertainty single.json --measure mtsf --target 5")
    assert (result["chance_negative"]["profit"], result["chance_below_target"]) == pytest.approx(
        (3 / 8, 0.5), abs=0.01
    )


def test_study_lists_runs_and_exports(tmp_path):
    assert "../a: b?" in run("study single.json").stdout
    assert data("study single.json 1")["rows"] == [[1, 1], [2, 0.5]]
    assert run("study single.json --export out --dpi 40").exit_code == 0
    figures = [
        f"{stem}.{end}"
        for stem in ("01 a b", "availability", "reliability")
        for end in ("csv", "pdf", "png", "svg")
    ]
    others = [
        "diagram.pdf",
        "diagram.png",
        "diagram.svg",
        "findings.txt",
        "parameters.csv",
        "results.csv",
        "transitions.csv",
        "tables.xlsx",
    ]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(figures + others)
    assert "MTSF falls from 1 to 0.5" in (tmp_path / "out" / "findings.txt").read_text("utf-8-sig")


@pytest.mark.parametrize(
    "line",
    [
        "sweep single.json --vary lam=0.1:1:4 --series mu=1,2 --target 0",
        "sweep single.json --vary lam=0.1:1:4:log --vary mu=2,1,3 --target 0",
        "sweep single.json --vary lam=0.1",
        "breakeven single.json --vary lam",
        "sensitivity single.json",
        "optimize single.json --maximize profit --vary lam=0.1:1 --vary mu=1:9:log",
        "compare spare.json --vary lam=1:2 --distribution repair=exponential",
        "uncertainty single.json --samples 50",
        "study single.json 1",
    ],
)
def test_each_command_plots(line, tmp_path):
    assert run(f"{line} --plot figure.png --dpi 30").exit_code == 0
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep single.json --vary lam", "--vary takes"),
        ("sweep single.json --vary lam=1:2", "FROM:TO:POINTS"),
        ("sweep single.json --vary lam=1 --series lam=2", "given twice"),
        ("sweep single.json --vary lam=1 --measure profti", "Did you mean 'profit'"),
        ("sweep single.json --vary lam=1 --plot a.bmp", ".png"),
        ("sweep single.json --vary lam=1 --plot nowhere/a.png", "Cannot write"),
        ("sweep single.json --vary lam=1 --target 0", "more than one value"),
        ("breakeven single.json --vary lam=1", "NAME=FROM:TO"),
        ("breakeven single.json --vary lam=0:x", "--vary lam"),
        ("breakeven single.json --vary lam=0:1 --target high", "--target"),
        ("optimize single.json --vary lam=0:1", "--maximize or --minimize"),
        ("compare single.json --vary lam=0:1", "second model"),
        ("compare single.json spare.json --vary lam=0:1 --set D=1", "no parameter 'D'"),
        ("uncertainty spare.json", "No parameter is uncertain"),
        ("study single.json 2", "no study '2'"),
        ("study single.json --export spare.json", "Cannot make the folder"),
    ],
)
def test_bad_arguments_exit_with_the_cause(line, message):
    result = run(line)
    assert result.exit_code == 2 and message in result.stderr


def test_the_uncertainty_of_a_standard_measure():
    options = ["example:weibull-standby", "--measure", "mtbf", "--samples", "20", "--format", "json"]
    low, high = json.loads(CliRunner().invoke(cli, ["uncertainty", *options]).stdout)["intervals"]["mtbf"]
    assert 0 < low < high
