import errno
import json
import math
import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.files.models import load, save
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Details, Model, State, Transition

TEXT = st.text('ab "\\\n}{,:λ', max_size=5) | st.just('}, {"id": ')
NUMBER = st.floats(-1e6, 1e6)
VALUE = TEXT | st.floats(allow_nan=False, allow_infinity=False)
NAMES = st.lists(TEXT, max_size=2).map(tuple)
POINT = st.none() | st.tuples(NUMBER, NUMBER)
UNKNOWN = st.sampled_from([(), (("colour", [1, {"x": None}]),)])


def maybe(strategy):
    return st.none() | strategy


def by_name(strategy):
    return st.dictionaries(TEXT, strategy, max_size=2)


STATE = st.builds(
    State, TEXT, TEXT, TEXT, NAMES, POINT, UNKNOWN, by_name(VALUE).map(lambda d: tuple(d.items()))
)
ARROW = st.builds(
    Transition,
    TEXT,
    TEXT,
    maybe(VALUE),
    maybe(TEXT),
    maybe(VALUE),
    NAMES,
    NAMES,
    maybe(NUMBER),
    POINT,
    UNKNOWN,
)
ACTIVITY = st.builds(
    Activity,
    TEXT,
    by_name(VALUE | st.lists(VALUE, max_size=2).map(tuple)),
    st.integers(-2, 2),
    maybe(VALUE),
    maybe(VALUE),
)
MODEL = st.builds(
    Model,
    *(st.lists(part, max_size=3).map(tuple) for part in (STATE, ARROW)),
    *(by_name(VALUE), by_name(ACTIVITY), by_name(VALUE), maybe(TEXT | by_name(VALUE)), TEXT, TEXT, TEXT),
    details=by_name(st.builds(Details, TEXT, TEXT, POINT, UNKNOWN)),
    uncertainty=by_name(st.just({"low": "?"})),
    studies=by_name(VALUE | st.just({"kind": []})),
    unknown=UNKNOWN,
)


@given(MODEL)
def test_any_faulty_model_is_saved_a_part_a_line_and_reopens_the_same(model):
    text = model_to_json(model)
    reopened = model_from_json(text)
    assert reopened == model
    assert model_from_json(model_to_json(reopened)) == model
    lines = [line.strip(" ,") for line in text.split("\n") if line.startswith("    {")]
    assert list(map(json.loads, lines)) == json.loads(text)["states"] + json.loads(text)["transitions"]


def test_what_json_cannot_hold_is_saved_all_the_same(tmp_path):
    states = (State("A\ud83d", position=(math.inf, math.nan)),)
    parameters = {"a": math.inf, "b": np.float32("nan"), "c": np.int64(3), "d": "inf"}
    save(Model(states, (), parameters, details={"a": Details(range=(0, math.inf))}), tmp_path / "m.json")
    reopened = load(tmp_path / "m.json")
    assert reopened.parameters == {"a": "1/0", "b": "0/0", "c": 3, "d": "inf"}
    assert reopened.states == (State("A\ufffd", position=(1e9, 0)),)


def test_a_full_disk_leaves_the_old_file_whole_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    save(Model(title="old"), tmp_path / "m.json")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(ModelError, match=r"No space left.*unchanged"):
        save(Model(title="new"), tmp_path / "m.json")
    assert load(tmp_path / "m.json").title == "old"
    assert [path.name for path in tmp_path.iterdir()] == ["m.json"]


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(ModelError, match=r"Cannot write .*nowhere"):
        save(Model(), tmp_path / "nowhere" / "m.json")


@pytest.mark.skipif(os.name == "nt", reason="Links and modes are POSIX's.")
def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    save(Model(), real)
    real.chmod(0o640)
    link.symlink_to(real)
    save(Model(title="new"), link)
    assert (link.is_symlink(), load(real).title, real.stat().st_mode & 0o777) == (True, "new", 0o640)
