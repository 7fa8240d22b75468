from dataclasses import replace

import pytest

from sojourn.editing import definitions
from sojourn.editing.explanations import why
from sojourn.files.models import examples, load
from sojourn.model.errors import ModelError
from sojourn.model.graph import classify
from sojourn.model.model import Model, State, Transition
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
