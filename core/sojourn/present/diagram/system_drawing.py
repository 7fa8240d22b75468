"""The diagram of a described system, laid out as a drawing."""

from collections.abc import Mapping
from dataclasses import replace

from sojourn.model import limits
from sojourn.model.model import Model
from sojourn.model.progress import Progress, quietly
from sojourn.model.system.diagram import as_diagram, expansion_of
from sojourn.present.diagram.layout import in_columns, is_drawable


def drawing_of(model: Model, *, most: int = limits.SYSTEM_STATES, progress: Progress = quietly) -> Model:
    """A drawn model as it is. A system's diagram has columns by the number of units that are out, and the
    key to its labels at the end of its description."""
    if model.system is None:
        return model
    expansion = expansion_of(model, most=most, progress=progress)
    diagram = as_diagram(model, expansion)
    description = "\n\n".join(filter(None, [model.description, key_text(expansion.key)]))
    diagram = replace(diagram, description=description)
    return in_columns(diagram, expansion.unable) if is_drawable(diagram) else diagram


def label_key(model: Model) -> Mapping[str, str]:
    """The meaning of each sign in the labels of a system's states."""
    return {} if model.system is None else expansion_of(model).key


def key_text(key: Mapping[str, str]) -> str:
    return " ".join(f"{sign}: {meaning}." for sign, meaning in key.items())
