"""Opening and saving models, and the bundled examples."""

from pathlib import Path

import sojourn_resources
from sojourn.files.disk import PathLike, read_bytes, write_atomically
from sojourn.files.encodings import decode
from sojourn.files.model_reader import model_from_json
from sojourn.files.model_writer import model_to_json
from sojourn.model.errors import ModelError, did_you_mean
from sojourn.model.model import Model

EXAMPLE_PREFIX = "example:"

_EXAMPLES = Path(sojourn_resources.__file__).parent / "examples"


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
        return model_from_json(decode(data).text)
    except ModelError as error:
        raise ModelError(f"{source}: {error}") from error


def save(model: Model, path: PathLike) -> None:
    """Save any model, however unfinished. If saving fails, the old file stays whole."""
    write_atomically(path, model_to_json(model).encode())
