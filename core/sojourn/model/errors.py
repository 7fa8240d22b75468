"""How mistakes are reported."""

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Literal

Part = Literal[
    "model", "state", "transition", "parameter", "activity", "measure", "system", "unit", "crew", "shock"
]

_MOST_SHOWN = 20
_MOST_COMPARED = 2000


@dataclass(frozen=True)
class Diagnostic:
    """One mistake or doubt. The message names the place; `part` and `key` let a program go there.

    `key` is a transition's index, a state's id, or the name of any other part.
    """

    message: str
    part: Part = "model"
    key: str | int | None = None
    severity: Literal["error", "warning"] = "error"


class ModelError(ValueError):
    """A model, file or argument that cannot be used. The text is fit to show to the user."""

    def __init__(self, problem: str | Iterable[Diagnostic]) -> None:
        self.diagnostics = (Diagnostic(problem),) if isinstance(problem, str) else tuple(problem)
        lines = [diagnostic.message for diagnostic in self.diagnostics[:_MOST_SHOWN]]
        if len(self.diagnostics) > _MOST_SHOWN:
            lines.append(f"... and {len(self.diagnostics) - _MOST_SHOWN} more.")
        super().__init__("\n".join(lines))


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for the nearest known name, or nothing when none is near."""

    def fold(text: str) -> str:
        return unicodedata.normalize("NFKC", text[:100]).casefold()

    folded = {fold(candidate): candidate for candidate in islice(known, _MOST_COMPARED)}
    nearest = difflib.get_close_matches(fold(name), folded, n=1, cutoff=0.6)
    return f" Did you mean '{folded[nearest[0]]}'?" if nearest else ""
