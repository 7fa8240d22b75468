"""PRISM and DOT. benchmarks/storm_agreement.py runs the PRISM export through a model checker."""

import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from sojourn.files.dot import dot_text
from sojourn.files.prism import prism_text
from sojourn.model.errors import ModelError
from sojourn.model.model import Activity, Model, State, Transition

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
