"""A diagnostic that does not stop the solver, and that the user may dismiss."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from sojourn.model.errors import Diagnostic
from sojourn.model.model import Model

MISLEADING = ("twin-clocks", "exp-rate", "shares", "tag-slip", "nothing-fails")
"""The rules whose models give numbers that look right and are not."""


@dataclass(frozen=True)
class ModelWarning(Diagnostic):
    """Its `rule` and the `names` that it is about tell it from every other, whatever else is edited."""

    severity: Literal["error", "warning"] = "warning"
    rule: str = ""
    names: tuple[str, ...] = ()


def undismissed(model: Model, warnings: Iterable[ModelWarning]) -> Iterator[ModelWarning]:
    dismissed = {(entry.warning, frozenset(entry.names)) for entry in model.dismissed}
    return (warning for warning in warnings if (warning.rule, frozenset(warning.names)) not in dismissed)
