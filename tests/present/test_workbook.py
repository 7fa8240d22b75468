import math

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner

import sojourn
from sojourn.cli.main import cli
from sojourn.present.table import Table
from sojourn.present.workbook import save_table, save_workbook


def test_numbers_are_numbers_and_text_stays_text(tmp_path):
    rows = [["=1+1", np.float64(1.25e-300)], ["#N/A", math.inf], ["a\x00b", math.nan], ["007", 7]]
    save_table(Table(["=name", "λ"], rows), tmp_path / "t.XLSX")
    sheet = openpyxl.load_workbook(tmp_path / "t.XLSX").active
    assert list(sheet.values) == [
        ("=name", "λ"),
        ("=1+1", 1.25e-300),
        ("#N/A", "infinite"),
        ("a b", None),
        ("007", 7),
    ]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


def test_each_sheet_gets_a_name_that_excel_takes(tmp_path):
    titles = ["a/b: [c]?", "x" * 40, "X" * 41, "", "History", "'quoted'"]
    save_workbook([(title, Table(["a"], [])) for title in titles], tmp_path / "t.xlsx")
    names = openpyxl.load_workbook(tmp_path / "t.xlsx").sheetnames
    assert names == ["a b c", "x" * 31, "X" * 27 + " (2)", "Table", "History (2)", "quoted"]


def test_a_table_too_wide_for_excel_is_refused(tmp_path):
    with pytest.raises(sojourn.ModelError, match="as CSV"):
        save_table(Table(["a"] * 20_000, []), tmp_path / "t.xlsx")


def test_commands_write_workbooks(tmp_path):
    path = str(tmp_path / "t.xlsx")
    CliRunner().invoke(cli, ["sweep", "example:power-cable", "--vary", "lambda=0.5,4", "--output", path])
    assert [row[:2] for row in openpyxl.load_workbook(path).active.values] == [
        ("lambda", "mtsf"),
        (0.5, 2),
        (4, 0.25),
    ]
    CliRunner().invoke(cli, ["export", "example:power-cable", "--output", path])
    CliRunner().invoke(cli, ["import", path, "--output", str(tmp_path / "back.json")])
    back, model = sojourn.load(tmp_path / "back.json"), sojourn.load("example:power-cable")
    assert sojourn.solve(back).measures == sojourn.solve(model).measures
    refused = CliRunner().invoke(cli, ["solve", "example:power-cable", "--format", "json", "--output", path])
    assert refused.exit_code == 2 and "workbook" in refused.stderr
