"""The diagram as a file's content. None of this needs Qt or a display."""

from collections.abc import Mapping

from sojourn.model.errors import ModelError
from sojourn.model.model import Model
from sojourn.present.diagram.figure import figure
from sojourn.present.diagram.svg import svg_document
from sojourn.present.diagram.tikz import tikz_document
from sojourn.present.plain_matplotlib import plain_matplotlib

PICTURE_FORMATS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF", ".tex": "TikZ for LaTeX"}
LEAST_DPI, MOST_DPI = 10, 2400


def diagram_bytes(
    model: Model,
    extension: str,
    *,
    dpi: float = 300,
    legend: bool = True,
    probabilities: Mapping[str, float] | None = None,
) -> bytes:
    """The picture in one of `PICTURE_FORMATS`. Given `probabilities`, the states are shaded by them."""
    extension = extension.lower()
    if extension not in PICTURE_FORMATS:
        raise ModelError(f"A diagram is saved as {', '.join(PICTURE_FORMATS)}, not as '{extension}'.")
    if not LEAST_DPI <= dpi <= MOST_DPI:
        raise ModelError(f"The resolution must be from {LEAST_DPI} to {MOST_DPI} dpi, not {dpi:g}.")
    drawn = figure(model, legend=legend, probabilities=probabilities)
    if extension == ".tex":
        return tikz_document(drawn).encode()
    if extension == ".svg":
        return svg_document(drawn).encode()
    with plain_matplotlib():
        from sojourn.present.diagram.picture import picture_bytes

        return picture_bytes(drawn, extension[1:], dpi)


def diagram_inches(model: Model, *, legend: bool, probabilities: Mapping[str, float] | None) -> complex:
    """The printed width and height."""
    return figure(model, legend=legend, probabilities=probabilities).inches
