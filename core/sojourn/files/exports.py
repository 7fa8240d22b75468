"""The model as text for other tools, and what each such file cannot hold."""

from typing import NamedTuple

from sojourn.files.dot import dot_text
from sojourn.files.prism import measures_left_out, prism_text
from sojourn.model.model import Model, shifts_of
from sojourn.model.names import listed

TEXT_FORMATS = (".dot", ".prism")


class TextExport(NamedTuple):
    """`notes` must be shown to the user."""

    text: str
    notes: list[str]


def text_export(model: Model, extension: str) -> TextExport:
    """Or `ModelError`, where the file would be another model."""
    if extension == ".prism":
        text, lacking = prism_text(model), measures_left_out(model)
        return TextExport(text, [f"PRISM has no property for {listed(lacking)}."] if lacking else [])
    shifted = any(map(shifts_of, model.activities.values()))
    lacking = ["the phases"] * bool(model.phases) + ["delays and initial ages"] * shifted
    notes = [f"A DOT file holds only the diagram, and so not {listed(lacking, 'or')}."] if lacking else []
    return TextExport(dot_text(model), notes)
