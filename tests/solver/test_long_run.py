import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate

import sojourn
from sojourn.model.progress import Cancelled
from sojourn.solver.batch import solve_many
from solver_models import (
    CONTINUOUS_LAWS,
    PHASE_TYPES,
    PhaseChain,
    birth_death,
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


def close(value, rel=1e-10):
    return approx(float(value), rel=rel, abs=0)


def expectation(activity, function):
    """By quadrature over the quantiles, which takes poles and tails in its stride."""
    if activity["distribution"] in ("deterministic", "empirical"):
        return np.mean([function(time) for time in activity.get("samples", [activity.get("value")])])
    return sum(
        weight
        * integrate.quad(lambda p, f=side: function(f(p)), 0, 0.5, epsabs=0, epsrel=1e-11, limit=400)[0]
        for weight, part in scipy_law(activity)
        for side in (part.ppf, part.isf)
    )


def standby_formulas(rate, missed, mean):
    """The MTSF and the visits per unit time, given the chance that a failure comes during a repair."""
    cycle = mean + (1 - missed) / rate
    return (1 + 1 / missed) / rate, (1 - missed) / cycle, 1 / (rate * cycle)


@pytest.mark.parametrize(
    "repair", [*CONTINUOUS_LAWS, fixed(8), law("empirical", samples=[0, 2, 2, 11.5])], ids=str
)
def test_standby_has_its_closed_form_under_every_distribution(repair):
    missed = expectation(repair, lambda time: -math.expm1(-0.05 * time))
    mtsf, visits, availability = standby_formulas(0.05, missed, expectation(repair, float))
    solution = sojourn.solve(standby(repair))
    assert (solution.mtsf, solution["V"]) == (close(mtsf, 1e-9), close(visits, 1e-9))
    assert solution.availability == close(availability, 1e-9)
    assert solution.error < 1e-9


@pytest.mark.parametrize("shape", [0.05, 0.5, 3, 5000])
@pytest.mark.parametrize("rate", [1e-12, 1e-6, 1, 1e6])
def test_stiff_standby_keeps_the_digits_of_its_unavailability(shape, rate):
    with mpmath.workdps(60):
        exact = mpmath.mpf(rate)
        missed = 1 - (1 + 8 * exact / shape) ** -mpmath.mpf(shape)
        mtsf, _, availability = standby_formulas(exact, missed, 8)
        solution = sojourn.solve(standby(law("gamma", shape=shape, rate=shape / 8), rate))
        assert (solution.mtsf, solution.unavailability) == (close(mtsf, 1e-9), close(1 - availability, 1e-9))


@pytest.mark.parametrize(("size", "up"), [(6, 1e-9), (30, 1e-9), (500, 0.5), (3000, 0.9)])
def test_birth_and_death_keeps_its_smallest_probabilities(size, up):
    with mpmath.workdps(40):
        weights = [mpmath.mpf(up) ** k for k in range(size)]
        below = np.cumsum(weights)
        solution = sojourn.solve(birth_death(size, up, 1))
        assert list(solution.probabilities.values()) == [close(w / below[-1], 1e-9) for w in weights]
        assert solution.mtsf == close(sum(below[k] / weights[k + 1] for k in range(size - 1)), 1e-9)


def test_a_large_grid_has_the_product_form():
    one = 0.3 ** np.arange(40)
    solution = sojourn.solve(grid(40, up=0.3))
    expected = np.outer(one, one).ravel() / one.sum() ** 2
    assert list(solution.probabilities.values()) == approx(expected, rel=1e-9, abs=0)


def test_a_large_chain_in_two_weakly_joined_halves():
    moves = [(k, k + 1, 1e-14 if k == 300 else 1) for k in range(600)]
    moves += [(k + 1, k, 3e-14 if k == 300 else 1) for k in range(600)]
    solution = sojourn.solve(build("up " * 301 + "down " * 300, moves))
    assert solution.unavailability == close(100 / 401)


@given(st.integers(0, 10_000), st.integers(1, 3))
def test_random_models_agree_with_their_chain_of_phases(seed, clocks):
    model = random_model(seed, PHASE_TYPES, clocks)
    solution, chain = sojourn.solve(model), PhaseChain(model)
    shares = chain.long_run()
    assert not solution.intervals
    assert (solution.availability, solution["X"]) == approx((shares @ chain.up, shares @ chain.tagged), 1e-9)
    assert solution.mtsf == close(chain.mtsf(), 1e-9)


def test_closed_classes_are_weighed_by_the_chance_of_reaching_them():
    moves = [(0, 1, 1), (0, 3, 3), (1, 2, 1), (2, 1, "repair")]
    solution = sojourn.solve(build("up up failed up", moves, {"repair": fixed(4)}))
    assert list(solution.probabilities.values()) == approx([0, 0.05, 0.2, 0.75], rel=1e-12)
    assert solution.mtsf == math.inf


def test_a_failed_start_has_no_time_to_failure():
    assert sojourn.solve(standby(fixed(1)).with_initial("S2")).mtsf == 0


def test_age_replacement_races_two_general_clocks():
    activities = {"life": law("weibull", shape=2, scale=100), "due": fixed(50), "work": fixed(4)}
    moves = [(0, 1, "life"), (0, 2, "due"), (1, 0, "work"), (2, 0, "work")]
    up = 100 * math.sqrt(math.pi) / 2 * math.erf(0.5)
    solution = sojourn.solve(build("up failed down", moves, activities))
    survives = math.exp(-0.25)
    assert solution.availability == close(up / (up + 4))
    assert solution.mtsf == close((up + 4 * survives) / (1 - survives))


def test_a_restart_forgets_the_age():
    activities = {"due": fixed(2)}
    moves = [(0, 0, 1, {"restart": ["due"]}), (0, 1, "due")]
    assert sojourn.solve(build("up failed", moves, activities)).mtsf == close(math.expm1(2))
    assert sojourn.solve(build("up failed", [(0, 0, 1), moves[1]], activities)).mtsf == close(2)


def tied(priority):
    activities = {"a": fixed("0.1 + 0.2", priority=priority), "b": fixed(0.3)}
    return build("up up failed", [(0, 1, "a"), (0, 2, "b")], activities)


def test_clocks_that_end_together_are_refused_by_name():
    with pytest.raises(sojourn.ModelError, match="a and b can end at the same instant"):
        sojourn.solve(tied(0))


def test_priority_settles_a_tie():
    assert [sojourn.solve(tied(priority)).availability for priority in (1, -1)] == [1, 0]


def test_a_circle_of_instant_decisions_is_refused():
    model = build("up up up", [(0, 1, 1), (1, 2, "now"), (2, 1, "now")], {"now": fixed(0)})
    with pytest.raises(sojourn.ModelError, match="time never passes"):
        sojourn.solve(model)


def test_an_instant_decision_during_a_repair_is_exact():
    activities = {"repair": law("weibull", shape=2, scale=8), "decide": fixed(0)}
    moves = [(0, 1, 0.05), (1, 0, "repair"), (1, 3, 0.1), (2, 1, "repair"), (3, 0, "repair")]
    moves += [(3, 1, "decide", {"probability": 0.5}), (3, 2, "decide", {"probability": 0.5})]
    solution = sojourn.solve(build("up up failed up", moves, activities))
    missed = expectation(activities["repair"], lambda time: -math.expm1(-0.05 * time))
    assert solution.availability == close(standby_formulas(0.05, missed, 4 * math.sqrt(math.pi))[2])


def test_staggered_clocks_are_exact_when_one_unit_has_stages():
    wearing = law("weibull", shape=2, scale=10), law("uniform", low=1, high=3)
    staged = (
        law("erlang", shape=3, rate=0.5),
        law("hyperexponential", probabilities=[0.5, 0.5], rates=[1, 0.25]),
    )
    solution = sojourn.solve(parallel(*wearing, *staged))
    assert solution.method == "regeneration periods with stages"
    assert solution.unavailability == close(2 / (2 + 5 * math.sqrt(math.pi)) * 2.5 / 8.5)


def test_one_minus_availability_is_never_formed():
    model = build("up failed", [(0, 1, 1e-20), (1, 0, 1)], measures={"loss": "5*(1 - availability)"})
    assert sojourn.solve(model)["loss"] == close(5e-20)


def test_a_parameter_may_be_called_unavailability():
    model = build(
        "up failed",
        [(0, 1, 1), (1, 0, 3)],
        parameters={"unavailability": 7},
        measures={"m": "unavailability"},
    )
    solution = sojourn.solve(model)
    assert (solution["m"], solution.unavailability) == (7, close(Fraction(1, 4)))


def test_a_sweep_marks_invalid_points_and_solves_the_rest():
    model = single_unit(law("weibull", shape=2, scale="theta"), fixed(2), parameters={"theta": 1})
    batch = solve_many(model, {"theta": [4, -1, 10]})
    lives = np.array([4, 10]) * math.sqrt(math.pi) / 2
    assert batch.values["availability"][[0, 2]] == approx(lives / (lives + 2), rel=1e-11)
    assert np.isnan(batch.values["mtsf"][1]) and "scale" in batch.faults[1]


def test_a_sweep_follows_a_rate_down_to_zero():
    batch = solve_many(standby(law("exponential", rate=1)), {"lambda": [0, 0.5]})
    assert batch.values["mtsf"].tolist() == [math.inf, close(8)]


def test_solving_can_be_cancelled():
    def cancel(done):
        raise Cancelled

    with pytest.raises(Cancelled):
        sojourn.solve(standby(fixed(1)), progress=cancel)
