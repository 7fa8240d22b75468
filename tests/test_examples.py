import json
from itertools import combinations, product
from pathlib import Path

import pytest

import sojourn
from sojourn.model.graph import classify
from sojourn.model.names import split_name
from sojourn.present.diagram.geometry import arrange
from sojourn.present.diagram.system_drawing import drawing_of
from sojourn.solver.long_run import solve

PAPERS = Path(__file__).parent / "cases" / "papers"
PAPER_NAMES = ["power-cable", "snow-storm", "compound-system", "rising-workload", "satellite-link"]


@pytest.fixture(params=sojourn.examples())
def example(request):
    return sojourn.load(f"example:{request.param}")


def test_an_example_is_complete(example):
    assert sojourn.diagnose(example) == []
    assert example.title and example.description and example.time_unit
    assert all(state.position for state in example.states)
    assert all(name.isascii() and example.details[name].description for name in example.parameters)


def test_no_label_covers_a_label_a_state_or_an_arrow(example):
    diagram = arrange(drawing_of(example))
    labels, states = [arrow.label_box for arrow in diagram.arrows], [node.box for node in diagram.nodes]
    assert not [pair for pair in combinations([*labels, *states], 2) if pair[0].overlap(pair[1])]
    lines = [arrow.curve.point(step / 200) for arrow in diagram.arrows for step in range(201)]
    assert not [label for label, point in product(labels, lines) if label.holds(point)]
    assert min(node.gap(point) for node, point in product(diagram.nodes, lines)) > -1


@pytest.mark.parametrize("name", PAPER_NAMES)
def test_a_paper_example_gives_the_reference_results(name):
    example, case = sojourn.load(f"example:{name}"), sojourn.load(PAPERS / f"{name}.json")
    ours, theirs = solve(example), solve(case)
    for measure in ["mtsf", "availability", *case.measures]:
        assert ours[measure] == pytest.approx(theirs[measure], rel=1e-10)
    assert list(ours.probabilities.values()) == pytest.approx(list(theirs.probabilities.values()), rel=1e-10)
    assert list(classify(example).classes.values()) == list(classify(case).classes.values())
    assert "Source:" in example.description
    assert any(not split_name(parameter)[0].isascii() for parameter in example.parameters)

    checks = json.loads((PAPERS / f"{name}.expected.json").read_text(encoding="utf-8"))["checks"]
    check = next(check for check in checks if check["args"] == ["solve"] and "mtsf" in check["expect"])
    assert ours.mtsf == pytest.approx(check["expect"]["mtsf"], rel=check["rtol"], abs=check.get("atol", 0))
