import pytest

import sojourn
from sojourn.editing import system_edits as edits
from sojourn.editing.rename import rename_part
from sojourn.editing.structure_tree import Gate, Leaf, read_tree, tree_text
from sojourn.editing.templates import TEMPLATES

STANDBY = TEMPLATES["standby"].model
R = 0.001 / 0.1


@pytest.mark.parametrize(
    ("name", "availability"),
    [
        ("standby", (1 + R) / (1 + R + R * R)),
        ("parallel", (1 + 2 * R) / (1 + 2 * R + 2 * R * R)),
        ("k_of_n", (1 + 2 * R) / (1 + 2 * R + 4 * R * R)),
        ("series", 1 / (1 + 2 * R)),
    ],
)
def test_a_template_is_the_textbooks_system(name, availability):
    assert sojourn.diagnose(TEMPLATES[name].model) == []
    assert sojourn.solve(TEMPLATES[name].model).availability == pytest.approx(availability, rel=1e-12)


def test_the_safety_function_has_half_the_interval_as_its_down_time():
    assert sojourn.solve(TEMPLATES["safety"].model)["PFDavg"] == pytest.approx(
        1e-6 * (8760 / 2 + 10), rel=0.01
    )


@pytest.mark.parametrize("needed", ["all", "any", 2])
def test_a_block_diagram_is_read_back_from_its_text(needed):
    tree = Gate(needed, (Leaf("a", 2), Gate("any", (Leaf("b", "k"), Leaf("c", 1))), Leaf("c", 3)))
    read = read_tree(tree_text(tree), "abc")
    assert tree_text(read) == tree_text(tree) and read.needed == needed
    assert read_tree("a + b > 2*c", "abc") is None


def test_a_unit_is_added_given_times_renamed_and_removed():
    model = edits.set_time(edits.add_unit(STANDBY), "units", 1, "life", "MTBF 500")
    model = rename_part(
        edits.set_time(model, "units", 1, "repair", "mean 2"), model.system.units[1].name, "valve"
    )
    assert model.system.works == "unit >= 1 and valve >= 1" and model.system.units[1].crew == "fitter"
    assert 490 < sojourn.solve(model).mtsf < 500
    assert edits.remove_part(model, "units", 1) == STANDBY


def test_a_count_becomes_a_parameter():
    model = edits.set_number(STANDBY, "crews", 0, "size", "r = 2")
    assert sojourn.solve(model).availability == pytest.approx((1 + R) / (1 + R + R * R / 2), rel=1e-12)
    assert edits.set_number(model, "crews", 0, "size", "3").parameters["r"] == 3


def test_writing_out_a_units_states_changes_no_result():
    drawn = edits.with_unit_diagram(STANDBY, 0)
    assert edits.with_unit_drawing(drawn, 0, edits.unit_drawing(drawn, 0)) == drawn
    assert sojourn.solve(drawn).mtsf == pytest.approx((2 * 0.001 + 0.1) / 0.001**2, rel=1e-12)


@pytest.mark.parametrize("typed", ["24", "24.0", "mean 24", "1 day", "exponential(1/24)"])
def test_a_bare_number_is_a_mean_time(typed):
    model = edits.set_time(STANDBY.with_parameters(n=1), "units", 0, "repair", typed)
    assert sojourn.solve(model).availability == pytest.approx(1000 / 1024, rel=1e-12)
    assert edits.duration_shown(model, model.activities["repair"]) == "mean 24 h"


def test_the_condition_follows_how_many_run_only_where_all_were_needed():
    assert edits.set_number(STANDBY, "units", 0, "running", "2").system.works == "unit >= 2"
    assert edits.set_number(STANDBY, "units", 0, "running", "k = 2").system.works == "unit >= k"
    parallel = TEMPLATES["parallel"].model
    assert edits.set_number(parallel, "units", 0, "running", "2").system.works == "unit >= 1"


def test_the_times_of_a_unit_follow_its_name():
    model = edits.set_time(edits.add_unit(STANDBY), "units", 1, "life", "500")
    model = edits.with_part_named(model, model.system.units[1].name, "control unit")
    assert (model.system.units[1].name, model.system.units[1].life) == ("control_unit", "life_control_unit")
