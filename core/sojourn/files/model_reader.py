"""Model JSON to `Model`.

Only what a `Model` cannot hold is refused here. Other mistakes are left to `diagnose`,
so that a faulty model opens in the editor.
"""

import gc
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any, NoReturn, TypeVar

from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.families import FAMILIES
from sojourn.model.formula import Value
from sojourn.model.model import KINDS, Activity, Details, Model, Point, State, Transition, Unknown
from sojourn.model.structure import DETAILS_FIELDS, MODEL_FIELDS, STATE_FIELDS, TRANSITION_FIELDS

FORMAT = 1

_T = TypeVar("_T")
_STATE_FIELDS, _TRANSITION_FIELDS = frozenset(STATE_FIELDS), frozenset(TRANSITION_FIELDS)
_ACTIVITY_FIELDS = frozenset({"distribution", "priority"}.union(*FAMILIES.values()))
_DEEPEST = 50
_FARTHEST = 1e9
_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")


def model_from_json(text: str) -> Model:
    # The collector would scan a large model's objects again and again while they are made.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return model_from_data(_parse(text))
    finally:
        if collecting:
            gc.enable()


def model_from_data(data: Any) -> Model:
    """A model from what `json.loads` gives."""
    if not isinstance(data, dict):
        raise ModelError(f"A model is one JSON object in {{ }}, not {_shown(data)}.")
    data, unknown = _fields(data, MODEL_FIELDS)
    _check_format(data.get("format"))
    for name in ("states", "transitions"):
        if name not in data:
            others = [other for other, _ in unknown if did_you_mean(other, [name])]
            raise ModelError(
                f"The model has no '{name}'." + (f" Is '{others[0]}' misspelt?" if others else "")
            )
    return Model(
        states=_each_item(data, "states", "State", _state),
        transitions=_each_item(data, "transitions", "Transition", _transition),
        parameters=_each_entry(data, "parameters", "Parameter", lambda value: _value(value, "its value")),
        activities=_each_entry(data, "activities", "Activity", _activity),
        measures=_each_entry(data, "measures", "Measure", lambda value: _value(value, "its formula")),
        initial=_text(data["initial"], "'initial'") if "initial" in data else None,
        title=_text(data.get("title", ""), "'title'"),
        description=_text(data.get("description", ""), "'description'"),
        time_unit=_text(data.get("time_unit", ""), "'time_unit'"),
        details=_each_entry(data, "details", "Details of", _details),
        uncertainty=_each_entry(data, "uncertainty", "Uncertainty", _kept_object),
        studies=_each_entry(data, "studies", "Study", _kept_object),
        unknown=unknown,
    )


def _parse(text: str) -> Any:
    if not text.strip():
        raise ModelError("The file is empty.")
    try:
        data = json.loads(text, object_pairs_hook=_without_repeats)
        if _HALF_CHARACTER.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if text[: error.pos].rstrip().endswith(",") and text[error.pos : error.pos + 1] in ("]", "}"):
            cause = "a comma must not stand before the closing bracket"
        raise ModelError(f"Line {error.lineno}, column {error.colno} is not valid JSON: {cause}.") from error
    except UnicodeEncodeError as error:
        raise ModelError(f"The text holds half a character, {error.object[error.start]!a}.") from error
    except RecursionError as error:
        raise ModelError("The JSON is nested too deeply to be a model.") from error
    except ModelError:
        raise
    except ValueError as error:
        raise ModelError("The JSON holds a number with thousands of digits.") from error
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        name = Counter(key for key, _ in pairs).most_common(1)[0][0]
        first, second = [_shown(value) for key, value in pairs if key == name][:2]
        raise ModelError(f"{name!r} is given twice in one object, as {first} and {second}. Keep one.")
    return entries


def _check_format(version: Any) -> None:
    if version is None:
        raise ModelError(f'This is not a Sojourn model: it lacks "format": {FORMAT}.')
    if type(version) is int and version > FORMAT:
        raise ModelError(f"The file has format {version}, and this Sojourn reads {FORMAT}. Update Sojourn.")
    if str(version).strip() not in (str(FORMAT), f"{FORMAT}.0"):
        _refuse("'format'", str(FORMAT), version)


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else f"a list of {len(value)}"
    return json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()[:60]


def _refuse(what: str, wanted: str, value: Any) -> NoReturn:
    raise ModelError(f"{what} must be {wanted}, not {_shown(value)}.")


def keyword(text: str, known: Collection[str]) -> str:
    """A keyword whatever its letter case and spacing; unknown text stays as it is."""
    if text in known:
        return text
    plain = "_".join(text.casefold().replace("-", " ").split())
    return plain if plain in known else text


def _fields(data: Any, known: Collection[str]) -> tuple[dict[str, Any], Unknown]:
    """An object's known fields, without those that are null, and its unknown ones."""
    if not isinstance(data, dict):
        _refuse("it", "an object in { }", data)
    if data.keys() <= (known if isinstance(known, frozenset) else set(known)) and None not in data.values():
        return data, ()
    fields = _without_repeats([(keyword(name, known), value) for name, value in data.items()])
    unknown = tuple((name, _kept(value)) for name, value in fields.items() if name not in known)
    return {name: value for name, value in fields.items() if name in known and value is not None}, unknown


