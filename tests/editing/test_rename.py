from dataclasses import replace

import pytest

from sojourn.editing import rename
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import examples, load
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, State, Transition
from sojourn.model.validation.diagnostics import diagnose

SNOW = load("example:snow-storm")


def renamings(model):
    yield from ((rename.rename_state, name) for name in model.state_index)
    yield from ((rename.rename_parameter, name) for name in model.parameters)
    yield from ((rename.rename_activity, name) for name in model.activities)
    yield from ((rename.rename_measure, name) for name in model.measures)
    yield from (
        (rename.rename_tag, name) for name in rename.state_tags(model) + rename.transition_tags(model)
    )


@pytest.mark.parametrize("example", examples())
def test_every_name_of_every_example_renames_soundly_and_back(example):
    model = load(f"example:{example}")
    for function, name in renamings(model):
        changed = function(model, name, "ζ9")
        assert changed != model and len(diagnose(changed)) == len(diagnose(model)), name
        assert model_to_json(function(changed, "ζ9", name)) == model_to_json(model)


def test_studies_and_uncertainty_follow_but_other_models_and_labels_do_not():
    other = {"parameters": {"lambda": 1}}
    study = {
        "vary": [{"parameter": "lambda"}],
        "alternatives": [{"label": "lambda", "model": other, **other}],
    }
    spreads = {
        "lambda": {"low": "lambda/2", "high": 1},
        "C0": {"distribution": "normal", "correlations": [{"parameter": "lambda", "coefficient": 0.1}]},
    }
    changed = rename.rename_parameter(
        replace(SNOW, studies={"parameter": study}, uncertainty=spreads), "lambda", "nu"
    )
    assert changed.studies["parameter"] == {
        "vary": [{"parameter": "nu"}],
        "alternatives": [{"label": "lambda", "model": other, "parameters": {"nu": 1}}],
    }
    assert changed.uncertainty["nu"]["low"] == "nu/2"
    assert changed.uncertainty["C0"]["correlations"][0]["parameter"] == "nu"


def test_a_name_that_begins_another_is_left_alone():
    changed = rename.rename_parameter(replace(SNOW, measures={"m": "C11 + C1*C12"}), "C1", "D")
    assert changed.measures == {"m": "C11 + D*C12"}


def test_a_state_in_a_measure_is_quoted_where_needed():
    model = Model((State("A"),), (Transition("A", "A", 1),), measures={"m": "time(A)"}, initial="A")
    changed = rename.rename_state(model, "A", "up (both)")
    assert changed.measures == {"m": 'time("up (both)")'}
    assert [problem for problem in diagnose(changed) if problem.severity == "error"] == []


@pytest.mark.parametrize(
    ("function", "old", "new"),
    [
        (rename.rename_state, "S0", "S1"),
        (rename.rename_state, "S0", "dig"),
        (rename.rename_state, "S0", " "),
        (rename.rename_parameter, "C0", "profit"),
        (rename.rename_parameter, "C0", "2x"),
        (rename.rename_measure, "V", "mtsf"),
        (rename.rename_activity, "digging", "hospital"),
        (rename.rename_tag, "dig", "treat"),
    ],
)
def test_a_bad_or_taken_name_is_refused(function, old, new):
    with pytest.raises(ModelError):
        function(SNOW, old, new)
