import math

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import sojourn
from sojourn.solver import methods
from sojourn.solver.horizon import suggested_horizon
from sojourn.solver.regenerative import lattice
from solver_models import (
    CONTINUOUS_LAWS,
    PHASE_TYPES,
    PhaseChain,
    build,
    fixed,
    grid,
    law,
    parallel,
    random_model,
    scipy_law,
    single_unit,
    standby,
)


def within_its_error(result, values, expected):
    assert result.error < 1e-6
    assert values == approx(expected, rel=0, abs=result.error)


@pytest.mark.parametrize(("failure", "repair"), [(1e-9, 1), (1e-6, 1e4), (0.3, 0.5)])
def test_a_markov_unit_has_its_closed_form(failure, repair):
    times = np.array([0, 1e-5, 1, 1e3, 1e6])
    result = sojourn.transient(
        single_unit(law("exponential", rate=failure), law("exponential", rate=repair)), times
    )
    both = failure + repair
    down = -failure / both * np.expm1(-both * times)
    assert result.unavailability == approx(down, rel=1e-12, abs=0)
    assert result.reliability == approx(np.exp(-failure * times), rel=1e-11, abs=1e-300)
    assert result.cumulative["F"] == approx(failure * (repair * times + down) / both, rel=1e-11, abs=0)


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(1, 2))
def test_random_models_agree_with_their_chain_of_phases(seed, clocks):
    model, times = random_model(seed, PHASE_TYPES, clocks), [1e-3, 0.3, 2, 7, 40]
    result, chain = sojourn.transient(model, times), PhaseChain(model)
    now, so_far = map(np.array, zip(*map(chain.at, times), strict=True))
    tolerance = max(result.error, 1e-10)
    assert tolerance < 1e-6
    assert result.availability == approx(now @ chain.up, abs=tolerance)
    assert result.reliability == approx(list(map(chain.reliability, times)), abs=tolerance)
    assert result.cumulative["X"] == approx(so_far @ chain.tagged, rel=1e-7)


@pytest.mark.parametrize(("shape", "rate"), [(0.4, 0.05), (2.5, 1e-5), (2.5, 1e4)])
def test_standby_agrees_with_the_inverse_laplace_transform(shape, rate):
    def transforms(s):
        first = rate / (s + rate)
        returns, ends = ((1 + 8 * x / shape) ** -mpmath.mpf(shape) for x in (s + rate, s))
        again, stays = ends - returns, first * (1 - returns)
        availability = (1 - again + stays) / (1 - again - first * returns)
        return availability / (s + rate), (1 + stays) / (1 - first * returns) / (s + rate)

    times = [0.01, 5, 1e3, 1e6, 1e9]
    result = sojourn.transient(standby(law("gamma", shape=shape, rate=shape / 8), rate), times)
    with mpmath.workdps(30):
        for part, values in enumerate((result.availability, result.reliability)):
            expected = [float(mpmath.invertlaplace(lambda s, k=part: transforms(s)[k], t)) for t in times]
            within_its_error(result, values, expected)


