"""A figure as TikZ. Text is set in the document's own typeface."""

from collections.abc import Iterator

from sojourn.derivation.typeset.latex_text import escaped
from sojourn.present.diagram.figure import POINTS_PER_UNIT, Figure
from sojourn.present.diagram.marks import Mark, Text
from sojourn.present.diagram.text import Run, tidy

PREAMBLE = "\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}\n\\usepackage{amssymb}\n\\usepackage{tikz}\n"

_LONGEST = 15_000
"""Points; TeX cannot hold a length above 16,383."""


def tikz_picture(figure: Figure) -> str:
    size = figure.box.size
    scale = min(POINTS_PER_UNIT, _LONGEST / max(size.real, size.imag))
    origin = complex(figure.box.left, figure.box.bottom)
    marks = [mark for _, marks in figure.parts for mark in marks]
    colours = dict.fromkeys(colour for mark in marks for colour in _colours(mark))
    writer = _Writer(origin, scale, {colour: f"sojourn{number}" for number, colour in enumerate(colours)})
    lines = [
        f"\\definecolor{{{name}}}{{HTML}}{{{colour[1:].upper()}}}" for colour, name in writer.colours.items()
    ]
    lines.append(f"\\useasboundingbox (0,0) rectangle {writer.point(origin + size.conjugate())};")
    for caption, shapes in figure.parts:
        lines += [f"% {tidy(caption, 80)}".replace("^", " "), *map(writer.command, shapes)]
    options = "x=1pt, y=1pt, line join=round, every node/.style={anchor=base, inner sep=0pt}"
    return "\n  ".join([f"\\begin{{tikzpicture}}[{options}]", *lines]) + "\n\\end{tikzpicture}\n"


def tikz_document(figure: Figure) -> str:
    return (
        "% Compile this file as it is, or copy the packages and the tikzpicture into your own.\n"
        f"\\documentclass{{standalone}}\n{PREAMBLE}\\begin{{document}}\n{tikz_picture(figure)}\\end{{document}}\n"
    )


def _colours(mark: Mark) -> Iterator[str]:
    return filter(None, [mark.colour] if isinstance(mark, Text) else [mark.stroke, mark.fill])


class _Writer:
    def __init__(self, origin: complex, scale: float, colours: dict[str, str]) -> None:
        self.origin, self.scale, self.colours = origin, scale, colours

    def point(self, point: complex) -> str:
        place = (point - self.origin).conjugate() * self.scale
        return f"({place.real:.2f},{place.imag:.2f})"

    def command(self, mark: Mark) -> str:
        if isinstance(mark, Text):
            # TeX's typefaces run smaller than the canvas's.
            size = max(0.1, 1.08 * mark.line.size * self.scale)
            font = f"\\fontsize{{{size:.1f}}}{{{size:.1f}}}\\selectfont" + "\\bfseries" * mark.line.bold
            baseline = self.point(mark.centre + 0.35j * mark.line.size)
            text = "".join(map(_run, mark.line.runs))
            return f"\\node[text={self.colours[mark.colour]}, font={font}] at {baseline} {{{text}}};"
        style = [f"fill={self.colours[mark.fill]}"] if mark.fill else []
        if mark.stroke:
            style += [f"draw={self.colours[mark.stroke]}", f"line width={mark.width * self.scale:.2f}pt"]
        steps = [
            ("-- {}" if len(step) == 1 else ".. controls {} and {} .. {}").format(*map(self.point, step))
            for step in mark.path[1:]
        ]
        course = " ".join([self.point(mark.path[0][0]), *steps, *["-- cycle"] * mark.closed])
        return f"\\path[{', '.join(style + ['dashed'] * mark.dashed)}] {course};"


def _run(run: Run) -> str:
    text = "\\ ".join(map(escaped, run.text.split(" ")))
    if run.italic and run.text.isascii():
        text = f"\\textit{{{text}}}"
    return {0: "{}", -1: "\\textsubscript{{{}}}", 1: "\\textsuperscript{{{}}}"}[run.level].format(text)
