"""Opening and saving models, and the bundled examples."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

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
    """The names of the bundled models; `load("example:NAME")` opens one."""
    return sorted(path.stem for path in _EXAMPLES.glob("*.json"))


def load(source: PathLike) -> Model:
    """Open a model file, or `example:NAME`. A faulty model opens too; `diagnose` lists its mistakes."""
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


def _model_from_bytes(data: bytes) -> Model:
    """A file in a code page does not say which, so the one in which the model makes sense is taken."""
    text, guess = decode(data)
    if guess is None:
        return model_from_json(text)
    for test in (_has_greek_symbol, bool) if len(data) < _LARGEST_RETRIED else ():
        found = decode(data, fits=partial(_is_sound_and, test))
        if found.guess is None:
            return model_from_json(found.text)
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
    """Save any model, however unfinished. If saving fails, the old file stays whole."""
    write_atomically(path, model_to_json(model).encode())
