import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sojourn.model.errors import ModelError
from sojourn.model.progress import Cancelled
from sojourn.study.breakeven import breakeven
from study_models import formula, replacement, simulate_briefly, staggered, standby, unit

FIXED = {"distribution": "deterministic", "value": "1/mu"}


@pytest.mark.parametrize(
    ("text", "span", "roots"),
    [
        ("x^2 - 2", (0, 5), [math.sqrt(2)]),
        ("(x - 1.2345)*(x - 1.2346)", (0, 10), [1.2345, 1.2346]),
        ("(x - 1.2345)*(x - 1.23450001)", (0, 10), [1.2345, 1.23450001]),
        ("(x - 3.1)*(x - 3.101)*(x - 3.102)", (0, 10), [3.1, 3.101, 3.102]),
        ("(x - 5)*(x - 5.0001)", (0, 10), [5, 5.0001]),
        ("(x - 9.9991)*(x - 9.9992)", (0, 10), [9.9991, 9.9992]),
        ("x*(x - 10)", (0, 10), [0, 10]),
        ("x^2 - 0.01", (0.1, 3), [0.1]),
        ("x", (-3, 7), [0]),
        ("(x - 3e-9)*(x - 7e-9)*(x - 400)", (1e-12, 1e6), [3e-9, 7e-9, 400]),
        ("(x - 3e-7)*(x - 7e-7)", (0, 100), [3e-7, 7e-7]),
        ("x - 1e-25", (0, 1), [1e-25]),
        ("(x + 1e-4)*(x + 3e-4)", (-50, -1e-9), [-3e-4, -1e-4]),
        ("(x - 2.3)^2", (0, 10), [2.3]),
        ("(x - 2.3)^3", (0, 10), [2.3]),
        ("abs(x - 2.3)", (0, 10), [2.3]),
        ("(x - 2.3)^2 + 1e-12", (0, 10), []),
        ("1/(x - 2.3)", (0, 10), []),
        ("1/(x - 5)", (0, 10), []),
        ("1/x", (-1, 1), []),
        ("(x - 2.31)/(x - 2.3)", (0, 10), [2.31]),
        ("abs(x - 2.3)/(x - 2.3)", (0, 10), []),
        ("abs(x*x - 2)/(x*x - 2) + 1000*(x*x - 2)", (0, 10), []),
        ("sqrt(x - 2.3) - 0.001", (0, 10), [2.300001]),
        ("log(x - 2.3) + 14", (0, 10), [2.3 + math.exp(-14)]),
        ("exp(-x) - 1e-200", (0, 700), [200 * math.log(10)]),
    ],
)
def test_every_root_of_a_known_function(text, span, roots):
    result = breakeven(formula(text), "f", {"x": span})
    assert result.roots == pytest.approx(roots, rel=1e-10, abs=0)


@settings(max_examples=15)
@given(st.lists(st.integers(1, 9999), min_size=1, max_size=5, unique=True))
def test_the_roots_of_random_polynomials(thousandths):
    text = "*".join(f"(x - {thousandth / 1000})" for thousandth in thousandths)
    assert breakeven(formula(text), "f", {"x": (0, 10)}).roots == pytest.approx(np.sort(thousandths) / 1000)


def test_directions_and_jumps_are_told_apart():
    result = breakeven(formula("(x - 1)*(x - 2)^2/(x - 3.3)"), "f", {"x": (0, 4)})
    kinds = [
        (crossing.kind, round(crossing.at, 6), crossing.before, crossing.after)
        for crossing in result.crossings
    ]
    assert kinds == [("root", 1, 1, -1), ("root", 2, -1, -1), ("jump", 3.3, -1, 1)]


@pytest.mark.parametrize("repair", [None, FIXED])
@pytest.mark.parametrize(
    ("measure", "target"), [("availability", 0.999999999999), ("per_cent", 99.9999999999)]
)
def test_a_target_of_twelve_nines(repair, measure, target):
    result = breakeven(
        unit({"per_cent": "100*availability"}, repair=repair), measure, {"lam": (0, 1)}, target=target
    )
    assert result.roots == pytest.approx([1e-12 / (1 - 1e-12)], rel=1e-9, abs=0)
    assert not result.notes


def test_two_close_roots_through_the_solver():
    """A(1 - A) peaks at 1/4, where lam = mu."""
    model = unit({"f": "availability*(1 - availability)"}, repair=FIXED, mu=1.3)
    result = breakeven(model, "f", {"lam": (0, 20)}, target=0.25 - 1e-8)
    assert result.roots == pytest.approx([1.3 * (1 - a) / a for a in (0.5001, 0.4999)], rel=1e-9)


