"""The diagram's typeface and its widths. It is bundled, so a diagram is the same on every computer."""

import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import ImageFont

FAMILY = "DejaVu Sans"

_EM = 1000


def font_file(*, bold: bool = False, italic: bool = False) -> Path:
    """The copy that ships with matplotlib, found without the cost of importing it."""
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    style = "Bold" * bold + "Oblique" * italic
    return Path(spec.origin).parent / "mpl-data/fonts/ttf" / f"DejaVuSans{'-' * bool(style)}{style}.ttf"


@cache
def _face(bold: bool) -> ImageFont.FreeTypeFont:
    with font_file(bold=bold).open("rb") as file:
        return ImageFont.truetype(file, _EM, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=10_000)
def _advance(character: str, bold: bool) -> float:
    # East Asian characters come from a font of the system, in which they are square.
    wide = unicodedata.east_asian_width(character) in ("W", "F")
    return 1.0 if wide else _face(bold).getlength(character) / _EM


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    return size * sum(_advance(character, bold) for character in text)
