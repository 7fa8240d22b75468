"""Reading and writing whole files, with errors fit for the user."""

import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from sojourn.model import limits
from sojourn.model.errors import ModelError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > limits.FILE_BYTES:
                raise ModelError(f"{path} is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")
            return file.read()
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror or error}.") from error


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace a file whole or not at all: a failure leaves the old one as it was."""
    # Resolving writes through a link instead of replacing it.
    target = Path(os.path.realpath(path))
    draft = target.parent / f".sojourn-{secrets.token_hex(4)}.tmp"
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device cannot be replaced.
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        kept = " The file that was there is unchanged." if os.path.isfile(target) else ""  # noqa: PTH113
        raise ModelError(f"Cannot write {path}: {error.strerror or error}.{kept}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
