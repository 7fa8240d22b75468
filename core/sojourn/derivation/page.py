"""A derivation or a report as a list of blocks, which the typesetters turn into text, LaTeX or HTML."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sojourn.derivation.expression import Expr, named

Phrase = Sequence[str | Expr]
"""Plain text with formulas in between."""

_NAME = re.compile(r"(?<![^\s,;(/“])(\w+)(?=[,;:.)/”]*(?:\s|$)|[,;/]\w)")


def worded(text: str, *, label: bool = False) -> Phrase:
    """Text in which a name such as `F_wd` has its subscript. In a label, as in the diagram, `F1` has."""
    phrase: list[str | Expr] = []
    for part in filter(None, _NAME.split(text)):
        if (label or "_" in part) and named(part).sub:
            phrase.append(named(part))
        elif phrase and isinstance(phrase[-1], str):
            phrase[-1] += part
        else:
            phrase.append(part)
    return phrase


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
    """`beside` holds the sides of further equations on its line. Only a report has numbers."""

    sides: tuple[Expr, ...]
    beside: tuple[tuple[Expr, ...], ...] = ()
    number: int = 0


@dataclass(frozen=True)
class Grid:
    columns: Sequence[str]
    rows: Sequence[Sequence[Phrase]]
    caption: Phrase = ()
    number: int = 0


@dataclass(frozen=True)
class Picture:
    """`name` is the stem of a file name, and `contents` holds the picture by extension."""

    name: str
    contents: Mapping[str, bytes]
    caption: Phrase
    number: int


Block = Heading | Paragraph | Equation | Grid | Picture


def full_caption(block: Grid | Picture) -> Phrase:
    return [f"{'Table' if isinstance(block, Grid) else 'Figure'} {block.number}. ", *block.caption]


class Page:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.notes: list[str] = []

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, *phrase: str | Expr) -> None:
        self.blocks.append(Paragraph(phrase))

    def extend(self, other: "Page") -> None:
        self.blocks += other.blocks
        self.notes += other.notes

    def note(self, text: str) -> None:
        """Say something that those who read only the formulas must know too."""
        self.say(text)
        if text not in self.notes:
            self.notes.append(text)

    def equation(self, *sides: Expr) -> None:
        """A side that repeats another is left out."""
        if len(distinct := tuple(dict.fromkeys(sides))) > 1:
            self.blocks.append(Equation(distinct))

    def grid(self, caption: str, columns: Sequence[str], rows: Sequence[Sequence[str | Phrase]]) -> None:
        """A column that is empty throughout is left out."""
        used = [index for index in range(len(columns)) if any(row[index] for row in rows)]
        cells = [[row[index] for index in used] for row in rows]
        phrases = [[[cell] if isinstance(cell, str) else cell for cell in row] for row in cells]
        if used:
            self.blocks.append(Grid([columns[index] for index in used], phrases, [caption]))
