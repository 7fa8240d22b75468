import math
from dataclasses import replace

import numpy as np
import pytest

from sojourn.model.compiled import CompiledModel
from sojourn.model.distributions.families import make_law
from sojourn.model.distributions.moments import usual_cv
from sojourn.model.errors import ModelError
from sojourn.solver.long_run import solve
from sojourn.study.comparison import compare
from sojourn.study.same_mean import OTHER_FAMILIES, with_same_mean
from study_models import replacement, standby, unit


def test_from_which_failure_rate_the_standby_unit_pays():
    """With mu = 1 it gains 100 lam / ((1 + lam)(1 + lam + lam^2)), and costs 10."""
    models = {
        "single": unit({"profit": "100*availability"}),
        "standby": standby(None, {"profit": "100*availability - 10"}),
    }
    result = compare(models, "profit", {"lam": (0.001, 5)})
    expected = sorted(root.real for root in np.roots([1, 2, -8, 1]) if root.real > 0)
    pair = result.crossings["single", "standby"]
    assert pair.roots == pytest.approx(expected, rel=1e-11)
    assert [crossing.before for crossing in pair.crossings] == [1, -1]
    assert result.levels["single", "standby"] == pytest.approx([100 / (1 + lam) for lam in expected])
    assert result.values["single"] == pytest.approx(100 / (1 + result.points))


def test_a_measure_that_only_the_mean_decides_has_no_crossings_of_noise():
    result = compare(
        {"mine": unit()}, "availability", {"mu": (0.2, 3)}, distributions={"repair": ["gamma:0.3"]}
    )
    (pair,) = result.crossings.values()
    assert [crossing.kind for crossing in pair.crossings] == ["flat"]
    assert list(result.values) == ["mine", "gamma repair (CV 0.3)"]


def test_availabilities_that_round_to_one_still_cross():
    models = {"a": unit(failure="1e-20*x", x=1), "b": unit(failure="3e-20")}
    result = compare(models, "availability", {"x": (1, 5)})
    assert result.crossings["a", "b"].roots == pytest.approx([3], rel=1e-9)
    assert "b has no parameter x" in result.notes[0]


@pytest.mark.parametrize("family", OTHER_FAMILIES)
def test_another_family_keeps_the_mean_as_the_parameters_move(family):
    model = unit(repair={"distribution": "weibull", "shape": "k", "scale": "1/mu"}, k=2)
    _, other = with_same_mean(model, "repair", family)
    compiled = CompiledModel(other.with_parameters(k=0.7, mu=5))
    mean, deviation = make_law(
        family, compiled.fields("repair", compiled.valid_numbers().table[:, 0])
    ).moments()
    assert mean == pytest.approx(math.gamma(1 + 1 / 0.7) / 5, rel=1e-13)
    assert usual_cv(family) in (None, pytest.approx(deviation / mean))


@pytest.mark.parametrize(
    "repair",
    [
        {"distribution": "empirical", "samples": [1, "2*mu", 6]},
        {"distribution": "hyperexponential", "probabilities": [0.2, 0.8], "rates": ["mu", 4]},
        {"distribution": "lognormal", "mu": -0.3, "sigma": 0.6},
        {"distribution": "lindley", "theta": 3},
        {"distribution": "rayleigh", "sigma": 2},
        {"distribution": "uniform", "low": 1, "high": 4},
        {"distribution": "erlang", "shape": 3, "rate": "mu + 1"},
        {"distribution": "inverse_gaussian", "mean": 2, "shape": 5},
    ],
)
def test_the_mean_of_each_family_is_kept(repair):
    model = unit(repair=repair)
    _, other = with_same_mean(model, "repair", "exponential")
    assert solve(other).availability == pytest.approx(solve(model).availability, rel=1e-10)


def test_different_units_of_time_are_pointed_out():
    models = {"a": replace(unit(), time_unit="h"), "b": replace(standby(), time_unit="day")}
    assert "different units" in compare(models, "mtsf", {"lam": (1, 2)}).notes[0]


@pytest.mark.parametrize(
    ("others", "distributions", "message"),
    [
        ({}, {}, "from 2 to 8"),
        ({"b": standby()}, {}, "b: There is no measure 'f'"),
        ({"b": unit({"f": 1}, mu=-1)}, {}, "b: Activity repair"),
        ({}, {"repiar": ["gamma"]}, "Did you mean 'repair'"),
        ({}, {"repair": ["weibul"]}, "Did you mean 'weibull'"),
        ({}, {"repair": ["uniform:0.9"]}, "at most 0.577"),
        ({}, {"repair": ["deterministic:1"]}, "takes no CV"),
    ],
)
def test_bad_requests_are_refused(others, distributions, message):
    with pytest.raises(ModelError, match=message):
        compare({"a": unit({"f": "mtsf"}), **others}, "f", {"lam": (1, 2)}, distributions=distributions)


def test_models_that_change_places_by_a_jump_have_no_root_there():
    """The first costs 1000/(T + 1) up to T = 400, and 3000/(T/2 + 201) from there on."""
    models = {"a": replacement([400, 2000]), "b": replacement([200], measures={"cost": 4})}
    pair = compare(models, "cost", {"T": (100, 1500)}).crossings["a", "b"]
    assert pair.roots == pytest.approx([249, 1098])
    assert [(event.kind, round(event.at, 6)) for event in pair.crossings][1] == ("jump", 400)
    assert len(pair.crossings) == 3
