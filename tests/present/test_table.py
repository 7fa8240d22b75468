import codecs
import csv
import io
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sojourn.present.table import Table, save_csv, strict_json, table_csv


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


def test_excel_is_told_that_greek_names_are_utf8(tmp_path):
    save_csv(Table(["λ", "α₁"], [[0.5, 2]]), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_bytes() == codecs.BOM_UTF8 + "λ,α₁\r\n0.5,2\r\n".encode()


def test_decimal_commas_change_the_numbers_and_not_the_text():
    table = Table(["v1.5", "a;b"], [[-1.25e-7, "1.5, or so"]])
    assert table_csv(table, decimal_comma=True) == 'v1.5;"a;b"\r\n-1,25e-07;1.5, or so\r\n'


@pytest.mark.parametrize("text", ["=1+1", "+S1", "-lambda", "@home", " =A1", "\t=A1", "\r=A1"])
def test_text_that_looks_like_a_formula_stays_text(text):
    assert cells(table_csv(Table([text, "x"], [[text, -2.5]]))) == [[f"'{text}", "x"], [f"'{text}", "-2.5"]]


@given(st.floats(allow_nan=False, allow_infinity=False), st.booleans())
def test_numbers_keep_every_digit(number, decimal_comma):
    text = table_csv(Table(["x"], [[np.float64(number)]]), decimal_comma=decimal_comma)
    assert float(cells(text, ";")[1][0].replace(",", ".")) == number


def test_missing_and_infinite_values():
    row = [None, math.nan, math.inf, -math.inf]
    assert cells(table_csv(Table(list("abcd"), [row])))[1] == ["", "", "inf", "'-inf"]
    assert json.loads(strict_json(row)) == [None, None, "inf", "-inf"]


def test_quotes_and_line_breaks_survive():
    text = 'a "b",\nc'
    assert cells(table_csv(Table(["x", "y"], [[text, 1]]), delimiter="\t"), "\t")[1] == [text, "1"]
