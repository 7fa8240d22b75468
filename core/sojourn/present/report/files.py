"""A report as a Word document, as one HTML file, as LaTeX with a folder of figures, or as a workbook."""

import os
import re
import zlib
from pathlib import Path

from sojourn.derivation.page import Page, Picture
from sojourn.derivation.typeset.html import blocks_html
from sojourn.derivation.typeset.latex import PACKAGES, blocks_latex
from sojourn.derivation.typeset.mathml import markup_text
from sojourn.files.disk import PathLike, write_atomically
from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.model.progress import Progress, quietly
from sojourn.present.report.content import report_page, report_title
from sojourn.present.report.tables import report_tables
from sojourn.present.workbook import save_workbook

_STYLE = """
body { max-width: 48rem; margin: 2rem auto; padding: 0 1rem; color: #111; background: #fff;
  font: 17px/1.45 "STIX Two Text", Cambria, "Times New Roman", serif; overflow-wrap: break-word; }
h1 { font-size: 1.8em; line-height: 1.2; }
h2 { font-size: 1.25em; margin: 1.6em 0 0.5em; }
h3 { font-size: 1.05em; }
h1, h2, h3 { break-after: avoid; }
p { margin: 0.6em 0; }
math { font-family: "STIX Two Math", "Cambria Math", "TeX Gyre Termes Math", "Latin Modern Math", math; }
.equation { display: flex; align-items: center; gap: 1em; margin: 0.3em 0; }
.formula { flex: 1; padding: 0.1em 0 0.1em 3.5em; text-indent: -2em; line-height: 1.7;
  overflow: auto hidden; }
.equation math { text-indent: 0; padding: 0.12em 0; }
.circled { display: inline-block; width: 1.15em; border: 1px solid; border-radius: 50%; text-align: center;
  font: 0.62em/1.15 serif; vertical-align: 0.15em; }
.barred { border-top: 0.06em solid; padding-top: 0.1em; }
caption, figcaption { font-size: 0.9em; padding: 0.3em 0; }
table { border-collapse: collapse; margin: 1em auto; min-width: 50%; border-block: 1.5px solid; }
th { text-align: left; border-bottom: 1px solid; }
th, td { padding: 0.15em 0.6em; vertical-align: baseline; }
td.wide { overflow-wrap: anywhere; }
figure { margin: 1em 0; text-align: center; break-inside: avoid; }
img { max-width: 100%; max-height: 36rem; }
@media print { body { margin: 0; max-width: none; font-size: 11pt; } }
"""

_PREAMBLE = rf"""% Compile with pdflatex. For scripts other than Latin and Greek, use xelatex or lualatex.
\documentclass[11pt, fleqn]{{article}}
\usepackage[a4paper, margin=22mm]{{geometry}}
\usepackage{{{PACKAGES}, float}}
\ifdefined\Umathchar
  \usepackage[no-math]{{fontspec}}
  \IfFontExistsTF{{Times New Roman}}{{\setmainfont{{Times New Roman}}}}{{%
    \IfFontExistsTF{{DejaVu Serif}}{{\setmainfont[Scale=0.88]{{DejaVu Serif}}}}{{}}}}
\else
  \usepackage[T1]{{fontenc}}
  \usepackage{{lmodern}}
\fi
\raggedbottom
\setlength{{\emergencystretch}}{{4em}}
\setlength{{\parskip}}{{4pt}}
\begin{{document}}
\setlength{{\topsep}}{{2pt}}
\setlength{{\mathindent}}{{1em}}
\setlength{{\abovedisplayskip}}{{2pt}}
\setlength{{\belowdisplayskip}}{{2pt}}
\setlength{{\abovedisplayshortskip}}{{2pt}}
\setlength{{\belowdisplayshortskip}}{{2pt}}
\allowdisplaybreaks
"""


_PICTURES = {".docx": [".svg", ".png"], ".html": [".svg"], ".htm": [".svg"], ".tex": [".pdf"], ".xlsx": []}


def report(model: Model, path: PathLike, *, progress: Progress = quietly) -> list[str]:
    """Write the results, conclusions, diagram, derivation and saved studies. Returns the report's warnings.

    Args:
        model: Raises `ModelError` if it has mistakes.
        path: Its extension chooses the form: .docx, .html, .tex, or .xlsx for the tables alone.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> sojourn.report(unit, "unit.docx")
        []
    """
    path = Path(path)
    if (extension := path.suffix.lower()) not in _PICTURES:
        hint = " The editor saves a report as PDF." if extension == ".pdf" else ""
        raise ModelError(f"{path}: a report's name must end in .docx, .html, .tex or .xlsx.{hint}")
    if extension == ".xlsx":
        tables, notes = report_tables(model, progress)
        save_workbook(tables, path)
        return notes
    page = report_page(model, _PICTURES[extension], progress)
    progress(1.0)
    if extension == ".docx":
        from sojourn.present.report.word import docx_bytes

        content = docx_bytes(page.blocks, report_title(model))
    else:
        content = (_latex(page, path) if extension == ".tex" else _html(page, report_title(model))).encode()
    progress(1.0)
    write_atomically(path, content)
    return page.notes


def _html(page: Page, title: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{markup_text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n{blocks_html(page.blocks)}</body>\n</html>\n"
    )


def _latex(page: Page, path: Path) -> str:
    """Writes the figures beside `path`."""
    folder = path.with_name(_folder_name(path.stem))
    for picture in page.blocks:
        if isinstance(picture, Picture):
            try:
                folder.mkdir(exist_ok=True)
            except OSError as error:
                raise ModelError(f"Cannot write {path}: {error.strerror or error} ({folder}).") from error
            write_atomically(folder / f"{picture.name}.pdf", picture.contents[".pdf"])
    return f"{_PREAMBLE}{blocks_latex(page.blocks, folder.name)}\\end{{document}}\n"


def _folder_name(stem: str) -> str:
    """TeX trips over spaces and signs in a path. A checksum keeps apart names that differ only in those."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", stem)
    return (
        f"{plain}-figures"
        if plain == stem
        else f"{plain.strip('-')}-{zlib.crc32(os.fsencode(stem)):08x}-figures".lstrip("-")
    )
