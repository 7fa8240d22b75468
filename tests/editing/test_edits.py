from dataclasses import replace

import pytest

import sojourn
from sojourn.editing import edits
from sojourn.model.model import Activity, Model, State, Transition

MODEL = Model(
    states=(State("S0"), State("S1", tags=("busy",)), State("S2", "failed")),
    transitions=(
        Transition("S0", "S1", "lambda"),
        Transition("S1", "S2", "q", bend=30, label_offset=(1, 2)),
        Transition("S2", "S1", activity="repair"),
    ),
    parameters={"lambda": 0.01, "p": 0.3, "q": "1 - p", "theta": 8},
    activities={"repair": Activity("weibull", {"shape": 2, "scale": "theta"})},
    initial="S1",
)


@pytest.mark.parametrize(
    ("ids", "new"), [((), "S0"), (("S0", "S2", "S1"), "S3"), (("A7",), "A8"), (("0",), "1"), (("up",), "S0")]
)
def test_a_new_state_continues_the_numbering(ids, new):
    assert edits.add_state(Model(tuple(map(State, ids))), (1, 2)).states[-1] == State(new, position=(1, 2))


def test_a_new_state_does_not_catch_a_loose_arrow():
    loose = edits.add_transition(MODEL, Transition("S2", "S3", 1))
    assert edits.add_state(loose, (0, 0)).states[-1].id == "S4"


def test_removing_a_state_takes_its_arrows_and_its_role_as_initial():
    left = edits.remove(MODEL, {"S1"}, ())
    assert left == replace(MODEL, states=MODEL.states[::2], transitions=(), initial=None)
    assert edits.remove(MODEL, (), {1}) == replace(MODEL, transitions=MODEL.transitions[::2])


def test_reconnecting_forgets_the_shape_only_if_the_ends_change():
    assert edits.reconnect(MODEL, 1, "S1", "S2") == MODEL
    assert edits.reconnect(MODEL, 1, "S1", "S0").transitions[1] == Transition("S1", "S0", "q")


def test_restart_goes_on_once_and_off_again():
    twice = edits.set_restart(edits.set_restart(MODEL, [1], "repair", True), [1], "repair", True)
    assert twice.transitions[1].restart == ("repair",)
    assert edits.set_restart(twice, [0, 1], "repair", False) == MODEL


def test_a_fragment_holds_what_its_arrows_need():
    piece = edits.fragment(MODEL, {"S1", "S2"}, ())
    assert (piece.transitions, list(piece.parameters)) == (MODEL.transitions[1:], ["p", "q", "theta"])
    assert [result for result in sojourn.diagnose(piece) if result.severity == "error"] == []
    assert edits.fragment(MODEL, (), {0}).states == MODEL.states[:2]


def test_pasting_renames_states_and_keeps_the_models_own_definitions():
    piece = edits.fragment(MODEL, {"S1", "S2"}, ())
    target = Model((State("S1"),), parameters={"theta": 1})
    pasted = edits.paste(target, piece)
    assert [state.id for state in pasted.states] == ["S1", "S2", "S3"]
    assert [arrow[:2] for arrow in pasted.transitions] == [("S2", "S3"), ("S3", "S2")]
    assert (pasted.parameters, pasted.activities) == ({"theta": 1, "p": 0.3, "q": "1 - p"}, MODEL.activities)
    assert edits.conflicts(target, piece) == ["theta"]


def test_parameters_in_a_circle_are_listed_once():
    circular = replace(MODEL, parameters={"lambda": "mu", "mu": "lambda + nu"})
    assert edits.parameters_used(circular, MODEL.transitions[:1]) == ["lambda", "mu", "nu"]
