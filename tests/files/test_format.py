"""The file format as a whole: the frozen file, and the JSON Schema."""

import json
import runpy
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

import sojourn_resources
from sojourn.files.model_reader import model_from_data
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import load
from sojourn.model.model import Activity, Model, State
from sojourn.model.uncertainty import uncertainty_errors
from sojourn.model.validation.diagnostics import diagnose
from sojourn.present.figures.saved import run_saved_study

FROZEN = Path(__file__).with_name("every-key.json")
FROZEN_2 = FROZEN.with_name("every-key-2.json")
FROZEN_SYSTEM = FROZEN.with_name("every-key-2-system.json")
RESOURCES = Path(sojourn_resources.__file__).parent
SCHEMA = json.loads((RESOURCES / "model.schema.json").read_bytes())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
CASES = [path for path in (FROZEN.parents[1] / "cases").rglob("*.json") if ".expected" not in path.name]
MALFORMED = ("misspelt-field", "newer-format")


def keys_in(data, under=None):
    """Every key; or only those of the objects that stand under a key of this name."""
    if isinstance(data, list):
        return {key for item in data for key in keys_in(item, under)}
    if not isinstance(data, dict):
        return set()
    return {*(data if under is None else data.get(under, ())), *keys_in(list(data.values()), under)}


def test_the_frozen_file_opens_whole_and_is_saved_unchanged():
    model = load(FROZEN)
    assert diagnose(model) == uncertainty_errors(model) == []
    assert model_to_json(model) == FROZEN.read_text(encoding="utf-8")


@pytest.mark.parametrize("study", load(FROZEN).studies)
def test_the_frozen_studies_run(study):
    model = load(FROZEN)
    # Exponential times keep this quick; the studies' own keys are what is tested.
    quick = replace(
        model, activities=dict.fromkeys(model.activities, Activity("exponential", {"rate": "1/theta"}))
    )
    assert run_saved_study(quick, study).table.rows


def test_the_frozen_files_use_every_key_of_the_schema():
    used = keys_in([json.loads(path.read_bytes()) for path in (FROZEN, FROZEN_2, FROZEN_SYSTEM)])
    assert keys_in(SCHEMA, "properties") <= used


def test_the_frozen_file_of_format_2_opens_whole_and_is_saved_unchanged():
    model = load(FROZEN_2)
    assert [fault for fault in diagnose(model) if fault.severity == "error"] == []
    assert model_to_json(model) == FROZEN_2.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("change", "version"),
    [
        ({"measures": {"m": "2*mtbf"}}, 2),
        ({"measures": {"m": "2*mtbf"}, "parameters": {"mtbf": 3}}, 1),
        ({"measures": {"m": "life(0.1)"}}, 2),
        ({"measures": {"m": "first(F)"}}, 2),
        ({"parameters": {"gamma": 2, "life": "gamma"}}, 1),
        ({"parameters": {"x": "gamma(2)"}}, 2),
        ({"initial": {"S": 1}}, 2),
        ({"states": (State("S"), State("T", speed=(("a", 0),)))}, 2),
        ({"activities": {"a": Activity("exponential", {"rate": 1}, delay=0)}}, 2),
        ({"studies": {"s": {"kind": "time", "curve": "hazard"}}}, 2),
        ({"studies": {"s": {"kind": "time", "curve": "states", "parameters": {"any": 1}}}}, 1),
    ],
)
def test_a_model_is_saved_in_the_oldest_format_that_holds_it(change, version):
    assert json.loads(model_to_json(Model(**change)))["format"] == version


def test_a_later_key_in_an_older_file_is_kept_as_its_authors_own():
    data = {"format": 1, "states": [{"id": "S", "kind": "up", "speed": 5}], "transitions": []}
    assert json.loads(model_to_json(model_from_data(data))) == data


def test_the_schema_follows_from_the_keys():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    written = runpy.run_path(FROZEN.parents[2] / "tools" / "write_schema.py")["schema"]()
    assert written == SCHEMA, "Run tools/write_schema.py."


@pytest.mark.parametrize(
    "path",
    [FROZEN, FROZEN_2, *sorted(RESOURCES.glob("examples/*.json")), *sorted(CASES)],
    ids=lambda path: path.stem,
)
def test_examples_and_cases_against_the_schema(path):
    errors = [error.message for error in VALIDATOR.iter_errors(json.loads(path.read_bytes()))]
    assert bool(errors) == (path.stem in MALFORMED), errors


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"kind": "failed"', '"kind": "broken"'),
        ('"rate": 0.02', '"rate": -0.02'),
        ('"rate": 0.02', '"rate": 0.02, "activity": "repair"'),
        ('"scale": "theta"', '"rate": "theta"'),
        ('"shape": 3', '"shape": 3.5'),
        ('"low": 900, ', ""),
        ('"goal": "maximize", ', ""),
    ],
)
def test_the_schema_refuses_mistakes(old, new):
    assert not VALIDATOR.is_valid(json.loads(FROZEN.read_text(encoding="utf-8").replace(old, new)))


def test_the_frozen_system_opens_whole_and_is_saved_unchanged():
    model = load(FROZEN_SYSTEM)
    assert diagnose(model) == []
    assert model_to_json(model) == FROZEN_SYSTEM.read_text(encoding="utf-8")
