import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from sojourn.model.distributions.families import make_law
from solver_models import CONTINUOUS_LAWS, scipy_law


def made(activity):
    fields = {name: tuple(entry) if isinstance(entry, list) else entry for name, entry in activity.items()}
    return make_law(fields.pop("distribution"), fields)


@pytest.mark.parametrize("activity", CONTINUOUS_LAWS, ids=str)
def test_a_law_agrees_with_scipy(activity):
    law, parts, times = made(activity), scipy_law(activity), np.array([1e-6, 0.3, 2.5, 6.5, 80])
    for function in ("pdf", "cdf", "sf"):
        expected = sum(weight * getattr(part, function)(times) for weight, part in parts)
        if (function, activity["distribution"]) == ("cdf", "normal"):
            # SciPy subtracts two nearly equal numbers there.
            expected[0] = integrate.quad(parts[0][1].pdf, 0, times[0])[0]
        assert getattr(law, function)(times) == approx(expected, rel=1e-10, abs=1e-300)
    first, second = (sum(weight * part.moment(order) for weight, part in parts) for order in (1, 2))
    assert law.moments() == approx((first, np.sqrt(second - first**2)))
    samples = law.sample(np.random.default_rng(1), 20_000)
    assert stats.kstest(samples, lambda t: sum(weight * part.cdf(t) for weight, part in parts)).pvalue > 0.001


def test_an_empirical_law_steps_at_its_samples():
    law = make_law("empirical", {"samples": (5, 1, 1, 3)})
    assert law.atoms == {1: 0.5, 3: 0.25, 5: 0.25}
    assert law.sf(np.array([0.9, 1, 5])).tolist() == [1, 0.5, 0]
