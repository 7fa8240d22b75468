import math

import numpy as np
import pytest
from scipy import optimize, stats

from sojourn.model.distributions.likelihood import scalars
from sojourn.model.distributions.sample import Sample
from sojourn.model.errors import ModelError
from sojourn.study.fitting.fit import fit
from sojourn.study.fitting.nonparametric import kaplan_meier

Z = stats.norm.ppf(0.975)
SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "gamma": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "erlang": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "inverse_gaussian": lambda mean, shape: stats.invgauss(mean / shape, scale=shape),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
    "gompertz": lambda rate, growth: stats.gompertz(rate / growth, scale=1 / growth),
    "rayleigh": lambda sigma: stats.rayleigh(scale=sigma),
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "uniform": lambda low, high: stats.uniform(low, high - low),
}


@pytest.fixture(scope="module")
def log():
    random = np.random.default_rng(5)
    lives, stops = 100 * random.weibull(1.7, 80), random.uniform(40, 260, 80)
    return np.minimum(lives, stops).round(), lives > stops


def best(durations, family, censored=None):
    return fit(durations, censored=censored, distribution=family).fits[0]


def likelihood(family, fields, durations, censored):
    law = SCIPY[family](**fields)
    return law.logpdf(durations[~censored]).sum() + law.logsf(durations[censored]).sum()


@pytest.mark.parametrize(
    ("family", "peer", "fields"),
    [
        ("weibull", stats.weibull_min, lambda c, _, scale: (c, scale)),
        ("lognormal", stats.lognorm, lambda s, _, scale: (math.log(scale), s)),
        ("gamma", stats.gamma, lambda a, _, scale: (a, 1 / scale)),
        ("inverse_gaussian", stats.invgauss, lambda mu, _, scale: (mu * scale, scale)),
        ("loglogistic", stats.fisk, lambda c, _, scale: (c, scale)),
        ("gompertz", stats.gompertz, lambda c, _, scale: (c / scale, 1 / scale)),
        ("rayleigh", stats.rayleigh, lambda _, scale: (scale,)),
        ("exponential", stats.expon, lambda _, scale: (1 / scale,)),
    ],
)
def test_censored_fits_with_ties_agree_with_scipy(log, family, peer, fields):
    def tight(function, start, args, disp):
        return optimize.fmin(function, start, args, xtol=1e-9, ftol=1e-12, disp=0)

    expected = fields(*peer.fit(stats.CensoredData.right_censored(*log), floc=0, optimizer=tight))
    result = best(log[0], family, log[1])
    assert list(result.fields.values()) == pytest.approx(expected, rel=1e-6)
    assert result.aic == pytest.approx(
        2 * len(expected) - 2 * likelihood(family, result.fields, *log), abs=1e-9
    )


@pytest.mark.parametrize(
    "family",
    [
        "weibull",
        "lognormal",
        "loglogistic",
        "gompertz",
        "gamma",
        "inverse_gaussian",
        "rayleigh",
        "exponential",
    ],
)
@pytest.mark.parametrize("censoring", [True, False])
def test_intervals_and_correlation_follow_from_the_observed_information(log, family, censoring):
    log = log[0], log[1] & censoring
    result = best(log[0], family, log[1])
    names, h = list(result.fields), 1e-4

    def height(step):
        moved = {
            n: v + s if n == "mu" else v * math.exp(s)
            for (n, v), s in zip(result.fields.items(), step, strict=True)
        }
        return likelihood(family, moved, *log)

    steps = h * np.eye(len(names))
    bends = [[height(a + b) - height(a - b) - height(b - a) + height(-a - b) for a in steps] for b in steps]
    covariance = np.linalg.inv(-np.array(bends) / (4 * h * h))
    errors = np.sqrt(np.diag(covariance))
    for name, error in zip(names, errors, strict=True):
        low, high = result.intervals[name]
        assert (high - low if name == "mu" else math.log(high / low)) == pytest.approx(
            2 * Z * error, rel=1e-5
        )
    if len(names) == 2:
        assert result.correlations[*names] == pytest.approx(covariance[0, 1] / errors.prod(), abs=1e-5)


