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
