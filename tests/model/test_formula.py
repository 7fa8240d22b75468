import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sojourn.model import limits
from sojourn.model.formula.expression import (
    FormulaError,
    Term,
    evaluate,
    is_name,
    leaves,
    names_in,
    parse,
    renamed,
    term_text,
)

NAMES = {"lambda": 2.0, "λ₁": 3.0, "in": 5.0, "E": 7.0, "time": 11.0, "故障": 13.0, "exp": 17.0}


def number(text, known=NAMES):
    with np.errstate(all="ignore"):
        return evaluate(parse(text), known)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*3", 7),
        ("8/4/2", 1),
        ("8 - 4 - 2", 2),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", 0.5),
        ("1 - -1", 2),
        (".5e1 + 1.E−1", 5.1),
        ("5 – 3", 2),
        ("6 × 2 ÷ 4 − 1·2", 1),
        ("lambda*λ₁ + in*E + time + 故障", 65),
        ("exp(0)*exp", 17),
        ("log(exp(2)) + sqrt(9) + abs(-1)", 6),
        ("min(3, lambda, 4) + max(1)", 3),
        ("1/0", math.inf),
    ],
)
def test_values(text, expected):
    assert number(text) == pytest.approx(expected, rel=1e-15)


def test_a_sum_that_cancels_is_exactly_zero_but_a_small_one_is_kept():
    assert number("1 - 0.9 - 0.1") == 0
    assert number("1e-30 + 1e-30") == 2e-30
    assert number("1 - 0.999999999999") == 1 - 0.999999999999


def test_arrays_and_undefined_points():
    assert number("sqrt(x) + min(x, 2)", {"x": np.array([4, 1, -1.0])}) == pytest.approx(
        [4, 2, math.nan], nan_ok=True
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ", "empty"),
        ("2 lambda", "Write a product with"),
        ("0,5", "decimals with a point"),
        ("(1 + 2", r"ends where '\)'"),
        ("1 + * 2", "character 5"),
        ("sqr(2)", "Did you mean 'sqrt'"),
        ("exp(1, 2)", "one value"),
        ("time(a(b))", "takes one name"),
        ("open('x').read()", "'open' is not one of the functions"),
        ("a.b", "'.' at character 2"),
        ("λ²", "'²'"),
        ("(" * 5000, "nested"),
        ("-" * 5000 + "1", "nested"),
        ("2^" * 5000 + "1", "nested"),
        ("1+" * limits.FORMULA_LENGTH, "longer than"),
    ],
    ids=lambda text: text[:20],
)
def test_mistakes_are_explained(text, words):
    with pytest.raises(FormulaError, match=words):
        parse(text)


def test_a_long_sum_needs_no_depth():
    assert number("+".join(["1"] * 5000)) == 5000


def test_renaming_touches_only_that_name():
    formula = "a + ab*time(a) - exp(a)  + count(a)"
    assert renamed(formula, "a", "λ") == "λ + ab*time(a) - exp(λ)  + count(a)"
    assert renamed(formula, "a", "x (1)", "time") == 'a + ab*time("x (1)") - exp(a)  + count(a)'
    assert renamed("exp(exp)", "exp", "e") == "exp(e)"


@given(st.text(max_size=12))
def test_any_subject_can_be_written_in_a_term(subject):
    assert parse(term_text("time", subject)) == Term("time", subject)


PIECES = [*"0123456789.eE+-*/^(), \"'−²_", "**", "lambda", "λ₁", "exp", "min", "time", "count", "1e999"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES) | st.characters(), max_size=12).map("".join))
def test_any_text_gives_a_number_or_a_formula_error(text):
    try:
        used = list(leaves(parse(text)))
    except FormulaError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert all(map(is_name, names_in(text)))
        assert np.isrealobj(number(text, dict.fromkeys([*used, *names_in(text)], -1.5)))


def _combined(parts):
    def pair(one, sign, other):
        value = {"+": one[1] + other[1], "*": one[1] * other[1], "/": one[1] / other[1]}[sign]
        return f"({one[0]} {sign} {other[0]})", value

    return st.builds(pair, parts, st.sampled_from("+*/"), parts)


@given(st.recursive(st.floats(0.01, 100).map(lambda value: (repr(value), value)), _combined, max_leaves=12))
def test_a_random_formula_has_the_value_it_was_built_from(built):
    assert number(built[0]) == pytest.approx(built[1], rel=1e-13)
