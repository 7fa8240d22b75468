from dataclasses import replace

import numpy as np
import pytest

from sojourn.model.errors import ModelError
from sojourn.model.model import Details
from sojourn.study.axis import make_axis
from sojourn.study.breakeven import breakeven
from sojourn.study.sweep import sweep
from study_models import simulate_briefly, staggered, standby, unit


def test_the_first_parameter_changes_fastest():
    result = sweep(standby(), {"lam": [0.1, 0.2, 0.4], "mu": [1, 3]})
    lam, mu = np.array([0.1, 0.2, 0.4] * 2), np.repeat([1, 3], 3)
    assert (result["lam"].tolist(), result["mu"].tolist()) == (lam.tolist(), mu.tolist())
    assert result["mtsf"] == pytest.approx((2 * lam + mu) / lam**2, rel=1e-12)


def test_an_invalid_point_is_a_gap_with_a_reason():
    result = sweep(unit(), {"lam": [1, -1, 4]})
    assert result["mtsf"] == pytest.approx([1, np.nan, 0.25], nan_ok=True)
    assert list(result.faults) == [1]
    assert "rate" in result.faults[1]


def test_simulated_points_carry_bands(monkeypatch):
    simulate_briefly(monkeypatch)
    low, high = sweep(staggered(), {"d": [1, 3]}).intervals["unavailability"]
    assert (low < [1 / 4, 9 / 16]).all() and (high > [1 / 4, 9 / 16]).all()


def test_the_mtsf_needs_no_simulation_of_what_follows_a_failure():
    """In series, the first of two uniform lives ends after two thirds of their mean."""
    model = staggered()
    series = replace(
        model, states=tuple(s._replace(kind="up" if s.id == "00" else "failed") for s in model.states)
    )
    result = breakeven(series, "mtsf", {"life": (1, 9)}, target=2)
    assert result.roots == pytest.approx([3], rel=1e-9)
    assert not result.notes


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"lam": []}, "one or more numbers"),
        ({"lam": ["a"]}, "one or more numbers"),
        ({"lam": [-1, -2]}, "No point"),
        ({"lam": range(2000), "mu": range(2000)}, "beyond the limit"),
        ({"nu": [1]}, "no parameter 'nu'"),
    ],
)
def test_bad_requests_are_refused(vary, message):
    with pytest.raises(ModelError, match=message):
        sweep(unit(), vary)


def test_default_ranges_suit_the_parameter():
    model = standby(
        {"distribution": "erlang", "shape": "k", "rate": "mu"}, {"p": "C*availability"}, k=2, C=30
    )
    model = replace(model, details={"mu": Details(range=(0.5, 4))})
    assert make_axis(model, "lam")[1:] == (0.01, 1, True, False)
    assert make_axis(model, "C")[1:] == (0, 60, False, False)
    assert make_axis(model, "k")[1:] == (1, 10, False, True)
    assert make_axis(model, "mu")[1:3] == (0.5, 4)
