import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import load
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, State, Transition
from sojourn.model.uncertainty import uncertainty_errors
from sojourn.model.validation.diagnostics import diagnose

TEXT = Path(__file__).with_name("every-key.json").read_text(encoding="utf-8")


def text(states='{"id": "A"}', transitions="", more=""):
    return f'{{"format": 1,{more}\n"states": [{states}],\n"transitions": [{transitions}]}}'


def test_case_spaces_nulls_and_lone_values_are_understood():
    model = model_from_json(
        text(
            '{"ID": 1, "Kind ": " Failed", "tags": "busy", "label": null}, {"id": "B", "position": null}',
            '{"From": 1, "to": "B", "rate": null, "activity": "r"}, {"from": "B", "to": "1", "rate": 0}',
            '"Time Unit": "h", "activities": {"r": {"Distribution": "Inverse-Gaussian", "MEAN": 1}},',
        )
    )
    assert model.states == (State("1", "failed", tags=("busy",)), State("B"))
    assert model.transitions == (Transition("1", "B", activity="r"), Transition("B", "1", 0))
    assert model.activities == {"r": Activity("inverse_gaussian", {"mean": 1})}
    assert model.time_unit == "h"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (" \n", "empty"),
        ("[]", "one JSON object"),
        ('{"states": []}', "not a Sojourn model"),
        ('{"format": 3}', "format 3.*Update"),
        ('{"format": true}', "'format' must be 1"),
        ('{"format": 1, "States": [], "transition": []}', "Is 'transition' misspelt"),
        (text('{"id": "A"},'), "Line 2, column 2[34] .* comma"),
        (text('{"id": "A"} {"id": "B"}'), "Line 2, column 24"),
        (text("{'id': 'A'}"), "Line 2.*double quotes"),
        (text(more=" // why"), "Line 1.*no comments"),
        (text(transitions='{"rate": 0,5}'), "Line 3.*decimals with a point"),
        (text(transitions='{"rate": 1/5}'), "Line 3.*formula in double quotes"),
        (text()[:-2], "Line 3.*ends too early"),
        (text('{"id": "A", "id": "B"}'), "'id' is given twice"),
        (text('{"id": "a:b"},' * 2000 + '{"id" : "A", "id"\n: "B"}'), "'id' is given twice"),
        (text('{"id": "A", "ID": "B"}'), "State number 1: 'id' is given twice"),
        (
            text('{"id": "A"}, {"name": "B"}'),
            "State number 2: 'id' is missing. It has the unknown field 'name'",
        ),
        (text('{"id": "A"}, "B"'), "State number 2: it must be an object"),
        (text('{"id": "A", "position": [1]}'), "two numbers"),
        (text('{"id": "\\ud800"}'), "half a character"),
        (text(transitions='{"form": "A", "to": "A"}'), "Is 'form' misspelt"),
        (
            text(transitions='{"from": "A", "to": "A", "rate": NaN}'),
            "Transition number 1: 'rate' must be a finite",
        ),
        (text(transitions='{"from": "A", "to": "A", "rate": true}'), "number or formula"),
        (text(transitions=f'{{"from": "A", "to": "A", "rate": 1{"0" * 400}}}'), "within"),
        (text(more='"parameters": {"p": [1]},'), "Parameter p"),
        (text(more='"activities": {"r": {"priority": 0.5}},'), "Activity r: 'priority'"),
        ("[" * 100_000, "nested too deeply"),
        ("1" * 10_000, "thousands of digits"),
    ],
    ids=lambda entry: entry[-25:],
)
def test_what_a_model_cannot_hold_is_refused_with_its_place(content, words):
    with pytest.raises(ModelError, match=words):
        model_from_json(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "m.json").write_bytes(text('{"id": "Prüfung €"}').replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "m.json").states == (State("Prüfung €"),)


@pytest.mark.parametrize("encoding", ["cp1253", "cp932", "gbk", "cp949"])
def test_greek_symbols_settle_the_code_page(tmp_path, encoding):
    content = text(
        transitions='{"from": "A", "to": "A", "rate": "λ1*μ"}', more='"parameters": {"λ1": 1, "μ": 2},'
    )
    (tmp_path / "m.json").write_bytes(content.encode(encoding))
    assert load(tmp_path / "m.json").parameters == {"λ1": 1, "μ": 2}


def test_files_that_cannot_be_opened(tmp_path):
    (tmp_path / "m.json").write_bytes(text('{"id": "λμν?"}').encode().replace(b"?", b"\xff"))
    for source, words in [
        (tmp_path / "m.json", "m.json: Line 2 is not utf-8"),
        (tmp_path / "none.json", "Cannot read .*none.json"),
        (tmp_path, "Cannot read"),
        ("example:power-cabel", "Did you mean 'power-cable'"),
    ]:
        with pytest.raises(ModelError, match=words):
            load(source)


def opens_or_is_refused(content):
    try:
        model = model_from_json(content)
    except ModelError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert all(result.message for result in (*diagnose(model), *uncertainty_errors(model)))
        assert model_from_json(model_to_json(model)) == model


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


WORDS = st.sampled_from(["", "S0", "repair", "k", "q", "1/0", "time(", "rate", "id", "uniform", "parameter"])
SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | WORDS | st.text(max_size=4)
JSON = st.recursive(
    SCALARS,
    lambda entry: st.lists(entry, max_size=3) | st.dictionaries(WORDS, entry, max_size=3),
    max_leaves=4,
)


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 10**6), st.sampled_from("ssdk"), JSON), min_size=1, max_size=3))
def test_any_change_of_the_data_gives_a_model_or_a_clear_error(changes):
    data = json.loads(TEXT)
    for at, action, value in changes:
        result = list(places(data))
        holder, key = result[at * 7919 % len(result)]
        old = holder.pop(key) if action != "s" else None
        if action == "s":
            holder[key] = value
        elif action == "k" and isinstance(holder, dict):
            holder[str(value)] = old
    opens_or_is_refused(json.dumps(data))


@settings(max_examples=200)
@given(st.integers(0, len(TEXT)), st.integers(0, 30), st.text('{}[]",:\\ue-.019 \n', max_size=3))
def test_any_change_of_the_text_gives_a_model_or_a_clear_error(start, length, inserted):
    opens_or_is_refused(TEXT[:start] + inserted + TEXT[start + length :])
