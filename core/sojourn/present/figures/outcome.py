"""What a study has to show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sojourn.present.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]
"""Fills an empty figure, in the colours of print."""


def nothing(figure: "Figure") -> None:
    """The `Draw` of a study whose figure nobody wants."""


@dataclass(frozen=True)
class Outcome:
    """`sentences` state the findings, and `notes` are warnings that must be shown with them.

    `best` holds the parameter values of an optimum.
    """

    draw: Draw
    table: Table
    sentences: list[str] = field(default_factory=list)
    notes: Sequence[str] = ()
    best: Mapping[str, float] = field(default_factory=dict)
