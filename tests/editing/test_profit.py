from dataclasses import replace

import pytest

from sojourn.editing.profit import Line, profit_formula, profit_lines, with_profit
from sojourn.files.models import examples, load
from sojourn.model.errors import ModelError

SNOW = load("example:snow-storm")


def lines_of(formula):
    return profit_lines(replace(SNOW, measures={**SNOW.measures, "profit": formula}), "profit")


@pytest.mark.parametrize("example", examples())
def test_the_examples_come_back_from_the_table_unchanged(example):
    model = load(f"example:{example}")
    for name in set(model.measures) & {"profit"}:
        assert with_profit(model, name, profit_lines(model, name)) == model


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("-C2*V + availability*C0", "- C2*V + C0*availability"),
        ("C0 - (C11*BD - 5)", "C0 - C11*BD + 5"),
        ("(C11 + C12)*time(dig)/24 - V", "(C11 + C12)/24*time(dig) - V"),
        ("BD/2", "1/2*BD"),
    ],
)
def test_other_ways_of_writing_a_sum_keep_their_meaning(typed, written):
    assert profit_formula(lines_of(typed)) == written


@pytest.mark.parametrize("formula", ["C0*(1 - BD)", "BD*V", "V*V", "C0/mtsf", "sqrt(V)", "C0 +"])
def test_other_formulas_have_no_lines(formula):
    assert lines_of(formula) is None


def test_one_price_cannot_have_two_values():
    with pytest.raises(ModelError, match="two different"):
        with_profit(SNOW, "profit", [Line(True, "K", "V", 1), Line(False, "K", "BD", 2)])
