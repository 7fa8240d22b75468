"""JSON text to data, with errors that give the line."""

import json
import re
from collections import Counter
from typing import Any

from sojourn.model.errors import ModelError

_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")
_KEY_END = re.compile(r'"\s*:')
_LONG_LIST = 1000


def read_json(text: str) -> Any:
    if not text or text.isspace():
        raise ModelError("The file is empty.")
    try:
        data = json.loads(text)
        # A repeated key would silently replace the first. Counting finds that faster than a hook does.
        if (keys := _keys_in(data)) != text.count(":") and keys != _KEY_END.subn("", text)[1]:
            json.loads(text, object_pairs_hook=without_repeats)
        if "\\" in text and _HALF_CHARACTER.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise ModelError(f"{place} is not valid JSON: {_cause(error)}.") from error
    except UnicodeEncodeError as error:
        raise ModelError(f"The text holds half a character, {error.object[error.start]!a}.") from error
    except RecursionError as error:
        raise ModelError("The JSON is nested too deeply to be a model.") from error
    except ModelError:
        raise
    except ValueError as error:
        raise ModelError("The JSON holds a number with thousands of digits.") from error
    return data


def _keys_in(data: Any) -> int:
    """At most the number of keys: the objects of a long list are not searched for more objects."""
    if isinstance(data, dict):
        return len(data) + sum(map(_keys_in, data.values()))
    if not isinstance(data, list):
        return 0
    if len(data) > _LONG_LIST and set(map(type, data)) == {dict}:
        return sum(map(len, data))
    return sum(map(_keys_in, data))


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos : error.pos + 1]
    if before == "," and after in ("]", "}"):
        return "a comma must not stand before the closing bracket"
    if not after:
        return "the file ends too early, so a bracket is missing or the file was cut short"
    if after in "/#":
        return "JSON has no comments" if before in ("", *"{[,]}") else "put a formula in double quotes"
    if after in "'“”„":
        return 'text stands in straight double quotes (")'
    if before == "," and after.isdigit():
        return "write decimals with a point, as in 0.5"
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return cause[0].lower() + cause[1:]


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        name = Counter(key for key, _ in pairs).most_common(1)[0][0]
        first, second = [shown(value) for key, value in pairs if key == name][:2]
        raise ModelError(f"{name!r} is given twice in one object, as {first} and {second}. Keep one.")
    return entries


def shown(value: Any) -> str:
    """A JSON value in a few words."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else f"a list of {len(value)}"
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()[:60]
