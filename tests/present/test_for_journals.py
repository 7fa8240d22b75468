"""Figures, tables and reports as they are submitted."""

import io
import itertools
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from openpyxl import load_workbook

import sojourn
from sojourn.editing.templates import TEMPLATES
from sojourn.present.diagram.palette import DARK, LIGHT
from sojourn.present.figures.export import figure_bytes
from sojourn.present.figures.saved import run_study
from sojourn.present.figures.wording import with_symbols
from sojourn.present.two_way import two_way_latex, two_way_table
from sojourn.study.specification import FigureSettings, Series, Span, Study
from solver_models import build

UNIT = build("up failed", [(0, 1, "lambda"), (1, 0, "mu")], parameters={"lambda": 1, "mu": 3})


def curves(**settings):
    vary, series = (Span("lambda", 0.5, 4),), Series("mu", (1, 3))
    return run_study(
        UNIT, Study("sweep", None, "availability", None, vary, series, 0.5, figure=FigureSettings(**settings))
    )


def test_a_figure_takes_its_words_ranges_size_and_greys():
    outcome = curves(
        title="A $5 pump", x_label="Rate", y_from=0, y_to=1, width=12.7, height=7.62, black_and_white=True
    )
    outcome.draw(figure := Figure())
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylim()) == ("Rate", (0, 1))
    picture = imread(io.BytesIO(figure_bytes(outcome.draw, "png", 100)))
    assert picture.shape[:2] == (300, 500) and np.ptp(picture[..., :3], axis=2).max() < 0.005


@pytest.mark.parametrize("asked", [None, True])
def test_the_current_value_is_marked_only_if_asked(asked):
    curves(current_value=asked).draw(figure := Figure())
    assert ("current value" in [text.get_text() for text in figure.legends[0].texts]) == bool(asked)


def test_break_evens_stand_in_the_table():
    assert curves().table.rows[0][-2:] == pytest.approx([1, 3])


def test_the_two_way_table():
    table = two_way_table(sojourn.sweep(UNIT, {"lambda": [1, 2, 3], "mu": [1, 3]}), "availability")
    assert table.columns == ["lambda", "mu = 1", "mu = 3"]
    assert np.array(table.rows) == pytest.approx(np.array([[x, 1 / (1 + x), 3 / (3 + x)] for x in (1, 2, 3)]))
    assert r"$2$ & $0.333333$ & $0.6$ \\" in two_way_latex(table, "availability")


@pytest.mark.parametrize("name", ["snow-storm", "pump-station"])
def test_a_word_report_has_native_equations_and_vector_figures(name, tmp_path):
    model = sojourn.load(f"example:{name}")
    assert sojourn.report(model, tmp_path / "report.docx") == []
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        text = archive.read("word/document.xml").decode()
        assert sum(part.endswith(".svg") for part in archive.namelist()) == 1 + len(model.studies)
    assert text.count("<m:oMath>") > 20 and "F_wd" not in text
    assert text.index("Results") < text.index("Conclusions") < text.index(">The model<")


def test_a_workbook_report_holds_numbers(tmp_path):
    sojourn.report(UNIT, tmp_path / "report.xlsx")
    results = {row[0]: row[1] for row in load_workbook(tmp_path / "report.xlsx")["Results"].values}
    assert (results["availability"], results["mtbf"]) == pytest.approx((0.75, 4 / 3))


def test_a_users_matplotlib_settings_change_no_export(tmp_path):
    (tmp_path / "odd").write_text("text.usetex: True\nsavefig.bbox: tight\nlines.linewidth: 9\n")
    script = (
        "import sojourn.cli.main as m; m.cli('transient example:power-cable --times 0:9:5 --plot "
        "a.png'.split())"
    )
    pictures = []
    for odd in ({}, {"MATPLOTLIBRC": str(tmp_path / "odd"), "MPLBACKEND": "no_such_backend"}):
        subprocess.run(
            [sys.executable, "-c", script],
            env=os.environ | odd,
            cwd=tmp_path,
            check=True,
            capture_output=True,
        )
        pictures.append((tmp_path / "a.png").read_bytes())
    assert pictures[0] == pictures[1]


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
DEFICIENCIES = {
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
    "tritanopia": [
        [1.255528, -0.076749, -0.178779],
        [-0.078411, 0.930809, 0.147602],
        [0.004733, 0.691367, 0.303900],
    ],
}


def as_seen(colour, matrix):
    """In CIELAB, where a distance of 2.3 is just noticeable."""
    rgb = np.array(to_rgb(colour))
    linear = np.clip(matrix @ np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92), 0, 1)
    to_xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    x, y, z = np.cbrt(to_xyz @ linear / to_xyz.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("matrix", DEFICIENCIES.values(), ids=DEFICIENCIES)
@pytest.mark.parametrize("palette", [LIGHT, DARK], ids=["light", "dark"])
def test_the_kinds_of_state_differ_with_colour_blindness(palette, matrix):
    for one, other in itertools.combinations(palette.rims.values(), 2):
        assert np.linalg.norm(as_seen(one, matrix) - as_seen(other, matrix)) > 10, (one, other)


def test_break_evens_that_nearly_coincide_share_a_label_which_can_be_left_out():
    def labels(**settings):
        vary, series = (Span("lambda", 0.5, 4),), Series("mu", (1, 1.01, 1.02, 3))
        study = Study(
            "sweep", None, "availability", None, vary, series, 0.5, figure=FigureSettings(**settings)
        )
        run_study(UNIT, study).draw(figure := Figure((6, 4)))
        assert figure.get_figheight() < figure.get_figwidth()
        return [text.get_text() for text in figure.axes[0].texts]

    assert labels() == ["1 to 1.02", "3"] and "1 to 1.02" in labels(width=8.5)
    assert labels(mark_labels=False) == []


def test_greek_letters_and_powers_can_be_typed_for_a_label():
    assert with_symbols(r"\lambda (h^-1), m^{2}, x^1.5, \n $5") == r"λ (h⁻¹), m², x^1.5, \n $5"


def test_a_report_on_a_system_states_what_was_assumed_and_asked(tmp_path):
    model = TEMPLATES["series"].model
    model = replace(
        model,
        system=model.system._replace(crews=(model.system.crews[0]._replace(order="resume"),)),
        measures={"calls": "count(fitter)"},
        uncertainty={"mu": {"low": 0.05, "high": 0.2}},
    )
    sojourn.report(model, tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    # Each unit is down for a hundredth of the time up.
    for words in ("first motor, then pump", "count(fitter)", "0.05 to 0.2", f"{8766 * 0.02 / 1.02:.7f}"):
        assert words in text


def test_the_rate_of_a_round_mean_is_reported_as_its_reciprocal(tmp_path):
    model = TEMPLATES["standby"].model
    repair = model.activities["repair"]._replace(fields={"rate": 1 / 24})
    model = replace(model, activities={**model.activities, "repair": repair})
    sojourn.report(model, tmp_path / "report.html")
    assert "rate 1/24" in (tmp_path / "report.html").read_text(encoding="utf-8")
