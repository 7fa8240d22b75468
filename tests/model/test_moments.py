import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sojourn.model.compiled import number_of
from sojourn.model.distributions import moments
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError
from sojourn.model.formula.tidying import tidied
from sojourn.model.model import Activity, Model

MODEL = Model(parameters={"mu": 0.25}, activities={"repair": Activity("exponential", {"rate": "mu"}, 3)})
SCIPY = {
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "normal": lambda mean, sigma: stats.truncnorm(-mean / sigma, math.inf, mean, sigma),
    "gompertz": lambda rate, growth: stats.gompertz(rate / growth, scale=1 / growth),
    "triangular": lambda low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
    "inverse_gaussian": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
}


@pytest.mark.parametrize("first", FAMILIES)
def test_the_mean_follows_its_parameter_through_any_two_families(first):
    for second in FAMILIES:
        model = moments.with_family(moments.with_family(MODEL, "repair", first), "repair", second)
        assert model.activities["repair"][:3:2] == (second, 3)
        mean, _ = moments.mean_and_deviation(model.with_parameters(mu=5), "repair")
        assert mean == pytest.approx(0.2, rel=1e-11)


@pytest.mark.parametrize("family", [family for family in FAMILIES if family != "lindley"])
def test_going_back_restores_the_formula(family):
    assert moments.with_family(moments.with_family(MODEL, "repair", family), "repair", "exponential") == MODEL


@pytest.mark.parametrize("deviation", [1.5, 3.9])
@pytest.mark.parametrize("family", SCIPY)
def test_mean_and_deviation_agree_with_scipy(family, deviation):
    model = moments.with_mean(moments.with_family(MODEL, "repair", family), "repair", 7)
    law = SCIPY[family](**moments.with_deviation(model, "repair", deviation).activities["repair"].fields)
    assert (law.mean(), law.std()) == pytest.approx((7, deviation), rel=1e-9)


def test_a_changed_family_has_a_formula_that_can_be_read():
    model = moments.with_family(MODEL, "repair", "weibull")
    assert model.activities["repair"].fields == {"shape": 2, "scale": "1/mu/gamma(1 + 1/2)"}
    model = Model(
        parameters={"k": 2, "c": 5}, activities={"a": Activity("weibull", {"shape": "k", "scale": "c"})}
    )
    assert moments.readable_mean(model, "a") == "c*gamma(1 + 1/k)"


@pytest.mark.parametrize(
    ("family", "fields"),
    [
        ("normal", {"mean": "x - 1", "sigma": 2}),
        ("gompertz", {"rate": "x", "growth": 0.3}),
        ("loglogistic", {"shape": "x + 1.5", "scale": 3}),
    ],
)
def test_the_mean_follows_a_parameter_of_the_shape(family, fields):
    model = Model(parameters={"x": 3}, activities={"a": Activity(family, fields)})
    fixed = moments.with_family(model, "a", "deterministic").with_parameters(x=0.5)
    law = SCIPY[family](**{name: number_of(value, {"x": 0.5}) for name, value in fields.items()})
    assert moments.mean_and_deviation(fixed, "a")[0] == pytest.approx(law.mean(), rel=1e-9)


def test_a_delay_counts_towards_the_mean_and_outlives_other_changes():
    model = Model(activities={"a": Activity("gamma", {"shape": 4, "rate": 2}, delay=3, initial_age=1)})
    assert moments.mean_and_deviation(model, "a") == (5, 1)
    model = moments.with_deviation(
        moments.with_mean(moments.with_family(model, "a", "weibull"), "a", 9), "a", 2
    )
    law = SCIPY["weibull"](**model.activities["a"].fields)
    assert (law.mean(), law.std(), *model.activities["a"][3:5]) == pytest.approx((6, 2, 3, 1))
    with pytest.raises(ModelError, match="less the delay"):
        moments.with_mean(model, "a", 3)


@pytest.mark.parametrize("activity", [Activity("wiebull", {}), Activity("exponential", {"rate": 0})])
def test_an_activity_without_a_mean_can_still_change_family(activity):
    model = moments.with_family(Model(activities={"a": activity}), "a", "gamma")
    assert moments.mean_and_deviation(model, "a") == (1, 0.5)


@pytest.mark.parametrize("mean", [0, -1, "unknown", "1/0"])
def test_an_impossible_mean_is_refused(mean):
    with pytest.raises(ModelError, match="above 0"):
        moments.with_mean(MODEL, "repair", mean)


formulas = st.recursive(
    st.sampled_from(["a", "b", "2", "0.3", "1"]),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["-", "exp", "log"]), inner)
    ),
    max_leaves=6,
)


@given(formulas)
def test_tidying_keeps_the_value(formula):
    known = {"a": np.float64(1.7), "b": np.float64(0.6)}
    if math.isfinite(value := number_of(formula, known)):
        assert number_of(tidied(formula), known) == pytest.approx(value, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("family", ["weibull", "gamma", "loglogistic"])
@pytest.mark.parametrize("shape", [3, 1.25, "k"])
def test_a_shape_and_a_mean_can_be_given_in_either_order(family, shape):
    start = moments.with_family(
        Model(parameters={"mu": 0.25, "k": 3}, activities=MODEL.activities), "repair", family
    )
    for model in (
        moments.with_mean(moments.with_shape(start, "repair", shape), "repair", 7),
        moments.with_shape(moments.with_mean(start, "repair", 7), "repair", shape, same_mean=True),
    ):
        fields = model.activities["repair"].fields
        law = SCIPY[family](**{name: number_of(value, {"k": 3}) for name, value in fields.items()})
        assert fields["shape"] == shape and law.mean() == pytest.approx(7, rel=1e-12)


@pytest.mark.parametrize(
    ("scale", "after"),
    [("1/mu/gamma(1 + 1/2)", "1/mu/gamma(1 + 1/3)"), (1000, 1000), ("2/mu", "2/mu"), ("(", "(")],
)
def test_a_new_shape_changes_only_a_scale_that_was_written_from_the_mean(scale, after):
    model = Model(parameters={"mu": 1}, activities={"a": Activity("weibull", {"shape": 2, "scale": scale})})
    assert moments.with_shape(model, "a", 3).activities["a"].fields == {"shape": 3, "scale": after}
