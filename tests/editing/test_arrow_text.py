from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sojourn
from sojourn.editing.arrow_text import NewName, arrow_text, completions, read_arrow_text
from sojourn.editing.definition_text import define_activity, define_parameter
from sojourn.editing.edits import change_transitions
from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Model, State, Transition

MODEL = Model(
    states=(State("A"), State("B")),
    transitions=(Transition("A", "B", tags=("visit",), bend=20),),
    parameters={"lambda": 0.01, "lambda1": 2, "p": 0.3, "q": "1 - p", "theta": 8, "gamma": 1},
    activities={"repair": Activity("exponential", {"rate": 1}, 3), "need": Activity("lindley", {"theta": 1})},
    measures={"profit": "availability"},
)


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("2*lambda", {"rate": "2*lambda"}),
        (" 0.25 ", {"rate": 0.25}),
        ("1e-9", {"rate": 1e-9}),
        ("lambda**2", {"rate": "lambda**2"}),
        ("gamma", {"rate": "gamma"}),
        ("exp(-theta", {"rate": "exp(-theta)"}),
        ("repair", {"activity": "repair"}),
        ("p*repair", {"activity": "repair", "probability": "p"}),
        ("repair · 0.5", {"activity": "repair", "probability": 0.5}),
        ("(1 - p) * repair", {"activity": "repair", "probability": "1 - p"}),
        ("(1-p)*(1-q)*repair", {"activity": "repair", "probability": "(1-p)*(1-q)"}),
        ("1/3*repair", {"activity": "repair", "probability": "1/3"}),
        ("repair; restart need", {"activity": "repair", "restart": ("need",)}),
        ("lambda restart need, repair", {"rate": "lambda", "restart": ("need", "repair")}),
        ("", {}),
    ],
)
def test_text_sets_the_timing_and_nothing_else(text, fields):
    reading = read_arrow_text(MODEL, 0, text)
    assert reading.model == change_transitions(MODEL, [0], **fields)
    assert reading.new_names == []
    assert read_arrow_text(MODEL, 0, arrow_text(reading.model.transitions[0])).model == reading.model


@pytest.mark.parametrize(
    ("text", "name", "family", "fields"),
    [
        ("weibull(2, theta)", "weibull1", "weibull", {"shape": 2, "scale": "theta"}),
        ("Weibull(scale=theta, shape=2", "weibull1", "weibull", {"shape": 2, "scale": "theta"}),
        ("life = gamma(2, max(1, gamma))", "life", "gamma", {"shape": 2, "rate": "max(1, gamma)"}),
        ("p*deterministic(2*theta)", "deterministic1", "deterministic", {"value": "2*theta"}),
        ("empirical(1, 2.5)", "empirical1", "empirical", {"samples": (1, 2.5)}),
        (
            "h=hyperexponential([p, q], [1, 2])",
            "h",
            "hyperexponential",
            {"probabilities": ("p", "q"), "rates": (1, 2)},
        ),
    ],
)
def test_a_distribution_makes_an_activity(text, name, family, fields):
    model = read_arrow_text(MODEL, 0, text).model
    assert model.transitions[0].activity == name
    assert model.activities == {**MODEL.activities, name: Activity(family, fields)}


def test_each_unnamed_distribution_is_a_clock_of_its_own():
    once = read_arrow_text(MODEL, 0, "rayleigh(1)").model
    assert list(read_arrow_text(once, 0, "rayleigh(2)").model.activities)[-2:] == ["rayleigh1", "rayleigh2"]


def test_a_definition_on_the_arrow():
    model = read_arrow_text(MODEL, 0, "mu = 2*theta").model
    assert (model.transitions[0].rate, model.parameters["mu"]) == ("mu", "2*theta")
    redefined = read_arrow_text(MODEL, 0, "repair = rayleigh(4)").model
    assert redefined.activities["repair"] == Activity("rayleigh", {"sigma": 4}, priority=3)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mu", [("mu", True)]),
        ("2*wear", [("wear", False)]),
        ("r*inspect", [("inspect", True), ("r", True)]),
        ("r*repair", [("r", False)]),
        ("a + b*c", [("a", False), ("b", False), ("c", False)]),
        ("weibull(k, theta)", [("k", False)]),
    ],
)
def test_new_names_say_whether_they_can_be_an_activity(text, expected):
    assert read_arrow_text(MODEL, 0, text).new_names == [NewName(*new) for new in expected]


def test_words_are_taken_for_activities_and_symbols_for_parameters():
    names = ["inspect", "mu2", "k", "failure_rate"]
    assert [NewName(name, True).looks_like_activity for name in names] == [True, False, False, False]


def test_definitions_lead_on_to_the_names_that_they_use():
    model = define_activity(MODEL, "inspect", "nu")
    assert model.activities["inspect"] == Activity("exponential", {"rate": "nu"})
    model = define_parameter(model, "nu", "1/mean")
    assert read_arrow_text(model, 0, "inspect").new_names == [NewName("mean", False)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 lambda", r"2\*lambda"),
        ("0,5", "decimals with a point"),
        ("1e999", "too large"),
        ("1 - p*repair", "in brackets"),
        ("repair/2", "repair is an activity"),
        ("need*repair", "need is an activity"),
        ("weibull(2)", r"Write weibull\(shape, scale\)"),
        ("weibull(2, shape=3)", r"Write weibull\(shape, scale\)"),
        ("hyperexponential(1, 2)", r"\[probabilities\]"),
        ("1 + weibull(2, 3)", "stands alone"),
        ("repair; restart ned", "Did you mean 'need'"),
        ("repair = 3", "give it a distribution"),
        ("profit = 3", "name of a measure"),
        ("2x = 3", "cannot be a name"),
    ],
)
def test_mistakes_are_explained(text, message):
    with pytest.raises(ModelError, match=message):
        read_arrow_text(MODEL, 0, text)


def test_text_that_was_not_retyped_changes_nothing():
    split = change_transitions(MODEL, [0], rate="lambda + 1", probability="p")
    assert arrow_text(split.transitions[0]) == "p*(lambda + 1)"
    for model in [split, *(sojourn.load(f"example:{name}") for name in sojourn.examples())]:
        for index, transition in enumerate(model.transitions):
            assert read_arrow_text(model, index, arrow_text(transition)).model == model


def test_an_activity_whose_name_is_not_an_identifier():
    model = replace(MODEL, activities={"major repair": MODEL.activities["repair"]})
    assert read_arrow_text(model, 0, "p*major repair").model.transitions[0].activity == "major repair"


def test_completions():
    assert [completion.text for completion in completions(MODEL, "L")] == [
        "lambda",
        "lambda1",
        "lognormal(",
        "loglogistic(",
        "lindley(",
    ]
    assert [completion.text for completion in completions(MODEL, "r", families=False)] == ["repair"]


@given(
    st.lists(
        st.sampled_from([*"()[],*=;-+ 2.λ", "p", "repair", "weibull(", "empirical(", " restart "]), max_size=9
    )
)
def test_any_text_gives_a_model_that_can_be_saved_or_a_clear_error(pieces):
    try:
        model = read_arrow_text(MODEL, 0, "".join(pieces)).model
    except ModelError as error:
        assert str(error)
    else:
        assert model_from_json(model_to_json(model)) == model
