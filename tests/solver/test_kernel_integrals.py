"""The less travelled paths of the regenerative method, against plain quadrature and closed forms."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

import sojourn
from sojourn.solver.markov.embedded_chain import EmbeddedChain, Yields
from sojourn.solver.regenerative import kernel_integrals
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.subjects import subject_of
from solver_models import build, fixed, law, standby


def weibull(shape, scale):
    return lambda t: mpmath.exp(-((t / scale) ** shape))


def fork_and_join(a, b, rate):
    """Two jobs start together. Once the first is done, the system may fail until the second is."""
    moves = [
        (0, 1, "a"),
        (0, 2, "b"),
        (1, 3, "b"),
        (2, 3, "a"),
        (1, 4, rate),
        (2, 4, rate),
        (3, 0, 1),
        (4, 0, 1),
    ]
    return build(
        "up up up up failed",
        moves,
        {"a": law("weibull", shape=a[0], scale=a[1]), "b": law("weibull", shape=b[0], scale=b[1])},
    )


@pytest.mark.parametrize(
    ("a", "b", "rate"), [((2, 1), (3, 2), 0.5), ((0.7, 1), (4, 1), 1e-7), ((1.5, 1), (1.2, 9), 30)]
)
def test_collocation_for_several_clocks_keeps_the_promise(a, b, rate):
    def integral(function, low=0):
        cuts = [low + step for step in (0, 1e-3, 0.1, 1, 4, 30, 400)]
        return sum(quad(function, *ends, epsabs=1e-14, epsrel=1e-11)[0] for ends in pairwise(cuts))

    def survival(clock, t):
        return math.exp(-((t / clock[1]) ** clock[0]))

    def alone(first, second):
        """The mean time for which `second` runs alone."""

        def after(t):
            hazard = first[0] / t * (t / first[1]) ** first[0]
            return (
                hazard
                * survival(first, t)
                * integral(lambda u: survival(second, u) * math.exp(rate * (t - u)), t)
            )

        return integral(after)

    together, apart = integral(lambda t: survival(a, t) * survival(b, t)), alone(a, b) + alone(b, a)
    solution = sojourn.solve(fork_and_join(a, b, rate))
    assert solution.method == "regeneration periods"
    assert solution.unavailability == pytest.approx(rate * apart / (together + apart + 1), rel=1e-8)


def test_a_poor_first_mesh_is_refined(monkeypatch):
    monkeypatch.setattr(kernel_integrals, "first_mesh", lambda laws, fastest, end: np.array([0, end]))
    transform = float(
        mpmath.quad(lambda t: 0.05 * mpmath.exp(-0.05 * t) * (1 - weibull(5, 8)(t)), [0, 4, 8, 12, 2000])
    )
    mtsf = sojourn.solve(standby(law("weibull", shape=5, scale=8))).mtsf
    assert mtsf == pytest.approx((2 - transform) / (0.05 * (1 - transform)), rel=1e-9)


def test_a_period_of_many_states_is_held_sparsely():
    # M/D/1 with room for 700: the server idles for the share 1 − ρ, and 1 waits alone for (1 − ρ)(e^ρ − 1).
    moves = [move for k in range(700) for move in ((k, k + 1, 0.5), (k + 1, k, "serve"))]
    shares = sojourn.solve(build("up " * 700 + "failed", moves, {"serve": fixed(1)})).probabilities
    assert (shares["S0"], shares["S1"]) == pytest.approx((0.5, 0.5 * math.expm1(0.5)), rel=1e-9)


def test_the_error_of_a_yield_reaches_the_results_as_far_as_it_matters():
    net = subject_of(build("up failed", [(0, 1, 1), (1, 0, 3)]), ["availability"], Effort()).process.net
    exact = Yields.of_rates(net)

    def stated(absolute, relative):
        # The first yield is off alike in time and in flow, so a second one for the same period carries the
        # doubt.
        places = np.array([0, 1, 0]), np.array([0, 1, 1]), np.full(3, -1)
        yields = Yields(
            *places, np.r_[exact.value, [[0]]], np.array([[0], [0], [absolute]]), np.array([relative])
        )
        return EmbeddedChain(net, yields).long_run(lambda _: None).error[0]

    assert stated(0, 0) < 1e-14 < 1e-6 <= stated(0, 1e-6) < 1e-5
    assert 1e-5 < stated(1e-4, 0) < 1e-3
