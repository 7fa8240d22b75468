"""What may have been meant by text that cannot be read, made of the user's own words."""

import difflib
import re
from collections.abc import Callable, Iterator

from sojourn.model.distributions.families import FAMILIES
from sojourn.model.errors import ModelError

_OTHER_NAMES = {
    "expo": "exponential",
    "fixed": "deterministic",
    "constant": "deterministic",
    "logn": "lognormal",
}
_LONGEST = 200


def correction(text: str, read: Callable[[str], object]) -> str | None:
    """The first likely rewriting that `read` takes."""
    for candidate in _rewritings(text.strip()) if len(text) <= _LONGEST else ():
        if candidate != text.strip():
            try:
                read(candidate)
            except ModelError:
                continue
            return candidate
    return None


def _rewritings(text: str) -> Iterator[str]:
    if named := re.fullmatch(r"(\w+(?:\(t\))?)\s*(?:=|:|~|\sis\s)\s*(.+)", text):
        yield f"{named[1]} = {named[2]}"
        yield from (f"{named[1]} = {rest}" for rest in _rewritings(named[2]))
    if (call := re.fullmatch(r"([^\W\d]+)[\s(\[]+(.+?)[)\]]?", text)) and (family := _family(call[1])):
        yield f"{family}({call[2]})"
        yield family + "(" + re.sub(r"[,;]\s+|;|\s+", ", ", call[2].strip()) + ")"
    # 1,000 may be a thousand or one, so the suggestion is never taken unasked.
    yield re.sub(
        r"(?<![\d.])[1-9]\d{0,2}(?:[, ]\d{3})+(?!\d)", lambda match: re.sub("[, ]", "", match[0]), text
    )
    yield re.sub(r"(?<=\d),(?=\d)", ".", text)
    yield re.sub(r"^rate\s+(?:of\s+)?", "", text)
    yield re.sub(r"(?<=\d)\s*[xX]\s*(?=[\w(])", "*", text)
    yield re.sub(r"(?<![\w.])([\d.]+%?)\s*(?![eE][+-]?\d)(?=[^\W\d]|\()|(\))\s*(?=[\w(])", r"\1\2*", text)
    if re.fullmatch(r"[^\W\d]\w*(?: +\w+)+", text):
        first = text.split()[0]
        yield ("*" if len(first) == 1 else "_").join(text.split())


def _family(word: str) -> str | None:
    names = {**{name: name for name in FAMILIES}, **_OTHER_NAMES}
    return next((names[name] for name in difflib.get_close_matches(word.lower(), names, 1, 0.75)), None)
