"""From a file of any supported kind to its sheets."""

from collections.abc import Sequence
from dataclasses import replace

from sojourn.files.disk import PathLike, read_bytes
from sojourn.files.encodings import decode
from sojourn.files.sheets.delimited import sheet_from_text
from sojourn.files.sheets.sheet import Sheet, Unsettled, folded
from sojourn.model.errors import ModelError

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def open_sheets(
    path: PathLike, *, sheet: str | None = None, encoding: str | None = None, headings: Sequence[str] = ()
) -> list[Sheet]:
    """The sheets that hold anything, or the one named. Expected `headings` can settle a code page."""
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        raise ModelError(f"{path} is an old or password-protected Excel file. Save it as xlsx or CSV.")
    try:
        if data.startswith(_ZIP):
            from sojourn.files.sheets.workbook import workbook_sheets

            sheets = _named(workbook_sheets(data, hidden_too=sheet is not None), sheet)
        else:
            sheets = [_text_sheet(data, encoding, [name for name in headings if not name.isascii()])]
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from error
    if sheets := [sheet for sheet in sheets if any(map(any, sheet.rows))]:
        return sheets
    raise ModelError(f"{path} is empty." if sheet is None else f"Sheet '{sheet}' of {path} is empty.")


def _named(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    exact = [sheet for sheet in sheets if sheet.name == name]
    if matching := exact or [sheet for sheet in sheets if folded(sheet.name) == folded(name)][:1]:
        return matching
    raise ModelError(f"There is no sheet '{name}'. The sheets are {', '.join(s.name for s in sheets)}.")


def _text_sheet(data: bytes, encoding: str | None, headings: Sequence[str]) -> Sheet:
    def fits(text: str) -> bool:
        return all(name.strip().casefold() in text[:100_000].casefold() for name in headings)

    text, guess = decode(data, encoding, fits if headings else None)
    if text[:2000].count("\0") > 3:
        raise ModelError("This is neither text nor an xlsx workbook. Save the table as xlsx or CSV.")
    return replace(sheet_from_text(text), code_page=guess)


def several_sheets(sheets: Sequence[Sheet], holding: str) -> Unsettled:
    names = [f'"{sheet.name}"' for sheet in sheets]
    return Unsettled(f"The sheets {', '.join(names)} each hold {holding}.", "sheet", *names[:2])
