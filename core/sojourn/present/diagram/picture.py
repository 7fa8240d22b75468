"""A figure as PNG or PDF, drawn by matplotlib without a display."""

import io
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure as Sheet
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from sojourn.model.errors import ModelError
from sojourn.present.diagram.figure import Figure
from sojourn.present.diagram.font import FAMILY
from sojourn.present.diagram.marks import Outline, Text

_MOST_PIXELS = 150_000_000
_LONGEST_SIDE = 60_000
_LONGEST_PAGE = 200
"""Inches; PDF readers refuse more."""
_BEYOND_BUNDLED_FONT = "\u0900"
"""From Devanagari on, the diagram's own typeface may lack a letter."""
_EAST_ASIAN_FAMILIES = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "PingFang SC", "Hiragino Sans"),
    *("Arial Unicode MS", "Noto Sans CJK SC", "Noto Sans CJK JP", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
)


def picture_bytes(figure: Figure, form: str, dpi: float) -> bytes:
    inches = figure.inches
    if form == "png":
        most = min(
            _LONGEST_SIDE / max(inches.real, inches.imag), (_MOST_PIXELS / inches.real / inches.imag) ** 0.5
        )
        if dpi > most:
            advice = (
                f"Choose {int(most)} dpi or less, or" if most >= 10 else "Move the states closer, or choose"
            )
            raise ModelError(
                f"At {dpi:g} dpi the picture would be {inches.real * dpi:,.0f} by {inches.imag * dpi:,.0f} "
                f"pixels, which is too large. {advice} SVG or PDF."
            )
    else:
        inches /= max(1, inches.real / _LONGEST_PAGE, inches.imag / _LONGEST_PAGE)
    sheet = Sheet((inches.real, inches.imag))
    sheet.set_layout_engine("none")
    sheet.add_artist(_Drawing(figure, sheet))
    output = io.BytesIO()
    sheet.savefig(
        output,
        format=form,
        dpi=dpi,
        facecolor="white",
        transparent=False,
        metadata={"CreationDate": None} if form == "pdf" else None,
    )
    return output.getvalue()


@cache
def _fallbacks() -> dict[str, bool]:
    """The installed families for other scripts, and whether each has a bold face."""
    faces = {(font.name, font.weight) for font in font_manager.fontManager.ttflist}
    names = {name for name, _ in faces}
    return {family: (family, 700) in faces for family in _EAST_ASIAN_FAMILIES if family in names}


class _Drawing(Artist):
    """One artist for all marks: a patch for each would be many times slower."""

    def __init__(self, figure: Figure, sheet: Sheet) -> None:
        super().__init__()
        self._parts, self._box, self._sheet = figure.parts, figure.box, sheet

    def draw(self, renderer: RendererBase) -> None:
        box = self._box
        scale = self._sheet.bbox.width / box.size.real
        points = self._sheet.get_figwidth() * 72 / box.size.real
        transform = Affine2D().translate(-box.left, -box.bottom).scale(scale, -scale)
        for _, marks in self._parts:
            for mark in marks:
                if isinstance(mark, Text):
                    for path in _glyphs(mark):
                        _paint(renderer, path, transform, Outline((), None, mark.colour), points)
                else:
                    _paint(renderer, _path(mark), transform, mark, points)


def _paint(renderer: RendererBase, path: Path, transform: Affine2D, style: Outline, points: float) -> None:
    context = renderer.new_gc()
    context.set_snap(False)
    context.set_joinstyle("round")
    context.set_linewidth(style.width * points if style.stroke else 0)
    context.set_foreground(style.stroke or "none")
    if style.dashed:
        context.set_dashes(0, [4 * style.width * points, 2 * style.width * points])
    renderer.draw_path(context, path, transform, to_rgb(style.fill) if style.fill else None)
    context.restore()


def _path(outline: Outline) -> Path:
    vertices = [(point.real, point.imag) for step in outline.path for point in step]
    codes = [Path.LINETO if len(step) == 1 else Path.CURVE4 for step in outline.path for _ in step]
    codes[0] = Path.MOVETO
    return (
        Path([*vertices, vertices[0]], [*codes, Path.CLOSEPOLY]) if outline.closed else Path(vertices, codes)
    )


def _glyphs(text: Text) -> list[Path]:
    """Letters as outlines, so that the file looks the same without the font."""
    return [
        _run_path(run.text, text.line.bold, run.italic).transformed(
            Affine2D()
            .scale(size / text_to_path.FONT_SCALE, -size / text_to_path.FONT_SCALE)
            .translate(left.real, left.imag)
        )
        for run, left, size in text.line.placed(text.centre)
        if run.text.strip()
    ]


@lru_cache(maxsize=2000)
def _run_path(text: str, bold: bool, italic: bool) -> Path:
    fallbacks = {} if all(character < _BEYOND_BUNDLED_FONT for character in text) else _fallbacks()
    bold = bold and all(fallbacks.values())
    font = font_manager.FontProperties(
        family=[FAMILY, *fallbacks],
        style="oblique" if italic else "normal",
        weight="bold" if bold else "normal",
    )
    vertices, codes = text_to_path.get_text_path(font, text, ismath=False)
    return Path(vertices, codes) if len(vertices) else Path([(0, 0)])
