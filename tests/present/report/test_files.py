import base64
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import sojourn
from derivation_models import SOURCES, awkward_model
from sojourn.present.report.files import report as save_report

MARK = r"a_b%c&d<e>$f#{g}\h"


class Read(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.links = "", set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def snow_storm():
    model = sojourn.load("example:snow-storm")
    name = "Profit against revenue"
    return replace(model, studies={name: model.studies[name]})


def test_html_holds_every_part_and_needs_nothing_else(tmp_path):
    assert save_report(snow_storm(), tmp_path / "report.html") == []
    page = Read(tmp_path / "report.html")
    for part in (
        "State transition diagram",
        "Parameters",
        "Notation",
        "Mean time to system failure",
        "Method: Markov chain",
    ):
        assert part in page.text
    assert f"{92 / 11:.9f}" in page.text  # The paper's MTSF at λ = 1/2, α₁ = 2, α₂ = 3.
    assert "profit is positive while" in page.text
    assert "mfrac" in page.tags and not page.tags & {"script", "link"}
    pictures = [base64.b64decode(link.removeprefix("data:image/svg+xml;base64,")) for link in page.links]
    assert len(pictures) == 2 and all(b"<svg" in picture for picture in pictures)
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]


def test_names_stay_text_in_html(tmp_path):
    save_report(awkward_model(), tmp_path / "report.html")
    page = Read(tmp_path / "report.html")
    for place in ("Title", "About", "Meaning", "fix", "up", "label", "busy"):
        assert f"{place} {MARK}^~Ωλ" in page.text
    assert not page.tags & {"b", "e", "x"}


def test_a_staggered_model_and_a_broken_study_still_get_a_report(tmp_path):
    model = replace(sojourn.load(SOURCES["general/parallel-erlang"]), studies={"Lost": {"kind": "nonsense"}})
    notes = save_report(model, tmp_path / "report.html")
    text = Read(tmp_path / "report.html").text
    assert "staggered" in notes[0] and "'Lost' could not be run" in notes[-1]
    assert all(note in text for note in notes) and "Long-run probability" in text


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs TeX and poppler"
)
@pytest.mark.parametrize(
    ("model", "shown"),
    [
        (awkward_model(), f"About {MARK}"),
        (snow_storm(), "Profit against revenue"),
        (sojourn.load(SOURCES["papers/rising-workload"]), "Particular case"),
    ],
    ids=["awkward names", "a study", "long formulas"],
)
def test_latex_compiles_within_the_margins(tmp_path, model, shown):
    save_report(model, tmp_path / "my report.tex")
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "my report.tex"], cwd=tmp_path, capture_output=True
    )
    log = (tmp_path / "my report.log").read_text(encoding="latin-1")
    assert run.returncode == 0, log[-2000:]
    assert "Overfull" not in log and "Missing character" not in log
    text = subprocess.run(["pdftotext", "my report.pdf", "-"], cwd=tmp_path, capture_output=True).stdout
    assert shown in text.decode().replace("ﬁ", "fi")


@pytest.mark.parametrize(
    ("name", "words"),
    [("report.odt", r"\.docx, \.html, \.tex or \.xlsx"), ("none/report.tex", "Cannot write")],
)
def test_a_bad_path_is_refused(tmp_path, name, words):
    with pytest.raises(sojourn.ModelError, match=words):
        save_report(awkward_model(), tmp_path / name)
    assert not list(tmp_path.iterdir())
