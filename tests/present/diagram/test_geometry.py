import math
from itertools import combinations, permutations

import pytest

import sojourn
from sojourn.editing import edits
from sojourn.model.errors import Diagnostic
from sojourn.model.model import KINDS, Model, State, Transition
from sojourn.present.diagram import alignment, layout
from sojourn.present.diagram.emphasis import problems_by_place
from sojourn.present.diagram.geometry import arrange, rearrange
from sojourn.present.diagram.labels import Labeller
from sojourn.present.diagram.shapes import make_node
from sojourn.present.diagram.text import Run, arrow_line


def drawn(places, *ends):
    states = tuple(State(name, position=place) for name, place in places.items())
    return Model(states, tuple(Transition(*pair, "lambda") for pair in ends))


def grid(side):
    places = {f"{x},{y}": (200 * x, 200 * y) for x in range(side) for y in range(side)}
    across = [(f"{x},{y}", f"{x + 1},{y}") for x in range(side - 1) for y in range(side)]
    return drawn(
        places, *across, *[(f"{y},{x}", f"{y},{x + 1}") for x in range(side - 1) for y in range(side)]
    )


def test_opposite_and_parallel_arrows_and_loops_fan_apart():
    arrows = arrange(drawn({"A": (0, 0), "B": (260, 0)}, "AB", "BA", "AB", "AA", "AA", "BB")).arrows
    for one, other in combinations(arrows, 2):
        assert abs(one.curve.middle - other.curve.middle) > 30
        assert not one.label_box.overlap(other.label_box)


def test_an_arrow_goes_round_a_state_in_its_way():
    diagram = arrange(drawn({"A": (0, 0), "B": (200, 0), "C": (400, 0)}, "AC"))
    assert min(map(diagram.node("B").gap, diagram.arrows[0].curve.samples)) > 5


@pytest.mark.parametrize("kind", KINDS)
def test_arrows_end_on_the_outline(kind):
    model = edits.change_states(drawn({"A": (0, 0), "B": (170, 90)}, "AB", "BA", "BB"), "AB", kind=kind)
    diagram = arrange(model)
    for transition, arrow in zip(model.transitions, diagram.arrows, strict=True):
        assert abs(diagram.node(transition.source).gap(arrow.curve.start)) < 0.5
        assert abs(diagram.node(transition.target).gap(arrow.curve.end)) < 0.5


def test_kinds_differ_in_shape():
    assert len({make_node("A", kind, "", 0j).outline() for kind in KINDS}) == 4


def test_saved_bends_and_label_offsets_are_obeyed():
    model = edits.change_transitions(
        drawn({"A": (0, 0), "B": (200, 0)}, "AB"), [0], bend=50, label_offset=(5, 9)
    )
    arrow = arrange(model).arrows[0]
    assert (arrow.curve.middle, arrow.label) == (100 - 50j, 105 - 41j)


def test_the_search_stops_in_a_tangle_and_every_arrow_is_still_drawn(monkeypatch):
    places = {f"S{n}": (150 * (n % 6), 150 * (n // 6)) for n in range(30)}
    model, tries, crowding = drawn(places, *permutations(places, 2)), [], Labeller._crowding
    monkeypatch.setattr(Labeller, "_crowding", lambda *given: tries.append(1) or crowding(*given))
    diagram = arrange(model)
    assert len(tries) < 5 * len(model.transitions)
    assert all(min(abs(arrow.label - at) for at in arrow.curve.samples) < 70 for arrow in diagram.arrows)


def test_a_faulty_model_is_drawn_too():
    states = (State("A", "odd", position=(0, 0)), State("A", position=(0, 0)), State("B", position=(0, 0)))
    diagram = arrange(Model(states, (Transition("A", "B"), Transition("B", "gone", "2*(")), initial="none"))
    assert [node.id for node in diagram.nodes] == ["A", "A", "B", "gone"]
    assert [arrow.text.plain for arrow in diagram.arrows] == ["?", "2·("]
    assert all(map(math.isfinite, diagram.box))


def test_the_quick_arrangement_of_a_drag_has_the_same_curves():
    model = grid(6)
    moved = edits.move_states(model, {"2,2": (430, 380), "3,2": (630, 380)})
    quick, full = rearrange(arrange(model), moved), arrange(moved)
    assert quick.nodes == full.nodes
    for one, other in zip(quick.arrows, full.arrows, strict=True):
        assert one.curve[:5] == pytest.approx(other.curve[:5])


@pytest.mark.parametrize(
    ("fields", "runs"),
    [
        ({"rate": "2*lambda1"}, [Run("2"), Run("λ", italic=True), Run("1", -1)]),
        ({"rate": 1e-9}, [Run("10"), Run("−9", 1)]),
        ({"rate": "1/2*x"}, [Run("1/2·"), Run("x", italic=True)]),
        ({"activity": "fix", "probability": "1-p"}, [Run("(1−"), Run("p", italic=True), Run(")·fix")]),
        ({"activity": "fix", "probability": "1–p"}, [Run("(1−"), Run("p", italic=True), Run(")·fix")]),
    ],
)
def test_labels_show_greek_letters_and_subscripts(fields, runs):
    assert list(arrow_line(Transition("A", "B", **fields)).runs) == runs


@pytest.mark.parametrize("name", sojourn.examples())
def test_automatic_layout_is_repeatable_and_leaves_room(name):
    example = sojourn.load(f"example:{name}")
    model = layout.with_positions(edits.change_states(example, example.state_index, position=None))
    assert model.states == layout.laid_out(example).states
    diagram = arrange(layout.laid_out(example))
    boxes = [*(node.box for node in diagram.nodes), *(arrow.label_box for arrow in diagram.arrows)]
    assert not any(one.overlap(other) for one, other in combinations(boxes, 2))


def test_states_with_a_position_stay_when_others_get_one():
    model = layout.with_positions(drawn({"A": (7, 9), "B": None, "C": None}, "AB", "AC"))
    assert model.states[0].position == (7, 9)
    assert all(math.dist(a.position, b.position) > 100 for a, b in combinations(model.states, 2))


def test_a_pasted_piece_lands_clear_of_the_model():
    model = grid(3)
    piece = layout.set_beside(edits.fragment(model, {"0,0", "1,0"}, ()), model)
    assert min(math.dist(new.position, old.position) for new in piece.states for old in model.states) > 100


def test_snapping_prefers_another_states_line_to_the_grid():
    diagram = arrange(drawn({"A": (7, 9)}))
    assert alignment.snap(diagram, 203 + 13j, 6) == (200 + 9j, (7 + 9j,))
    assert alignment.snap(diagram, 203 + 13j, 6, {"A"}) == (200 + 20j, ())


def test_a_faulty_definition_marks_the_arrows_that_use_it():
    model = sojourn.load("example:weibull-standby")
    name = model.activities["repair"].fields["sigma"]
    repairs = {at for at, entry in enumerate(model.transitions) if entry.activity == "repair"}
    assert set(problems_by_place(model, [Diagnostic("", "activity", "repair")])) == repairs
    assert set(problems_by_place(model, [Diagnostic("", "parameter", name)])) == repairs
