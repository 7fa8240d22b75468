from dataclasses import replace

import numpy as np
import pytest

from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.model import Activity, Details, Model, State, Transition
from sojourn.model.uncertainty import sample_parameters, uncertainty_errors
from sojourn.solver.long_run import solve
from sojourn.study.fitting.applying import fit_applied, with_source_noted
from sojourn.study.fitting.fit import fit

UNIT = Model(
    states=(State("U"), State("F", "failed")),
    transitions=(Transition("U", "F", "lambda"), Transition("F", "U", activity="repair")),
    parameters={"lambda": 0.01, "mu": 0.5},
    activities={"repair": Activity("exponential", {"rate": "mu"}, 3)},
    details={"mu": Details("Repair rate", range=(0.4, 0.6))},
)
_RANDOM = np.random.default_rng(1)
TIMES = _RANDOM.exponential(np.where(_RANDOM.random(200) < 0.5, 2, 20))


def fitted(family):
    narrow = dict.fromkeys(("normal", "gompertz", "loglogistic"), TIMES**0.3)
    return fit({"deterministic": [4, 4], **narrow}.get(family, TIMES), distribution=family).fits[0]


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_gives_the_availability_of_its_mean(family):
    result = fitted(family)
    model = fit_applied(UNIT, result, "repair").model
    assert solve(model).availability == pytest.approx(100 / (100 + result.mean), rel=1e-6)
    assert model.activities["repair"].priority == 3
    assert uncertainty_errors(model) == []
    assert model_from_json(model_to_json(model)) == model


def test_a_fitted_delay_is_applied_and_a_later_fit_takes_it_away():
    delayed = fit(5 + TIMES**0.3, distribution="weibull", delay=True).fits[0]
    model = fit_applied(UNIT, delayed, "repair").model
    assert model.activities["repair"].delay == "repair_delay"
    assert model.parameters["repair_delay"] == pytest.approx(delayed.fields["delay"])
    assert sample_parameters(model, 1000, 1)["repair_delay"].max() < 5 + TIMES.min() ** 0.3
    again = fit_applied(model, fitted("gamma"), "repair")
    assert again.model.activities["repair"].delay is None
    assert "repair_delay" not in again.model.parameters
    assert "no longer has a delay" in again.account


def test_draws_have_the_intervals_and_the_correlation_of_the_fit():
    result = fitted("gamma")
    draws = sample_parameters(fit_applied(UNIT, result, "repair").model, 100_000, 1)
    for field in ("shape", "rate"):
        assert np.quantile(draws[f"repair_{field}"], [0.025, 0.975]) == pytest.approx(
            result.intervals[field], rel=0.005
        )
    assert np.corrcoef(np.log(list(draws.values())))[0, 1] == pytest.approx(
        result.correlations["shape", "rate"], abs=0.005
    )


def test_the_same_family_keeps_its_parameter_and_moves_a_slider_that_misses_it():
    model = fit_applied(UNIT, fitted("exponential"), 1).model
    assert model.parameters == pytest.approx({"lambda": 0.01, "mu": 1 / TIMES.mean()})
    low, high = model.details["mu"].range
    assert low < model.parameters["mu"] < high


def test_fitting_again_leaves_nothing_of_the_earlier_fit():
    once, account = fit_applied(UNIT, fitted("weibull"), "repair")
    assert "mu is no longer used" in account
    again = fit_applied(once, fitted("lognormal"), "repair").model
    assert again == fit_applied(UNIT, fitted("lognormal"), "repair").model
    studied = replace(once, studies={"s": {"vary": [{"parameter": "repair_scale"}]}})
    assert "repair_scale" in fit_applied(studied, fitted("lognormal"), "repair").model.parameters


def test_a_rate_that_is_a_formula_gets_its_own_parameter():
    doubled = replace(UNIT, transitions=(Transition("U", "F", "2*lambda"), UNIT.transitions[1]))
    model = fit_applied(doubled, fitted("exponential"), 0).model
    assert model.parameters["lambda"] == 0.01
    assert solve(model).mtsf == pytest.approx(TIMES.mean(), rel=1e-7)


def test_branches_of_a_rate_become_branches_of_the_new_activity():
    branches = (
        Transition("U", "F", "lambda", probability=0.25),
        Transition("U", "U", "lambda", probability=0.75),
    )
    result = fitted("weibull")
    model = fit_applied(replace(UNIT, transitions=(*branches, UNIT.transitions[1])), result, 0).model
    assert solve(model).mtsf == pytest.approx(4 * result.mean, rel=1e-6)


def test_a_new_fit_replaces_the_note_of_the_last_and_keeps_the_users_text():
    model, result = replace(UNIT, description="Mine."), fitted("exponential")
    for target, source in (("repair", "old.csv"), (0, "lives.csv"), (1, "new.csv")):
        model = with_source_noted(fit_applied(model, result, target).model, result, target, source)
    mine, rate, activity = model.description.splitlines()
    assert mine == "Mine."
    assert rate.startswith("The rate from") and "lives.csv" in rate
    assert activity.startswith("Activity repair was fitted to new.csv")
