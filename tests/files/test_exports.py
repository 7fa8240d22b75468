"""PRISM and DOT. benchmarks/storm_agreement.py runs the PRISM export through a model checker."""

import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from sojourn.editing.templates import TEMPLATES
from sojourn.files.dot import dot_text
from sojourn.files.exports import text_export
from sojourn.files.prism import prism_text
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Model, Phase, State, Transition

MODEL = Model(
    states=(
        State("F", "failed", tags=("busy",)),
        State('a "b"\\', label="R&amp;D <i>\\N"),
        State("C", "degraded"),
    ),
    transitions=(
        Transition("C", "F", "λ1 + 1/2", probability="1 - S", tags=("visit",)),
        Transition("F", "C", activity="repair"),
    ),
    parameters={"λ1": "sqrt(S)^2", "S": 0.25},
    activities={"repair": Activity("exponential", {"rate": 3})},
    measures={"profit": "availability - S*time(busy)", "V": "count(visit)"},
    initial="C",
)


def test_prism_has_constants_commands_labels_rewards_and_properties():
    lines = [line.partition(" // ")[0].strip() for line in prism_text(MODEL).splitlines()]
    expected = [
        '// mtsf: R{"time"}=? [ F "failed" ]',
        '// profit: (S=? [ "available" ]) - (S_1 * (R{"busy"}=? [ S ]))',
        '// V: R{"visit"}=? [ S ]',
        "ctmc",
        "const double S_1 = 0.25;",
        "const double lambda1 = pow(pow(S_1, 0.5), 2.0);",
        "s : [0..2] init 2;",
        "[visit] s=2 -> (1.0 - S_1)*(lambda1 + (1.0 / 2.0)) : (s'=0);",
        "[] s=0 -> 3.0 : (s'=2);",
        'label "failed" = s=0;',
        'label "available" = (s>=1 & s<=2);',
        'rewards "busy" s=0 : 1; endrewards',
        'rewards "visit" [visit] true : 1; endrewards',
    ]
    assert [line for line in lines if line in expected] == expected


def test_prism_refuses_general_times_and_faulty_models():
    with pytest.raises(ModelError, match="Activity repair is rayleigh"):
        prism_text(replace(MODEL, activities={"repair": Activity("rayleigh", {"sigma": 1})}))
    with pytest.raises(ModelError, match="between 0 and 1"):
        prism_text(MODEL.with_parameters(S=2))


def test_speeds_are_in_the_rates_and_on_the_states():
    model = replace(MODEL, states=(MODEL.states[0]._replace(speed=(("repair", "S + 1"),)), *MODEL.states[1:]))
    assert "s=0 -> (S_1 + 1.0)*3.0 : (s'=2);" in prism_text(model)
    assert 'label="F\\nrepair ×(S + 1)"' in dot_text(model)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"phases": (Phase("dry", 2),)}, "no phases"),
        ({"initial": {"C": 0.5, "F": 0.5}}, "no chances"),
        ({"activities": {"repair": Activity("exponential", {"rate": 1}, delay=2)}}, "has a delay"),
        ({"parameters": {"λ1": "gamma(S)", "S": 0.25}}, "no gamma"),
    ],
)
def test_prism_refuses_what_would_be_another_model(change, words):
    with pytest.raises(ModelError, match=words):
        prism_text(replace(MODEL, **change))


def test_what_an_export_leaves_out_is_named():
    measures = {"B10": "life(0.1)", "twice": "2*B10", "m": "mtbf", "Q": "unreliability(8)*gamma(3)"}
    text, notes = text_export(replace(MODEL, measures=measures), ".prism")
    assert notes == ["PRISM has no property for B10, twice and m."]
    assert '// Q: (P=? [ F<=(8.0) "failed" ]) * 2.0' in text
    assert "phases" in text_export(replace(MODEL, phases=(Phase("dry", 2),)), ".dot").notes[0]


def test_dot_names_each_arrow():
    assert '"C" -> "F" [label="(1 - S)·(λ₁ + 1/2)"];' in dot_text(MODEL)
    assert '"A" -> "B" [label=""];' in dot_text(Model(transitions=(Transition("A", "B"),)))


@pytest.mark.parametrize("minus", "-−–")
def test_dot_brackets_a_difference_however_its_minus_is_typed(minus):
    branch = Transition("A", "B", activity="fix", probability=f"1{minus}p")
    assert f'[label="(1{minus}p)·fix"]' in dot_text(Model(transitions=(branch,)))


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed.")
def test_graphviz_shows_the_text_as_typed():
    svg = subprocess.run(
        ["dot", "-Tsvg"], input=dot_text(MODEL).encode(), capture_output=True, check=True
    ).stdout
    texts = {text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")}
    assert texts == {"F", 'a "b"\\', "R&amp;D <i>\\N", "C", "repair", "(1 - S)·(λ₁ + 1/2)"}


def test_prism_holds_the_counts_of_a_system_and_says_nothing_else():
    export = text_export(replace(TEMPLATES["standby"].model, measures={"visits": "count(fitter)"}), ".prism")
    assert "visits" in export.text and export.notes == []
