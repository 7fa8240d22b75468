import math
from dataclasses import replace

import pytest

import sojourn
from sojourn.editing import definitions
from sojourn.editing.definitions import with_question
from sojourn.editing.explanations import why
from sojourn.editing.phase_text import read_phase
from sojourn.editing.roles import parameter_role
from sojourn.editing.templates import TEMPLATES
from sojourn.editing.uses import where_used
from sojourn.files.models import examples, load
from sojourn.model.compiled import number_of, parameter_values
from sojourn.model.errors import ModelError
from sojourn.model.graph import classify
from sojourn.model.model import Model, State, Transition
from sojourn.model.system.description import Shock
from sojourn.solver.long_run import solve

FORK = Model(
    (State("A"), State("B", "failed"), State("C", tags=("idle",))),
    (
        Transition("A", "B", "x"),
        Transition("A", "C", 4, probability=0.5),
        Transition("B", "A", 1),
        Transition("C", "A", 1),
    ),
    {"x": 1},
)


def test_rates_from_one_state_become_branches_with_the_same_results():
    model, name = definitions.with_new_activity(FORK, [0, 1])
    assert [transition.activity for transition in model.transitions] == [name, name, None, None]
    assert solve(model).probabilities == pytest.approx({"A": 1 / 4, "B": 1 / 4, "C": 1 / 2})


def test_one_activity_cannot_stand_for_different_rates():
    with pytest.raises(ModelError, match="different rates"):
        definitions.with_new_activity(FORK, [1, 2])


def test_a_measure_from_a_selection_takes_no_tag_that_marks_something_else():
    model = definitions.with_count_measure(definitions.with_time_measure(FORK, "idle", {"A", "B"}), "n", {1})
    assert model.measures == {"idle": "time(idle1)", "n": "count(n)"}
    assert solve(model).measures == pytest.approx({"idle": 1 / 2, "n": 1 / 2})


def test_a_parameter_goes_with_its_details_and_uncertainty():
    model = definitions.set_details(replace(FORK, uncertainty={"x": {"low": 0, "high": 2}}), "x", unit="1/h")
    assert definitions.remove_definition(model, "x") == replace(FORK, parameters={})


@pytest.mark.parametrize("example", examples())
def test_the_sentence_on_each_state_agrees_with_its_class(example):
    model = load(f"example:{example}")
    for state, kind in classify(model).classes.items():
        assert why(model, state).sentence.startswith(f"{state} is {kind}:")


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("4%", math.log(1.04) / 8766),
        ("4% a year", math.log(1.04) / 8766),
        ("1%/month", math.log(1.01) / 730.5),
        ("2% per week", math.log(1.02) / 168),
    ],
)
def test_interest_is_by_the_period_that_is_typed(text, rate):
    model = replace(TEMPLATES["standby"].model, time_unit="h")
    asked = with_question(model, "PV", "discounted", "availability", f"r = {text}")
    assert parameter_values(asked)["r"] == pytest.approx(rate)
    with pytest.raises(sojourn.ModelError, match="'a quarter' is not a period"):
        with_question(model, "PV", "discounted", "availability", "1% a quarter")


def test_phases_share_the_first_unit_of_time_that_is_typed():
    model, first = read_phase(replace(TEMPLATES["standby"].model, time_unit=""), "a", "2 h", "")
    model, second = read_phase(model, "b", "90 min", "lambda = 3/day")
    values = first.duration, second.duration, second.parameters["lambda"]
    assert (model.time_unit, [number_of(value, {}) for value in values]) == ("h", [2, 1.5, 0.125])


def test_a_parameter_is_known_as_a_rate_by_its_use_in_a_system():
    model = TEMPLATES["safety"].model
    (kind,) = model.system.units
    arrows = tuple(t._replace(rate="f") if t.rate else t for t in kind.transitions)
    system = model.system._replace(
        units=(kind._replace(transitions=arrows),), shocks=(Shock("storm", rate="c"),)
    )
    model = replace(model, system=system, parameters={**model.parameters, "f": 1, "c": 1})
    assert (parameter_role(model, "f"), parameter_role(model, "c")) == ("rate", "rate")


def test_a_parameter_is_in_use_in_the_uncertainty_of_another():
    model = TEMPLATES["standby"].model
    spread = {"lambda": {"low": 0.0001, "high": "k*0.01"}}
    model = replace(model, parameters={**model.parameters, "k": 1}, uncertainty=spread)
    assert where_used(model, "k") == "the uncertainty of 'lambda'"