@pytest.mark.parametrize("spread", [3, 0.5, 1e-4])
def test_closed_forms_of_complete_samples(spread):
    durations = np.random.default_rng(1).lognormal(2, spread, 50)
    logs, mean = np.log(durations), durations.mean()
    assert best(durations, "lognormal").fields == pytest.approx(
        {"mu": logs.mean(), "sigma": logs.std()}, rel=1e-9
    )
    shape = 1 / np.mean((durations / mean - 1) ** 2 / durations)
    assert best(durations, "inverse_gaussian").fields == pytest.approx(
        {"mean": mean, "shape": shape}, rel=1e-8
    )
    theta = 4 / (mean - 1 + math.sqrt((mean - 1) ** 2 + 8 * mean))
    assert best(durations, "lindley").fields["theta"] == pytest.approx(theta, rel=1e-9)
    assert best(durations, "gamma").mean == pytest.approx(mean, rel=1e-9)


@pytest.mark.parametrize("scale", [1e-90, 1e-9, 1e12, 1e90])
def test_the_unit_of_time_changes_only_the_scale(log, scale):
    plain, scaled = (
        {entry.distribution: entry for entry in fit(log[0] * s, censored=log[1]).fits} for s in (1, scale)
    )
    assert plain.keys() == scaled.keys()
    for family in plain.keys() - {"lindley"}:
        assert scaled[family].mean == pytest.approx(plain[family].mean * scale, rel=1e-8, abs=0)
        assert scaled[family].aic == pytest.approx(
            plain[family].aic + 2 * sum(~log[1]) * math.log(scale), abs=1e-7
        )


def test_weibull_under_heavy_censoring_solves_its_likelihood_equation():
    ended, running = np.array([30.0, 410, 900]), np.full(20_000, 1000.0)
    every = np.concatenate([ended, running]) / 1000
    shape = optimize.brentq(
        lambda k: 1 / k + np.log(ended / 1000).mean() - every**k @ np.log(every) / sum(every**k), 0.1, 9
    )
    result = best(every * 1000, "weibull", np.arange(len(every)) >= 3)
    assert result.fields == pytest.approx(
        {"shape": shape, "scale": 1000 * (sum(every**shape) / 3) ** (1 / shape)}, rel=1e-7
    )


def test_erlang_is_the_best_of_all_whole_shapes():
    durations = np.random.default_rng(2).gamma(4.5, 3, 60)
    heights = {k: stats.gamma.logpdf(durations, k, scale=durations.mean() / k).sum() for k in range(1, 30)}
    stages = max(heights, key=heights.get)
    result = best(durations, "erlang")
    assert result.fields == pytest.approx({"shape": stages, "rate": stages / durations.mean()}, rel=1e-9)
    assert result.aic == pytest.approx(4 - 2 * heights[stages])


def test_hyperexponential_agrees_with_expectation_maximisation():
    random = np.random.default_rng(3)
    lives = random.exponential(np.where(random.random(400) < 0.7, 1, 30))
    durations, censored = np.minimum(lives, 50), lives > 50
    weights, rates = np.array([0.5, 0.5]), np.array([2, 0.1])
    for _ in range(500):
        shares = weights * np.where(censored[:, None], 1, rates) * np.exp(-np.outer(durations, rates))
        shares /= shares.sum(axis=1, keepdims=True)
        weights, rates = shares.mean(axis=0), shares[~censored].sum(axis=0) / (durations @ shares)
    result = fit(durations, censored=censored).fits[0]
    assert result.distribution == "hyperexponential"
    assert list(scalars(result.fields).values()) == pytest.approx([*weights, *rates], rel=1e-7)


