import io
import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import sojourn
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, State, Transition
from sojourn.present.diagram.export import diagram_bytes, diagram_inches

SATELLITE = sojourn.load("example:satellite-link")
AWKWARD = Model(
    (
        State("<b>&", label="$x^2$ 50% #1", position=(0, 0)),
        State("a\n\\stop", "failed", "\\input{f} ]]>", position=(260, 0)),
        State("^^5c", "down", "泵 Ж é ~\x00", position=(130, 200)),
    ),
    (Transition("<b>&", "a\n\\stop", "}{\\"), Transition("^^5c", "<b>&", activity="</text>")),
)
SVG = "{http://www.w3.org/2000/svg}"


def pixels(model, **options):
    return np.asarray(Image.open(io.BytesIO(diagram_bytes(model, ".png", **options))).convert("RGBA"))


@pytest.mark.parametrize("legend", [True, False])
def test_a_png_is_tightly_cropped_on_white(legend):
    image = pixels(SATELLITE, dpi=120, legend=legend)
    ink = (image != 255).any(axis=2)
    assert (image[..., 3] == 255).all()
    assert ink.mean() < 0.2
    for used in (ink.any(axis=0), ink.any(axis=1)):
        assert 2 <= used.argmax() <= 12 and 2 <= used[::-1].argmax() <= 12


def test_a_png_has_the_chosen_resolution():
    image = Image.open(io.BytesIO(diagram_bytes(SATELLITE, ".png", dpi=200)))
    inches = diagram_inches(SATELLITE, legend=True, probabilities=None)
    assert image.info["dpi"] == pytest.approx((200, 200), abs=0.1)
    assert image.size == (int(200 * inches.real), int(200 * inches.imag))


def test_an_svg_holds_every_state_and_label_as_text():
    root = ElementTree.fromstring(diagram_bytes(SATELLITE, ".svg"))
    texts = ["".join(text.itertext()) for text in root.iterfind(f".//{SVG}g[@fill]")]
    assert {*SATELLITE.state_index, "O, Cs", "repair ↺need", "regenerative"} <= set(texts)
    assert texts.count("λ") == 2


def test_shading_prints_each_probability():
    model = Model(AWKWARD.states[:2])
    svg = diagram_bytes(model, ".svg", probabilities={"<b>&": 0.75, "a\n\\stop": 0.25}).decode()
    assert ">0.75<" in svg and ">0.25<" in svg


def test_users_text_stays_text_in_svg():
    root = ElementTree.fromstring(diagram_bytes(AWKWARD, ".svg"))
    assert {entry.tag.removeprefix(SVG) for entry in root.iter()} == {
        "svg",
        "rect",
        "g",
        "title",
        "path",
        "text",
    }
    assert {"<b>&", "$x^2$ 50%", "</text>"} <= {
        "".join(entry.itertext()) for entry in root.iterfind(f".//{SVG}g[@fill]")
    }


def test_users_text_stays_text_in_tikz():
    picture = diagram_bytes(AWKWARD, ".tex").decode().split(r"\begin{document}")[1]
    code = "\n".join(line for line in picture.splitlines() if not line.lstrip().startswith("%"))
    assert not re.search(r"\\input|\\stop|\^\^|(?<!\\)[$%#&]", code)
    assert r"50\%" in code and r"\textbackslash{}input\{f\}" in code


def can_compile_tikz():
    tools = all(map(shutil.which, ["pdflatex", "kpsewhich", "pdftotext"]))
    return tools and subprocess.run(["kpsewhich", "standalone.cls"], capture_output=True).returncode == 0


@pytest.mark.skipif(not can_compile_tikz(), reason="needs TeX with the standalone class, and Poppler")
@pytest.mark.parametrize(("model", "words"), [(SATELLITE, "assemble"), (AWKWARD, "\\input{f}")])
def test_tikz_compiles(model, words, tmp_path):
    (tmp_path / "d.tex").write_bytes(diagram_bytes(model, ".tex"))
    subprocess.run(
        ["pdflatex", "-halt-on-error", "d.tex"], cwd=tmp_path, check=True, stdin=subprocess.DEVNULL
    )
    assert words.encode() in subprocess.check_output(["pdftotext", "d.pdf", "-"], cwd=tmp_path)


def test_a_pdf_is_one_page_of_the_diagrams_size_without_bitmaps():
    pdf = diagram_bytes(SATELLITE, ".pdf")
    [page] = re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf)
    inches = diagram_inches(SATELLITE, legend=True, probabilities=None)
    assert complex(*map(float, page)) == pytest.approx(72 * inches)
    assert b"/Subtype /Image" not in pdf


@pytest.mark.parametrize("extension", [".png", ".svg", ".pdf", ".tex"])
def test_an_export_is_the_same_every_time(extension):
    assert diagram_bytes(AWKWARD, extension, dpi=50) == diagram_bytes(AWKWARD, extension, dpi=50)


@pytest.mark.parametrize(
    ("model", "extension", "dpi", "message"),
    [
        (Model(), ".png", 300, "no states"),
        (Model(tuple(State(f"S{n}") for n in range(1001))), ".svg", 300, "1,001 states"),
        (SATELLITE, ".bmp", 300, "not as '.bmp'"),
        (SATELLITE, ".png", float("nan"), "resolution"),
        (Model((State("A", position=(0, 0)), State("B", position=(2e4, 2e4)))), ".png", 300, "dpi or less"),
    ],
)
def test_refusals_give_the_reason(model, extension, dpi, message):
    with pytest.raises(ModelError, match=message):
        diagram_bytes(model, extension, dpi=dpi)


def test_the_command_needs_neither_a_display_nor_qt(tmp_path):
    script = "import sys; sys.modules['PySide6'] = None; from sojourn_gui.launch import main; main()"
    arguments = [
        "export",
        "example:satellite-link",
        "--output",
        str(tmp_path / "d.PNG"),
        "--dpi=72",
        "--no-legend",
    ]
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, env=environment)
    assert (tmp_path / "d.PNG").read_bytes() == diagram_bytes(SATELLITE, ".png", dpi=72, legend=False)