@pytest.mark.parametrize("rate", [0.2, 5])
def test_a_fixed_repair_time_makes_kinks(rate):
    times = np.linspace(0, 30, 61)
    result = sojourn.transient(single_unit(law("exponential", rate=rate), fixed(3)), times)
    expected = [sum(stats.poisson.pmf(k, rate * (t - 3 * k)) for k in range(int(t // 3) + 1)) for t in times]
    within_its_error(result, result.availability, expected)
    failures = [
        sum(special.gammainc(k + 1, rate * (t - 3 * k)) for k in range(int(t // 3) + 1)) for t in times
    ]
    assert result.cumulative["F"] == approx(failures, abs=1e-6)


def test_at_a_jump_the_value_is_the_one_just_after():
    result = sojourn.transient(single_unit(fixed(0.1), fixed(0.2)), [0, 0.099, 0.1, 0.3, 0.4, 300, 300.1])
    assert result.availability == approx([1, 1, 0, 1, 0, 1, 0], abs=1e-9)
    assert result.reliability == approx([1, 1, 0, 0, 0, 0, 0], abs=1e-9)
    assert result.cumulative["F"] == approx([0, 0, 1, 1, 2, 1000, 1001], abs=1e-6)


def test_a_jump_into_a_state_without_clocks():
    times = np.array([9.5, 10, 11, 19.9])
    result = sojourn.transient(single_unit(fixed(10), law("exponential", rate=2)), times)
    within_its_error(result, result.unavailability, (times >= 10) * np.exp(-2 * (times - 10)))


def test_a_proof_test_makes_a_saw_for_a_million_hours():
    moves = [(0, 1, 1e-4), (0, 0, "test"), (1, 0, "test")]
    times = np.array([729, 730, 1e6])
    result = sojourn.transient(build("up down", moves, {"test": fixed(730)}), times)
    within_its_error(result, result.availability, np.exp(-1e-4 * (times % 730)))


def test_two_uniform_times_in_a_row():
    moves = [(0, 1, "work"), (1, 2, "work")]
    times = np.linspace(0, 7, 29)
    result = sojourn.transient(build("up up failed", moves, {"work": law("uniform", low=1, high=3)}), times)
    within_its_error(result, result.reliability, stats.triang(0.5, 2, 4).sf(times))


@pytest.mark.parametrize("life", CONTINUOUS_LAWS, ids=str)
def test_reliability_is_the_survival_and_availability_settles(life):
    times = np.array([0, 0.5, 4, 9, 1e7])
    result = sojourn.transient(single_unit(life, law("exponential", rate=0.5)), times)
    parts = scipy_law(life)
    mean = sum(weight * part.mean() for weight, part in parts)
    with np.errstate(divide="ignore"):
        survival = sum(weight * part.sf(times) for weight, part in parts)
    within_its_error(result, result.reliability, survival)
    within_its_error(result, result.availability[-1], mean / (mean + 2))


def test_an_instant_decision_at_the_start_shows_at_time_zero_but_is_not_counted():
    moves = [
        (0, 1, "now", {"probability": 0.75, "tags": ["x"]}),
        (0, 2, "now", {"probability": 0.25}),
        (1, 2, 1),
    ]
    model = build("up up failed", moves, {"now": fixed(0)}, measures={"X": "count(x)"})
    result = sojourn.transient(model, [2, 0])
    within_its_error(result, result.reliability, [0.75 * math.exp(-2), 0.75])
    assert result.cumulative["X"] == approx([0, 0], abs=1e-9)
    assert sojourn.transient(model, [0]).availability == approx([0.75])


def test_cumulative_measures_apply_the_formula_to_the_averages():
    model = build(
        "up failed", [(0, 1, 0.5)], measures={"p": "3*availability - 1", "q": "availability^2*mtsf"}
    )
    up = 2 * -math.expm1(-2)
    result = sojourn.transient(model, [0, 4])
    assert result.cumulative["p"] == approx([0, 3 * up - 4], rel=1e-12)
    assert result.cumulative["q"] == approx([math.nan, (up / 4) ** 2 * 2], rel=1e-12, nan_ok=True)


@pytest.mark.parametrize(("speed", "times"), [(1, [0.5, 20]), (1e4, [0, 1e-4, 1e-2, 1, 5])])
def test_a_large_chain_is_the_product_of_its_parts(speed, times):
    side = 36
    one = np.diag(np.full(side - 1, 0.9 * speed), 1) + np.diag(np.full(side - 1, speed), -1)
    scale = 0.9 ** (np.arange(side) / 2)
    rates, modes = np.linalg.eigh((one - np.diag(one.sum(axis=1))) * scale[:, None] / scale)
    rates[-1] = 0
    result = sojourn.transient(grid(side, 0.9 * speed, speed), times)
    for column, time in enumerate(times):
        entry = modes @ (modes[0] * np.exp(rates * time)) * scale
        states = [values[column] for values in result.probabilities.values()]
        assert states == approx(np.outer(entry, entry).ravel(), abs=1e-10)
    idle = result.cumulative["availability"] + result.cumulative["unavailability"]
    assert idle == approx(times)


def test_staggered_clocks_are_simulated_with_bands(monkeypatch):
    monkeypatch.setattr(methods, "METHODS", methods.METHODS[:2])
    units = (
        (law("weibull", shape=2, scale=4), fixed(3)),
        (law("uniform", low=1, high=5), law("rayleigh", sigma=2)),
    )
    times = [2, 5, 12]
    result = sojourn.transient(parallel(*units[0], *units[1]), times, seconds=0.5)
    expected = math.prod(sojourn.transient(single_unit(*unit), times).unavailability for unit in units)
    low, high = result.intervals["unavailability"]
    assert result.method == "simulation" and "starts while" in result.notes[0]
    assert (abs(result.unavailability - expected) < high - low).all()
    low, high = result.intervals["cumulative.unavailability"]
    assert (low < result.cumulative["unavailability"]).all() and (
        result.cumulative["unavailability"] < high
    ).all()


@pytest.mark.parametrize("times", [[], [-1], [math.nan], [math.inf], ["soon"], np.ones(100_001)])
def test_bad_times_are_refused(times):
    with pytest.raises(sojourn.ModelError, match="time"):
        sojourn.transient(standby(fixed(1)), times)


def test_a_circle_of_instant_decisions_is_refused():
    model = build("up up up", [(0, 1, 1), (1, 2, "now"), (2, 1, "now")], {"now": fixed(0)})
    with pytest.raises(sojourn.ModelError, match="time never passes"):
        sojourn.transient(model, [1])


def test_the_suggested_horizon_suits_the_curve():
    model = single_unit(law("exponential", rate=1e-4), law("exponential", rate=0.5))
    assert 2e4 <= suggested_horizon(model, "reliability") <= 5e4
    assert 8 <= suggested_horizon(model, "availability") <= 30
    assert suggested_horizon(build("up", []), "reliability") > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "repair",
    [law("lognormal", mu=2, sigma=0.5), law("gamma", shape=3, rate=2), law("uniform", low=6, high=18)],
)
def test_the_recurrence_for_daily_tests_agrees_with_adaptive_steps(monkeypatch, repair):
    rate = 5e-3
    moves = [(0, 1, rate), (0, 0, "test"), (1, 2, "test"), (2, 0, "repair")]
    model = build("up failed failed", moves, {"test": fixed(24), "repair": repair})
    times = np.linspace(0, 2900, 24)
    recurrent = sojourn.transient(model, times)
    monkeypatch.setattr(lattice, "_FEWEST_INSTANTS", math.inf)
    adaptive = sojourn.transient(model, times)
    assert recurrent.error < 1e-6
    assert recurrent.availability == approx(adaptive.availability, abs=recurrent.error + adaptive.error)
    assert recurrent.reliability == approx(np.exp(-rate * times), abs=recurrent.error)


def test_a_chain_that_krylov_steps_cannot_follow_is_simulated():
    size = 1200
    model = sojourn.build(
        states=[{"id": f"S{at}", "kind": "failed" if at >= size // 2 else "up"} for at in range(size)],
        transitions=[
            {"from": f"S{at}", "to": f"S{(at + 1) % size}", "rate": 100 if at == size - 1 else 1}
            for at in range(size)
        ],
    )
    # At 300 and 900 the one wave is ten deviations inside the up half, and then inside the failed half.
    assert sojourn.transient(model, [300, 900, 2400]).availability[:2] == pytest.approx([1, 0], abs=1e-6)
