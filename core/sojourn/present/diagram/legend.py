"""The key to the signs that a diagram uses."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from sojourn.model.model import KINDS, Model
from sojourn.present.diagram.curves import straight
from sojourn.present.diagram.marks import Mark, Outline, Text, dot_marks, start_marks
from sojourn.present.diagram.palette import Palette, Scale
from sojourn.present.diagram.shapes import StateShape, rounded
from sojourn.present.diagram.text import RESTART_SIGN, Run, TextLine, formula_runs, line, tidy, word_runs

ROW_HEIGHT = 24

_SIZE = 12
_AFTER_SIGN = 6
_BETWEEN = 20


class Entry(NamedTuple):
    """`sign` draws round the centre that it is given."""

    sign: Callable[[complex], list[Mark]]
    sign_width: float
    caption: TextLine

    @property
    def width(self) -> float:
        return self.sign_width + _AFTER_SIGN + self.caption.width


def entry(sign: Callable[[complex], list[Mark]], sign_width: float, caption: str) -> Entry:
    return Entry(sign, sign_width, line([Run(caption)], _SIZE))


def legend_entries(
    model: Model, classes: Collection[str], palette: Palette, scale: Scale | None = None
) -> Iterator[Entry]:
    kinds = {state.kind for state in model.states}
    for kind in KINDS:
        if kind in kinds:
            yield entry(partial(_kind_sign, kind, palette, scale), 18, kind)
    for state_class, caption in (("regenerative", "regenerative"), ("mixed", "regenerative on some entries")):
        if state_class in classes:
            yield entry(partial(dot_marks, palette=palette, state_class=state_class), 6, caption)
    if model.initial_state in model.state_index:
        yield entry(lambda at: start_marks(straight(at - 11, at + 11), palette), 22, "initial")
    if any(transition.restart for transition in model.transitions):
        yield entry(lambda at: [Text(line([Run(RESTART_SIGN)], 14), at, palette.ink)], 10, "clock restarts")
    paused = {speed == 0 for state in model.states for _, speed in state.speed}
    for pause, word, caption in (
        (True, "paused", "keeps its age, but rests"),
        (False, "at …", "speed of ageing"),
    ):
        if pause in paused:
            sign = line([Run(word)._replace(italic=True)], _SIZE)
            yield entry(partial(_word_sign, sign, palette), sign.width, caption)
    if scale:
        words = [Run("probability, "), *formula_runs(f"1e{scale.lowest}"), Run(" to 1")]
        yield Entry(partial(_ramp_sign, palette), 50, line(words, _SIZE))


def key_entries(key: Mapping[str, str], palette: Palette) -> Iterator[Entry]:
    """The signs in the labels of a system's states."""
    for sign, meaning in key.items():
        text = line(word_runs(tidy(sign)), _SIZE, bold=True)
        yield entry(partial(_word_sign, text, palette), text.width, tidy(meaning, 80))


def _word_sign(text: TextLine, palette: Palette, centre: complex) -> list[Mark]:
    return [Text(text, centre, palette.ink)]


def _kind_sign(kind: str, palette: Palette, scale: Scale | None, centre: complex) -> list[Mark]:
    half = {"up": 8 + 8j, "down": 9.5 + 7.5j}.get(kind, 7.5 + 7.5j)
    outline = StateShape("", kind, centre, half, line([], 0)).outline()
    return [Outline(outline, palette.rim(kind), None if scale else palette.fill(kind))]


def _ramp_sign(palette: Palette, centre: complex) -> list[Mark]:
    steps: list[Mark] = [
        Outline(rounded(centre + 10 * (step - 2), 5 + 6j, 0j), None, palette.shade(step / 4))
        for step in range(5)
    ]
    return [*steps, Outline(rounded(centre, 25 + 6j, 0j), palette.muted, None, 0.7)]


def legend_marks(entries: Sequence[Entry], top: complex, width: float, palette: Palette) -> list[Mark]:
    """Entries in centred rows no wider than `width`, hanging from the point `top`."""
    rows: list[list[Entry]] = []
    for entry in entries:
        if rows and _row_width([*rows[-1], entry]) <= width:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    marks: list[Mark] = []
    for number, row in enumerate(rows):
        left = top + complex(-_row_width(row) / 2, ROW_HEIGHT * (number + 0.5))
        for entry in row:
            marks += entry.sign(left + entry.sign_width / 2)
            marks.append(Text(entry.caption, left + entry.width - entry.caption.width / 2, palette.ink))
            left += entry.width + _BETWEEN
    return marks


def _row_width(row: Sequence[Entry]) -> float:
    return sum(entry.width + _BETWEEN for entry in row) - _BETWEEN
