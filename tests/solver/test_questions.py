"""Standard measures, questions about time, phases and starts."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import sojourn
from sojourn.model.model import Phase
from solver_models import SMOOTH, build, fixed, law, random_model, single_unit, standby

QUESTIONS = {
    "R": "reliability(1.5)",
    "B": "life(0.3)",
    "cause": "first(S{last})",
    "now": "at(availability, 2)",
    "rate": "at(count(x), 2.1)",
    "mean": "average(unavailability + 3*count(x), 4)",
    "worth": "discounted(5*availability - count(x), 0.2)",
}


def asking(model, **measures):
    return replace(model, measures=measures)


def unit(**measures):
    return replace(
        build("up failed", [(0, 1, "a"), (1, 0, 4)], parameters={"a": 1, "T": 2}), measures=measures
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_each_measure_agrees_with_the_simulator(seed):
    model = random_model(seed, SMOOTH, 1 + seed % 2)
    model = asking(
        model, **{name: text.format(last=len(model.states) - 1) for name, text in QUESTIONS.items()}
    )
    if seed % 4 == 2:
        model = replace(model, phases=(Phase("dry", 1.3), Phase("wet", 0.9, kinds={"S1": "failed"})))
    exact, simulated = sojourn.solve(model), sojourn.simulate(model, precision=0.025)
    assert not exact.intervals and simulated.intervals.keys() >= {*QUESTIONS, "mtbf", "ttf_deviation"}
    for name, (low, high) in simulated.intervals.items():
        assert simulated[name] == approx(exact[name], abs=1.1 * (high - low), rel=1e-6), name


def test_a_unit_has_its_closed_forms():
    model = unit(
        A="at(availability, T)",
        U="average(unavailability, T)",
        B="life(0.1)",
        W="discounted(availability, 0.5)",
    )
    solution = sojourn.solve(model)
    expected = {
        "A": 0.8 + 0.2 * math.exp(-10),
        "U": 0.2 + 0.02 * math.expm1(-10),
        "B": -math.log(0.9),
        "W": 1.6 + 0.2 / 5.5,
    }
    assert solution.measures == approx(expected, rel=1e-9)
    assert [solution[name] for name in ("mtbf", "mean_up_time", "mean_down_time", "ttf_deviation")] == approx(
        [1.25, 1, 0.25, 1]
    )
    assert pickle.loads(pickle.dumps(sojourn.solve(unit()))).ttf_deviation == approx(1)


def test_questions_serve_in_studies():
    model = unit(F="1 - reliability(T)", cost="unreliability(T) + 0.1/a + 0*mtbf")
    assert sojourn.sweep(model, {"T": [1e-18, 3]})["F"] == approx([1e-18, -math.expm1(-3)], rel=1e-9, abs=0)
    assert sojourn.breakeven(model, "F", {"T": (0.1, 9)}, target=0.5).roots == approx([math.log(2)])
    assert sojourn.sensitivity(model, "F").derivatives == approx(
        {"a": 2 * math.exp(-2), "T": math.exp(-2)}, rel=1e-6
    )
    assert sojourn.sensitivity(model, "mtbf").derivatives["a"] == approx(-1)
    assert sojourn.sweep(model, {"a": [2]}, also=["ttf_deviation"])["ttf_deviation"] == approx([0.5])
    best = sojourn.optimize(model, {"a": (0.05, 1)}, minimize="cost").parameters["a"]
    assert 2 * math.exp(-2 * best) == approx(0.1 / best**2, rel=1e-4)


@pytest.mark.parametrize(
    "life", [law("weibull", shape=3, scale=7), law("lognormal", mu=1, sigma=1), fixed(4)]
)
def test_the_lifetime_of_one_unit_is_its_life(life):
    solution = sojourn.solve(asking(single_unit(life, fixed(1)), B="life(0.5)"))
    expected = {
        "weibull": (7 * math.log(2) ** (1 / 3), 7 * math.sqrt(math.gamma(5 / 3) - math.gamma(4 / 3) ** 2)),
        "lognormal": (math.e, math.exp(1.5) * math.sqrt(math.e - 1)),
        "deterministic": (4, 0),
    }[life["distribution"]]
    assert (solution["B"], solution.ttf_deviation) == approx(expected, rel=1e-6, abs=1e-4 * (not expected[1]))


def test_a_life_that_may_never_end():
    model = asking(
        build("up up failed", [(0, 1, 3), (0, 2, 1)]), low="life(0.2)", high="life(0.5)", cause="first(S2)"
    )
    assert sojourn.solve(model).measures == approx({"low": math.log(5) / 4, "high": math.inf, "cause": 0.25})


@pytest.mark.parametrize(
    "text", ["life(2)", "reliability(-1)", "discounted(availability, 0)", "average(availability, 0)"]
)
def test_a_bad_argument_names_its_measure(text):
    with pytest.raises(sojourn.ModelError, match=r"Measure Q: .* needs"):
        sojourn.solve(unit(Q=text))


def test_rates_over_time():
    times = np.array([0.5, 2])
    curves = sojourn.transient(single_unit(law("weibull", shape=2, scale=3), fixed(5)), times)
    assert curves.hazard == approx(2 * times / 9, rel=1e-6)
    assert curves.failure_frequency == approx(2 * times / 9 * np.exp(-((times / 3) ** 2)), rel=1e-6)
    # A repair of fixed length ends at the rate at which failures came so much earlier.
    model = build(
        "up failed",
        [(0, 1, 1), (1, 0, "r", {"tags": ["done"]})],
        {"r": fixed(2)},
        measures={"D": "at(count(done), 3)"},
    )
    assert sojourn.solve(model)["D"] == approx(math.exp(-1), rel=1e-6)


def test_a_ratio_is_not_multiplied_by_the_time():
    curves = sojourn.transient(asking(standby(fixed(2)), V="count(visit)", between="availability/V"), [1e4])
    assert curves.cumulative["between"] == approx(curves.cumulative["availability"] / curves.cumulative["V"])
    assert curves.ratios == ("between",) and "ratio" in curves.notes[0]


def test_phases_share_the_time_and_change_rates():
    phases = Phase("day", 3), Phase("night", 1, {"a": 0})
    solution = sojourn.solve(replace(unit(dark="time(night)", R="reliability(5)"), phases=phases))
    assert solution.measures == approx({"dark": 0.25, "R": math.exp(-4)}, rel=1e-7)
    assert sum(solution.probabilities.values()) == approx(1) and len(solution.probabilities) == 2


def test_over_time_a_measure_may_have_the_name_of_a_standard_one():
    model = sojourn.build(
        states=[{"id": "U"}, {"id": "F", "kind": "failed"}],
        transitions=[{"from": "U", "to": "F", "rate": 1, "tags": ["f"]}, {"from": "F", "to": "U", "rate": 1}],
        measures={"failure_frequency": "count(f)"},
    )
    assert sojourn.transient(model, [0, 1]).availability[1] == pytest.approx((1 + math.exp(-2)) / 2)


def test_simulation_says_why_it_has_no_quantile_where_some_runs_never_fail():
    model = sojourn.build(
        format=2,
        states=[{"id": "U"}, {"id": "F", "kind": "failed"}, {"id": "S"}],
        transitions=[{"from": "U", "to": "F", "rate": 0.9}, {"from": "U", "to": "S", "rate": 0.1}],
        measures={"B10": "life(0.1)"},
    )
    assert any("no life(p)" in note for note in sojourn.simulate(model, seconds=1).notes)
