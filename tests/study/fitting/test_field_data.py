"""Counts, inspections, entry ages and delays, each against SciPy's distributions and optimisers."""

import numpy as np
import pytest
from scipy import optimize, stats

from sojourn.model.distributions.families import FAMILIES
from sojourn.model.distributions.likelihood import scalars
from sojourn.model.distributions.sample import Sample
from sojourn.model.errors import ModelError
from sojourn.study.fitting.fit import fit
from sojourn.study.fitting.nonparametric import kaplan_meier, turnbull
from solver_models import scipy_law

SMOOTH = [name for name, family in FAMILIES.items() if family.has_aic and name != "hyperexponential"]


@pytest.fixture(scope="module")
def mixed():
    """Exact ends, inspections and survivors, some of them watched only from a later age."""
    random = np.random.default_rng(8)
    lives, entry = 10 * random.weibull(2.2, 90), random.choice([0, 0, 3.0, 6.0], 90)
    lives, entry = lives[lives > entry], entry[lives > entry]
    exact = random.random(len(lives)) < 0.4
    lower, upper = np.where(exact, lives, lives // 3 * 3), np.where(exact, lives, lives // 3 * 3 + 3)
    lower, upper = np.minimum(lower, 15), np.where(lives > 15, np.inf, upper)
    return lower, upper, random.integers(0, 4, len(lives)), entry


def log_likelihood(family, fields, lower, upper, count, entry):
    parts = scipy_law({"distribution": family, **fields})

    def mixture(function, times):
        return sum(weight * getattr(part, function)(times) for weight, part in parts)

    chance = np.where(lower == upper, mixture("pdf", lower), mixture("sf", lower) - mixture("sf", upper))
    with np.errstate(all="ignore"):
        return count[count > 0] @ np.log(chance / mixture("sf", entry))[count > 0]


@pytest.mark.parametrize("family", [*SMOOTH, "uniform", "triangular"])
def test_every_family_is_at_the_peak_of_the_full_likelihood(mixed, family):
    lower, upper, count, entry = mixed
    best = fit(lower, upper=upper, count=count, entry=entry, distribution=family).fits[0]
    nudged = {"low": best.fields["low"] - 1e-12} if family == "uniform" else {}
    height = log_likelihood(family, {**best.fields, **nudged}, *mixed)
    assert best.log_likelihood == pytest.approx(height, abs=1e-8)
    for name, value in scalars(best.fields).items():
        for factor in (0.9999, 1.0001) if (family, name) != ("erlang", "shape") else ():
            assert not log_likelihood(family, {**best.fields, name: value * factor}, *mixed) > height + 1e-9


def test_counts_are_repeated_rows(mixed):
    lower, upper, count, entry = mixed
    counted = fit(lower, upper=upper, count=count, entry=entry, distribution="weibull")
    lower, upper, entry = (np.repeat(values, count) for values in (lower, upper, entry))
    assert counted == fit(lower, upper=upper, entry=entry, distribution="weibull")
    assert counted.ended + counted.censored == count.sum()


def test_the_triangular_fit_beats_a_global_search():
    durations = np.random.default_rng(2).triangular(2, 5, 20, 40)

    def depth(x):
        low, share, high = x
        return -stats.triang.logpdf(durations, share, low, high - low).sum()

    bounds = [(0, durations.min() - 1e-6), (0, 1), (durations.max() + 1e-6, 40)]
    peer = optimize.differential_evolution(depth, bounds, seed=1, tol=1e-6)
    assert fit(durations, distribution="triangular").fits[0].log_likelihood >= -peer.fun - 1e-6


def test_the_three_parameter_weibull_and_its_intervals():
    durations = 50 + 30 * np.random.default_rng(3).weibull(2.5, 150)
    best = fit(durations, distribution="weibull", delay=True).fits[0]
    first = durations.min()

    def depth(x):
        return -stats.weibull_min.logpdf(
            durations, np.exp(x[0]), first / (1 + np.exp(-x[2])), np.exp(x[1])
        ).sum()

    peak = optimize.fmin(depth, [1, 3.4, 3], xtol=1e-9, ftol=1e-12, disp=0)
    expected = [np.exp(peak[0]), np.exp(peak[1]), first / (1 + np.exp(-peak[2]))]
    assert list(best.fields.values()) == pytest.approx(expected, rel=1e-5)
    assert best.aic == pytest.approx(6 + 2 * depth(peak))
    assert best.mean == pytest.approx(stats.weibull_min.mean(expected[0], expected[2], expected[1]))
    steps = 1e-3 * np.eye(3)
    bends = [
        [depth(peak + a + b) - depth(peak + a - b) - depth(peak - a + b) + depth(peak - a - b) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(bends) / 4e-6)))
    low, high = best.intervals["shape"]
    assert np.log(high / low) == pytest.approx(2 * stats.norm.ppf(0.975) * errors[0], rel=1e-3)
    assert 0 < best.intervals["delay"][0] < 50 < best.intervals["delay"][1] < first


def test_a_delay_at_the_edge_is_kept_only_where_the_likelihood_is_bounded():
    durations = 5 + np.random.default_rng(4).weibull(0.6, 40)
    best = fit(durations, distribution="exponential", delay=True).fits[0]
    assert best.fields == pytest.approx(
        {"rate": 1 / (durations - durations.min()).mean(), "delay": durations.min()}
    )
    fits = fit(durations, distribution="weibull", delay=True)
    assert "delay" not in fits.fits[0].fields
    assert "No weibull delay" in fits.notes[0]


def test_kaplan_meier_counts_a_unit_only_after_its_entry():
    durations, entries = np.array([2.0, 4, 5, 6, 7]), np.array([0.0, 0, 2, 3, 5])
    sample = Sample.of(durations, durations == 5, entries=entries)
    # At risk: two at age 2, three at 4, two at 6 and one at 7.
    assert kaplan_meier(sample).survival == pytest.approx(np.cumprod([1 / 2, 2 / 3, 1 / 2, 0]))
    assert turnbull(sample).survival == pytest.approx(np.cumprod([1 / 2, 2 / 3, 1 / 2, 0]), abs=1e-8)


def test_turnbull_on_units_inspected_once_is_the_isotonic_regression():
    random = np.random.default_rng(5)
    ages = np.sort(random.uniform(0, 2, 60))
    ended = random.exponential(size=60) < ages
    curve = turnbull(Sample.of(np.where(ended, 0, ages), ~ended, ages))
    shares = 1 - np.append(1, curve.survival)[np.searchsorted(curve.times, ages, "right")]
    # The max-min formula of Ayer and others (1955).
    expected = [
        max(min(ended[i : k + 1].mean() for k in range(j, 60)) for i in range(j + 1)) for j in range(60)
    ]
    assert shares == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"count": [1, -1]}, "Row 2: `count`"),
        ({"count": [0, 0]}, "no durations"),
        ({"upper": [1, 9]}, "Row 1: `upper`"),
        ({"entry": [0, 5]}, "Row 2: `entry`"),
        ({"upper": [3, 9], "distribution": "empirical"}, "exact durations"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ModelError, match=words):
        fit([2, 5], **options)
