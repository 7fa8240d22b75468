"""Models on which a simulation easily crashes, or gives a tight interval round a wrong value."""

import math

import pytest
from pytest import approx

import sojourn
from solver_models import build, fixed, law


def test_a_unit_that_is_never_repaired_ends_failed():
    solution = sojourn.simulate(build("up failed", [(0, 1, 0.01)]), precision=0.02)
    assert solution.intervals["unavailability"] == (1, 1)
    assert solution.mtsf == approx(100, rel=0.04)


@pytest.mark.parametrize(
    ("kinds", "moves"),
    [
        ("up", []),
        ("up up", [(0, 1, 1)]),
        ("up up", [(0, 1, 1), (1, 0, "wear")]),
        ("up up failed", [(0, 1, "wait"), (1, 0, "wait")]),
    ],
)
def test_a_half_drawn_model_never_fails(kinds, moves):
    activities = {"wear": law("weibull", shape=2, scale=3), "wait": fixed(2)}
    solution = sojourn.simulate(build(kinds, moves, activities))
    assert solution.intervals["availability"] == (1, 1) and solution.mtsf == math.inf