def test_a_pole_through_the_solver_is_no_root():
    result = breakeven(unit({"f": "1/(availability - 0.7)"}), "f", {"lam": (0.01, 3)})
    assert result.roots == []
    assert [crossing.at for crossing in result.crossings] == pytest.approx([3 / 7])


def test_an_infinite_mtsf_lies_above_any_target():
    assert breakeven(unit(), "mtsf", {"lam": (0, 1)}, target=1e20).roots == pytest.approx(
        [1e-20], rel=1e-12, abs=0
    )
    never = breakeven(unit(lam=0), "mtsf", {"mu": (1, 2)}, target=1e20)
    assert (never.roots, never.side) == ([], 1)


def test_an_invalid_stretch_is_a_gap_with_its_reason():
    result = breakeven(unit(failure="(x - 1)*(x - 2)", x=0), "availability", {"x": (0, 4)}, target=0.5)
    assert result.roots == pytest.approx([(3 - 5**0.5) / 2, (3 + 5**0.5) / 2])
    ((low, high, reason),) = result.gaps
    assert (low, high) == pytest.approx((1, 2), rel=1e-10)
    assert "rate" in reason and reason in result.notes[0]


def test_a_measure_that_lies_on_the_target_has_no_roots_of_noise():
    model = unit(repair={"distribution": "weibull", "shape": "k", "scale": 1}, k=2)
    result = breakeven(model, "mtsf", {"k": (1, 3)}, target=10)
    assert result.roots == []
    assert [crossing[:1] + crossing[2:4] for crossing in result.crossings] == [("flat", 1, 3)]


def test_a_whole_shape_steps_across():
    model = standby({"distribution": "erlang", "shape": "k", "rate": "k*mu"}, k=2)
    g = [(k / (k + 0.1)) ** k for k in (3, 4)]
    between = np.mean([(2 - entry) / (0.1 * (1 - entry)) for entry in g])
    result = breakeven(model, "mtsf", {"k": (1, 10)}, target=between)
    assert [(entry.kind, entry.low, entry.high) for entry in result.crossings] == [("jump", 3, 4)]


def test_a_simulated_root_comes_with_bounds(monkeypatch):
    simulate_briefly(monkeypatch)
    result = breakeven(staggered({"profit": "C*availability - 3"}, C=1), "profit", {"C": (0, 9)})
    (root,) = result.crossings
    assert root.low < 4 < root.high < root.low + 0.5
    assert any("only known to lie" in note for note in result.notes)


@pytest.mark.parametrize(
    ("measure", "vary", "message"),
    [
        ("mtfs", {"lam": (0, 1)}, "Did you mean 'mtsf'"),
        ("mtsf", {"lamb": (0, 1)}, "Did you mean 'lam'"),
        ("mtsf", {"lam": (1, 0)}, "from low to high"),
        ("mtsf", {"lam": (0, math.inf)}, "finite"),
        ("mtsf", {"lam": (-2, -1)}, "No point.*rate"),
        ("mtsf", {"lam": (0, 1), "mu": (0, 1)}, "one parameter"),
        ("mtsf", {}, "Name a parameter"),
    ],
)
def test_bad_requests_are_refused(measure, vary, message):
    with pytest.raises(ModelError, match=message):
        breakeven(unit(), measure, vary)


def test_it_can_be_cancelled():
    def cancel(done):
        raise Cancelled

    with pytest.raises(Cancelled):
        breakeven(unit(), "mtsf", {"lam": (0, 1)}, progress=cancel)


@pytest.mark.slow
@pytest.mark.parametrize("priority", [1, -1])
@pytest.mark.parametrize("scale", [1, 0.37])
def test_where_fixed_times_cross_there_is_a_jump_or_nothing(priority, scale):
    """By renewal reward the cost is (1000 + 4000 P(life < T)) / (E min(life, T) + 1)."""
    model = replacement([scale * life for life in (400, 700, 900, 1300)], priority)
    target = 3.5 / scale
    search = breakeven(model, "cost", {"T": (100 * scale, 1500 * scale)}, target=target)
    assert search.roots == pytest.approx([1000 / target - 1, (2000 / target - 1 - 100 * scale) / 0.75])
    assert [event.at for event in search.crossings if event.kind == "jump"] == pytest.approx(
        [400 * scale, 700 * scale]
    )
    assert (len(search.crossings), search.notes) == (4, ())


def test_a_step_that_rests_on_the_target_for_an_instant_is_a_jump():
    search = breakeven(formula("max(-1, min(1, 1e300*(x - 5)))"), "f", {"x": (0, 10)})
    assert [(event.kind, event.at) for event in search.crossings] == [("jump", pytest.approx(5))]
