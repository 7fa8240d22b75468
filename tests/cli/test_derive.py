import json

import pytest
from click.testing import CliRunner

from derivation_models import SOURCES
from sojourn.cli.main import cli


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def test_json_holds_a_formula_for_every_measure():
    formulas = json.loads(run("derive", "example:power-cable", "--format", "json").stdout)["formulas"]
    assert formulas["mtsf"] == "1/lambda"
    assert {"availability", "B", "V", "profit"} <= formulas.keys()


@pytest.mark.parametrize(
    ("form", "name", "expected"),
    [
        ("text", "out.txt", "D = 1 - p_12·p_20"),
        ("latex", "out.tex", r"D = 1 - p_{12}\,p_{20}"),
        ("mathml", "out.mml", "<mfrac>"),
        ("csv", "out.csv", "name,formula"),
    ],
)
def test_the_format_is_named_or_follows_the_extension(tmp_path, form, name, expected):
    assert expected in run("derive", "example:snow-storm", "--format", form).stdout
    assert run("derive", "example:snow-storm", "--output", tmp_path / name).exit_code == 0
    assert expected in (tmp_path / name).read_text(encoding="utf-8")


def test_a_staggered_model_is_refused_with_the_reason():
    result = run("derive", "example:parallel-pumps")
    assert result.exit_code == 2
    assert "'repair_A' starts while 'life_B' keeps its age" in result.stderr


def test_the_report_follows_set(tmp_path):
    result = run(
        "report", SOURCES["papers/power-cable"], "--set", "lambda=0.0008", "--output", tmp_path / "r.html"
    )
    assert result.exit_code == 0
    assert "<td>MTSF</td><td>1250</td>" in (tmp_path / "r.html").read_text(encoding="utf-8")
