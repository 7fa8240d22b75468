"""How names that are easy to type are shown: `lambda` as λ, `alpha1` as α₁."""

import re
from collections.abc import Iterable

_SMALL = dict(
    zip(
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "  # noqa: SIM905
        "upsilon phi chi psi omega".split(),
        "αβγδεζηθικλμνξοπρστυφχψω",
        strict=True,
    )
)
GREEK = _SMALL | {name.capitalize(): letter.upper() for name, letter in _SMALL.items()}

_SUBSCRIPT_DIGITS = "₀₁₂₃₄₅₆₇₈₉"
_LOWERED = str.maketrans("0123456789", _SUBSCRIPT_DIGITS)
_RAISED = str.maketrans(_SUBSCRIPT_DIGITS, "0123456789")
_STEM_AND_INDEX = re.compile(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W_]+))?")


def split_name(name: str) -> tuple[str, str]:
    """A name's stem and subscript: ("α", "1") for `alpha1`, ("λ", "test") for `lambda_test`.

    Words such as `minor_repair` stay whole: only a letter takes a subscript that is not a number.
    """
    match = _STEM_AND_INDEX.fullmatch(name.translate(_RAISED))
    if not match:
        return name, ""
    stem = GREEK.get(match[1], match[1])
    if match[3] and len(stem) > 1:
        return name, ""
    return stem, match[2] or match[3] or ""


def shown(name: str) -> str:
    """A name in plain Unicode, for places that cannot lower text."""
    stem, subscript = split_name(name)
    return stem + (subscript.translate(_LOWERED) if subscript.isdigit() or not subscript else f"_{subscript}")


def listed(names: Iterable[str], word: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
