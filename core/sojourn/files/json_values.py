"""The kinds of value that a model file holds. Each reader takes the value and what to call it."""

import math
import sys
import unicodedata
from collections.abc import Collection
from typing import Any, NoReturn

from sojourn.files.json_text import shown, without_repeats
from sojourn.model.errors import ModelError
from sojourn.model.formula.expression import Value
from sojourn.model.keys import FARTHEST
from sojourn.model.model import Point, Unknown

_DEEPEST = 50


def refuse(what: str, wanted: str, value: Any) -> NoReturn:
    raise ModelError(f"{what} must be {wanted}, not {shown(value)}.")


def keyword(text: str, known: Collection[str]) -> str:
    """A keyword whatever its letter case and spacing; unknown text stays as it is."""
    if text in known or not known:
        return text
    plain = "_".join(unicodedata.normalize("NFKC", text).casefold().replace("-", " ").rstrip(". ").split())
    return plain if plain in known else text


def fields(data: Any, known: Collection[str]) -> tuple[dict[str, Any], Unknown]:
    """An object's known fields, without those that are null, and its unknown ones."""
    if not isinstance(data, dict):
        refuse("it", "an object in { }", data)
    given = without_repeats([(keyword(name, known), value) for name, value in data.items()])
    unknown = tuple((name, kept(value)) for name, value in given.items() if name not in known)
    return {name: value for name, value in given.items() if name in known and value is not None}, unknown


def kept(value: Any, depth: int = 0) -> Any:
    """JSON that is carried along unread, once it is sure that it can be written again."""
    if depth > _DEEPEST:
        raise ModelError("The JSON is nested too deeply.")
    if type(value) in (int, float):
        number(value, "every number")
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            kept(item, depth + 1)
    return value


def text(value: Any, what: str) -> str:
    if type(value) not in (str, int):
        refuse(what, "text in quotes", value)
    return str(value)


def number(value: Any, what: str, largest: float = sys.float_info.max) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not -math.inf < value < math.inf:
        refuse(what, "a finite number", value)
    if abs(value) > largest:
        refuse(what, f"within ±{largest:g}", value)
    return value


def whole(value: Any, what: str) -> int:
    if number(value, what, 1e18) != math.floor(value):
        refuse(what, "a whole number", value)
    return int(value)


def truth(value: Any, what: str) -> bool:
    if not isinstance(value, bool):
        refuse(what, "true or false", value)
    return value


def distance(value: Any, what: str) -> float:
    return number(value, what, FARTHEST)


def number_or_formula(value: Any, what: str) -> Value:
    if type(value) not in (str, int, float):
        refuse(what, "a number or formula", value)
    return value if isinstance(value, str) else number(value, what)


def pair(value: Any, what: str, largest: float = FARTHEST) -> Point:
    if not isinstance(value, list | tuple) or len(value) != 2:
        refuse(what, "a list of two numbers", value)
    return number(value[0], what, largest), number(value[1], what, largest)


def names(value: Any, what: str) -> tuple[str, ...]:
    """A lone name counts as a list of one."""
    return tuple([text(name, what) for name in (value if isinstance(value, list | tuple) else [value])])
