"""The numbers, names and signs that a formula is made of."""

import re
from collections.abc import Iterator
from typing import NamedTuple

TERM_FUNCTIONS = ("time", "count", "first", "mean")
# Word turns a minus between spaces into an en dash.
MINUS_SIGNS = "-−–"

_SIGNS = (
    {"**": "^", "×": "*", "·": "*", "÷": "/"}
    | dict.fromkeys(MINUS_SIGNS, "-")
    | {sign: sign for sign in "+*/^(),"}
)
_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+\-−]?[0-9]+)?")
_SUBJECT = re.compile(r"""\s*\((?:\s*"((?:[^"]|"")*)"\s*|([^()"]*))\)""")


class Token(NamedTuple):
    kind: str  # "number", "name", "time", "count", "end" or the sign itself
    text: str
    start: int
    end: int


def continues_name(character: str) -> bool:
    return character not in _SIGNS and (("a" + character).isidentifier() or "₀" <= character <= "₉")


def tokens_of(text: str) -> Iterator[Token]:
    at = 0
    while at < len(text):
        start, character = at, text[at]
        at += 1
        if character.isspace():
            continue
        if text.startswith("**", start):
            at += 1
            yield Token("^", "**", start, at)
        elif character in _SIGNS:
            yield Token(_SIGNS[character], character, start, at)
        elif number := _NUMBER.match(text, start):
            at = number.end()
            yield Token("number", number[0], start, at)
        elif character.isidentifier():
            while at < len(text) and continues_name(text[at]):
                at += 1
            name = text[start:at]
            if name in TERM_FUNCTIONS and (subject := _SUBJECT.match(text, at)):
                at = subject.end()
                quoted, bare = subject.groups()
                yield Token(name, bare.strip() if quoted is None else quoted.replace('""', '"'), start, at)
            else:
                yield Token("name", name, start, at)
        else:
            yield Token("unknown", character, start, at)
    yield Token("end", "", at, at)