def _each_item(data: dict[str, Any], field: str, noun: str, read: Callable[[Any], _T]) -> tuple[_T, ...]:
    if not isinstance(data[field], list):
        _refuse(f"'{field}'", "a list in [ ]", data[field])
    items: list[_T] = []
    try:
        for item in data[field]:
            items.append(read(item))
    except ModelError as error:
        raise ModelError(f"{noun} number {len(items) + 1}: {error}") from error
    return tuple(items)


def _each_entry(data: dict[str, Any], field: str, noun: str, read: Callable[[Any], _T]) -> dict[str, _T]:
    if not isinstance(given := data.get(field, {}), dict):
        _refuse(f"'{field}'", "an object in { }", given)
    entries = {}
    for name, content in given.items():
        try:
            entries[name] = read(content)
        except ModelError as error:
            raise ModelError(f"{noun} {name}: {error}") from error
    return entries


def _kept(value: Any, depth: int = 0) -> Any:
    """JSON that is carried along unread, once it is sure that it can be written again."""
    if depth > _DEEPEST:
        raise ModelError("the JSON is nested too deeply.")
    if isinstance(value, float):
        _number(value, "every number")
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _kept(item, depth + 1)
    return value


def _kept_object(value: Any) -> Any:
    return _kept(value) if isinstance(value, dict) else _refuse("it", "an object in { }", value)


def _text(value: Any, what: str) -> str:
    if type(value) is str:
        return value
    return str(value) if type(value) is int else _refuse(what, "text in quotes", value)


def _number(value: Any, what: str, largest: float = 1.79e308) -> float:
    if type(value) not in (int, float) or (type(value) is float and not math.isfinite(value)):
        _refuse(what, "a finite number", value)
    return value if abs(value) <= largest else _refuse(what, f"within ±{largest:g}", value)  # type: ignore[no-any-return]


def _value(value: Any, what: str) -> Value:
    if type(value) is str:
        return value
    return (
        _number(value, what) if type(value) in (int, float) else _refuse(what, "a number or formula", value)
    )


def _pair(value: Any, what: str, largest: float = _FARTHEST) -> Point:
    if not isinstance(value, list) or len(value) != 2:
        _refuse(what, "a list of two numbers", value)
    return _number(value[0], what, largest), _number(value[1], what, largest)


def _names(value: Any, what: str) -> tuple[str, ...]:
    return tuple([_text(name, what) for name in (value if isinstance(value, list) else [value])])


def _missing(field: str, unknown: Unknown) -> NoReturn:
    others = f" It has the unknown field '{unknown[0][0]}'." if unknown else ""
    raise ModelError(f"'{field}' is missing.{others}")


def _state(item: Any) -> State:
    data, unknown = _fields(item, _STATE_FIELDS)
    return State(
        _text(data["id"], "'id'") if "id" in data else _missing("id", unknown),
        keyword(_text(data.get("kind", "up"), "'kind'"), KINDS),
        _text(data["label"], "'label'") if "label" in data else "",
        _names(data["tags"], "a tag") if "tags" in data else (),
        _pair(data["position"], "'position'") if "position" in data else None,
        unknown,
    )


def _transition(item: Any) -> Transition:
    data, unknown = _fields(item, _TRANSITION_FIELDS)
    return Transition(
        _text(data["from"], "'from'") if "from" in data else _missing("from", unknown),
        _text(data["to"], "'to'") if "to" in data else _missing("to", unknown),
        _value(data["rate"], "'rate'") if "rate" in data else None,
        _text(data["activity"], "'activity'") if "activity" in data else None,
        _value(data["probability"], "'probability'") if "probability" in data else None,
        _names(data["tags"], "a tag") if "tags" in data else (),
        _names(data["restart"], "a clock to restart") if "restart" in data else (),
        _number(data["bend"], "'bend'", _FARTHEST) if "bend" in data else None,
        _pair(data["label_offset"], "'label_offset'") if "label_offset" in data else None,
        unknown,
    )


def _activity(item: Any) -> Activity:
    data, unknown = _fields(item, _ACTIVITY_FIELDS)
    priority = _number(data.get("priority", 0), "'priority'", _FARTHEST)
    if priority != int(priority):
        _refuse("'priority'", "a whole number", priority)
    fields: dict[str, Value | tuple[Value, ...]] = {
        name: tuple(_value(value, f"each of '{name}'") for value in content)
        if isinstance(content, list)
        else _value(content, f"'{name}'")
        for name, content in (*data.items(), *unknown)
        if name not in ("distribution", "priority")
    }
    family = keyword(_text(data.get("distribution", ""), "'distribution'"), FAMILIES)
    return Activity(family, fields, int(priority))


def _details(item: Any) -> Details:
    data, unknown = _fields(item, DETAILS_FIELDS)
    return Details(
        _text(data.get("description", ""), "'description'"),
        _text(data.get("unit", ""), "'unit'"),
        _pair(data["range"], "'range'", 1e300) if "range" in data else None,
        unknown,
    )
