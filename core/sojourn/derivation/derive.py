"""`sojourn.derive`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sojourn.derivation.syntax import symbols_in
from sojourn.derivation.typeset.latex import blocks_latex
from sojourn.derivation.typeset.linear import INFINITY, blocks_text, formula_text, plain_text
from sojourn.derivation.typeset.mathml import blocks_mathml
from sojourn.derivation.working import is_exponential, work_out
from sojourn.model.errors import ModelError
from sojourn.model.model import Model, measure_names
from sojourn.model.notebook import ShownInNotebook
from sojourn.model.progress import Progress, quietly
from sojourn.model.system.diagram import diagram_of


@dataclass(frozen=True)
class Derivation(ShownInNotebook):
    """`formulas` holds each measure in the syntax of the model file, or "inf".

    Where every activity is exponential they are formulas of the parameters. Otherwise they are made of
    probabilities and mean times too, which `symbols` defines. `notes` say why any is missing, and what
    else must be known. `text` and `latex` are the whole derivation, and `mathml` its equations.
    `standard` has the formulas of the failure frequency and the other standard measures.
    """

    formulas: Mapping[str, str]
    symbols: Mapping[str, str]
    notes: tuple[str, ...]
    text: str = field(repr=False)
    latex: str = field(repr=False)
    mathml: str = field(repr=False)
    standard: Mapping[str, str] = field(default_factory=dict)


def derive(model: Model, *, progress: Progress = quietly) -> Derivation:
    """The derivation of the MTSF, the availability and every measure, by regeneration points.

    Args:
        model: Raises `ModelError` if it has mistakes, or if no derivation exists, with the reason.
        progress: Called with the share done. It may cancel by raising.

    Example:
        >>> sojourn.derive(unit).formulas["availability"]
        'mu/(lam + mu)'
    """
    working = work_out(model, progress)
    if working.refusal:
        raise ModelError(working.refusal)
    used = set() if is_exponential(diagram_of(model)) else symbols_in(working.general)
    blocks = working.page.blocks
    texts = {name: "inf" if text == INFINITY else text for name, text in working.formulas.items()}
    return Derivation(
        formulas={name: texts[name] for name in measure_names(model) if name in texts},
        standard={name: text for name, text in texts.items() if name not in measure_names(model)},
        symbols={
            formula_text(name): plain_text(value) for name, value in working.symbols.items() if name in used
        },
        notes=tuple(working.page.notes),
        text=blocks_text(blocks),
        latex=blocks_latex(blocks),
        mathml=blocks_mathml(blocks),
    )
