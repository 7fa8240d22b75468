"""Opening and saving models, and the bundled examples."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import sojourn_resources
from sojourn.files.disk import PathLike, read_bytes, write_atomically
from sojourn.files.encodings import decode
from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import Model
from sojourn.model.validation.structure import structural_errors

EXAMPLE_PREFIX = "example:"

_EXAMPLES = Path(sojourn_resources.__file__).parent / "examples"
_LARGEST_RETRIED = 2_000_000


def examples() -> list[str]:
    """The names of the bundled models; `load("example:NAME")` opens one.

    Example:
        >>> "snow-storm" in sojourn.examples()
        True
    """
    return sorted(path.stem for path in _EXAMPLES.glob("*.json"))


def load(source: PathLike) -> Model:
    """Open a model. A faulty model opens too; `diagnose` lists its mistakes.

    Args:
        source: The path of a model file, or `example:NAME`.

    Example:
        >>> sojourn.load("example:proof-test").title
        'Periodic proof test of a safety valve'
    """
    if isinstance(source, str) and source.startswith(EXAMPLE_PREFIX):
        name = source.removeprefix(EXAMPLE_PREFIX)
        if name not in examples():
            hint = did_you_mean(name, examples()) or f" The examples are {', '.join(examples())}."
            raise ModelError(f"There is no example '{name}'.{hint}")
        source = _EXAMPLES / f"{name}.json"
    data = read_bytes(source)
    try:
        return _model_from_bytes(data)
    except ModelError as error:
        raise ModelError(f"{source}: {error}") from error


def build(states: Iterable[Any] = (), transitions: Iterable[Any] = (), **keys: Any) -> Model:
    """Make a model without a file. As with `load`, it may be faulty; `diagnose` lists its mistakes.

    Args:
        states: The kind of each state by its id, or a list of the file's objects.
        transitions: Each is `(source, target, rate)`, or one of the file's objects.
        keys: Any other keys of the model file, such as `parameters`, `activities` and `measures`.

    Example:
        >>> pump = sojourn.build(
        ...     {"runs": "up", "broken": "failed"},
        ...     [("runs", "broken", "lam"), {"from": "broken", "to": "runs", "activity": "repair"}],
        ...     parameters={"lam": 0.01},
        ...     activities={"repair": {"distribution": "deterministic", "value": 25}},
        ... )
        >>> round(sojourn.solve(pump).availability, 6)
        0.8
    """
    if isinstance(states, Mapping):
        states = [{"id": state, "kind": kind} for state, kind in states.items()]
    parts = {"states": list(states), "transitions": list(map(_transition_data, transitions))}
    try:
        text = json.dumps({"format": 1, **({} if "system" in keys else parts), **keys}, default=_plain)
    except (TypeError, ValueError) as error:
        raise ModelError(f"A model is made of text, numbers, lists and dictionaries: {error}.") from error
    return model_from_json(text)


def _transition_data(transition: Any) -> Any:
    if not isinstance(transition, tuple | list):
        return transition
    if len(transition) != 3:
        raise ModelError(f"A transition is (source, target, rate) or a dictionary, not {transition!r}.")
    return dict(zip(("from", "to", "rate"), transition, strict=True))


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and mappings that are no dictionaries."""
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it cannot hold a {type(value).__name__}")


def _model_from_bytes(data: bytes) -> Model:
    """A file in a code page does not say which, so the one in which the model makes sense is taken."""
    text, guess = decode(data)
    if guess is None:
        return model_from_json(text)
    for test in (_has_greek_symbol, bool) if len(data) < _LARGEST_RETRIED else ():
        decoded = decode(data, fits=partial(_is_sound_and, test))
        if decoded.guess is None:
            return model_from_json(decoded.text)
    try:
        return model_from_json(text)
    except ModelError as error:
        raise ModelError(f"{error} The file was read as {guess}; saving it as UTF-8 may help.") from error


def _is_sound_and(test: Callable[[Model], bool], text: str) -> bool:
    try:
        model = model_from_json(text)
    except ModelError:
        return False
    return test(model) and not structural_errors(model)


def _has_greek_symbol(model: Model) -> bool:
    return any(re.fullmatch(r"[Α-ω][0-9]*(_\w+)?", name) for name in model.parameters)


def save(model: Model, path: PathLike) -> None:
    """Save any model, however unfinished. If saving fails, the old file stays whole.

    Args:
        model: The model to save.
        path: Where to write its JSON.

    Example:
        >>> sojourn.save(unit, "unit.json")
        >>> sojourn.load("unit.json") == unit
        True
    """
    write_atomically(path, model_to_json(model).encode())
