"""The file format as a whole: the frozen file, and the JSON Schema."""

import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

import sojourn_resources
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import load
from sojourn.model.distributions.families import FAMILIES
from sojourn.model.model import Activity
from sojourn.model.spreads import SPREADS
from sojourn.model.uncertainty import uncertainty_errors
from sojourn.model.validation import structure
from sojourn.model.validation.diagnostics import diagnose
from sojourn.present.figures.saved import run_saved_study

FROZEN = Path(__file__).with_name("every-key.json")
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


def test_the_frozen_file_uses_every_key_of_the_schema():
    assert keys_in(SCHEMA, "properties") <= keys_in(json.loads(FROZEN.read_bytes()))


def test_the_schema_knows_what_the_reader_knows():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    parts = SCHEMA["$defs"]
    assert SCHEMA["properties"].keys() == {*structure.MODEL_FIELDS, structure.SCHEMA_KEY}
    assert (*parts["state"]["properties"],) == structure.STATE_FIELDS
    assert (*parts["transition"]["properties"],) == structure.TRANSITION_FIELDS
    for part, families in (
        ("activity", {name: family.fields for name, family in FAMILIES.items()}),
        ("uncertainty", {name: own.fields for name, own in SPREADS.items()}),
    ):
        listed = {
            case["if"]["properties"]["distribution"]["const"]: case["then"]["required"]
            for case in parts[part]["allOf"]
        }
        assert listed == {name: list(fields) for name, fields in families.items()}


@pytest.mark.parametrize(
    "path", [FROZEN, *sorted(RESOURCES.glob("examples/*.json")), *sorted(CASES)], ids=lambda path: path.stem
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
