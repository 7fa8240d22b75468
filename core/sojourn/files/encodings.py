"""Text from bytes, whichever program saved them."""

import codecs
import locale
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from sojourn.model.errors import ModelError

CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850"),
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Decoded(NamedTuple):
    """`guess` is the code page, where nothing in the file settled it."""

    text: str
    guess: str | None = None


def decode(data: bytes, encoding: str | None = None, fits: Callable[[str], bool] | None = None) -> Decoded:
    """By the byte-order mark, else `encoding`, else as UTF-16, UTF-8 or a code page.

    A file does not name its code page. The first one whose text `fits` is taken; failing that,
    this computer's own or the Western one.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is not None:
        return Decoded(_strictly(data, encoding))
    with suppress(UnicodeDecodeError):
        return Decoded(data.decode())
    if _is_damaged_utf8(data):
        return Decoded(_strictly(data, "utf-8"))
    local, first = locale.getencoding(), None
    for page in dict.fromkeys([local, *CODE_PAGES] if local.startswith("cp") else CODE_PAGES):
        with suppress(UnicodeDecodeError, LookupError):
            text = data.decode(page)
            first = first or Decoded(text, page)
            if fits is None:
                break
            if fits(text):
                return Decoded(text)
    assert first is not None  # The last code page reads every byte.
    return first


def _is_damaged_utf8(data: bytes) -> bool:
    """Text in a code page seldom holds valid UTF-8 sequences by chance."""
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError(f"Line {line} is not {encoding} text. Save the file again as UTF-8.") from error
    except (LookupError, ValueError) as error:
        raise ModelError(f"'{encoding}' is not a text encoding. Try utf-8, cp1252 or cp1251.") from error
