"""Clocks of different ages, against product forms, Erlang stages and the simulator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import sojourn
from sojourn.model.model import Phase
from sojourn.model.progress import Cancelled
from sojourn.solver import methods
from solver_models import (
    CONTINUOUS_LAWS,
    SMOOTH,
    PhaseChain,
    fixed,
    law,
    parallel,
    random_model,
    scipy_law,
    single_unit,
    with_speeds,
)


@pytest.fixture
def only_staggered(monkeypatch):
    monkeypatch.setattr(methods, "METHODS", (methods.METHODS[0], methods.METHODS[-1]))


def mean_of(activity):
    return sum(weight * part.mean() for weight, part in scipy_law(activity))


@pytest.mark.parametrize("life", CONTINUOUS_LAWS[2:], ids=lambda life: life["distribution"])
def test_independent_units_have_the_product_form(life):
    repair, other = law("lognormal", mu=-1, sigma=0.6), law("weibull", shape=1.7, scale=9)
    solution = sojourn.solve(parallel(life, repair, other, repair))
    down = [mean_of(repair) / (mean_of(repair) + mean_of(unit)) for unit in (life, other)]
    assert solution.method == "supplementary variables" and solution.error < 1e-4
    assert solution.unavailability == approx(down[0] * down[1], rel=solution.error)
    assert solution.mean_down_time == approx(mean_of(repair) / 2, rel=2 * solution.error)


def test_a_very_rare_failure_keeps_its_digits():
    life, repair = law("weibull", shape=2, scale=1e7), law("lognormal", mu=0, sigma=0.5)
    down = mean_of(repair) / (mean_of(repair) + mean_of(life))
    assert sojourn.solve(parallel(life, repair, life, repair)).unavailability == approx(
        down**2, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("seed", range(10))
def test_erlang_stages_give_the_same(seed, only_staggered):
    model = random_model(seed, ["erlang", "lindley", "hyperexponential"], 2 + seed % 2)
    chain, solution, curves = PhaseChain(model), sojourn.solve(model), sojourn.transient(model, [0.7, 4])
    assert solution.availability == approx(chain.long_run() @ chain.up, rel=1e-6)
    assert solution["X"] == approx(chain.long_run() @ chain.tagged, rel=1e-6)
    assert solution.mtsf == approx(chain.mtsf(), rel=1e-6)
    generator = -chain.rates[chain.alive][:, chain.alive]
    square = 2 * np.linalg.solve(generator.T, np.linalg.solve(generator.T, chain.start[chain.alive])).sum()
    assert solution.ttf_deviation == approx(math.sqrt(square - chain.mtsf() ** 2), rel=1e-6)
    assert curves.availability == approx([chain.at(time)[0] @ chain.up for time in (0.7, 4)], abs=1e-6)
    assert curves.reliability == approx([chain.reliability(time) for time in (0.7, 4)], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_speeds_are_the_same_in_stages_and_in_ages(seed, monkeypatch):
    model = with_speeds(random_model(seed, ["erlang", "hyperexponential"]), seed)
    staged = sojourn.solve(model)
    monkeypatch.setattr(methods, "METHODS", (methods.METHODS[0], methods.METHODS[-1]))
    aged = sojourn.solve(model)
    assert (aged.mtsf, aged.availability, aged["X"]) == approx(
        (staged.mtsf, staged.availability, staged["X"]), rel=1e-6
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_simulator_agrees_with_speeds(seed):
    model = with_speeds(random_model(seed, [*SMOOTH, "uniform"]), seed)
    exact, simulated = sojourn.solve(model), sojourn.simulate(model, precision=0.02)
    assert not exact.intervals
    for name, (low, high) in simulated.intervals.items():
        assert simulated[name] == approx(exact[name], abs=1.1 * (high - low), rel=1e-9, nan_ok=True), name


def test_fixed_cycles_side_by_side_are_put_on_one_calendar():
    # Down together on (3, 4) and (7, 8) of every 8.
    solution = sojourn.solve(
        parallel(fixed(3, priority=1), fixed(1, priority=2), fixed(2.5, priority=3), fixed(5.5, priority=4))
    )
    assert (solution.unavailability, solution.mtsf) == approx((0.25, 3), rel=1e-12)


def test_it_shows_progress_and_can_be_cancelled():
    def cancel(done):
        if done > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        sojourn.solve(sojourn.load("example:parallel-pumps"), progress=cancel)


def test_studies_treat_it_as_solved():
    repair = law("lognormal", mu=0, sigma=0.5)
    model = parallel(law("weibull", shape=2, scale="a"), repair, law("weibull", shape=2, scale=10), repair)
    model, r, g = replace(model, parameters={"a": 20}), mean_of(repair), math.gamma(1.5)
    down = r / (r + 20 * g) * r / (r + 10 * g)
    assert sojourn.breakeven(model, "unavailability", {"a": (5, 50)}, target=down).roots == approx(
        [20], rel=1e-6
    )
    assert sojourn.sensitivity(model, "unavailability").derivatives["a"] == approx(
        -down * g / (r + 20 * g), rel=1e-5
    )


def test_seasons_beside_ageing_units_over_time():
    life, repair = law("erlang", shape=3, rate=0.5), law("erlang", shape=2, rate=2)
    phases = Phase("dry", 3), Phase("wet", 2, kinds={"S1": "failed"})
    model, times = replace(parallel(life, repair, life, repair), phases=phases), [1, 3, 4.5, 5, 19]
    chain = PhaseChain(replace(model, phases=()))
    wet = chain.up & np.array([state != "S1" for state, _ in chain.nodes])
    expected = [chain.at(time)[0] @ (wet if time % 5 >= 3 else chain.up) for time in times]
    staged = sojourn.transient(model, times)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(methods, "METHODS", methods.METHODS[-1:])
        aged = sojourn.transient(model, times)
    assert aged.method == "supplementary variables" and aged.availability == approx(expected, abs=1e-6)
    assert aged.reliability == approx(staged.reliability, abs=1e-6)
    assert aged.cumulative["availability"] == approx(staged.cumulative["availability"], rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("life", "repair"),
    [
        (fixed(100), fixed(10)),
        (law("weibull", shape=2, scale=60, delay=40), law("weibull", shape=2, scale=10)),
        (law("triangular", low=90, mode=120, high=200), law("gamma", shape=2, rate=0.1)),
        (law("uniform", low=150, high=300, initial_age=70), law("gamma", shape=2, rate=0.1)),
        (law("empirical", samples=[90, 100, 130]), law("gamma", shape=2, rate=0.1)),
    ],
)
def test_a_first_life_with_kinks_is_followed_over_time(life, repair):
    other, times = (
        (law("weibull", shape=2, scale=150), law("weibull", shape=2, scale=6)),
        [0, 50, 100, 105, 140],
    )
    alone = [sojourn.transient(single_unit(*unit), times).unavailability for unit in ((life, repair), other)]
    both = sojourn.transient(parallel(life, repair, *other), times)
    assert abs(both.unavailability - alone[0] * alone[1]).max() <= both.error <= 1e-4
