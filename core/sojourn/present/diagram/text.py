"""Names, labels and formulas as typeset lines: `2*lambda1` becomes 2λ₁."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from sojourn.model.formula.expression import Value, as_reciprocal
from sojourn.model.formula.tokens import MINUS_SIGNS
from sojourn.model.model import Transition
from sojourn.model.names import printable, split_name
from sojourn.present.diagram.font import text_width

RESTART_SIGN = "↺"

_SMALL = 0.72
_LONGEST = 48
_WORD = re.compile(r"(\w+)")
_TOKEN = re.compile(
    r"(?P<number>\d+\.?\d*|\.\d+)(?:[eE]\+?(?P<minus>-?)0*(?P<power>\d+))?"
    r"|(?:\^|\*\*) ?(?P<raised>\d+\.?\d*)(?![\w.]| ?(?:\^|\*\*))"
    r"|(?P<name>\w+)"
    r"| ?(?P<times>\*(?!\*)) ?"
    r"|\*\*|."
)


class Run(NamedTuple):
    """A stretch of text in one style. `level` is -1 for a subscript and 1 for a superscript."""

    text: str
    level: int = 0
    italic: bool = False


class TextLine(NamedTuple):
    runs: tuple[Run, ...]
    size: float
    bold: bool
    width: float

    @property
    def plain(self) -> str:
        return "".join(run.text for run in self.runs)

    def placed(self, centre: complex) -> Iterator[tuple[Run, complex, float]]:
        """Each run with the left end of its baseline and its size."""
        left = centre + complex(-self.width / 2, 0.35 * self.size)
        for run in self.runs:
            size = _size(run, self.size)
            yield run, left + 1j * self.size * {0: 0, -1: 0.2, 1: -0.38}[run.level], size
            left += text_width(run.text, size, bold=self.bold)


def _size(run: Run, size: float) -> float:
    return size * _SMALL if run.level else size


def line(runs: Iterable[Run], size: float, *, bold: bool = False) -> TextLine:
    joined = tuple(
        Run(text, *style)
        for style, group in groupby(runs, lambda run: (run.level, run.italic))
        if (text := "".join(run.text for run in group))
    )
    return TextLine(joined, size, bold, sum(text_width(r.text, _size(r, size), bold=bold) for r in joined))


def tidy(text: str, longest: int = _LONGEST) -> str:
    """Text on one line, without control characters, and cut short if it is very long."""
    words = printable(text[: 4 * longest]).split()
    whole = " ".join(words)
    return whole if len(whole) <= longest else whole[: longest - 1] + "…"


def name_runs(name: str, *, variable: bool = False) -> list[Run]:
    stem, subscript = split_name(name)
    return [Run(stem, italic=variable and len(stem) == 1), Run(subscript, -1)]


def word_runs(text: str) -> list[Run]:
    """Free text in which each word is shown as a name, so that `F_r, O` has a subscript."""
    return [run for part in _WORD.split(text) for run in name_runs(part)]


def formula_runs(value: Value) -> Iterator[Run]:
    """It goes by tokens and not by grammar, so that an unreadable formula shows as it was typed."""
    text = tidy(value if isinstance(value, str) else as_reciprocal(value) or f"{value:.12g}")
    after_number = False
    for token in _TOKEN.finditer(text):
        if token["power"]:
            yield Run("10" if token["number"] == "1" else f"{token['number']}×10")
            yield Run("−" * bool(token["minus"]) + token["power"], 1)
        elif token["raised"]:
            yield Run(token["raised"], 1)
        elif token["name"]:
            yield from name_runs(token["name"], variable=True)
        elif token["times"]:
            following = _WORD.match(text, token.end())
            letter = following and len(stem := split_name(following[0])[0]) == 1 and stem.isalpha()
            # 1/2*x must not look like 1/(2x).
            if not (after_number and letter):
                yield Run("·")
        else:
            yield Run("−" if token[0] in MINUS_SIGNS else token[0].replace("**", "^"))
        after_number = bool(token["number"]) and not text[: token.start()].rstrip().endswith(("/", "^", "**"))
        after_number &= not token["power"]


def _factor_runs(value: Value) -> list[Run]:
    runs = list(formula_runs(value))
    outside_brackets = re.sub(r"\([^()]*\)", "", "".join(run.text for run in runs if not run.level))
    return [Run("("), *runs, Run(")")] if re.search("[+−/]", outside_brackets) else runs


@lru_cache(maxsize=5000)
def _timing_line(
    rate: Value | None, activity: str | None, probability: Value | None, restart: tuple[str, ...]
) -> TextLine:
    factors = [_factor_runs(probability)] if probability is not None else []
    if rate is not None:
        factors.append(_factor_runs(rate) if factors or activity is not None else list(formula_runs(rate)))
    if activity is not None:
        factors.append(name_runs(tidy(activity)))
    if rate is None and activity is None:
        factors.append([Run("?")])
    runs = [run for factor in factors for run in (Run("·"), *factor)][1:]
    if restart:
        runs += [Run(f" {RESTART_SIGN}"), *word_runs(tidy(", ".join(restart)))]
    return line(runs, 14)


def arrow_line(transition: Transition) -> TextLine:
    return _timing_line(transition.rate, transition.activity, transition.probability, transition.restart)
