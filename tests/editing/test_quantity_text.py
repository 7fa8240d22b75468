from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sojourn
from sojourn.editing.arrow_text import NewName, read_arrow_text
from sojourn.editing.definition_text import define_activity, define_parameter
from sojourn.editing.edits import remove
from sojourn.editing.misspellings import correction
from sojourn.editing.uses import emptied_measures, where_used
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Model, State, Transition

MODEL = Model(
    states=(State("A"), State("B", "failed")),
    transitions=(Transition("A", "B"), Transition("B", "A", activity="repair")),
    parameters={"lambda": 0.01, "theta": 8, "p": 0.5},
    activities={"repair": Activity("weibull", {"shape": 2, "scale": "theta"})},
    time_unit="hours",
)
YEAR = 365.25 * 24


def read(text, model=MODEL):
    return read_arrow_text(model, 0, text)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        *[(text, 1000) for text in ("MTBF 1000", "mttf: 1000 h", "MTBF = 1000", "1e-3 h^-1", "1000 hours")],
        *[(text, YEAR / 3) for text in ("3/year", "3 per year", "3 failures/yr", "lambda = 3/year")],
        *[(text, 8) for text in ("mean 8", "mean theta", "mean time of 8", "exactly 8 h", "1/theta")],
        *[(text, 5e5) for text in ("2 per million hours", "2/10^6 h", "2 fpmh")],
        *[(text, 1.5) for text in ("90 min", "uniform(1 h, 120 min)", "deterministic(3/2 h)")],
        *[(text, 100) for text in ("1/100 h", "1 in 100 h", "1%", "g(t) = mean 100")],
        ("50 FIT", 2e7),
        ("5%/year", 20 * YEAR),
        ("erlang(2, 4/day)", 12),
        ("exponential(MTBF 2 days, delay=30 min)", 48.5),
        ("MTBF = 2 days", 48),
    ],
)
def test_words_become_the_time_that_they_say(text, mean):
    reading = read(text)
    assert not reading.new_names
    if "delay" in text:
        assert reading.model.activities["exponential1"][:2] == ("exponential", {"rate": "1/48"})
        assert reading.model.activities["exponential1"].delay == 0.5
    else:
        assert sojourn.solve(reading.model).mtsf == pytest.approx(mean, rel=1e-9)


def test_the_reading_is_said():
    assert read("3/day").meaning == "3/day is a rate of 0.125 per hour: a mean time of 8 hours."
    assert read("25%*repair").model.transitions[0].probability == 0.25


def test_a_model_without_a_unit_takes_the_first_and_an_odd_unit_is_not_guessed():
    reading = read("3/year", replace(MODEL, time_unit=""))
    assert (reading.model.time_unit, reading.model.transitions[0].rate) == ("year", 3)
    assert "becomes year" in reading.meaning
    cycles = replace(MODEL, time_unit="cycles")
    assert read("1 per 500 cycles", cycles).model.transitions[0].rate == 0.002
    with pytest.raises(ModelError, match="counts time in 'cycles'"):
        read("3/year", cycles)


def test_formulas_keep_their_meaning():
    model = replace(MODEL, parameters={"year": 12, "h": 2})
    assert [read(text, model).model.transitions[0].rate for text in ("3/year", "1/h", "1/d")] == [
        "3/year",
        "1/h",
        "1/d",
    ]


def test_a_parameter_is_read_by_its_use():
    assert define_parameter(MODEL, "theta", "90 min").parameters["theta"] == 1.5
    assert define_parameter(MODEL, "theta", "3/day").parameters["theta"] == 8
    assert define_parameter(read("2*x").model, "x", "MTBF 1000").parameters["x"] == 0.001
    assert define_parameter(read("2/x").model, "x", "MTBF 1000").parameters["x"] == 1000
    with pytest.raises(ModelError, match="plain number"):
        define_activity(MODEL, "x", "lognormal(2 h, 1)")


def test_a_density_is_an_activity():
    assert read("p*g1(t)").new_names == [NewName("g1", True, True)]
    assert read("p*repair(t)").model.transitions[0] == Transition("A", "B", None, "repair", "p")
    assert read("g(t) = weibull(2, 8)").model.transitions[0].activity == "g"
    assert read("g(t) = mu*exp(-mu*t)").model.activities["g"] == Activity("exponential", {"rate": "mu"})
    assert "times 2 arrows" in read("repair = weibull(3, 8)").meaning


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("2 lambda", "2*lambda"),
        ("2lambda", "2*lambda"),
        ("2 x lambda", "2*lambda"),
        ("0,01", "0.01"),
        ("MTBF 1,000", "MTBF 1000"),
        ("weibul(2, 8)", "weibull(2, 8)"),
        ("Weibull 2 8", "weibull(2, 8)"),
        ("repair: weibull 2, 8", "repair = weibull(2, 8)"),
        ("unit fails", "unit_fails"),
        ("p repair", "p*repair"),
        ("rate 0.1", "0.1"),
    ],
)
def test_a_correction_is_in_the_users_words(text, meant):
    with pytest.raises(ModelError):
        read(text)
    assert correction(text, read) == meant


PIECES = "0|1e99|2|.|/|*|%|(|)|=|,|h|per|mean|FIT|g(t)|MTBF|weibull(|exactly|²|٣| "


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split("|")), max_size=7))
def test_any_text_is_read_or_refused(pieces):
    text = "".join(pieces)
    try:
        assert read(text).meaning
    except ModelError as error:
        assert str(error) and correction(text, read) != text


def test_uses_are_named():
    model = replace(read("2*theta").model, measures={"down": "time(B)", "cost": "theta*down"})
    assert where_used(model, "theta") == "A → B, the activity 'repair' and the measure 'cost'"
    assert where_used(model, "down") == "the measure 'cost'" and where_used(model, "p") == ""
    assert emptied_measures(model, remove(model, ["B"], [])) == ["down"]
