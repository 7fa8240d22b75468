"""A derivation or a report as a list of blocks, which the typesetters turn into text, LaTeX or HTML."""

from collections.abc import Sequence
from dataclasses import dataclass

from sojourn.derivation.expression import Expr

Phrase = Sequence[str | Expr]
"""Plain text with formulas in between."""


@dataclass(frozen=True)
class Heading:
    """Level 0 is the title."""

    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    phrase: Phrase


@dataclass(frozen=True)
class Equation:
    sides: tuple[Expr, ...]


@dataclass(frozen=True)
class Grid:
    columns: Sequence[str]
    rows: Sequence[Sequence[Phrase]]


@dataclass(frozen=True)
class Picture:
    """`name` is a file name, whose extension gives the format of `content`."""

    name: str
    content: bytes
    description: str


Block = Heading | Paragraph | Equation | Grid | Picture


class Page:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.notes: list[str] = []

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, *phrase: str | Expr) -> None:
        self.blocks.append(Paragraph(phrase))

    def note(self, text: str) -> None:
        """Say something that those who read only the formulas must know too."""
        self.say(text)
        if text not in self.notes:
            self.notes.append(text)

    def equation(self, *sides: Expr) -> None:
        """A side that repeats another is left out."""
        if len(distinct := tuple(dict.fromkeys(sides))) > 1:
            self.blocks.append(Equation(distinct))

    def grid(self, columns: Sequence[str], rows: Sequence[Sequence[str | Phrase]]) -> None:
        """A column that is empty throughout is left out."""
        used = [index for index in range(len(columns)) if any(row[index] for row in rows)]
        cells = [[row[index] for index in used] for row in rows]
        phrases = [[[cell] if isinstance(cell, str) else cell for cell in row] for row in cells]
        if used:
            self.blocks.append(Grid([columns[index] for index in used], phrases))
