import math

import mpmath
import pytest

from sojourn.model.errors import ModelError
from sojourn.study.sensitivity import sensitivity
from study_models import build, formula, simulate_briefly, staggered, standby, unit

REPAIRS = {
    "exponential": (None, lambda s, mu, k: mu / (mu + s)),
    "deterministic": (
        {"distribution": "deterministic", "value": "1/mu"},
        lambda s, mu, k: mpmath.exp(-s / mu),
    ),
    "gamma": (
        {"distribution": "gamma", "shape": "k", "rate": "k*mu"},
        lambda s, mu, k: (1 + s / k / mu) ** -k,
    ),
    "uniform": (
        {"distribution": "uniform", "low": 0, "high": "2/mu"},
        lambda s, mu, k: -mpmath.expm1(-2 * s / mu) * mu / (2 * s),
    ),
}
MEASURES = {
    "mtsf": lambda g, lam, mu, C: (2 - g) / (lam * (1 - g)),
    "availability": lambda g, lam, mu, C: 1 / (g + lam / mu),
    "profit": lambda g, lam, mu, C: (1e6 - C * lam * (1 - g)) / (g + lam / mu),
}
PROFIT = {"profit": "1e6*availability - C*lam*time(S1)"}
FIXED = REPAIRS["deterministic"][0]


def exact_slope(function, values, name):
    with mpmath.workdps(90):
        precise = {key: mpmath.mpf(entry) for key, entry in values.items()}
        return float(
            mpmath.diff(lambda x: function(**{**precise, name: x}), precise[name], h=mpmath.mpf(10) ** -35)
        )


@pytest.mark.parametrize("lam", [0.3, 1e-6, 1e-9])
@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("family", REPAIRS)
def test_derivatives_match_the_closed_form_however_stiff(family, measure, lam):
    repair, transform = REPAIRS[family]
    values = {"lam": lam, "mu": 1.7, "k": 2.5, "C": 40}

    def closed(lam, mu, k, C):
        return MEASURES[measure](transform(lam, mu, k), lam, mu, C)

    result = sensitivity(standby(repair, PROFIT, **values), measure)
    for name in values:
        expected = exact_slope(closed, values, name)
        if (name, measure) == ("k", "mtsf") and lam < 1e-3:
            # The shape moves the MTSF by less than its rounding: the error must own up to that.
            assert abs(result.derivatives[name] - expected) <= result.errors[name]
            assert family != "gamma" or result.errors[name] < 1e-6 * abs(expected) or name in result.remarks
        else:
            assert result.derivatives[name] == pytest.approx(expected, rel=1e-7, abs=0), name
            assert not expected or name not in result.remarks


def test_elasticities_are_ranked():
    result = sensitivity(formula("x^3/y^4*sqrt(z)", x=2, y=3, z=5), "f")
    assert list(result.elasticities)[:3] == ["y", "x", "z"]
    assert result.elasticities == pytest.approx({"y": -4, "x": 3, "z": 0.5, "lam": 0, "mu": 0})


@pytest.mark.parametrize("repair", [None, FIXED])
def test_derived_parameters_follow(repair):
    result = sensitivity(unit(repair=repair, lam="2/mtbf", mtbf=50), "mtsf")
    assert result.derivatives == pytest.approx({"mtbf": 0.5, "lam": -625, "mu": 0}, rel=1e-8)


@pytest.mark.parametrize("repair", [None, FIXED])
@pytest.mark.parametrize("extra", [0, 1e-16])
def test_a_rate_at_or_near_zero(repair, extra):
    result = sensitivity(unit(failure="lam + extra", repair=repair, lam=1e-5, extra=extra), "availability")
    assert result.derivatives["extra"] == pytest.approx(-1 / (1 + 1e-5) ** 2, rel=1e-7)
    assert not result.notes


@pytest.mark.parametrize("repair", [None, FIXED])
def test_a_system_that_never_fails(repair):
    assert sensitivity(unit(repair=repair, lam=0, mu=4), "availability").derivatives["lam"] == pytest.approx(
        -0.25
    )
    assert sensitivity(standby(repair, lam=0), "availability").derivatives == {"lam": 0, "mu": 0}
    endless = sensitivity(unit(repair=repair, lam=0), "mtsf")
    assert all(map(math.isnan, endless.derivatives.values()))
    assert "infinite" in endless.notes[0]


