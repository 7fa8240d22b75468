import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import sojourn
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.progress import Cancelled
from sojourn.solver import methods
from solver_models import build, fixed, law, parallel, random_model, standby


@pytest.mark.slow
def test_intervals_cover_about_95_percent_of_the_time():
    model, missed = standby(fixed(2), rate=0.5), -math.expm1(-1)
    cycle = 2 + 2 * (1 - missed)
    exact = {"mtsf": 2 + 2 / missed, "availability": 2 / cycle, "V": (1 - missed) / cycle}
    runs = [sojourn.simulate(model, seed=seed, precision=0.05).intervals for seed in range(100)]
    covered = [
        sum(low <= value <= high for low, high in (run[name] for run in runs))
        for name, value in exact.items()
    ]
    # Of 100 true 95% intervals, fewer than 88 cover once in 700 tries, and all 300 once in millions.
    assert min(covered) >= 88 and sum(covered) < 300


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(1, 2))
def test_solver_and_simulator_agree_on_random_models(seed, clocks):
    model = random_model(seed, list(FAMILIES), clocks)
    exact, simulated = sojourn.solve(model), sojourn.simulate(model, precision=0.03)
    assume(not exact.intervals)
    for name, (low, high) in simulated.intervals.items():
        assert simulated[name] == approx(exact[name], abs=1.2 * (high - low), rel=1e-9)


def test_staggered_clocks_fall_back_to_simulation_and_say_why(monkeypatch):
    monkeypatch.setattr(methods, "METHODS", methods.METHODS[:2])
    lives = law("weibull", shape=2, scale=4), law("uniform", low=1, high=5)
    solution = sojourn.solve(parallel(lives[0], fixed(3), lives[1], law("lognormal", mu=0, sigma=0.5)))
    repair = math.exp(0.125)
    low, high = solution.intervals["unavailability"]
    assert solution.method == "simulation" and "starts while" in solution.notes[0]
    assert high - low <= 0.01 * solution.unavailability
    expected = 3 / (3 + 2 * math.sqrt(math.pi)) * repair / (3 + repair)
    assert solution.unavailability == approx(expected, abs=high - low)


def test_the_seed_decides_the_result():
    first, again, other = (
        sojourn.simulate(standby(fixed(8)), seed=seed, precision=0.05) for seed in (1, 1, 2)
    )
    assert first == again and first.mtsf != other.mtsf


def test_rare_failures_give_a_warning_and_no_empty_interval():
    solution = sojourn.simulate(standby(fixed(1), rate=1e-9), seconds=0.5)
    low, high = solution.intervals["unavailability"]
    assert low <= 5e-19 < high
    assert np.isnan(solution.mtsf) and solution.intervals["mtsf"][1] == math.inf
    assert any("too rare" in note for note in solution.notes)


def test_several_fates_are_weighed():
    solution = sojourn.simulate(build("up up failed", [(0, 1, 3), (0, 2, 1)]), precision=0.05)
    low, high = solution.intervals["availability"]
    assert solution.availability == approx(0.75, abs=high - low) and solution.mtsf == math.inf


def test_staggered_clocks_that_end_together_are_refused():
    with pytest.raises(sojourn.ModelError, match="same instant"):
        sojourn.solve(parallel(fixed(1), fixed(2), fixed(3), fixed(5)))


@pytest.mark.parametrize("options", [{"precision": 0}, {"seconds": math.nan}, {"seed": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(sojourn.ModelError, match="must"):
        sojourn.simulate(standby(fixed(1)), **options)


def test_progress_is_shown_and_can_cancel():
    seen = []

    def progress(done):
        seen.append(done)
        if len(seen) == 50:
            raise Cancelled

    with pytest.raises(Cancelled):
        sojourn.simulate(standby(fixed(8)), precision=1e-6, progress=progress)
    assert 0 <= min(seen) < max(seen) <= 1
