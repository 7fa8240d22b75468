import pytest

from sojourn import ModelError
from sojourn.model.names import shown
from sojourn.model.ranges import read_values


@pytest.mark.parametrize(
    ("name", "text"),
    [("lambda", "λ"), ("alpha1", "α₁"), ("C12", "C₁₂"), ("mu_a", "μ_a"), ("minor_repair", "minor_repair")],
)
def test_names_are_shown_with_greek_letters_and_subscripts(name, text):
    assert shown(name) == text


@pytest.mark.parametrize(
    ("text", "values"),
    [("1, 2.5,1/4", [1, 2.5, 0.25]), ("0:1:3", [0, 0.5, 1]), ("1:100:3:LOG", [1, 10, 100])],
)
def test_values_are_read(text, values):
    assert read_values(text) == pytest.approx(values)


@pytest.mark.parametrize("text", ["", "1,,2", "0:1", "0:1:2.5", "0:1:3:log", "a:1:3", "1/0"])
def test_bad_values_are_refused(text):
    with pytest.raises(ModelError):
        read_values(text)


@pytest.mark.parametrize(
    "text",
    ["500, 1,000, 2,000", "1,5, 2,5", "500,1,000", "0,05", "1,500, 2,500", "1,5; 2,5", "1.000,5, 2.000,5"],
)
def test_a_comma_that_may_be_part_of_a_number_is_refused(text):
    with pytest.raises(ModelError, match="one number or two"):
        read_values(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2.5,4", [1, 2.5, 4]),
        ("0,0.5,100,400", [0, 0.5, 100, 400]),
        ("0.001,0.002, 0.003", [0.001, 0.002, 0.003]),
        ("1 , 2 , 3", [1, 2, 3]),
        ("max(1,2), 3", [2, 3]),
    ],
)
def test_plain_lists_are_read_however_they_are_spaced(text, values):
    assert read_values(text) == pytest.approx(values)
