from dataclasses import replace

import pytest

from sojourn.model import limits
from sojourn.model.model import Activity, Details, Model, State, Transition
from sojourn.model.validation.structure import evaluation_order, structural_errors

SOUND = Model(
    states=(State("S0"), State("S1", "failed", tags=("busy",))),
    transitions=(
        Transition("S0", "S1", "lambda", tags=("visit",)),
        Transition("S1", "S0", activity="repair"),
    ),
    parameters={"lambda": 0.1},
    activities={"repair": Activity("weibull", {"shape": 2, "scale": "1/lambda"})},
    measures={
        "B": "time(busy) + time(S0)",
        "unavailability": "1 - availability",
        "net cost": "B*count(visit)",
    },
)


def arrow(**fields):
    return {"transitions": (SOUND.transitions[0]._replace(**fields), SOUND.transitions[1])}


def repair(family, **fields):
    return {"activities": {"repair": Activity(family, fields)}}


def state(**fields):
    return {"states": (*SOUND.states, State("S2")._replace(**fields))}


def test_a_sound_model_has_no_errors():
    assert structural_errors(SOUND) == []
    assert structural_errors(replace(SOUND, unknown=(("$schema", "model.schema.json"),))) == []


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        ({"initial": "s0"}, ("model", None), "Did you mean 'S0'"),
        ({"unknown": (("titel", ""),)}, ("model", None), "Did you mean 'title'"),
        (state(id="S0"), ("state", "S0"), "2 states have this id"),
        (state(kind="faild"), ("state", "S2"), "Did you mean 'failed'"),
        (state(unknown=(("tag", []),)), ("state", "S2"), "Did you mean 'tags'"),
        (
            arrow(target="s1"),
            ("transition", 0),
            "Transition 1 (S0 -> s1): there is no state 's1'. Did you mean 'S1'",
        ),
        (arrow(rate=None), ("transition", 0), "needs a rate or an activity."),
        (arrow(activity="repair"), ("transition", 0), "not both"),
        (arrow(rate=None, activity="repiar"), ("transition", 0), "Did you mean 'repair'"),
        (arrow(restart=("repiar",)), ("transition", 0), "Did you mean 'repair'"),
        (arrow(rate="2*lamda"), ("transition", 0), "Did you mean 'lambda'"),
        (arrow(probability="1 -"), ("transition", 0), "probability '1 -' cannot be read"),
        (arrow(rate="time(busy)"), ("transition", 0), "only a measure"),
        (arrow(unknown=(("probabilty", 1),)), ("transition", 0), "Did you mean 'probability'"),
        (repair("weibul"), ("activity", "repair"), "Did you mean 'weibull'"),
        (repair("weibull", shape=2), ("activity", "repair"), "needs 'scale'"),
        (repair("exponential", rate=1, mean=1), ("activity", "repair"), "no field 'mean'"),
        (repair("exponential", rate=(1,)), ("activity", "repair"), "not a list"),
        (repair("empirical", samples=()), ("activity", "repair"), "one or more"),
        (
            repair("hyperexponential", probabilities=(1,), rates=(1, 2)),
            ("activity", "repair"),
            "equally long",
        ),
        ({"parameters": {"lambda": "lambda"}}, ("parameter", "lambda"), "lambda uses lambda"),
        ({"parameters": {"lambda": 1, "2x": 1}}, ("parameter", "2x"), "starts with a letter"),
        ({"parameters": {"lambda": 1, "mtsf": 1}}, ("parameter", "mtsf"), "built-in"),
        ({"measures": {"lambda": 1}}, ("measure", "lambda"), "same name"),
        ({"measures": {"B": "time(bussy)"}}, ("measure", "B"), "Did you mean 'busy'"),
        ({"measures": {"V": "count(busy)"}}, ("measure", "V"), "no transition has the tag"),
        (
            {"details": {"lambda": Details(unknown=(("units", ""),))}},
            ("parameter", "lambda"),
            "Did you mean 'unit'",
        ),
    ],
)
def test_each_mistake_is_reported_once_with_its_place(change, place, words):
    (error,) = structural_errors(replace(SOUND, **change))
    assert (error.part, error.key) == place
    assert words in error.message


def test_a_flood_of_mistakes_is_cut_short():
    errors = structural_errors(Model(tuple(State(f"S{n}", "odd") for n in range(5000))))
    assert len(errors) == limits.REPORTED_MISTAKES + 1
    assert "more mistakes" in errors[-1].message


def test_a_long_chain_of_definitions_is_ordered():
    chain = {f"p{n}": f"p{n + 1}" for n in range(3000)} | {"p3000": 1}
    assert evaluation_order(chain) == list(reversed(chain))
