"""How wide the columns of a table are on a page."""

from sojourn.derivation.page import Grid, Phrase
from sojourn.derivation.typeset.layout import row_of, width

_LETTERS_IN_A_LINE = 84
_PADDING = 4.5


def _letters(phrase: Phrase) -> float:
    return sum(
        1.05 * len(part) if isinstance(part, str) else width(row_of(part, flat=True)) for part in phrase
    )


def column_shares(grid: Grid) -> list[float]:
    """Each column's share of the line. Narrow columns get all they need, and wide ones share the rest."""
    wanted = [
        (_PADDING + max(map(_letters, cells))) / _LETTERS_IN_A_LINE
        for cells in zip([[title] for title in grid.columns], *grid.rows, strict=True)
    ]
    left = 0.995
    for place, index in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        wanted[index] = min(wanted[index], left / (len(wanted) - place))
        left -= wanted[index]
    return wanted
