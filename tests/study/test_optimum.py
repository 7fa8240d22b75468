import math
import re

import pytest

from sojourn.model.errors import ModelError
from sojourn.study.optimum import optimize
from study_models import formula, replacement, simulate_briefly, staggered, standby, unit

FIXED = {"distribution": "deterministic", "value": "1/mu"}


@pytest.mark.parametrize(
    ("text", "span", "best"),
    [
        ("(x - 2.3)^2 + 5", (0, 10), 2.3),
        ("abs(x - 2.3) + 1", (-10, 10), 2.3),
        ("x/3e-7 + 3e-7/x", (1e-12, 1e5), 3e-7),
        ("x/3e-5 + 3e-5/x", (0, 100), 3e-5),
        ("min((x - 2)^2 + 1, 400*(x - 7.77)^2 + 0.999)", (0, 10), 7.77),
        ("(x - 9.9995)^2", (0, 10), 9.9995),
        ("x^2 + 1", (-3, 7), 0),
    ],
)
def test_the_least_of_a_known_function(text, span, best):
    result = optimize(formula(text), {"x": span}, minimize="f")
    assert result.parameters["x"] == pytest.approx(best, rel=2e-7, abs=0)
    assert not result.bounds
    assert not result.notes


@pytest.mark.parametrize("repair", [None, FIXED])
def test_the_best_repair_rate_has_a_closed_form(repair):
    result = optimize(
        unit({"profit": "50*availability - 2*mu"}, repair=repair), {"mu": (0.01, 100)}, maximize="profit"
    )
    best = math.sqrt(50 * 0.1 / 2) - 0.1
    assert result.parameters["mu"] == pytest.approx(best, rel=1e-6)
    assert result.value == pytest.approx(50 * best / (best + 0.1) - 2 * best, rel=1e-12)


def test_an_availability_that_rounds_to_one_still_has_its_optimum():
    model = unit(failure="1e-18*(x/3 + 3/x)", x=1)
    assert optimize(model, {"x": (0.1, 100)}, maximize="availability").parameters["x"] == pytest.approx(
        3, rel=1e-6
    )


def test_an_optimum_on_a_bound_says_so():
    result = optimize(unit(), {"lam": (0.01, 1), "mu": (0.5, 3)}, maximize="availability")
    assert result.parameters == {"lam": 0.01, "mu": 3}
    assert result.bounds == {"lam": "lower", "mu": "upper"}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("max(abs(x - 5), 1)", "flat: every x from 4"),
        ("1 + exp(-20*x)", "flat: every x from .* to 10"),
        ("7", "flat: every x from 0 to 10"),
        ("(x - 2.3)^2*(x - 7.1)^2 + 1", "is as good"),
        ("x + sqrt(x - 2.3)", "edge"),
        ("1/(x*x - 2)", "no bound"),
    ],
)
def test_an_optimum_that_is_doubtful_says_so(text, note):
    result = optimize(formula(text), {"x": (0, 10)}, minimize="f")
    assert any(re.search(note, entry) for entry in result.notes), result


def test_an_infinite_mtsf_is_the_greatest():
    result = optimize(unit(), {"lam": (0, 1)}, maximize="mtsf")
    assert (result.parameters, result.value) == ({"lam": 0}, math.inf)


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("100*(y - x^2)^2 + (1 - x)^2 + 1", (1, 1)),
        ("min((x - 1)^2 + (y - 1)^2 + 1, 30*(x + 3)^2 + 30*(y - 4)^2 + 0.5)", (-3, 4)),
        ("(x - 7)^2 + (x + y - 4)^2", (5, -1)),
        ("abs(x - y) + 0.1*(x + y - 3)^2 + 1", (1.5, 1.5)),
        ("(x - 2)^2 + (y - 2)^2 + 0*sqrt(2 - x - y)", (1, 1)),
    ],
)
def test_two_parameters(text, best):
    result = optimize(formula(text, y=0), {"x": (-5, 5), "y": (-5, 5)}, minimize="f")
    assert tuple(result.parameters.values()) == pytest.approx(best, rel=1e-5)


def test_two_parameters_with_general_times():
    """Both slopes of the closed form vanish at the best point."""
    model = unit({"profit": "50*availability - 2*mu - 0.4/lam"}, repair=FIXED)
    lam, mu = optimize(model, {"lam": (0.01, 2), "mu": (0.1, 50)}, maximize="profit").parameters.values()
    assert mu == pytest.approx(math.sqrt(25 * lam) - lam, rel=1e-6)
    assert 50 * mu / (lam + mu) ** 2 == pytest.approx(0.4 / lam**2, rel=1e-5)


def test_three_parameters_over_many_decades():
    model = formula("log(x*y/1e-3)^2 + log(y/20)^2 + log(z*x)^2 + 1", y=1, z=1)
    result = optimize(model, {"x": (0, 10), "y": (1e-3, 1e3), "z": (1, 1e9)}, minimize="f")
    assert result.parameters == pytest.approx({"x": 5e-5, "y": 20, "z": 2e4}, rel=1e-5)


def test_a_whole_shape_stays_whole():
    repair = {"distribution": "erlang", "shape": "k", "rate": "k*mu"}
    model = standby(repair, {"f": "(k - 3.3)^2 + 9*(mu - k)^2"}, k=1)
    assert optimize(model, {"k": (1, 8)}, minimize="f").parameters == {"k": 1}
    assert optimize(model, {"k": (1, 8), "mu": (0.5, 9)}, minimize="f").parameters == pytest.approx(
        {"k": 3, "mu": 3}
    )


def test_a_simulated_optimum_gives_the_stretch_it_may_lie_in(monkeypatch):
    simulate_briefly(monkeypatch)
    result = optimize(staggered({"f": "unavailability + (x - 2)^2/100"}, x=0), {"x": (0, 6)}, minimize="f")
    assert result.interval[0] < 0.25 < result.interval[1]
    assert any("too noisy" in note for note in result.notes)


def test_bad_requests_are_refused():
    with pytest.raises(ModelError, match="one measure"):
        optimize(unit(), {"lam": (0, 1)})
    for vary in ({"lam": (-2, -1)}, {"lam": (-2, -1), "mu": (1, 2)}):
        with pytest.raises(ModelError, match=r"No point.*rate"):
            optimize(unit(), vary, maximize="mtsf")


@pytest.mark.parametrize(("goal", "value"), [("minimize", 1000 / 401), ("maximize", 2000 / 401)])
def test_an_optimum_at_a_jump_takes_the_better_side(goal, value):
    best = optimize(replacement([400, 700, 900, 1300]), {"T": (300, 600)}, **{goal: "cost"})
    assert (best.parameters["T"], best.value) == pytest.approx((400, value), rel=1e-8)
    assert not best.notes
