from sojourn import diagnose
from sojourn.model.graph import classify
from solver_models import build, fixed, law, standby


def test_an_exponential_activity_still_counts_as_general():
    classes = classify(standby(law("exponential", rate=1))).classes
    assert classes == {"S0": "regenerative", "S1": "regenerative", "S2": "non-regenerative"}


def test_starting_in_a_state_is_a_regenerative_way_in():
    assert classify(standby(fixed(1)).with_initial("S2")).classes["S2"] == "mixed"


def test_a_restart_is_a_regeneration_point():
    moves = [(0, 1, 1, {"restart": ["work"]}), (0, 0, "work"), (1, 0, "work")]
    assert classify(build("up up", moves, {"work": fixed(1)})).classes["S1"] == "regenerative"


def test_unreachable_and_absorbing_states_are_found_and_named():
    model = build("up up up failed", [(0, 1, 1), (0, 3, 1), (1, 1, 1), (2, 0, 1)])
    result = classify(model)
    assert (result.unreachable, result.absorbing, result.failed) == ({"S2"}, {"S1", "S3"}, {"S3"})
    assert [(entry.key, entry.severity) for entry in diagnose(model)] == [
        ("S1", "warning"),
        ("S2", "warning"),
    ]


def test_idle_activities_and_faulty_uncertainties_are_only_warnings():
    model = build(
        "up", [], {"spare": fixed(1)}, parameters={"a": 1}, uncertainty={"a": {"low": 2, "high": 1}}
    )
    assert {(entry.key, entry.severity) for entry in diagnose(model)} == {
        ("spare", "warning"),
        ("a", "warning"),
    }
