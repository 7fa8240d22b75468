"""Models that are legal but hardly meant: the warning, its remedy, and dismissing it."""

from dataclasses import replace

import pytest
from click.testing import CliRunner

import sojourn
from sojourn.cli.main import cli
from sojourn.editing.remedies import dismiss, remedy_for
from solver_models import build, law

WEAR = law("weibull", shape=2, scale=1000)
UNIT = [(0, 1, 0.01), (1, 0, 1)]
SLIPS = {
    "twin-clocks": build(
        "up up failed",
        [(0, 1, "a"), (0, 1, 0.001), (1, 2, "b"), (1, 0, 1), (2, 0, 1)],
        {"a": WEAR, "b": WEAR},
    ),
    "exp-rate": build("up failed", [(0, 1, "exp(0.01)"), (1, 0, 1)]),
    "nothing-fails": build("up up", UNIT),
    "tag-slip": build(
        "up failed",
        [(0, 1, 0.01, {"tags": ["visit"]}), (1, 0, 1, {"tags": ["Visit"]})],
        measures={"V": "count(visit)"},
    ),
    "shares": build(
        "up failed failed",
        [(0, 1, "0.8*lam"), (0, 2, "0.4*lam"), (1, 0, 1), (2, 0, 1)],
        parameters={"lam": 0.01},
    ),
    "stale-study": build("up failed", UNIT, studies={"s": {"kind": "sensitivity", "measure": "gone"}}),
}


@pytest.mark.parametrize("rule", SLIPS)
def test_a_slip_is_warned_of_cured_or_dismissed_for_good(rule, tmp_path):
    model, path = SLIPS[rule], tmp_path / "model.json"
    (warning,) = sojourn.diagnose(model)
    assert (warning.rule, warning.severity) == (rule, "warning")
    assert sojourn.diagnose(remedy_for(model, warning).apply()) == []

    sojourn.save(model, path)
    assert warning.message in CliRunner().invoke(cli, ["solve", str(path)]).stderr
    sojourn.save(dismiss(model, warning), path)
    assert sojourn.diagnose(sojourn.load(path)) == []


@pytest.mark.parametrize("rule", ["exp-rate", "nothing-fails", "shares"])
def test_the_remedy_gives_the_model_that_was_meant(rule):
    (warning,) = sojourn.diagnose(SLIPS[rule])
    assert sojourn.solve(remedy_for(SLIPS[rule], warning).apply()).mtsf == pytest.approx(100)


def test_the_beta_factor_model_is_no_slip():
    moves = [(0, 1, "(1 - b)*lam"), (0, 2, "(1 - b)*lam"), (0, 3, "b*lam"), (1, 0, 1), (2, 0, 1), (3, 0, 1)]
    model = build("up up up failed", moves, parameters={"lam": 0.01, "b": 0.1})
    assert sojourn.diagnose(model) == []
    arrows = (model.transitions[0]._replace(rate="0.95*lam"), *model.transitions[1:])
    assert [warning.rule for warning in sojourn.diagnose(replace(model, transitions=arrows))] == ["shares"]
