"""What the derivation says, against the papers and against forms worked by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

import sojourn
from derivation_models import SOURCES, awkward_model, build
from sojourn.derivation.derive import derive
from sojourn.derivation.expression import EXP, call, integral, multiply, negate, parts_of
from sojourn.derivation.page import Equation
from sojourn.derivation.working import work_out
from sojourn.editing.templates import TEMPLATES
from sojourn.model.model import Activity
from sojourn.model.progress import Cancelled
from sojourn.solver.long_run import solve
from substitution import Substitution, formula_values

WEIBULL = {"distribution": "weibull", "shape": 2, "scale": 1}


def fixed(value, priority=0):
    return {"distribution": "deterministic", "value": value, "priority": priority}


def lines(model):
    return [line.strip() for line in derive(model).text.splitlines()]


def general_values(model):
    working = work_out(model)
    values = Substitution(model, working).values(list(working.general.values()))
    return dict(zip(working.general, values, strict=True))


def test_snow_storm_is_the_papers_derivation():
    expected = [
        "q_15^(4)(t) = (lambda·exp(-lambda·t) © 1)·g_1(t)",
        "p_12 = g_1*(lambda)",
        "p_15^(4) = 1 - g_1*(lambda)",
        "μ_1 = (1 - g_1*(lambda))/lambda",
        "k_1 = -g_1*′(0)",
        "φ_1(t) = Q_12(t) Ⓢ φ_2(t) + Q_14(t)",
        "N = μ_0 + μ_1 + p_12·μ_2",
        "D = 1 - p_12·p_20",
        "A_1(t) = M_1(t) + q_12(t) © A_2(t) + q_15^(4)(t) © A_5(t)",
        "N_1 = p_12·p_20·μ_0 + μ_1 + p_12·μ_2",
        "D_1 = p_12·p_20·μ_0 + k_1 + k_2",
        "V_0(t) = Q_01(t) Ⓢ (1 + V_1(t))",
    ]
    assert set(expected) <= set(lines(sojourn.load("example:snow-storm")))


def test_satellite_link_has_the_papers_integrals_and_mtsf():
    expected = [
        "q_54^(7)(t) = (exp(-lambda·t)·g_3(t) © 1)·g_5(t)",
        "D = p_23·p_56",
        "N_1 = μ_2·(1 - p_55^(6)) + p_23·μ_5",
    ]
    model = sojourn.load("example:satellite-link")
    assert set(expected) <= set(lines(model))
    assert formula_values(model, derive(model).formulas)["mtsf"] == pytest.approx(43018.17, abs=0.005)


def test_general_formulas_name_their_symbols():
    result = derive(sojourn.load(SOURCES["general/snow-storm-weibull"]))
    assert result.formulas["mtsf"] == "(μ_0 + μ_1 + p_12*μ_2)/(1 - p_12*p_20)"
    assert {name for name in result.symbols if "failure" not in name} == {
        "μ_0",
        "μ_1",
        "μ_2",
        "p_12",
        "p_20",
        "k_1",
        "k_2",
    }
    assert result.symbols["p_20"] == "g_2*(lambda)"


@pytest.mark.slow
@pytest.mark.parametrize("letter", ["A", "B", "V"])
def test_transformed_relations_give_the_resolvent_of_the_markov_chain(letter):
    model, s = sojourn.load("example:rising-workload"), 0.3
    working = work_out(model)
    numbers = Substitution(model, working, horizon=200)
    relations = {
        left.parts[0]: parts_of(right, "sum")
        for left, *_, right in (entry.sides for entry in working.page.blocks if isinstance(entry, Equation))
        if getattr(left, "kind", "") == "call" and left.parts[0].stem == letter
    }
    unknowns = list(relations)
    matrix, constant = np.eye(len(unknowns)), np.zeros(len(unknowns))
    for row, terms in enumerate(relations.values()):
        for term in terms:
            first, *onward = (term,) if term.kind == "call" else term.parts
            function = numbers.functions[replace(first.parts[0], stem=first.parts[0].stem.replace("Q", "q"))]
            damped = multiply(function, call(EXP, negate(multiply(s, numbers.t))))
            (transform,) = numbers.values([integral(damped, numbers.t)])
            for part in parts_of(onward[0], "sum") if onward else [1]:
                if isinstance(part, int):
                    constant[row] += part * transform
                else:
                    matrix[row, unknowns.index(part.parts[0])] -= transform

    generator, gain = np.zeros((9, 9)), np.zeros(9)
    for entry in model.transitions:
        rate = entry.rate or model.activities[entry.activity].fields["rate"]
        rate = formula_values(model, {"rate": f"{rate}*{entry.probability or 1}"})["rate"]
        source, target = model.state_index[entry.source], model.state_index[entry.target]
        generator[source, [target, source]] += rate, -rate
        gain[source] += rate * ("visit" in entry.tags)
    gains = {
        "A": [entry.kind == "up" for entry in model.states],
        "B": ["busy" in entry.tags for entry in model.states],
    }
    expected = np.linalg.solve(s * np.eye(9) - generator, gains.get(letter, gain))
    assert np.linalg.solve(matrix, constant) == pytest.approx(expected[:5], rel=1e-7)


def test_repeated_rates_give_derivatives_of_the_transform():
    moves = [(f"S{i}", f"S{i + 1}", "lambda") for i in range(4)] + [
        (f"S{i + 1}", f"S{i}", "fix") for i in range(4)
    ]
    model = build("S0 S1 S2 S3 S4:failed", moves, parameters={"lambda": 0.7}, activities={"fix": WEIBULL})
    # The chances of one and of two Poisson events during a repair.
    assert {"p_11^(2) = -lambda·g*′(lambda)", "p_12^(2,3) = lambda^2·g*′′(lambda)/2"} <= set(lines(model))
    assert general_values(model)["mtsf"] == pytest.approx(solve(model).mtsf, rel=1e-8)


@pytest.mark.parametrize("second", [0.5, 0.9])
def test_two_rates_that_happen_to_be_equal_are_not_subtracted(second):
    moves = [("S0", "S1", 1), ("S1", "S2", "a"), ("S2", "S3", "b")] + [
        (f"S{i}", "S0", "fix") for i in (1, 2, 3)
    ]
    model = build(
        "S0 S1 S2 S3:failed", moves, parameters={"a": 0.5, "b": second}, activities={"fix": WEIBULL}
    )
    assert ("∫" in "".join(derive(model).symbols.values())) == (second == 0.5)
    assert general_values(model)["availability"] == pytest.approx(solve(model).availability, rel=1e-8)


def test_a_circle_within_a_period_gets_named_functions():
    moves = [("S0", "S1", 2), ("S1", "S0", 3), ("S1", "S2", 1), ("S2", "S1", 1), ("S3", "S0", 4)]
    moves += [(f"S{i}", "S3", "due") for i in range(3)]
    model = build("S0 S1:degraded S2:failed S3:down", moves, activities={"due": fixed(1.5)})
    assert "f_00(t) = exp(-2·t) + 3·f_01(t) © exp(-2·t)" in lines(model)
    solution = solve(model)
    assert general_values(model) == pytest.approx({name: solution[name] for name in work_out(model).general})


def test_closed_classes_are_weighed_by_their_chances():
    model = sojourn.load(SOURCES["numerics/two-fates"])
    assert derive(model).formulas == {"mtsf": "inf", "availability": "3/5", "unavailability": "2/5"}
    assert "The system ends up in one of the closed sets {1, 2}, {3}, with the probabilities" in lines(model)


def test_a_failed_initial_state():
    model = sojourn.load("example:power-cable")
    failed = derive(model.with_initial("S2")).formulas
    assert (failed["mtsf"], failed["availability"]) == ("0", derive(model).formulas["availability"])


def test_a_rate_of_zero_stays_in_a_formula_that_still_holds():
    model = sojourn.load("example:compound-system")
    formulas = derive(model.with_parameters(alpha_h=0)).formulas
    assert formula_values(model, formulas)["availability"] == pytest.approx(solve(model).availability)


def test_a_rate_of_zero_is_left_out_where_the_formula_would_be_wrong():
    model = build("S0 S1:failed", [("S0", "S1", "e"), ("S1", "S0", "e")], parameters={"e": 0})
    result = derive(model)
    assert (result.formulas["availability"], result.formulas["mtsf"]) == ("1", "inf")
    assert "Transition 1 (S0 -> S1)" in result.notes[0]


def test_priority_settles_a_tie_and_its_absence_is_refused():
    def model(priority):
        moves = [("S0", "S1", "a"), ("S0", "S2", "b"), ("S1", "S0", 1), ("S2", "S0", 1)]
        activities = {"a": {"distribution": "empirical", "samples": [1, 2]}, "b": fixed(2, priority)}
        return build("S0 S1:down S2:failed", moves, activities=activities)

    # Each round lasts 1.5 and fails half the time; one pause of 1 is expected before that.
    assert general_values(model(1))["mtsf"] == pytest.approx(4)
    assert "'b' has priority" in derive(model(1)).notes[0]
    assert derive(model(-1)).formulas["mtsf"] == "inf"
    assert any("S0 -> S2" in note for note in derive(model(-1)).notes)
    with pytest.raises(sojourn.ModelError, match="priority"):
        derive(model(0))


def test_an_instant_decision_does_not_stagger_a_running_clock():
    moves = [("S0", "S1", 1), ("S1", "S0", "fix"), ("S1", "S2", 2), ("S2", "S0", "fix"), ("S3", "S0", "fix")]
    moves += [
        ("S2", end, "choice", {"probability": p, "tags": ["x"]}) for end, p in (("S1", 0.25), ("S3", 0.75))
    ]
    activities = {"fix": WEIBULL, "choice": fixed(0)}
    model = build("S0 S1 S2 S3:failed", moves, activities=activities, measures={"n": "count(x)"})
    solution, values = solve(model), general_values(model)
    assert "p_10^(2,3) = 1 - g_1*(3/2)" in lines(model)
    assert values == pytest.approx({name: solution[name] for name in values}, rel=1e-8)


def test_a_staggered_model_gets_the_reason():
    with pytest.raises(sojourn.ModelError, match=r"staggered.*'repair1' starts while 'life2' keeps its age"):
        derive(sojourn.load(SOURCES["general/parallel-staggered"]))


def test_a_staggered_model_with_exponential_activities_still_has_formulas():
    model = sojourn.load(SOURCES["general/parallel-staggered"])
    rates = {name: Activity("exponential", {"rate": name}) for name in model.activities}
    result = derive(replace(model, activities=rates, parameters=dict.fromkeys(rates, 1)))
    at = replace(model, parameters={"life1": 1, "repair1": 3, "life2": 2, "repair2": 5})
    assert "staggered" in result.notes[0]
    assert formula_values(at, result.formulas)["unavailability"] == pytest.approx(1 / 4 * 2 / 7, rel=1e-14)


def test_clocks_that_stagger_only_after_failure_leave_the_mtsf():
    moves = [("S0", "S1", 2), ("S0", "S0", "a"), ("S1", "S0", "a"), ("S1", "S0", "b")]
    result = derive(build("S0 S1:failed", moves, activities={"a": WEIBULL, "b": WEIBULL}))
    assert list(result.formulas) == ["mtsf"]
    assert "exists for the long run" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "relation"),
    [
        ("numerics/repairman-200", "A_i(t) = M_i(t) + Σ[j] q_ij(t) © A_j(t)"),
        ("published/repair-queue-md1k", "A_0(t) = M_0(t) + q_01(t) © A_1(t)"),
    ],
)
def test_a_large_model_gets_the_relations_and_a_message(name, relation):
    result = derive(sojourn.load(SOURCES[name]))
    assert not result.formulas
    assert "too large" in result.notes[0]
    assert relation in result.text


def test_independent_units_multiply():
    moves = [(f"S{i}", f"S{i ^ 1 << j}", f"{'lm'[i >> j & 1]}{j}") for i in range(16) for j in range(4)]
    parameters = {f"{kind}{j}": j + (1 if kind == "l" else 5) for kind in "lm" for j in range(4)}
    model = build(" ".join(f"S{i}" for i in range(15)) + " S15:failed", moves, parameters=parameters)
    expected = math.prod((j + 1) / (2 * j + 6) for j in range(4))
    assert formula_values(model, derive(model).formulas)["unavailability"] == pytest.approx(
        expected, rel=1e-14
    )


def test_the_models_names_keep_their_letters():
    text = derive(awkward_model()).text
    assert "ν_0 = 1/(λ_in·t)" in text
    assert "P_10 = g*(p1·" in text


def test_derived_parameters_are_written_out():
    model = build("S0 S1:failed", [("S0", "S1", "in")], parameters={"E": 4, "in": "1/(E - 1)"})
    assert formula_values(replace(model, parameters={"E": 7}), derive(model).formulas)["mtsf"] == 6


def test_the_progress_hook_cancels():
    def stop_halfway(done):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        derive(sojourn.load("example:satellite-link"), progress=stop_halfway)


def test_a_pause_that_never_ends_is_refused():
    model = sojourn.build(
        format=2,
        states=[{"id": "U"}, {"id": "D", "kind": "failed"}, {"id": "P", "kind": "failed", "speed": {"r": 0}}],
        transitions=[
            {"from": a, "to": b, "rate": rate}
            for a, b, rate in (("U", "D", 1), ("D", "P", 2), ("P", "D", "c"))
        ]
        + [{"from": "D", "to": "U", "activity": "r"}],
        activities={"r": {"distribution": "weibull", "shape": 2, "scale": 1}},
        parameters={"c": 0},
    )
    with pytest.raises(sojourn.ModelError, match="'r' is paused in P"):
        sojourn.derive(model)


def test_the_derivation_of_a_system_has_the_key_to_its_labels():
    assert "cold standby" in sojourn.derive(replace(TEMPLATES["standby"].model, title="")).text.lower()
