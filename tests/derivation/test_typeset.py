import random
from xml.etree import ElementTree

import numpy as np
import pytest

from derivation_models import awkward_model
from sojourn.derivation.derive import derive
from sojourn.derivation.expression import from_value
from sojourn.derivation.page import Equation
from sojourn.derivation.typeset.latex import blocks_latex, row_latex
from sojourn.derivation.typeset.layout import pieces, row_of, width
from sojourn.derivation.typeset.linear import formula_text
from sojourn.derivation.typeset.mathml import blocks_mathml
from sojourn.model.compiled import number_of


def random_formula(draw, depth):
    if not depth:
        return draw.choice(["a", "b", "2", "0.5", "1e-3"])
    form = draw.choice(["{} + {}", "{} - {}", "{}*{}", "{}/{}", "-{}*{}", "abs({})^{}", "max({}, {})"])
    return form.format(*(f"({random_formula(draw, draw.randrange(depth))})" for _ in range(2)))


def test_writing_a_formula_keeps_its_value():
    draw, known = random.Random(0), {"a": np.float64(1.3), "b": np.float64(0.7)}
    for _ in range(400):
        text = random_formula(draw, 4)
        written = formula_text(from_value(text))
        assert number_of(written, known) == pytest.approx(number_of(text, known), nan_ok=True), text


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("2*lambda1/(mu + 1)", r"\frac{2\,\lambda_{1}}{\mu + 1}"),
        ("a - (b - c)", "a - (b - c)"),
        ("(a*b)^2", r"(a\,b)^{2}"),
        ("alpha1^2", r"\alpha_{1}^{2}"),
        ("(a/b)^2", r"\left(\frac{a}{b}\right)^{2}"),
        ("2*3", r"2\cdot 3"),
        ("mean_life*x", r"\text{mean\_life}\cdot x"),
        ("exp(-a/b)", "e^{-a/b}"),
        ("1.5e-7", r"1.5\times 10^{-7}"),
    ],
)
def test_latex(formula, latex):
    assert row_latex(row_of(from_value(formula))) == latex


def test_one_equation_is_copied_as_a_display():
    assert blocks_latex([Equation((from_value("x"), from_value("1/y")))]) == "\\[ x = \\frac{1}{y} \\]\n"


def test_a_wide_fraction_is_broken_into_narrow_pieces():
    terms = " + ".join(f"a{number}*b{number}" for number in range(40))
    row = row_of(from_value(f"({terms})/({terms} + 1)"))
    assert width(row) > 400
    assert max(map(width, pieces(row))) < 30


def test_mathml_is_one_well_formed_element():
    space = "{http://www.w3.org/1998/Math/MathML}"
    one = ElementTree.fromstring(blocks_mathml([Equation((from_value("mu1"), from_value("1/lambda")))]))
    assert one.tag == f"{space}math"
    assert list(one.find(f".//{space}mfrac").itertext()) == ["1", "λ"]
    assert list(one.find(f".//{space}msub").itertext()) == ["μ", "1"]
    assert "cost $ & %" in ElementTree.fromstring(derive(awkward_model()).mathml).itertext()
