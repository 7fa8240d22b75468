"""Users' text in LaTeX, character for character."""

import re
import unicodedata

from sojourn.model.names import GREEK

_LATIN_TWINS = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
MATHEMATICS = (
    {letter: f"\\{name}" for name, letter in GREEK.items()}
    | {letter: f"\\mathrm{{{twin}}}" for letter, twin in _LATIN_TWINS.items()}
    | {
        "ε": r"\varepsilon",
        "ϵ": r"\epsilon",
        "ϕ": r"\phi",
        "ϑ": r"\vartheta",
        "ϖ": r"\varpi",
        "ς": r"\varsigma",
    }
    | {"µ": r"\mu", "ℓ": r"\ell", "·": r"\cdot", "×": r"\times", "−": "-", "∗": "*", "′": r"\prime"}
    | {"≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "∞": r"\infty", "√": r"\surd"}
    | {"→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow", "↺": r"\circlearrowleft"}
    | {"∫": r"\int", "∑": r"\sum", "Ⓢ": r"\circledS"}
)
"""The command for each sign that only the mathematical typefaces have."""

_ESCAPES = (
    {sign: f"\\ensuremath{{{{{command}}}}}" for sign, command in MATHEMATICS.items()}
    | {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {sign: f"\\textsubscript{{{digit}}}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {sign: f"\\textsuperscript{{{digit}}}" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {"⁻": r"\textsuperscript{$-$}", "©": r"\textcopyright{}", "…": r"\dots{}", "-": "-{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {'"': r"\textquotedbl{}", "`": r"\textasciigrave{}", "'": r"\textquotesingle{}"}
)
_UNKNOWN_TO_PDFTEX = "ĦħĸĿŀŉŦŧſ"


def escaped(text: str) -> str:
    written = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"-\{\}(?!-)", "-", written).replace(",,", ",{},")


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if not character.isprintable():
        return " "
    if (character < "ƀ" and character not in _UNKNOWN_TO_PDFTEX) or character in "–—‘’“”€":
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter in MATHEMATICS and marks == ["\N{COMBINING ACUTE ACCENT}"]:
        return f"\\ensuremath{{\\acute{{{MATHEMATICS[letter]}}}}}"
    # pdfTeX would stop at this character, so there its code stands in for it.
    return f"\\ifdefined\\Umathchar {character}\\else[U+{ord(character):04X}]\\fi{{}}"
