import numpy as np
import pytest
from scipy import stats

from sojourn.editing.uncertainty_edits import correlations_of, suggested_entry, summary, with_uncertainty
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.spreads import SPREADS
from sojourn.model.uncertainty import sample_parameters, uncertain_parameters, uncertainty_errors, values_at

RANGE = {"low": 1, "high": 3}


def model(**entries):
    return Model(parameters={"a": 0.5, "b": "4*a", "c": 2}, uncertainty=entries)


def linked(**coefficients):
    return RANGE | {
        "correlations": [{"parameter": name, "coefficient": entry} for name, entry in coefficients.items()]
    }


@pytest.mark.parametrize(
    ("entry", "peer"),
    [
        ({"low": "a", "high": "2*b"}, stats.uniform(0.5, 3.5)),
        ({"distribution": "log_uniform", "low": 1e-9, "high": 1e-3}, stats.loguniform(1e-9, 1e-3)),
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"distribution": "normal", "mean": -1.5, "sigma": 2}, stats.norm(-1.5, 2)),
        ({"distribution": "lognormal", "mu": "log(a)", "sigma": 0.3}, stats.lognorm(0.3, scale=0.5)),
        ({"distribution": "gamma", "shape": 3, "rate": 50}, stats.gamma(3, scale=0.02)),
        ({"distribution": "beta", "a": 9, "b": 2}, stats.beta(9, 2)),
    ],
)
def test_each_distribution_has_scipys_quantiles_and_draws(entry, peer):
    scores = np.linspace(-3, 3, 13)
    assert values_at(model(a=entry), "a", scores) == pytest.approx(
        peer.ppf(stats.norm.cdf(scores)), rel=1e-10, abs=0
    )
    assert stats.kstest(sample_parameters(model(a=entry), 3000, 1)["a"], peer.cdf).pvalue > 0.01


@pytest.mark.parametrize("coefficient", [-1, -0.6, 0, 0.9, 1])
def test_the_rank_correlation_is_that_of_a_gaussian_copula(coefficient):
    draws = sample_parameters(model(c=linked(a=coefficient), a=RANGE), 40_000, 2)
    assert list(draws) == ["a", "c"] == uncertain_parameters(model(c=RANGE, a=RANGE))
    expected = 6 / np.pi * np.arcsin(coefficient / 2)
    assert np.corrcoef(draws["a"], draws["c"])[0, 1] == pytest.approx(expected, abs=0.015)


def test_a_seed_fixes_the_draws():
    first, again, other = (sample_parameters(model(a=RANGE), 5, seed)["a"].tolist() for seed in (1, 1, 2))
    assert first == again != other
    assert sample_parameters(model(), 5, 1) == {}


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"A": RANGE}, "no such parameter. Did you mean 'a'"),
        ({"a": {"distribution": "lognormol"}}, "Did you mean 'lognormal'"),
        ({"a": {"low": 1}}, "needs 'high'"),
        ({"a": RANGE | {"hihg": 1}}, "no field 'hihg'"),
        ({"a": {"low": 3, "high": 1}}, r"low \(3\) must not be above high \(1\)"),
        ({"a": {"low": [1], "high": 1}}, "number or a formula"),
        ({"a": {"low": "x", "high": 1}}, "'x', which is not a parameter"),
        ({"a": {"distribution": "normal", "mean": 1, "sigma": "-a"}}, "sigma is -0.5"),
        ({"a": RANGE | {"correlations": {"b": 1}}}, "must be a list"),
        ({"a": linked(b=0.5)}, "not another uncertain parameter"),
        ({"a": linked(b=1.5), "b": RANGE}, "between -1 and 1"),
        ({"a": linked(b=0.5), "b": linked(a=0.5)}, "given twice"),
        ({"a": linked(b=0.9, c=0.9), "b": linked(c=-0.9), "c": RANGE}, "contradict"),
    ],
)
def test_mistakes_are_named(entries, words):
    with pytest.raises(ModelError, match=words):
        sample_parameters(model(**entries), 1, 1)


def test_replacing_or_removing_an_entry_takes_its_correlations_along():
    both = model(a=RANGE, b=linked(a=0.5))
    assert correlations_of(both, "a") == {"b": 0.5}
    assert with_uncertainty(both, "a", None).uncertainty == {"b": RANGE}
    assert with_uncertainty(both, "a", RANGE, {"b": 0.2}).uncertainty == {"a": linked(b=0.2), "b": RANGE}


@pytest.mark.parametrize("family", SPREADS)
def test_a_suggested_entry_is_sound_and_centred(family):
    suggested = model(a=suggested_entry(model(), "a", family))
    assert uncertainty_errors(suggested) == []
    assert values_at(suggested, "a", np.zeros(1))[0] == pytest.approx(0.5, rel=0.03)


def test_summaries():
    entry = model(a=RANGE, b={"distribution": "normal", "mean": 0, "sigma": 1}, c={})
    assert [summary(entry, name) for name in "abcd"] == ["1 to 3", "-1.96 to 1.96 (95%)", "faulty", ""]