def covered(repair, **parameters):
    """A failure is caught with chance c, and then costs nothing: MTSF is 1 / (lam q + base)."""
    moves = [
        ("up", "up", {"rate": "lam", "probability": "c"}),
        ("up", "down", {"rate": "lam", "probability": "q"}),
    ]
    return build(
        {"up": "up", "down": "failed"},
        [*moves, ("up", "down", {"rate": "base"}), ("down", "up", {"activity": "repair"})],
        {"lam": 2, "mu": 1, "q": "1 - c", **parameters},
        activities={"repair": repair or {"distribution": "exponential", "rate": "mu"}},
    )


@pytest.mark.parametrize("repair", [None, FIXED])
@pytest.mark.parametrize(("c", "base"), [(1, 0.1), (0, 0.1), (1, 1e-8), (1 - 2**-24, 0), (0.9999, 0)])
def test_a_probability_at_or_near_its_edge(repair, c, base):
    result = sensitivity(covered(repair, c=c, base=base), "mtsf")
    assert result.derivatives["c"] == pytest.approx(2 / (2 * (1 - c) + base) ** 2, rel=1e-6)
    assert "c" not in result.remarks


def test_a_probability_that_cannot_move_alone_has_no_derivative():
    model = build(
        {"up": "up", "a": "failed", "b": "down"},
        [("up", s, {"activity": "life", "probability": p}) for s, p in (("a", "p"), ("b", "q"))]
        + [(s, "up", {"rate": 1}) for s in "ab"],
        {"p": 0.3, "q": 0.7},
        activities={"life": {"distribution": "exponential", "rate": 1}},
    )
    result = sensitivity(model, "mtsf")
    assert math.isnan(result.derivatives["p"])
    assert "add up to" in result.notes[0]
    tied = sensitivity(model.with_parameters(q="1 - p"), "mtsf")
    assert tied.derivatives["p"] == pytest.approx(-2 / 0.09)
    assert not tied.notes


def test_a_whole_shape_gets_the_slope_along_gamma_distributions():
    values = {"lam": 0.3, "mu": 1, "k": 3}
    result = sensitivity(
        standby({"distribution": "erlang", "shape": "k", "rate": "k*mu"}, **values), "availability"
    )
    for name in values:
        expected = exact_slope(lambda lam, mu, k: 1 / ((1 + lam / k / mu) ** -k + lam / mu), values, name)
        assert result.derivatives[name] == pytest.approx(expected, rel=1e-7)
    assert "whole" in result.remarks["k"]


@pytest.mark.parametrize(
    ("model", "measure", "word"),
    [
        (formula("abs(x - 1)"), "f", "corner"),
        (formula("sqrt(x - 1) + 1"), "f", "no slope"),
        (unit(failure="max(x, 1)", x=1), "mtsf", "corner"),
        (unit(failure="1 + sqrt(x)", x=0), "mtsf", "without bound"),
        (build({"a": "up", "b": "failed"}, [("a", "b", {"rate": "x"})], {"x": 0}), "availability", "jump"),
    ],
)
def test_a_derivative_that_does_not_exist_says_so(model, measure, word):
    result = sensitivity(model, measure)
    assert math.isnan(result.derivatives["x"])
    assert any(word in note for note in result.notes)


@pytest.mark.parametrize(("x", "slope"), [(1.00001, -1 / 1.00001**2), (0.99999, 0)])
def test_a_corner_nearby_does_no_harm(x, slope):
    result = sensitivity(unit(failure="max(x, 1)", x=x), "mtsf")
    assert result.derivatives["x"] == pytest.approx(slope, rel=1e-7)


def test_a_location_of_zero():
    model = unit(repair={"distribution": "lognormal", "mu": "m", "sigma": 0.5}, m=0)
    load = 0.1 * math.exp(0.125)
    assert sensitivity(model, "availability").derivatives["m"] == pytest.approx(
        -load / (1 + load) ** 2, rel=1e-7
    )


def test_a_measure_of_zero_has_no_elasticities():
    result = sensitivity(formula("x - 1"), "f")
    assert result.derivatives["x"] == 1
    assert math.isnan(result.elasticities["x"])


def test_simulated_slopes_are_rough_and_say_so(monkeypatch):
    simulate_briefly(monkeypatch)
    result = sensitivity(staggered(), "unavailability")
    assert abs(result.derivatives["d"] - 0.25) < result.errors["d"] < 0.1
    assert any("rough" in note for note in result.notes)


def test_an_invalid_model_is_refused():
    with pytest.raises(ModelError, match="rate"):
        sensitivity(unit(lam=-1), "mtsf")
