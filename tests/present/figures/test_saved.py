from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sojourn.files.models import examples, load, save
from sojourn.model.errors import ModelError
from sojourn.present.figures.saved import read_study, run_saved_study
from sojourn.solver.long_run import solve
from sojourn.study.specification import study_data
from sojourn.study.suggestion import fits
from study_models import unit

SWEEP = {"kind": "sweep", "measure": "mtsf", "vary": [{"parameter": "lam"}]}
RIVAL = {**SWEEP, "kind": "comparison"}


@pytest.mark.parametrize("name", examples())
def test_each_example_ships_studies_that_are_written_back_as_they_stand(name):
    model = load(f"example:{name}")
    assert model.studies
    for data in model.studies.values():
        assert fits(model, read_study(data))
        assert study_data(read_study(data)) == data


@pytest.mark.parametrize(
    "name", ["power-cable", "snow-storm", "compound-system", "rising-workload", "satellite-link"]
)
def test_the_plots_of_each_paper_run_without_a_warning(name):
    model = load(f"example:{name}")
    for study in model.studies:
        outcome = run_saved_study(model, study)
        assert outcome.sentences and not outcome.notes, study


def test_the_compound_system_gives_the_last_rows_of_its_papers_tables():
    model = load("example:compound-system")
    table = run_saved_study(model, "Expected profit over time, without repair").table
    last = dict(zip(table.columns, table.rows[-1], strict=True))
    assert (last["availability"], last["cumulative profit"]) == pytest.approx(
        (0.1740581, -0.949344248), rel=1e-6
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "needs 'kind'"),
        ([1], "must be an object"),
        ({**SWEEP, "kind": "mapp"}, "Did you mean 'map'"),
        ({**SWEEP, "taget": 1}, "Did you mean 'target'"),
        ({**SWEEP, "target": "high"}, "'target' must be a finite number"),
        ({**SWEEP, "kind": "map"}, "two parameters"),
        ({**SWEEP, "vary": []}, "'vary' is empty"),
        ({**SWEEP, "vary": [{"parameter": "lam", "points": 1}]}, "'points' must be a whole number"),
        ({**SWEEP, "vary": [{"parameter": "lam", "from": 0, "log": True}]}, "start above 0"),
        ({**SWEEP, "series": {"parameter": "lam", "values": [1]}}, "lam is given twice"),
        ({**SWEEP, "parameters": {"nu": 1}}, "no parameter 'nu'"),
        ({**RIVAL, "alternatives": [{"activity": "repair"}]}, "needs 'distribution'"),
        ({**RIVAL, "alternatives": [{"model": {"format": 1}}]}, "Alternative 1"),
        ({"kind": "time", "curve": "cumulative"}, "needs 'measure'"),
    ],
)
def test_a_faulty_study_is_reported_and_harms_nothing_else(data, message, tmp_path):
    save(replace(unit(), studies={"mine": data}), tmp_path / "model.json")
    model = load(tmp_path / "model.json")
    assert model.studies == {"mine": data}
    assert solve(model).mtsf == pytest.approx(10)
    with pytest.raises(ModelError, match=f"Study 'mine': .*{message}"):
        run_saved_study(model, "mine")


KEYS = st.sampled_from(
    ["kind", "measure", "vary", "series", "target", "parameters", "parameter", "values", "from"]
)
LEAVES = (
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["lam", "mtsf", "sweep", ""])
)
JSON = st.recursive(
    LEAVES, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=3)
)


@given(st.dictionaries(KEYS, JSON, max_size=2))
def test_any_content_gives_an_outcome_or_a_clear_error(changes):
    try:
        assert run_saved_study(replace(unit(), studies={"s": SWEEP | changes}), "s").table.rows
    except ModelError as error:
        assert str(error).startswith("Study 's': ")
