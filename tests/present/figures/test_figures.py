import io
from dataclasses import replace

import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from sojourn.editing.templates import TEMPLATES
from sojourn.model.errors import ModelError
from sojourn.model.model import Details
from sojourn.present.figures.dark import darken
from sojourn.present.figures.export import figure_bytes
from sojourn.present.figures.kinds import KINDS
from sojourn.present.figures.saved import run_study, suggested_study
from sojourn.present.figures.ticks import linear_labels
from sojourn.study.specification import Series, Span, Study
from study_models import formula, standby, unit


def drawn(outcome):
    figure = Figure((6, 4), layout="constrained")
    outcome.draw(figure)
    figure.draw_without_rendering()
    return figure


def curve(model, measure, span, **rest):
    return run_study(model, Study("sweep", measure=measure, vary=(span,), **rest))


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([0.99998, 0.99999, 1.0], ["0.99998", "0.99999", "1.00000"]),
        ([1 - 4e-12, 1 - 2e-12, 1.0], ["1 − 4×10⁻¹²", "1 − 2×10⁻¹²", "1"]),
        ([0, 5e-5, 1e-4, 1.5e-4], ["0", "5×10⁻⁵", "10⁻⁴", "1.5×10⁻⁴"]),
        ([-0.5, -1e-17, 0.5], ["−0.5", "0.0", "0.5"]),
        ([29957.6, 29957.8], ["29957.6", "29957.8"]),
    ],
)
def test_each_tick_can_be_read_on_its_own(values, labels):
    assert linear_labels(values) == labels


@pytest.mark.parametrize(
    ("text", "target", "sentence"),
    [
        ("x - 2", 0, "f is positive while x is above 2, and negative below that."),
        ("1/x", 0.4, "f is above 0.4 while x is below 2.5, and below 0.4 above that."),
        ("x", 9, "f stays below 9 for x from 1 to 4."),
        ("(x - 2)*(x - 3)", 0, "f falls through zero at x = 2 and rises through zero at x = 3."),
        (
            "(x - 2)*(x - 2.0000001)",
            0,
            "f falls through zero at x = 2 and rises through zero at x = 2.0000001.",
        ),
        ("(x - 2)^2", 0, "f touches zero at x = 2 and is otherwise positive."),
        ("1 - x", 0, "f equals zero at x = 1 and is otherwise negative."),
        ("1/(x*x - 2)", 0, "f jumps from negative to positive at x = 1.41421."),
        ("sqrt(x - 2) + 1", 0, "f stays positive for x from 1 to 4 wherever it has a value."),
        ("(x - 2)^2", None, "f goes from 1 to 4 as x goes from 1 to 4, with a low near 2."),
    ],
)
def test_findings_are_stated_with_their_direction(text, target, sentence):
    assert curve(formula(text), "f", Span("x", 1, 4), target=target).sentences == [sentence]


def test_a_family_has_units_a_legend_dashes_marks_and_gaps():
    model = replace(unit(), time_unit="h", details={"lam": Details("Failure rate", "1/h")})
    outcome = curve(
        model, "availability", Span("lam", -1, 3, points=5), series=Series("mu", (1, 2)), target=0.5
    )
    figure = drawn(outcome)
    (axes,) = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Failure rate, lam (1/h)", "Availability")
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend == ["μ = 1", "μ = 2", "no value", "availability = 0.5"]
    assert axes.lines[0].get_linestyle() != axes.lines[1].get_linestyle()
    assert axes.lines[-1].get_xdata() == pytest.approx([1, 2])
    assert "must be" in axes.format_coord(-1, 0) and "must be" in outcome.table.rows[0][3]


def test_the_contour_is_where_the_measure_meets_the_target():
    study = Study("map", measure="availability", vary=(Span("lam", 1, 2), Span("mu", 2, 9)), target=0.8)
    lam, mu = drawn(run_study(unit(), study)).axes[0].collections[1].get_paths()[0].vertices.T
    assert mu == pytest.approx(4 * lam, rel=1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_draws_a_users_text_as_typed_and_within_the_page(kind):
    odd = r"$\nope{ in US$ _^ <&> 故障"
    model = replace(
        standby(None, {"profit": "9*availability - mu_r"}, mu="mu_r", mu_r=1),
        time_unit=odd,
        details=dict.fromkeys(["lam", "mu_r", "profit"], Details(odd, "$")),
        uncertainty={"lam": {"low": 0.1, "high": 9}},
    )
    if kind == "importance":
        model = replace(TEMPLATES["series"].model, time_unit=odd)
    outcome = run_study(model, suggested_study(model, kind))
    picture = imread(io.BytesIO(figure_bytes(outcome.draw, "png", 60)))
    assert picture.shape[:2] == (240, 360)
    assert min(picture[[0, -1]].min(), picture[:, [0, -1]].min()) == 1 > picture.min()
    figure = Figure()
    outcome.draw(figure)
    darken(figure)
    assert sum(figure.get_facecolor()[:3]) < 1 < sum(figure.axes[0].xaxis.label.get_color()[:3])


@pytest.mark.parametrize("kind", ["sweep", "map", "sensitivity", "optimum", "uncertainty"])
def test_a_measure_that_is_infinite_everywhere_still_gives_a_figure_and_says_so(kind):
    model = replace(unit(failure=0), uncertainty={"lam": {"low": 1, "high": 2}})
    outcome = run_study(model, suggested_study(model, kind, Study(kind, measure="mtsf")))
    assert drawn(outcome).axes
    assert "infinite" in " ".join([*outcome.sentences, *outcome.notes])


def test_vector_formats_are_reproducible_and_embed_no_type_3_font():
    draw = curve(unit(), "mtsf", Span("lam")).draw
    pdf = figure_bytes(draw, ".PDF")
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf
    assert figure_bytes(draw, "svg") == figure_bytes(draw, "svg")
    with pytest.raises(ModelError, match=r"\.png, \.svg, \.pdf"):
        figure_bytes(draw, "jpg")


@pytest.mark.parametrize(
    ("measure", "label"),
    [("mean_down_time", "Mean down time (h)"), ("failure_frequency", "Failure frequency (per h)")],
)
def test_a_standard_measure_is_named_in_words_with_its_unit(measure, label):
    outcome = curve(replace(unit(), time_unit="h"), measure, Span("lam", 1, 3, points=3))
    assert drawn(outcome).axes[0].get_ylabel() == label
