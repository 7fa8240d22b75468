"""A figure as a file's content: always on white, and the same bytes each time."""

import io
import warnings
from pathlib import Path

from sojourn.files.disk import PathLike, write_atomically
from sojourn.model.errors import ModelError
from sojourn.present.figures.outcome import Draw
from sojourn.present.plain_matplotlib import plain_matplotlib

FIGURE_FORMATS = {"PNG picture": ".png", "SVG drawing": ".svg", "PDF": ".pdf"}
DPI = 300

LEAST_DPI, MOST_DPI = 10, 1200
_INCHES = 6.0, 4.0
_WITHOUT_DATE: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def figure_format(name: str) -> str:
    """The format that an extension names, with or without its dot."""
    form = name.lower().removeprefix(".")
    if f".{form}" not in FIGURE_FORMATS.values():
        given = f", not as '{name}'" if name else ""
        raise ModelError(f"A figure is saved as {', '.join(FIGURE_FORMATS.values())}{given}.")
    return form


def require_resolution(dpi: float) -> None:
    if not LEAST_DPI <= dpi <= MOST_DPI:
        raise ModelError(f"The resolution must be from {LEAST_DPI} to {MOST_DPI} dpi, not {dpi:g}.")


def figure_bytes(draw: Draw, format: str, dpi: float = DPI) -> bytes:
    form = figure_format(format)
    require_resolution(dpi)
    with plain_matplotlib(), warnings.catch_warnings():
        from matplotlib.figure import Figure

        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure, output = Figure(_INCHES, layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(output, format=form, dpi=dpi, facecolor="white", metadata=_WITHOUT_DATE.get(form))
    return output.getvalue()


def save_figure(draw: Draw, path: PathLike, dpi: float = DPI) -> None:
    """The extension chooses the format."""
    write_atomically(path, figure_bytes(draw, Path(path).suffix, dpi))
