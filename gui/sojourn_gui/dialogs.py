"""Asking for files and telling the user. Call these as `dialogs.NAME(...)`, so that tests can answer."""

import html
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QLabel, QMainWindow, QMessageBox, QWidget

from sojourn.model.errors import ModelError
from sojourn.present import workbook
from sojourn.present.table import Table, table_csv
from sojourn_gui import settings
from sojourn_gui.export_notice import ExportNotice

CANCEL = "Cancel"

_CSV = "CSV with commas and decimal points"
_DECIMAL_COMMA = "CSV with semicolons and decimal commas"
_TABLES = {_CSV: ".csv", _DECIMAL_COMMA: ".csv", "Excel workbook": ".xlsx"}


def ask_save_path(
    parent: QWidget | None, title: str, suggested_name: str, filters: dict[str, str]
) -> Path | None:
    """`filters` is like {"PNG picture": ".png"}. The path ends in one of their suffixes."""
    suggested = Path(re.sub(r'[\\/:*?"<>|\x00-\x1f]+', " ", suggested_name).strip()[:120] or "untitled")
    patterns = _patterns(filters)
    suffixes = [suffix for listed in filters.values() for suffix in listed.split()]
    start = _last_folder() / suggested
    name, chosen = QFileDialog.getSaveFileName(
        parent, title, str(start), ";;".join(patterns), _last(patterns)
    )
    if not name:
        return None
    path, kind = Path(name), patterns.get(chosen, next(iter(filters)))
    if path.suffix.lower() not in suffixes:
        path = path.with_name(path.name + filters[kind].split()[0])
        # The file dialog has asked only about the name as it was typed.
        question = f"{path.name} already exists. Replace it?"
        if path.exists() and choose(parent, question, ["Replace", CANCEL]) != "Replace":
            return None
    settings.stored().setValue("folder", str(path.parent))
    settings.stored().setValue("file_kind", kind)
    return path


def ask_open_path(parent: QWidget | None, title: str, filters: dict[str, str]) -> Path | None:
    """Several suffixes of one filter are separated by spaces."""
    patterns = ";;".join([*_patterns(filters), "All files (*)"])
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), patterns)
    if name:
        settings.stored().setValue("folder", str(Path(name).parent))
    return Path(name) if name else None


def _patterns(filters: Mapping[str, str]) -> dict[str, str]:
    return {f"{kind} ({' '.join('*' + s for s in listed.split())})": kind for kind, listed in filters.items()}


def uses_decimal_comma() -> bool:
    """As in the last exported table; before the first, as the system writes numbers."""
    last = settings.text("csv")
    return last == _DECIMAL_COMMA if last else QLocale().decimalPoint() == ","


def _last(patterns: Mapping[str, str]) -> str:
    wanted = uses_decimal_comma()
    return next((pattern for pattern, kind in patterns.items() if wanted and kind == _DECIMAL_COMMA), "")


def _last_folder() -> Path:
    folder = Path(settings.text("folder"))
    return folder.absolute() if folder.is_dir() else Path.cwd()


def show_error(parent: QWidget | None, text: str, details: str = "") -> None:
    box = _box(parent, text, QMessageBox.Icon.Warning)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def exported(parent: QWidget | None, path: Path) -> None:
    """Say where an export went, and offer to open it, without stopping the work."""
    while parent and parent.parentWidget():
        parent = parent.parentWidget()
    if isinstance(parent, QMainWindow):
        (parent.findChild(ExportNotice) or ExportNotice(parent)).announce(path)


def choose(parent: QWidget | None, text: str, answers: Sequence[str]) -> str:
    """Enter gives the first answer, and Esc the last."""
    box = _box(parent, text, QMessageBox.Icon.Question)
    role = QMessageBox.ButtonRole
    roles = [role.AcceptRole, *[role.DestructiveRole] * (len(answers) - 2), role.RejectRole]
    buttons = [box.addButton(answer, listed) for answer, listed in zip(answers, roles, strict=False)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return dict(zip(buttons, answers, strict=True)).get(box.clickedButton(), answers[-1])  # type: ignore[call-overload,no-any-return]


def _box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "Sojourn", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def plain_label(text: str = "") -> QLabel:
    """A wrapping label that never takes its text for markup."""
    label = QLabel(wordWrap=True)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    return label


def plain_tip(text: str) -> str:
    """A tooltip that shows the text as it is, wrapped."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def save_table(parent: QWidget | None, table: Table, suggested_name: str) -> None:
    name = suggested_name.removesuffix(".csv")  # The chosen kind of file gives the ending.
    if path := ask_save_path(parent, "Export table", name, _TABLES):
        kind = settings.text("file_kind")
        if path.suffix.lower() == ".csv" and _TABLES.get(kind, ".csv") == ".csv":
            settings.stored().setValue("csv", kind)
        try:
            workbook.save_table(table, path, decimal_comma=kind == _DECIMAL_COMMA)
        except ModelError as error:
            show_error(parent, str(error))
        else:
            exported(parent, path)


def copy_table(table: Table) -> None:
    """As cells for a spreadsheet."""
    decimal_comma = uses_decimal_comma()
    QGuiApplication.clipboard().setText(table_csv(table, decimal_comma=decimal_comma, delimiter="\t"))
