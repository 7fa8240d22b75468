"""A table of results, of any length."""

import math
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from sojourn.present.table import Table, number_text
from sojourn_gui import dialogs

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_ROWS_MEASURED = 40


def make_plain(view: QTableView) -> None:
    """The look that all of the editor's tables share."""
    view.setShowGrid(False)
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)
    view.setAlternatingRowColors(True)
    view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(1)
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 6)
    view.verticalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
    header = view.horizontalHeader()
    header.setHighlightSections(False)
    header.setStretchLastSection(True)
    header.setResizeContentsPrecision(_ROWS_MEASURED)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


class _Cells(QAbstractTableModel):
    table = Table([], [])
    tips: Sequence[str] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        shown = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        return self.table.columns[section] if shown and section < len(self.table.columns) else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (_DISPLAY, _TIP):
            return None
        if role == _TIP and self.tips:
            return dialogs.plain_tip(self.tips[index.row()])
        cell = self.table.rows[index.row()][index.column()]
        if not isinstance(cell, str):
            cell = "" if cell is None or math.isnan(cell) else number_text(cell)
        return cell if role == _DISPLAY else dialogs.plain_tip(cell)


_DISPLAY, _TIP = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole)


class TableView(QTableView):
    """Ctrl+C copies the selected rows and columns at full precision, or all if none are selected."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._cells = _Cells(self)
        self._exact: Table | None = None
        self.setModel(self._cells)
        make_plain(self)

    @property
    def table(self) -> Table:
        return self._cells.table

    @property
    def exact(self) -> Table:
        return self._exact or self.table

    def set_table(self, table: Table, *, exact: Table | None = None, tips: Sequence[str] = ()) -> None:
        """Where `table` holds rounded text, `exact` holds the same cells for copying."""
        old, self._exact, self._cells.tips = self.table, exact, tips
        alike = (list(old.columns), len(old.rows)) == (list(table.columns), len(table.rows))
        if alike:
            self._cells.table = table
            self.viewport().update()
        else:
            self._cells.beginResetModel()
            self._cells.table = table
            self._cells.endResetModel()
        self._fit_columns(only_widen=alike)

    def _fit_columns(self, *, only_widen: bool) -> None:
        """While a slider moves, columns must not jitter; but a number cut short would mislead."""
        width = self.fontMetrics().horizontalAdvance
        for column, title in enumerate(self.table.columns):
            cells = [row[column] for row in self.table.rows[:_ROWS_MEASURED]]
            texts = [
                cell if isinstance(cell, str) else "" if cell is None else "-0.0001234567891"
                for cell in cells
            ]
            # A last column without a title holds remarks, which give way.
            needed = min(320, max(map(width, {title, *texts})) + 18) if title else 1
            if not only_widen or needed > self.columnWidth(column):
                self.setColumnWidth(column, needed)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        table, chosen = self.exact, self.selectionModel().selection()
        blocks = [chosen.at(at) for at in range(chosen.count())]
        if blocks:
            rows = sorted({row for block in blocks for row in range(block.top(), block.bottom() + 1)})
            columns = sorted(
                {column for block in blocks for column in range(block.left(), block.right() + 1)}
            )
            table = Table(
                [table.columns[at] for at in columns],
                [[table.rows[row][at] for at in columns] for row in rows],
            )
        dialogs.copy_table(table)