def test_uniform_with_censoring_beats_every_other_upper_end(log):
    result = best(log[0], "uniform", log[1])
    low, least = log[0][~log[1]].min(), log[0].max()
    heights = [
        likelihood("uniform", {"low": low, "high": high}, *log) for high in least + np.linspace(1e-9, 99, 100)
    ]
    assert result.fields["low"] == low
    assert result.log_likelihood >= max(heights)
    assert best([1, 2, 4], "uniform", [0, 0, 1]).fields == pytest.approx({"low": 1, "high": 1 + 3 * 3 / 2})


def test_the_true_family_ranks_first_and_the_order_is_by_aic():
    fits = fit(np.random.default_rng(4).lognormal(1, 1.2, 500)).fits
    assert fits[0].distribution == "lognormal"
    assert [entry.aic for entry in fits] == sorted(entry.aic for entry in fits)


def test_intervals_cover_the_truth_about_95_times_in_100():
    random, hits = np.random.default_rng(6), 0
    for _ in range(150):
        lives = 10 * random.weibull(2, 60)
        result = best(np.minimum(lives, 12), "weibull", lives > 12).intervals
        hits += (result["shape"][0] < 2 < result["shape"][1]) + (result["scale"][0] < 10 < result["scale"][1])
    assert 0.91 < hits / 300 < 0.99


@pytest.mark.parametrize("durations", [[8], [8, 8, 8]])
def test_equal_durations_give_only_the_families_of_one_parameter(durations):
    result = fit(durations)
    assert {entry.distribution for entry in result.fits} == {"exponential", "rayleigh", "lindley"}
    assert "durations that differ" in " ".join(result.notes)
    assert "rough" in " ".join(result.notes)
    assert best(durations, "deterministic").fields == {"value": 8}


def test_a_zero_is_counted_where_it_can_be_and_named_where_not():
    assert best([0, 2, 4], "exponential").fields == {"rate": 0.5}
    with pytest.raises(ModelError, match="Row 2 holds 0"):
        fit([3, 0, 2, 4], distribution="weibull")
    assert best([0, 2, 4], "weibull", [1, 0, 0]).fields == best([2, 4], "weibull").fields


def test_a_likelihood_without_a_peak_gives_no_fit():
    # With most units surviving, the inverse Gaussian's likelihood rises for ever with its mean.
    with pytest.raises(ModelError, match="no peak"):
        fit([1, 2, 5, *[100] * 30], censored=[0] * 3 + [1] * 30, distribution="inverse_gaussian")


def test_empirical_keeps_every_duration():
    assert best([3, 1, 3], "empirical").fields == {"samples": (1, 3, 3)}


@pytest.mark.parametrize(
    ("durations", "options", "words"),
    [
        ([100, 200], {"censored": [True, True]}, "below 0.00999 with 95%"),
        ([], {}, "no durations"),
        ([0, 0], {}, "Every duration is 0"),
        ([1, -2], {}, "Row 2"),
        ([1, math.nan], {}, "Row 2"),
        ([1, "x"], {}, "must be numbers"),
        ([1, 2], {"censored": [True]}, "for each"),
        ([1, 2], {"column": "hours"}, "takes only"),
        ([1, 2], {"distribution": "weibul"}, "Did you mean 'weibull'"),
        ([1, 2], {"censored": [0, 1], "distribution": "empirical"}, "had not ended"),
    ],
)
def test_refusals(durations, options, words):
    with pytest.raises(ModelError, match=words):
        fit(durations, **options)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_kaplan_meier_agrees_with_scipy(log):
    peer = stats.ecdf(stats.CensoredData.right_censored(*log)).sf
    band = peer.confidence_interval(0.95, method="log-log")
    _, _, times, *curves = (values[:-1] for values in kaplan_meier(Sample.of(*log)))
    for ours, theirs in zip(curves, (peer, band.low, band.high), strict=True):
        assert ours == pytest.approx(theirs.evaluate(times), rel=1e-12)
