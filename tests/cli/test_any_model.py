"""Whatever the model, a command gives a result or a clear error."""

import random
from dataclasses import replace

import pytest
from click.testing import CliRunner

import sojourn
from sojourn.cli.main import COMMANDS, cli
from sojourn.editing.templates import TEMPLATES
from sojourn.model.model import Phase, State
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.staggered import method as staggered
from solver_models import random_model, with_speeds

CALLS = {
    "solve": ["--format json", ""],
    "transient": ["--times 0,0.5,20 --format csv"],
    "simulate": ["--seconds 0.1"],
    "sweep": ["--vary x=0:2:3 --measure mtbf"],
    "breakeven": ["--vary x=0.5:2 --measure availability --target 0.5"],
    "sensitivity": ["--measure mtsf"],
    "importance": [""],
    "optimize": ["--maximize availability --vary x=0.5:2"],
    "compare": ["model.json --vary x=0.5:2 --measure mtsf"],
    "uncertainty": ["--samples 20"],
    "study": [""],
    "derive": ["--format latex"],
    "report": ["--output report.html"],
    "export": ["--output model.svg", "--output model.prism", "--output model.csv"],
    "expand": [""],
}


def damaged(seed):
    """Absorbing, unreachable, never failing, half drawn, or with rates far apart."""
    draw = random.Random(seed)
    if seed % 8 == 7:
        model = list(TEMPLATES.values())[seed // 8 % len(TEMPLATES)].model
        return replace(model, parameters={**model.parameters, "x": 1, "lambda": "x*2.37e-8"})
    model = random_model(seed, ["exponential", "deterministic", "gamma", "uniform"], clocks=seed % 2)
    arrows, states = list(model.transitions), list(model.states)
    arrows[0] = arrows[0]._replace(rate="x")
    match seed % 8:
        case 0 | 1:
            arrows = [arrow for arrow in arrows if arrow.source != states[-1].id]
        case 2:
            states = [state._replace(kind="up") for state in states]
        case 3:
            states.append(State("alone", draw.choice(["up", "failed"])))
        case 4:
            arrows = [
                a._replace(rate=a.rate * draw.choice([2.37e-8, 0, 1e6])) if isinstance(a.rate, float) else a
                for a in arrows
            ]
        case 5:
            arrows = arrows[: draw.randrange(1, 3)]
        case 6:
            arrows[-1] = arrows[-1]._replace(rate=None, activity=None) if seed % 16 == 6 else arrows[-1]
    model = replace(
        model,
        states=tuple(states),
        transitions=tuple(arrows),
        parameters={"x": 1},
        uncertainty={"x": {"low": 0.5, "high": 2}},
    )
    if seed % 3 == 0:
        model = replace(model, phases=(Phase("a", 1), Phase("b", 2, {"x": 3})))
    return with_speeds(model, seed) if seed % 5 == 0 else model


def test_every_command_on_a_model_is_tried():
    assert set(COMMANDS) - set(CALLS) <= {"examples", "fit", "import", "edit"}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_a_command_gives_a_result_or_a_clear_error(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Effort.__init__, "__defaults__", (1, 0.05, 0.1, *Effort.__init__.__defaults__[3:]))
    monkeypatch.setattr(staggered, "_MOST_WORK", staggered._MOST_WORK / 20)
    sojourn.save(damaged(seed), "model.json")
    for command, variants in CALLS.items():
        for options in variants:
            result = CliRunner().invoke(
                cli, [command, "model.json", *options.split()], catch_exceptions=False
            )
            assert result.exit_code == 0 or result.stderr.strip(), (command, options)
            assert "Usage:" not in result.stderr
