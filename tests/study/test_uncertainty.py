from dataclasses import replace

import pytest
from scipy import stats

from sojourn.model.errors import ModelError
from sojourn.study.uncertainty import chance_interval, uncertainty
from study_models import unit


def uncertain(low, high):
    return replace(unit({"profit": "100*availability - 80"}), uncertainty={"lam": {"low": low, "high": high}})


def test_intervals_and_the_chance_of_a_loss_match_the_closed_form():
    """Profit is negative beyond lam = 0.25, which is 3/8 of the range."""
    result = uncertainty(uncertain(0, 0.4))
    assert result.chance_below("profit") == pytest.approx(3 / 8, abs=0.01)
    assert result.intervals["availability"] == pytest.approx((1 / 1.39, 1 / 1.01), rel=2e-3)
    assert result.medians["mtsf"] == pytest.approx(5, rel=0.02)
    assert result.samples["mtsf"] == pytest.approx(1 / result.parameters["lam"])
    assert not result.notes


def test_the_seed_settles_the_draws():
    first, again, other = (uncertainty(uncertain(0, 1), samples=50, seed=seed).medians for seed in (4, 4, 5))
    assert first == again != other


def test_invalid_draws_are_left_out_and_counted():
    result = uncertainty(uncertain(-1, 1), samples=1000)
    assert f"{1000 - len(result.samples['mtsf'])} of 1,000 draws" in result.notes[0]
    assert result.parameters["lam"].min() >= 0


@pytest.mark.parametrize("hits", [0, 7, 200])
def test_the_interval_of_a_chance_is_wilsons(hits):
    expected = stats.binomtest(hits, 200).proportion_ci(method="wilson")
    assert chance_interval(hits / 200, 200) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (unit(), {}, "No parameter is uncertain"),
        (uncertain(-2, -1), {"samples": 30}, "No point"),
        (uncertain(2, 1), {}, "Uncertainty of lam"),
        (uncertain(0, 1), {"samples": 3}, "number of samples"),
        (uncertain(0, 1), {"seed": -1}, "seed"),
    ],
)
def test_bad_requests_are_refused(model, options, message):
    with pytest.raises(ModelError, match=message):
        uncertainty(model, **options)
